//! The third stage: reach what the caller asked for, be it a λ, a share of zeros or counts.

mod adjusted;
mod bracket;
mod collapse;
mod contest;
mod counts;
mod forecast;
mod grid;
mod reseat;
mod saddle;
mod share;
mod tally;
mod target;
mod zeros;

pub(super) use self::adjusted::adjusted_variances;
pub use self::grid::Grid;
use self::tally::Tally;
pub(super) use self::target::Target;
pub(super) use self::zeros::count_zeros;
use super::start::Started;
use crate::error::Result;
use crate::solver::{Observer, Report};

/// A finished search, whose solution the solver holds.
pub(super) struct Solved {
    pub report: Report,
    pub lambda: Option<Vec<f64>>,
    pub starts: usize,
    pub starts_at_best: usize,
    /// The share of zeros asked for and the nearest found, if they are far apart.
    pub missed_share: Option<(f64, f64)>,
    /// The share asked for, and the variables that vary, if it was taken over those alone.
    pub share_of_varying: Option<(f64, usize)>,
}

impl Solved {
    /// The end of a search from one start.
    pub fn new(report: Report, lambda: Option<Vec<f64>>) -> Self {
        Self {
            report,
            lambda,
            starts: 1,
            starts_at_best: 1,
            missed_share: None,
            share_of_varying: None,
        }
    }
}

pub(super) fn reach(
    target: &Target,
    started: &mut Started<'_>,
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let p = started.components();
    match target {
        Target::Lambda(lambdas) => solve_at(started, &per_component(lambdas, p), true, observer),
        Target::Sparsity(share) => share::solve(started, *share, observer),
        Target::Nonzeros(counts) => counts::solve(started, &per_component(counts, p), observer),
    }
}

/// Solves at one λ per component: from all the planned starts if it `is_fresh`, and otherwise from
/// the last solution.
pub(super) fn solve_at(
    started: &mut Started<'_>,
    lambdas: &[f64],
    is_fresh: bool,
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let (is_frail, starts) =
        if is_fresh { (started.start_for(lambdas)?, started.planned) } else { (false, 1) };
    let tally = &mut Tally::new(started, observer);
    let report = if is_frail {
        tally.solve_in_stages(lambdas, f64::INFINITY)
    } else {
        tally.solve(lambdas, 0.0)
    }?;
    let contest::Standing { report, starts, starts_at_best, .. } =
        contest::hold(tally, (lambdas, report), starts, &|_| Ok(true))?;
    Ok(Solved {
        starts,
        starts_at_best,
        ..Solved::new(tally.total(report), Some(lambdas.to_vec()))
    })
}

fn per_component<T: Copy>(values: &[T], components: usize) -> Vec<T> {
    values.iter().copied().cycle().take(components).collect()
}
