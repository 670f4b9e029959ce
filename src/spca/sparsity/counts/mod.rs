//! The most adjusted variance with a given number of non-zeros in each orthonormal component.
//!
//! The problem is NP-hard, and this is a local search. A [`Tournament`] picks the components one by
//! one, [`ascend`] improves them together, and then each is picked afresh beside the rest, for as
//! long as that helps. Every point on the way is feasible.

mod ascent;
mod passes;
mod tournament;
mod truncation;

use ascent::{Summit, all_but, ascend};
use passes::{BATCH, Passes};
use tournament::{PRODUCTS_PER_START, Tournament};
use truncation::{Column, Overlap};

use super::Solved;
use crate::error::{Error, Result};
use crate::matrix::Memory;
use crate::solver::{Observer, Report, Status};
use crate::spca::start::Started;

/// The multiply-adds that are spent on extra starts, and again on replacing components. The data's
/// shape decides how far they go, and never the clock.
const EFFORT: f64 = 1e10;

/// The most starts for one component.
const MOST_STARTS: usize = 256;

/// The tolerance of an ascent that only has to compare two sets of components.
const ROUGH_TOLERANCE: f64 = 1e-7;

pub(super) fn solve(
    started: &mut Started<'_>,
    counts: &[usize],
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let tolerance = started.solver.settings.tolerance;
    let (engine, variance) = started.parts();
    let (variables, p) = (engine.variables(), counts.len());
    let counts: Vec<_> = counts.iter().map(|&count| count.min(variables)).collect();
    // Components with the same count may swap places, as they will in the result.
    let goal = (&counts[..], counts.iter().any(|&count| count != counts[0]));
    // A truncation is scalar code, whose operations cost some tens of a product's.
    let truncation_cost = 64.0 * (variables + (p + 8) * counts.iter().sum::<usize>()) as f64;
    let vector_cost = 2.0 * variance.operator.data().stored.entries() as f64 + truncation_cost;
    let affordable = (EFFORT / vector_cost) as usize;
    let starts = (affordable / (PRODUCTS_PER_START * p)).clamp(BATCH, MOST_STARTS);

    let (mut passes, mut tournament) = (Passes::new(started, observer)?, Tournament::new(starts));
    let columns = first_components(&mut passes, &mut tournament, &counts)?;
    let rough = tolerance.max(ROUGH_TOLERANCE);
    let mut best = ascend(&mut passes, columns, goal, rough)?;
    let (limit, mut failures) = (passes.vectors + affordable, 0);
    for j in (0..p).cycle() {
        let is_affordable = passes.vectors + PRODUCTS_PER_START * starts < limit
            && passes.iterations < passes.started.solver.settings.max_iterations / 2;
        if failures == p || !is_affordable || passes.stopped.is_some() {
            break;
        }
        failures += 1;
        let others = all_but(&best.columns, j);
        if let Some(column) =
            tournament.winner(&mut passes, others, (j, counts[j]), Overlap::Free)?
        {
            let mut columns = best.columns.clone();
            columns[j] = column;
            let rival = ascend(&mut passes, columns, goal, rough)?;
            if rival.adjusted.total() > (1.0 + 1e-4) * best.adjusted.total() {
                (best, failures) = (rival, 0);
            }
        }
    }
    if best.status == Status::Converged && best.stationarity >= tolerance {
        best = ascend(&mut passes, best.columns, goal, tolerance)?;
    }
    finish(passes, &best)
}

/// Picks the components in turn. Should that reach a dead end, it does so again in blocks.
fn first_components(
    passes: &mut Passes<'_, '_, '_>,
    tournament: &mut Tournament,
    counts: &[usize],
) -> Result<Vec<Column>> {
    let least = counts.iter().copied().min().unwrap_or(1);
    let mut columns = Vec::new();
    for overlap in [Overlap::Free, Overlap::Blocks] {
        columns.clear();
        for (j, &count) in counts.iter().enumerate() {
            let count = if overlap == Overlap::Free { count } else { least };
            match tournament.winner(passes, Vec::from_iter(&columns), (j, count), overlap)? {
                Some(column) => columns.push(column),
                None => break,
            }
        }
        if columns.len() == counts.len() {
            return Ok(columns);
        }
    }
    Err(Error::RankTooSmall { components: counts.len(), rank: columns.len() })
}

/// Hands the components to the solver, in the order that their variance was adjusted in.
fn finish(passes: Passes<'_, '_, '_>, best: &Summit) -> Result<Solved> {
    let Passes { started, iterations, gradients, stopped, .. } = passes;
    let (engine, variance) = started.parts();
    variance.operator.set_width(&mut Memory::default(), engine, best.columns.len())?;
    let (problem, point) = (&mut started.solver.problem, &mut started.solver.x);
    point.x.view_mut().fill(0.0);
    for (place, &(j, _)) in best.adjusted.variances.iter().enumerate() {
        best.columns[j].iter().for_each(|&(i, loading)| point.x[(i, place)] = loading);
    }
    problem.evaluate(point, None)?;
    let report = Report {
        status: stopped.unwrap_or(best.status),
        iterations,
        gradients,
        objective: problem.smooth.unit() * point.smooth,
        stationarity: best.stationarity,
        has_exact_zeros: true,
    };
    Ok(Solved::new(report, None))
}
