//! The loadings' response to given scores: X that nearly minimises E(U, X), for one product with
//! Aᵀ and one with A.

use std::mem::swap;

use super::SIGMA;
use super::weight::Weight;
use crate::error::Result;
use crate::kernels::Operation;
use crate::matrix::{MatRef, Matrix, Memory};
use crate::objective::Point;
use crate::prox::{Accuracy, Multiplier};
use crate::solver::Problem;

/// The most proximal steps per gradient.
const MAX_STEPS: usize = 20;

/// The error that may be left in X, relative to the last iterate's residual.
const ERROR_SHARE: f64 = 0.1;

/// Newton's residual relative to the step. The next proximal step mends what this one leaves, but
/// from about 0.1 on the last one's error in E misleads the outer loop.
const LOOSE: Accuracy = Accuracy::Share(0.015);

/// A pair (U, X).
pub(super) struct Iterate {
    /// U.
    pub scores: Matrix,
    /// −2AᵀU, if `has_gradient`.
    gradient: Matrix,
    has_gradient: bool,
    /// X, evaluated.
    pub point: Point,
    /// X one proximal step earlier, if `streak` is not 0.
    previous: Matrix,
    /// Proximal steps since the momentum was last reset.
    pub streak: usize,
    pub multiplier: Matrix,
    /// AX − U.
    pub gap: Matrix,
    /// E(U, X).
    pub energy: f64,
    /// ‖gap‖² plus what the proximal steps left undone: zero only where X is stationary.
    pub residual: f64,
}

impl Iterate {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let point = problem.new_point(memory)?;
        let (m, (n, p)) = (point.scores.rows(), point.x.shape());
        Ok(Self {
            scores: memory.matrix(m, p)?,
            gradient: memory.matrix(n, p)?,
            has_gradient: false,
            point,
            previous: memory.matrix(n, p)?,
            streak: 0,
            multiplier: memory.matrix(p, p)?,
            gap: memory.matrix(m, p)?,
            energy: f64::INFINITY,
            residual: f64::INFINITY,
        })
    }

    /// Becomes (AX, X), trading arrays with `x`, which is left out of date.
    pub fn start_at(&mut self, problem: &mut Problem<'_>, x: &mut Point) {
        self.point.copy_from(&mut problem.engine, x);
        self.scores.view_mut().copy_from(x.scores.view());
        swap(&mut self.gradient, &mut x.gradient);
        self.has_gradient = std::mem::take(&mut x.has_gradient);
        self.multiplier
            .view_mut()
            .update(|i, j, _| if i == j { 0.5 * x.penalties[(j, 0)] } else { 0.0 });
        (self.streak, self.energy, self.residual) = (0, x.value(), f64::INFINITY);
    }

    /// Clears the error that products in reduced precision have built up, and says if there was any.
    pub fn make_exact(&mut self, problem: &mut Problem<'_>) -> Result<bool> {
        let was_inexact = !self.point.is_exact;
        if was_inexact {
            problem.evaluate(&mut self.point, None)?;
            self.has_gradient = false;
            self.measure_gap(problem);
        }
        Ok(was_inexact)
    }

    /// Sets the gap and the energy, and returns ‖gap‖².
    fn measure_gap(&mut self, problem: &mut Problem<'_>) -> f64 {
        let (reached, wanted) = (self.point.scores.flat(), self.scores.flat());
        let differences = reached.iter().zip(wanted).map(|(reached, wanted)| reached - wanted);
        self.gap
            .flat_mut()
            .iter_mut()
            .zip(differences)
            .for_each(|(gap, difference)| *gap = difference);
        let squared_gap = problem.engine.dot(self.gap.flat(), self.gap.flat());
        self.energy = self.point.value() + squared_gap;
        squared_gap
    }
}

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
                let ends = [x.view(), before.view()];
                problem.retraction.polar_of_blend(
                    &mut problem.engine,
                    self.y.view_mut(),
                    ends,
                    [1.0 + beta, -beta],
                )?;
            }
            let y = if has_momentum { &self.y } else { x };
            let accuracy = if steps == Steps::Fast { LOOSE } else { Accuracy::OfValue };
            let direction = problem.direction_for(
                [y.view(), next.gradient.view(), self.normal.view()],
                &mut self.multiplier,
                accuracy,
            )?;
            let gain = 0.5 * problem.newton.psi.weighted_norm;

            problem.retract(&mut next.point.x)?;
            let is_stuck = steps == Steps::Guarded
                && !backtrack(
                    problem,
                    &mut self.sums,
                    [x.view(), next.gradient.view()],
                    gain,
                    &mut next.point.x,
                )?;
            let goes_on = is_slow
                && agrees(problem, &mut self.sums, [y.view(), x.view(), next.point.x.view()]);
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

        problem.engine.multiply(
            &mut self.normal,
            next.scores.view().transpose(),
            next.scores.view(),
        );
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
        block.map_sum(
            inputs.map(|input| block.operand(input)),
            [],
            sums,
            |[y, end, old, new, weight], []| [weight * (end - y) * (new - old)],
        );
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
        problem.engine.sum_over_variables(
            [],
            sums.view_mut().col_range(0..2),
            |block, [], sums| {
                block.map_sum(
                    inputs.map(|input| block.operand(input)),
                    [],
                    sums,
                    |[old, new, gradient, lambda], []| {
                        [
                            gradient * (new - old) + lambda * (new.abs() - old.abs()),
                            (gradient.abs() + lambda) * old.abs(),
                        ]
                    },
                );
            },
        );
        let [change, size] = [0, 1].map(|k| sums.col(k).iter().sum::<f64>());
        if change <= 64.0 * f64::EPSILON * size - SIGMA * alpha * gain {
            return Ok(alpha > 1e-6);
        }
        alpha /= 2.0;
        problem.retract_partly(x, alpha, new)?;
    }
    Ok(false)
}
