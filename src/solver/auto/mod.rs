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
//!
//! This [`descent`] is fast, but works on estimates, in reduced precision while it can, and at
//! points that are only nearly orthonormal. So it decides nothing. The stopping rule is tested at a
//! polished point in double precision, and a descent that stops making progress hands over to
//! AManPG, whose convergence is proved.

mod descent;
mod frame;
mod iterate;
mod lbfgs;
mod loadings;
mod multiplier;
mod response;
mod weight;

use self::descent::Descent;
use self::iterate::Iterate;
use self::loadings::{Arrays, Loadings};
use super::amanpg::Amanpg;
use super::{Algorithm, Finish, Monitor, Outcome, Polish, Problem, Status, Support};
use crate::error::Result;
use crate::kernels::Mirror;
use crate::matrix::Memory;
use crate::objective::Point;
use crate::prox::{Accuracy, Multiplier};

/// Steps that L-BFGS does not learn from: it would extrapolate their one-off shrinkage, and collapse
/// components that have every right to exist.
const WARM_UP: usize = 3;

/// A solve that after so many steps is this far from its end repays a coarse copy of the data.
const LONG_SOLVE: usize = 16;
const FAR: f64 = 30.0;

/// Failed tests of the stopping rule before each of these gives way to the next: the coarse copy,
/// single precision, double precision, AManPG.
const COARSE_TESTS: usize = 2;
const SINGLE_TESTS: usize = 3;
const TESTS: usize = 12;

/// The residual, relative to the energy's rounding error, under which the rounding of the gap would
/// hold the descent back.
const ROUNDING: f64 = 3e-5;

pub(super) struct Auto {
    descent: Descent,
    /// There if the data is, in single precision.
    single: Option<Arrays<f32>>,
    double: Arrays<f64>,
    is_single: bool,
    polish: Polish,
    test_multiplier: Multiplier,
    fallback: Amanpg,
}

impl Algorithm for Auto {
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        let tolerance = monitor.settings.tolerance;
        // Without a penalty the start is likely the solution, and rounding would only spoil it.
        self.is_single = self.single.is_some() && x.penalty() > 0.0;
        set_coarse(problem, false);
        let (descent, loadings) = self.parts();
        let mut is_moving = descent.start(problem, loadings, x)?;
        // Testing the stopping rule costs a gradient, so it waits until the residual promises
        // success. Each failure corrects this guess.
        let mut measure_per_residual =
            0.4 / (problem.engine.ranks.total_variables() * problem.components) as f64;
        // The rule is blind to a component far weaker than the average variable. The residual is not.
        let strictness = problem.variance().0.smallest_variance.min(1.0);

        let (mut k, mut tests) = (0, 0);
        while is_moving {
            let Iterate { objective, residual, noise, .. } = self.descent.now;
            let estimate = measure_per_residual * residual;
            if problem.best.is_some() {
                self.retract(problem, x)?;
                problem.offer(x.x.view(), objective);
            }
            let stop = monitor.check(problem, k, objective, estimate);
            let is_stuck = self.descent.is_stuck();
            let is_last = stop.is_some() || (is_stuck && !self.is_single) || tests == TESTS;
            if estimate < strictness * tolerance || is_last {
                // Where the zeros cannot be made exact yet, a few more steps settle the support.
                let support = if is_last { Support::Widened } else { Support::Kept };
                let (stationarity, finish) = self.test(problem, x, support)?;
                let may_end = matches!(finish, Finish::Done) || is_last;
                let converged = (stationarity < tolerance && may_end).then_some(Status::Converged);
                if let Some(status) = converged.or(stop) {
                    return Ok((Outcome { status, iterations: k, stationarity }, finish));
                } else if is_last {
                    break;
                }
                measure_per_residual = stationarity.max(3.0 * tolerance) / (residual + 1e-300);
                tests += 1;
            }
            let floor = Mirror::COARSE_ERROR.powi(2) * self.descent.squared_norm();
            if is_coarse(problem) {
                if is_stuck || residual < floor || tests == COARSE_TESTS {
                    set_coarse(problem, false);
                    self.descent.forget_records();
                }
            } else if self.is_single
                && (is_stuck || residual < ROUNDING * noise || tests == SINGLE_TESTS)
            {
                self.parts().1.store(&mut problem.engine, x.x.view_mut());
                self.double.load(problem, x.x.view());
                self.descent.forget_records();
                self.is_single = false;
            } else if self.is_single && k == LONG_SOLVE && tests == 0 {
                set_coarse(problem, estimate > FAR * tolerance && residual > FAR * floor);
            }
            let (descent, loadings) = self.parts();
            is_moving = descent.step(problem, loadings, k >= WARM_UP)?;
            k += 1;
        }

        set_coarse(problem, false);
        self.retract(problem, x)?;
        problem.evaluate(x, None)?;
        monitor.resume_after(k);
        let (outcome, finish) = self.fallback.run(problem, x, monitor)?;
        Ok((Outcome { iterations: k + outcome.iterations, ..outcome }, finish))
    }
}

impl Auto {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let p = problem.components;
        let (variance, engine) = problem.variance();
        let single = variance.mirror.is_some().then(|| Arrays::new(memory, engine, p));
        Ok(Self {
            single: single.transpose()?,
            is_single: false,
            descent: Descent::new(memory, variance.operator.samples(), p)?,
            polish: Polish::new(memory, engine, p)?,
            test_multiplier: Multiplier::new(memory, engine, p)?,
            // These last, since most solves never touch their pages.
            double: Arrays::new(memory, engine, p)?,
            fallback: Amanpg::new(memory, problem)?,
        })
    }

    fn parts(&mut self) -> (&mut Descent, &mut dyn Loadings) {
        match self.single.as_mut().filter(|_| self.is_single) {
            Some(single) => (&mut self.descent, single),
            None => (&mut self.descent, &mut self.double),
        }
    }

    /// Writes the orthonormal matrix nearest to the iterate to `x`.
    fn retract(&mut self, problem: &mut Problem<'_>, x: &mut Point) -> Result<()> {
        self.parts().1.store(&mut problem.engine, x.x.view_mut());
        problem.retraction.polar(&mut problem.engine, x.x.view_mut(), None)
    }

    /// Polishes the iterate into `x`, and returns the unweighted stopping measure there, in full
    /// precision. The rule thus holds at the very loadings that the caller gets.
    fn test(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        support: Support,
    ) -> Result<(f64, Finish)> {
        self.parts().1.store(&mut problem.engine, problem.newton.psi.point.view_mut());
        let has_exact_zeros = self.polish.finish(problem, x, support)?;
        problem.differentiate(x, None)?;
        self.test_multiplier.system.forget_factor();
        self.test_multiplier.value.view_mut().copy_from(self.descent.now.shift.view());
        let mu = 0.5 / problem.variance().0.squared_spectral_norm;
        problem.metric.set_uniform(mu);
        let stationarity =
            problem.direction(x, &mut self.test_multiplier, Accuracy::OfValue)?.stationarity;
        Ok((stationarity, if has_exact_zeros { Finish::Done } else { Finish::PolishProximalPoint }))
    }
}

fn is_coarse(problem: &mut Problem<'_>) -> bool {
    problem.variance().0.mirror.as_ref().is_some_and(Mirror::is_coarse)
}

fn set_coarse(problem: &mut Problem<'_>, is_wanted: bool) {
    if let Some(mirror) = &mut problem.variance().0.mirror {
        mirror.set_coarse(is_wanted);
    }
}
