//! The loadings' response to given scores: X that nearly minimises E(U, X), for one product with
//! Aᵀ and one with A.

use std::mem::swap;

use super::SIGMA;
use super::iterate::Iterate;
use super::weight::Weight;
use crate::error::Result;
use crate::kernels::Operation;
use crate::matrix::{MatRef, Matrix, Memory};
use crate::prox::{Accuracy, Multiplier};
use crate::solver::Problem;

/// The most proximal steps per gradient.
const MAX_STEPS: usize = 20;

/// The error that may be left in X, relative to the last iterate's residual.
const ERROR_SHARE: f64 = 0.1;

/// Newton's residual relative to the step. The next proximal step mends what this one leaves, but
/// from about 0.1 on the last one's error in E misleads the outer loop.
const LOOSE: Accuracy = Accuracy::Share(0.015);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Steps {
    /// Full steps, with momentum where they are slow.
    Fast,
    /// Steps that Armijo's rule makes sure of.
    Guarded,
}

pub(super) struct Response {
    weight: Weight,
    multiplier: Multiplier,
    /// −2UᵀU, which stands in for sym(Xᵀ∇f).
    normal: Matrix,
    /// Where a step with momentum starts.
    y: Matrix,
    sums: Matrix,
}

impl Response {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let (n, p) = (problem.engine.variables(), problem.components);
        Ok(Self {
            weight: Weight::new(memory, p)?,
            multiplier: problem.new_multiplier(memory)?,
            normal: memory.matrix(p, p)?,
            y: memory.matrix(n, p)?,
            sums: memory.matrix(p, 2)?,
        })
    }

    /// Completes `next`, whose scores are set, by proximal steps from the loadings of `last`.
    pub fn respond(
        &mut self,
        problem: &mut Problem<'_>,
        last: &Iterate,
        next: &mut Iterate,
        steps: Steps,
    ) -> Result<()> {
        self.prepare(problem, last, next, steps);
        let mut target = last.residual;
        let (mut undone, mut rate) = (0.0, 0.0);
        for count in 0..MAX_STEPS {
            // The multiplier hardly moves between steps, except from a fresh start.
            if count == 0 || steps == Steps::Guarded {
                rate =
                    self.weight.set(problem, self.normal.view(), self.multiplier.value.view())?;
            }
            // The first step reads the last iterate's arrays, and the others take turns in ours.
            swap(&mut next.point.x, &mut next.previous);
            let x = if count == 0 { &last.point.x } else { &next.previous };
            let is_slow = rate > Weight::SLOW_RATE && steps == Steps::Fast;
            let has_momentum = is_slow && next.streak > 1;
            if has_momentum {
                let before = if count == 0 { &last.previous } else { &next.point.x };
                let beta = (next.streak - 1) as f64 / (next.streak + 2) as f64;
                let (ends, shares) = ([x.view(), before.view()], [1.0 + beta, -beta]);
                let Problem { retraction, engine, .. } = problem;
                retraction.polar_of_blend(engine, self.y.view_mut(), ends, shares)?;
            }
            let y = if has_momentum { &self.y } else { x };
            let accuracy = if steps == Steps::Fast { LOOSE } else { Accuracy::OfValue };
            let (gradient, normal) = (next.gradient.view(), self.normal.view());
            let direction = problem.direction_for(
                [y.view(), gradient, normal],
                &mut self.multiplier,
                accuracy,
            )?;
            let gain = 0.5 * problem.newton.psi.weighted_norm;

            problem.retract(&mut next.point.x)?;
            let (sums, new) = (&mut self.sums, &mut next.point.x);
            let is_stuck = steps == Steps::Guarded
                && !backtrack(problem, sums, [x.view(), gradient], gain, new)?;
            let goes_on = is_slow && agrees(problem, sums, [y.view(), x.view(), new.view()]);
            next.streak = if goes_on { next.streak + 1 } else { 0 };
            if goes_on && count == 0 {
                problem.engine.copy(next.previous.view_mut(), last.point.x.view());
            }

            // The steps still to come would gain a geometric series, and the retraction's error.
            undone = gain * rate * rate;
            target = if target.is_finite() { target } else { 0.1 * gain };
            if is_stuck
                || undone / (1.0 - rate) + gain * direction.squared_norm <= ERROR_SHARE * target
            {
                break;
            }
        }
        next.multiplier.view_mut().copy_from(self.multiplier.value.view());
        problem.evaluate(&mut next.point, Some(&last.point))?;
        next.residual = next.measure_gap(problem) + undone;
        Ok(())
    }

    /// Computes what depends on U alone, and takes over the state of the last proximal steps.
    fn prepare(
        &mut self,
        problem: &mut Problem<'_>,
        last: &Iterate,
        next: &mut Iterate,
        steps: Steps,
    ) {
        let is_start = last.residual.is_infinite();
        let (variance, engine) = problem.variance();
        if is_start && last.has_gradient {
            engine.copy(next.gradient.view_mut(), last.gradient.view());
        } else {
            engine.begin(Operation::Gradient);
            let near = last.has_gradient.then(|| [last.scores.view(), last.gradient.view()]);
            variance.gradient_for(engine, next.gradient.view_mut(), next.scores.view(), near);
            problem.gradients += 1;
        }
        (next.has_gradient, next.streak) = (true, last.streak);

        let scores = next.scores.view();
        problem.engine.multiply(&mut self.normal, scores.transpose(), scores);
        self.normal.view_mut().update(|_, _, entry| -2.0 * entry);
        self.multiplier.value.view_mut().copy_from(last.multiplier.view());
        if steps == Steps::Guarded {
            self.multiplier.system.forget_factor();
        }
    }
}

