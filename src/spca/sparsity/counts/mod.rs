//! The most adjusted variance with a given number of non-zeros in each orthonormal component.
//!
//! The problem is NP-hard, and this is a local search. [`mod@search`] makes an [`ascent`] from each of
//! several [`starts`]: truncated principal components, winners of a [`tournament`] among single
//! components, and variations of the best so far. Every point of an ascent is feasible. Only
//! [`passes`] touches the data.

mod ascent;
mod columns;
mod effort;
mod exchange;
mod forecast;
mod goal;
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

use self::goal::Goal;
use self::passes::Passes;
use self::search::search;
use super::Solved;
use crate::error::Result;
use crate::matrix::Memory;
use crate::solver::{Observer, Report};
use crate::spca::start::Started;

pub(super) fn solve(
    started: &mut Started<'_>,
    counts: &[usize],
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let (engine, variance) = started.parts();
    let norms = engine.ranks.gather(variance.curvatures.iter().map(|c| -0.5 * c).collect());
    let goal = Goal::new(counts, norms.iter().filter(|&&norm| norm > 0.0).count());
    let mut passes = Passes::new(started, norms, &goal, observer)?;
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
