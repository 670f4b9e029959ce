//! The most adjusted variance with a given number of non-zeros in each orthonormal component.
//!
//! The problem is NP-hard, and this is a local search. [`search`] makes an [`ascent`] from each of
//! several [`starts`]: truncated principal components, winners of a [`tournament`] among single
//! components, and variations of the best so far. Every point of an ascent is feasible. Only
//! [`passes`] touches the data.

mod ascent;
mod columns;
mod effort;
mod exchange;
mod forecast;
mod occupied;
mod passes;
mod scout;
mod search;
mod seeds;
mod set;
mod starts;
mod tournament;
mod truncation;
mod vector;

use self::passes::Passes;
use self::search::search;
use super::Solved;
use crate::error::Result;
use crate::matrix::Memory;
use crate::solver::{Observer, Report};
use crate::spca::start::Started;

struct Goal {
    counts: Vec<usize>,
    /// Components with the same count may change places, as they will in the result.
    keeps_order: bool,
}

pub(super) fn solve(
    started: &mut Started<'_>,
    counts: &[usize],
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let mut passes = Passes::new(started, counts, observer)?;
    let counts = Vec::from_iter(counts.iter().map(|&count| count.min(passes.norms.len())));
    let goal = Goal { keeps_order: counts.iter().any(|&count| count != counts[0]), counts };
    let found = search(&mut passes, &goal)?;

    passes.place(&found.best.set.loadings());
    let Passes { started, iterations, passes: gradients, stopped, .. } = passes;
    let (engine, variance) = started.parts();
    variance.operator.set_width(&mut Memory::default(), engine, goal.counts.len())?;
    let (problem, point) = (&mut started.solver.problem, &mut started.solver.x);
    problem.evaluate(point, None)?;
    let report = Report {
        status: stopped.unwrap_or(found.best.status),
        iterations,
        gradients,
        objective: problem.smooth.unit() * point.smooth,
        stationarity: found.best.stationarity,
        has_exact_zeros: true,
    };
    let (starts, starts_at_best) = (found.starts(), found.starts_at_best());
    Ok(Solved { starts, starts_at_best, ..Solved::new(report, None) })
}
