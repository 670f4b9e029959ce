//! Exact zeros and orthonormal columns together.
//!
//! X + η has the zeros, and its retraction the orthonormality. Newton's method for XᵀX = I, moving
//! only the non-zero entries and those as little as it can, gives both. Its correction is XD on the
//! support, for a symmetric D, so its linear system is that of the proximal problem.

use super::Problem;
use crate::error::Result;
use crate::kernels::{Engine, Operand, Operation};
use crate::matrix::{Buffer, MatRef, Matrix, Memory};
use crate::objective::Point;
use crate::prox::{Jacobian, System};
use crate::stiefel::{deviation_from_identity, identity};

/// Convergence is quadratic, unless two columns meet only in entries that must both vanish.
const MAX_ROUNDS: usize = 40;

/// max |XᵀX − I|: what we aim for, and what we settle for.
const GOAL: f64 = 1e-14;
const ENOUGH: f64 = 1e-11;

/// An entry that a correction leaves under this was on its way to zero.
const DUST: f64 = 1e-13;

pub(crate) struct Polish {
    system: System,
    excess: Matrix,
    correction: Matrix,
    halves: Buffer<f64>,
}

impl Polish {
    pub fn new(memory: &mut Memory, engine: &mut Engine, components: usize) -> Result<Self> {
        let mut halves = memory.vector(components)?;
        halves.fill(0.5);
        Ok(Self {
            system: System::new(memory, engine, components)?,
            excess: memory.matrix(components, components)?,
            correction: memory.matrix(components, components)?,
            halves,
        })
    }

    /// Sets `x` to the polished proximal point and evaluates it in full precision. Where polishing
    /// fails it retracts instead, and returns false.
    pub fn finish(&mut self, problem: &mut Problem<'_>, x: &mut Point) -> Result<bool> {
        let has_exact_zeros =
            self.run(&mut problem.engine, problem.newton.psi.point.view(), &mut x.x);
        if !has_exact_zeros {
            problem.retract(&mut x.x)?;
        }
        problem.evaluate(x, None)?;
        Ok(has_exact_zeros)
    }

    /// Makes `out` an orthonormal matrix near `sparse` that keeps its zeros, if it can.
    pub fn run(&mut self, engine: &mut Engine, sparse: MatRef<'_>, out: &mut Matrix) -> bool {
        engine.accounts.pin(Operation::Polish);
        engine.copy(out.view_mut(), sparse);
        let (mut deviation, mut previous) = (f64::INFINITY, f64::INFINITY);
        for round in 0..=MAX_ROUNDS {
            engine.inner_products(&mut self.excess, out.view(), out.view());
            deviation = deviation_from_identity(self.excess.view());
            let is_done = deviation < GOAL || (deviation < ENOUGH && deviation > 0.5 * previous);
            if round == 0 || deviation > 0.01 * previous {
                self.system.forget_factor();
            }
            if is_done
                || round == MAX_ROUNDS
                || deviation > 1e100
                || self.correct(engine, out, deviation).is_err()
            {
                break;
            }
            previous = deviation;
        }
        engine.accounts.end();
        deviation < ENOUGH
    }

    fn correct(&mut self, engine: &mut Engine, x: &mut Matrix, deviation: f64) -> Result<()> {
        self.excess.view_mut().update(|i, j, entry| entry - identity(i, j));
        // With a step of ½, J_Ψ[D] is the change in XᵀX when XD is added on the support.
        let jacobian = Jacobian {
            x: x.view(),
            support: x.view(),
            step: Operand::PerColumn(&self.halves),
            mean_steps: &self.halves,
        };
        let target = deviation * deviation.clamp(1e-4, 0.1);
        // Sparse columns can leave the system singular. This shift bounds the correction by
        // about the root of the deviation, and keeps the rate.
        let shift = 0.01 * deviation.min(1.0);
        self.system.solve(
            engine,
            jacobian,
            shift,
            self.excess.view(),
            target,
            &mut self.correction,
        )?;
        engine.for_variables([x.view_mut()], |block, [x]| {
            let mut change = block.temporary(x.cols());
            block.multiply(change.view_mut(), x.view(), self.correction.view());
            block.map([change.view().into()], [x], |[change], [x]| {
                *x = if *x == 0.0 || (*x + change).abs() < DUST { 0.0 } else { *x + change };
            });
        });
        Ok(())
    }
}
