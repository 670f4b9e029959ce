//! Better variables for the components that have collapsed.
//!
//! A component with one variable keeps every other component off it. The descent leaves it on
//! whichever it shrank to, and could not move it without climbing over a ridge of ‖X‖₁.

use super::count_zeros;
use crate::error::Result;
use crate::matrix::Matrix;
use crate::solver::Method;
use crate::spca::start::Started;

/// The least gain worth a move, relative to the average variable's variance.
const WORTHWHILE: f64 = 1e-3;

/// Moves the solver to a point where they keep the variables that the others miss least, if that
/// promises a lower F. The paper's methods are left as they are.
pub(super) fn reseat(started: &mut Started<'_>, lambdas: &[f64]) -> Result<()> {
    if started.solver.settings.method != Method::Auto {
        return Ok(());
    }
    let counts = count_zeros(started)?.1;
    let (collapsed, whole): (Vec<_>, Vec<_>) = (0..counts.len()).partition(|&j| counts[j] == 1);
    if collapsed.is_empty() {
        return Ok(());
    }
    let solver = &mut started.solver;
    solver.problem.make_exact(&mut solver.x)?;
    let (point, (variance, engine)) = (&solver.x, solver.problem.variance());

    // A variable's variance, less what each other component would gain from it on its own. Among
    // those that none wants, the last term prefers the least correlated.
    let mut merits: Vec<_> = variance.curvatures.iter().map(|curvature| -0.5 * curvature).collect();
    for k in whole {
        let (lambda, own) = (lambdas[k] / variance.unit, -point.normal[(k, k)]);
        let stiffness = 2.0 * (own - point.penalties[(k, 0)]).max(0.1 * own) + f64::MIN_POSITIVE;
        for (merit, slope) in merits.iter_mut().zip(point.gradient.col(k)) {
            *merit -= ((slope.abs() - lambda).max(0.0).powi(2) + 1e-6 * slope * slope) / stiffness;
        }
    }
    for (merit, &curvature) in merits.iter_mut().zip(&variance.curvatures) {
        *merit = if curvature < 0.0 { *merit } else { f64::MIN };
    }
    let seat = |j: usize| point.x.col(j).iter().position(|&entry| entry != 0.0);
    let mut seats: Vec<_> = collapsed.iter().map(|&j| (j, seat(j), 0.0)).collect();
    for (_, seat, merit) in &mut seats {
        *merit =
            engine.ranks.total(seat.map_or(0.0, |i| std::mem::replace(&mut merits[i], f64::MIN)));
    }
    seats.sort_by(|left, right| left.2.total_cmp(&right.2));

    let (mut start, mut has_moved) = (Matrix::from_view(point.x.view())?, false);
    for (j, _, merit) in seats {
        let best = engine.ranks.max(merits.iter().copied().fold(f64::MIN, f64::max));
        if best < merit + WORTHWHILE {
            break;
        }
        start.col_mut(j).fill(0.0);
        if let Some(i) = engine.ranks.locate_max(merits.iter().copied()) {
            (0..start.cols()).for_each(|k| start[(i, k)] = f64::from(k == j));
            merits[i] = f64::MIN;
        }
        has_moved = true;
    }
    // A move that takes too much of another component is no small change, and is not made.
    let is_small =
        solver.problem.retraction.deviation(&mut solver.problem.engine, start.view()) < 0.05;
    if has_moved && is_small { solver.set_start(start.view()) } else { Ok(()) }
}
