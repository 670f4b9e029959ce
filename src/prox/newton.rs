//! The semismooth Newton method for Ψ(Λ) = 0.

use std::mem::swap;

use super::{Jacobian, Psi, Subproblem, System};
use crate::error::{Result, require_finite};
use crate::kernels::Engine;
use crate::matrix::{Matrix, Memory};

/// Two or three steps usually do. Near total sparsity the Jacobian is singular, and many more can.
const MAX_STEPS: usize = 200;

/// The residual that rounding leaves.
const NOISE: f64 = 1e-13;

/// An old factor is kept while each step shrinks the residual by this much.
const GOOD_CONTRACTION: f64 = 0.1;

/// A multiplier Λ, with what else carries over from one proximal problem to the next like it.
pub(crate) struct Multiplier {
    pub value: Matrix,
    pub system: System,
}

impl Multiplier {
    pub fn new(memory: &mut Memory, engine: &mut Engine, components: usize) -> Result<Self> {
        let value = memory.matrix(components, components)?;
        Ok(Self { value, system: System::new(memory, engine, components)? })
    }
}

/// How small ‖Ψ‖ must be, as a share of min(1, ‖η‖).
#[derive(Clone, Copy)]
pub(crate) enum Accuracy {
    Share(f64),
    /// Enough to compare F before and after the step: a share from 1e-6 to 1e-3, under which the
    /// error in F, about ‖Λ‖‖Ψ‖, is small beside the step's gain.
    OfValue,
}

impl Accuracy {
    fn goal(self, psi: &Psi, multiplier: &Matrix) -> f64 {
        let length = psi.squared_norm.sqrt().min(1.0);
        NOISE.max(match self {
            Self::Share(share) => share * length,
            Self::OfValue => {
                let harmless = 0.05 * psi.weighted_norm / multiplier.view().norm();
                harmless.max(1e-6 * length).min(1e-3 * length)
            }
        })
    }
}

/// What the solvers need to know of a proximal direction η.
#[derive(Clone, Copy)]
pub(crate) struct Direction {
    /// ‖η‖².
    pub squared_norm: f64,
    /// The stopping measure, ‖η‖²_W/(μnp).
    pub stationarity: f64,
    pub newton_steps: usize,
}

pub(crate) struct Newton {
    /// After a solve, `psi.point` is X + η.
    pub psi: Psi,
    step: Matrix,
    trial: Matrix,
}

impl Newton {
    pub fn new(memory: &mut Memory, variables: usize, components: usize) -> Result<Self> {
        Ok(Self {
            psi: Psi::new(memory, variables, components)?,
            step: memory.matrix(components, components)?,
            trial: memory.matrix(components, components)?,
        })
    }

    /// Improves `multiplier` until Ψ meets `accuracy`, or rounding forbids more.
    pub fn solve(
        &mut self,
        engine: &mut Engine,
        problem: Subproblem<'_>,
        multiplier: &mut Multiplier,
        accuracy: Accuracy,
    ) -> Result<Direction> {
        self.psi.evaluate(engine, problem, multiplier.value.view());
        let (mut newton_steps, mut damping) = (0, 0.25);
        while newton_steps < MAX_STEPS {
            let residual = require_finite("the proximal step", self.psi.residual + self.psi.dual)
                .map(|_| self.psi.residual)?;
            let goal = accuracy.goal(&self.psi, &multiplier.value);
            if residual < goal {
                break;
            }
            newton_steps += 1;
            let is_reused = multiplier.system.reuses_factor();
            let jacobian = Jacobian::new(problem, self.psi.point.view());
            // The shift keeps a singular Jacobian's step finite, and fades fast enough to keep the rate.
            let shift = damping * residual.min(0.1).powi(2) + 1e-14;
            let target = (0.3 * goal).max(residual * residual.clamp(1e-3, 0.1));
            multiplier.system.solve(
                engine,
                jacobian,
                shift,
                self.psi.value.view(),
                target,
                &mut self.step,
            )?;

            let shortest = if is_reused { 1.0 } else { 1e-12 };
            let length = self.search(engine, problem, &mut multiplier.value, shortest);
            // As in the Levenberg–Marquardt method, which spares most backtracking near collapse.
            damping /= length.map_or(1.0, |length| if length == 1.0 { 4.0 } else { length });
            let ascended = length.is_some();
            if !ascended || self.psi.residual > GOOD_CONTRACTION * residual {
                multiplier.system.forget_factor();
            }
            let is_at_noise = residual < 1e3 * NOISE && self.psi.residual > 0.5 * residual;
            if !is_reused && (!ascended || is_at_noise) {
                break;
            }
        }
        let entries = engine.ranks.total_variables() * problem.x.cols();
        let stationarity = self.psi.weighted_norm / entries as f64;
        Ok(Direction { squared_norm: self.psi.squared_norm, stationarity, newton_steps })
    }

    /// Moves the multiplier along the step, backtracking on the dual value down to `shortest`.
    /// Returns the length taken; if none serves, the multiplier stays.
    fn search(
        &mut self,
        engine: &mut Engine,
        problem: Subproblem<'_>,
        multiplier: &mut Matrix,
        shortest: f64,
    ) -> Option<f64> {
        let (dual, residual) = (self.psi.dual, self.psi.residual);
        let slope = -self.psi.value.view().dot(self.step.view());
        let mut length = 1.0;
        while length >= shortest {
            self.trial.view_mut().update(|i, j, _| multiplier[(i, j)] + length * self.step[(i, j)]);
            self.psi.evaluate(engine, problem, self.trial.view());
            // Near the root the dual's gain is lost in rounding, and the residual decides.
            if self.psi.dual >= dual + 1e-4 * length * slope || self.psi.residual < 0.5 * residual {
                swap(multiplier, &mut self.trial);
                return Some(length);
            }
            length *= 0.5;
        }
        self.psi.evaluate(engine, problem, multiplier.view());
        None
    }
}
