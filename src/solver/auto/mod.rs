//! The default method for sparse PCA: L-BFGS on the scores.
//!
//! Since −‖AX‖² is the least value over U of ‖U‖² − 2⟨U, AX⟩, minimising F is minimising
//!
//! E(U, X) = ‖U‖² − 2⟨AᵀU, X⟩ + λ‖X‖₁ = F(X) + ‖AX − U‖².
//!
//! For a fixed U the smooth part is linear in X, so one gradient serves any number of proximal
//! steps (see [`response`]). What is left is a function of the m × p scores alone. It averages over
//! the kinks of all n variables, so it is smooth enough for a quasi-Newton method, whose history
//! costs next to nothing. Its gradient is −2(AX − U), twice the *gap*.

mod frame;
mod iterate;
mod lbfgs;
mod response;
mod weight;

use std::mem::swap;

use self::frame::Frame;
use self::iterate::Iterate;
use self::lbfgs::Lbfgs;
use self::response::{Response, Steps};
use super::{Algorithm, Finish, Monitor, Outcome, Polish, Problem, Status, Support};
use crate::error::Result;
use crate::matrix::{Matrix, Memory};
use crate::objective::Point;
use crate::prox::{Accuracy, Multiplier};

/// The share of the residual by which a step must lower E.
const SIGMA: f64 = 1e-4;

/// Steps that L-BFGS does not learn from: it would extrapolate their one-off shrinkage, and collapse
/// components that have every right to exist.
const WARM_UP: usize = 3;

/// Rejected quasi-Newton steps before the safeguard.
const TRIALS: usize = 3;

/// Safeguards in a row that gain nothing, before the method has stalled.
const PATIENCE: usize = 10;

/// The longest step, relative to the scores.
const LONGEST: f64 = 0.3;

/// The measure under which the error that single precision has built up would hold the method back.
const SINGLE_PRECISION: f64 = 1e-14;

pub(super) struct Auto {
    now: Iterate,
    trial: Iterate,
    response: Response,
    frame: Frame,
    model: Lbfgs,
    /// The gaps of `now` and `trial`, and the step between them, in the frame's coordinates.
    gap: Matrix,
    trial_gap: Matrix,
    step: Matrix,
    radius: f64,
    polish: Polish,
    test_multiplier: Multiplier,
}

impl Algorithm for Auto {
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        let tolerance = monitor.settings.tolerance;
        self.now.start_at(x);
        self.safeguard(problem)?;
        // Testing the stopping rule costs a gradient, so it waits until the residual promises
        // success. Each failure corrects this guess.
        let mut measure_per_residual =
            0.4 / (problem.engine.ranks.total_variables() * problem.components) as f64;

        // The rule is blind to a component far weaker than the average variable. The residual is not.
        let strictness = problem.variance().0.smallest_variance.min(1.0);

        let mut idle_safeguards = 0;
        for k in 0.. {
            let estimate = measure_per_residual * self.now.residual;
            let is_stalled = self.now.residual == 0.0 || idle_safeguards >= PATIENCE;
            problem.offer(self.now.point.x.view(), self.now.point.value());
            let stop = monitor
                .check(problem, k, self.now.point.value(), estimate)
                .or(is_stalled.then_some(Status::Stalled));
            let is_tested =
                estimate < strictness * tolerance || idle_safeguards > 0 || stop.is_some();
            if is_tested {
                // Where the zeros cannot be made exact yet, a few more steps settle the support.
                let support = if stop.is_some() { Support::Widened } else { Support::Kept };
                let (stationarity, finish) = self.test(problem, x, support)?;
                let may_end = matches!(finish, Finish::Done) || stop.is_some();
                let converged = (stationarity < tolerance && may_end).then_some(Status::Converged);
                if let Some(status) = converged.or(stop) {
                    return Ok((Outcome { status, iterations: k, stationarity }, finish));
                }
                measure_per_residual = stationarity / self.now.residual;
            }
            if (is_tested || estimate < SINGLE_PRECISION) && self.now.make_exact(problem)? {
                self.frame.align(&mut problem.engine, &self.now.gap, &mut self.gap);
            }
            let is_idle =
                !self.quasi_newton_step(problem, k >= WARM_UP)? && !self.safeguard(problem)?;
            idle_safeguards = if is_idle { idle_safeguards + 1 } else { 0 };
        }
        unreachable!("the iteration limit ends the loop")
    }
}