/// Whether the last direction, found at `y`, points the way that X moved from `old` to `new`. If
/// not, the momentum has overshot (O'Donoghue and Candès's test).
fn agrees(problem: &mut Problem<'_>, sums: &mut Matrix, [y, old, new]: [MatRef<'_>; 3]) -> bool {
    problem.engine.begin(Operation::Momentum);
    let (end, weight) = (problem.newton.psi.point.view(), problem.metric.weight.operand());
    let inputs = [y.into(), end.into(), old.into(), new.into(), weight];
    problem.engine.sum_over_variables([], sums.view_mut().col_range(0..1), |block, [], sums| {
        let inputs = inputs.map(|input| block.operand(input));
        block.map_sum(inputs, [], sums, |[y, end, old, new, weight], []| {
            [weight * (end - y) * (new - old)]
        });
    });
    sums.col(0).iter().sum::<f64>() > 0.0
}

/// Armijo's rule on E(U, ·), which needs no product with A. `new` comes in as the full step from x.
/// Returns whether a step of any real length served.
fn backtrack(
    problem: &mut Problem<'_>,
    sums: &mut Matrix,
    [x, gradient]: [MatRef<'_>; 2],
    gain: f64,
    new: &mut Matrix,
) -> Result<bool> {
    let mut alpha = 1.0;
    while alpha > 1e-10 {
        problem.engine.begin(Operation::Penalty);
        let inputs = [x.into(), new.view().into(), gradient.into(), problem.penalty.operand()];
        problem.engine.sum_over_variables([], sums.view_mut(), |block, [], sums| {
            let inputs = inputs.map(|input| block.operand(input));
            block.map_sum(inputs, [], sums, |[old, new, gradient, lambda], []| {
                let change = gradient * (new - old) + lambda * (new.abs() - old.abs());
                [change, (gradient.abs() + lambda) * old.abs()]
            });
        });
        let [change, size] = [0, 1].map(|k| sums.col(k).iter().sum::<f64>());
        if change <= 64.0 * f64::EPSILON * size - SIGMA * alpha * gain {
            return Ok(alpha > 1e-6);
        }
        alpha /= 2.0;
        problem.retract_partly(x, alpha, new)?;
    }
    Ok(false)
}
