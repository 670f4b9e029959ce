//! The third stage: reach what the caller asked for, be it a λ, a share of zeros or counts.

mod adjusted;
mod bracket;
mod collapse;
mod counts;
mod forecast;
mod grid;
mod share;
mod target;
mod zeros;

pub(super) use self::adjusted::adjusted_variances;
pub use self::grid::Grid;
pub(super) use self::target::Target;
pub(super) use self::zeros::count_zeros;
use super::start::Started;
use crate::error::Result;
use crate::prox::Penalty;
use crate::solver::{Observer, Report};

/// A finished search, whose solution the solver holds.
pub(super) struct Solved {
    pub report: Report,
    pub lambda: Option<Vec<f64>>,
    pub starts: usize,
    pub starts_at_best: usize,
    /// The share of zeros asked for and the nearest found, if they are far apart.
    pub missed_share: Option<(f64, f64)>,
}

impl Solved {
    /// The end of a search from one start.
    pub fn new(report: Report, lambda: Option<Vec<f64>>) -> Self {
        Self { report, lambda, starts: 1, starts_at_best: 1, missed_share: None }
    }
}

pub(super) fn reach(
    target: &Target,
    started: &mut Started<'_>,
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let p = started.components();
    match target {
        Target::Lambda(lambdas) => solve_at(started, &per_component(lambdas, p), observer),
        Target::Sparsity(share) => share::solve(started, *share, observer),
        Target::Nonzeros(counts) => counts::solve(started, &per_component(counts, p), observer),
    }
}

/// Solves at one λ per component, from the last solution.
pub(super) fn solve_at(
    started: &mut Started<'_>,
    lambdas: &[f64],
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    collapse::start_collapsed_if_bound_to(started, lambdas)?;
    let report = started.solver.solve_observed(Penalty::PerComponent(lambdas), observer)?;
    Ok(Solved::new(report, Some(lambdas.to_vec())))
}

fn per_component<T: Copy>(values: &[T], components: usize) -> Vec<T> {
    values.iter().copied().cycle().take(components).collect()
}