impl Auto {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let (m, p) = (problem.variance().0.operator.samples(), problem.components);
        Ok(Self {
            now: Iterate::new(memory, problem)?,
            trial: Iterate::new(memory, problem)?,
            response: Response::new(memory, problem)?,
            frame: Frame::new(memory, m, p)?,
            model: Lbfgs::new(memory, m, p)?,
            gap: memory.matrix(m, p)?,
            trial_gap: memory.matrix(m, p)?,
            step: memory.matrix(m, p)?,
            radius: f64::INFINITY,
            polish: Polish::new(memory, &mut problem.engine, p)?,
            test_multiplier: problem.new_multiplier(memory)?,
        })
    }

    /// Moves the scores as L-BFGS says, within a radius that shrinks until E falls enough. Returns
    /// whether it did.
    fn quasi_newton_step(&mut self, problem: &mut Problem<'_>, learns: bool) -> Result<bool> {
        let Self { now, trial, response, frame, model, gap, trial_gap, step, radius, .. } = self;
        *radius = radius.min(LONGEST * frame.squared_norm().sqrt());
        for attempt in 0..TRIALS {
            let engine = &mut problem.engine;
            let full_length = model.direction(engine, frame, gap, step);
            let share = if full_length > *radius { *radius / full_length } else { 1.0 };
            step.view_mut().update(|_, _, entry| share * entry);
            frame.propose(engine, step, &mut trial.scores)?;

            response.respond(problem, now, trial, Steps::Fast)?;
            let engine = &mut problem.engine;
            frame.align_proposed(engine, &trial.gap, trial_gap);
            if learns {
                model.learn(engine, step, share, gap, trial_gap);
            }
            if trial.energy <= now.energy - SIGMA * now.residual + now.point.noise() {
                if attempt == 0 && share < 1.0 {
                    *radius *= 2.0;
                }
                swap(now, trial);
                swap(gap, trial_gap);
                frame.accept(engine)?;
                model.refit(engine, frame);
                return Ok(true);
            }
            *radius = 0.5 * share * full_length;
            now.streak = 0;
        }
        Ok(false)
    }

    /// Sets U = AX, where E(U, ·) touches F at X and lies above it elsewhere. Proximal steps with
    /// Armijo's rule on it then do at least as well as ManPG's. Returns whether E fell by more than rounding.
    fn safeguard(&mut self, problem: &mut Problem<'_>) -> Result<bool> {
        self.trial.scores.view_mut().copy_from(self.now.point.scores.view());
        self.response.respond(problem, &self.now, &mut self.trial, Steps::Guarded)?;
        swap(&mut self.now, &mut self.trial);
        self.gap.view_mut().copy_from(self.now.gap.view());
        self.model.forget();
        self.radius = f64::INFINITY;
        self.frame.reset(&mut problem.engine, &self.now.scores)?;
        Ok(self.now.energy < self.trial.energy - self.now.point.noise())
    }

    /// Polishes the iterate into `x`, and returns the unweighted stopping measure there, in full
    /// precision. The rule thus holds at the very loadings that the caller gets.
    fn test(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        support: Support,
    ) -> Result<(f64, Finish)> {
        let has_exact_zeros = self.polish.finish(problem, x, support)?;
        problem.differentiate(x, None)?;
        self.test_multiplier.system.forget_factor();
        self.test_multiplier.value.view_mut().copy_from(self.now.multiplier.view());
        let mu = 0.5 / problem.variance().0.squared_spectral_norm;
        problem.metric.set_uniform(mu);
        let stationarity =
            problem.direction(x, &mut self.test_multiplier, Accuracy::OfValue)?.stationarity;
        Ok((stationarity, if has_exact_zeros { Finish::Done } else { Finish::PolishProximalPoint }))
    }
}
