//! Exact zeros and orthonormal columns together.
//!
//! X + η has the zeros, and its retraction the orthonormality. Newton's method for XᵀX = I, moving
//! only the non-zero entries and those as little as it can, gives both. Its correction is XD on the
//! support, for a symmetric D, so its linear system is that of the proximal problem.

use super::Problem;
use crate::error::Result;
use crate::kernels::{Engine, Operand, Operation};
use crate::matrix::{Buffer, Matrix, Memory};
use crate::objective::Point;
use crate::prox::{Jacobian, System};
use crate::stiefel::{deviation_from_identity, identity};

/// Convergence is quadratic, unless two columns meet only in entries that must both vanish.
const MAX_ROUNDS: usize = 40;

/// max |XᵀX − I|: what we aim for, and what we settle for.
const GOAL: f64 = 1e-14;
const ENOUGH: f64 = 1e-11;

/// Up to this deviation, the entries that [`Support::Widened`] adds are negligible.
const NEARLY: f64 = 1e-6;

/// An entry that a correction leaves under this was on its way to zero.
const DUST: f64 = 1e-13;

/// Which entries may be non-zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Support {
    Kept,
    /// If need be, also one tiny entry for each pair of columns.
    Widened,
}

pub(super) struct Polish {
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
    pub fn finish(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        support: Support,
    ) -> Result<bool> {
        let (engine, sparse) = (&mut problem.engine, problem.newton.psi.point.view());
        engine.accounts.pin(Operation::Polish);
        engine.copy(x.x.view_mut(), sparse);
        let mut deviation = self.iterate(engine, &mut x.x);
        if support == Support::Widened && (ENOUGH..NEARLY).contains(&deviation) {
            // The failed try has drifted, so start afresh.
            engine.copy(x.x.view_mut(), sparse);
            self.widen(engine, &mut x.x);
            deviation = self.iterate(engine, &mut x.x);
        }
        engine.accounts.end();

        let has_exact_zeros = deviation < ENOUGH;
        if !has_exact_zeros {
            problem.retract(&mut x.x)?;
        }
        problem.evaluate(x, None)?;
        Ok(has_exact_zeros)
    }

    /// Makes `x` as orthonormal as its support allows, and returns max |XᵀX − I|.
    fn iterate(&mut self, engine: &mut Engine, x: &mut Matrix) -> f64 {
        let (mut round, mut previous) = (0, f64::INFINITY);
        loop {
            engine.inner_products(&mut self.excess, x.view(), x.view());
            let deviation = deviation_from_identity(self.excess.view());
            let is_done = deviation < GOAL || (deviation < ENOUGH && deviation > 0.5 * previous);
            let is_hopeless = round == MAX_ROUNDS || deviation > 1e100;
            if round == 0 || deviation > 0.01 * previous {
                self.system.forget_factor();
            }
            if is_done || is_hopeless || self.correct(engine, x, deviation).is_err() {
                return deviation;
            }
            (round, previous) = (round + 1, deviation);
        }
    }

    /// Columns that meet only in tiny entries would have to move far to become orthogonal. An
    /// entry of one beside the other's largest does it with a move the size of their product.
    fn widen(&self, engine: &mut Engine, x: &mut Matrix) {
        for j in 0..x.cols() {
            if let Some(row) = engine.ranks.locate_max(x.col(j).iter().map(|entry| entry.abs())) {
                for k in 0..x.cols() {
                    if x[(row, k)] == 0.0 && self.excess[(j, k)].abs() > GOAL {
                        x[(row, k)] = -0.5 * self.excess[(j, k)] / x[(row, j)];
                    }
                }
            }
        }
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
