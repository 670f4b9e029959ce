//! The generalised Jacobian of Ψ.
//!
//! Let Bⱼ = Xᵀ diag(sⱼ) X, where sⱼ is column j of the step μ/W, zeroed where the threshold zeroes
//! X + η. Then J_Ψ\[d\] = H + Hᵀ, where column j of H is 2Bⱼdⱼ.

use super::Subproblem;
use crate::kernels::{Block, Engine, Operand, Operation};
use crate::matrix::{MatMut, MatRef, Matrix};
use crate::stiefel::symmetrise;

#[derive(Clone, Copy)]
pub(crate) struct Jacobian<'a> {
    pub x: MatRef<'a>,
    /// A matrix that is non-zero just where the threshold lets an entry move.
    pub support: MatRef<'a>,
    pub step: Operand<'a>,
    /// Each column's mean step. A *shift* of the Jacobian adds that share of it to Bⱼ's diagonal.
    pub mean_steps: &'a [f64],
}

impl<'a> Jacobian<'a> {
    /// The Jacobian at the multiplier that gave X + η = `point`.
    pub fn new(problem: Subproblem<'a>, point: MatRef<'a>) -> Self {
        let (step, mean_steps) = (problem.metric.step.operand(), problem.metric.mean_steps.col(0));
        Self { x: problem.x, support: point, step, mean_steps }
    }

    /// `out` = J_Ψ\[d\] for a symmetric d, in 4np² flops.
    pub fn apply(self, engine: &mut Engine, d: MatRef<'_>, out: &mut Matrix) {
        engine.begin(Operation::PsiJacobian);
        engine.sum_over_variables([], out.view_mut(), |block, [], sums| {
            let mut moved = block.temporary(d.cols());
            block.multiply(moved.view_mut(), block.of(self.x), d);
            let inputs = [block.operand(self.support), block.operand(self.step)];
            block.map(inputs, [moved.view_mut()], |[support, step], [moved]| {
                *moved *= if support == 0.0 { 0.0 } else { 4.0 * step };
            });
            block.multiply_add(sums, block.of(self.x).transpose(), moved.view());
        });
        symmetrise(out);
    }

    /// `out` = [B₁ … Bₚ], lower triangles only, in about np³ flops.
    pub(super) fn blocks(self, engine: &mut Engine, out: &mut Matrix) {
        const GROUP: usize = 4;
        let p = self.x.cols();
        engine.sum_over_variables([], out.view_mut(), |block, [], mut sums| {
            let (x, steps, mut scaled) = (block.of(self.x), self.steps(block), block.temporary(p));
            for j in 0..p {
                let inputs = [x.into(), Operand::PerRow(steps.view().col(j))];
                block.map(inputs, [scaled.view_mut()], |[x, step], [scaled]| *scaled = x * step);
                for first in (0..p).step_by(GROUP) {
                    let last = p.min(first + GROUP);
                    let lower =
                        sums.view_mut().row_range(first..p).col_range(j * p + first..j * p + last);
                    block.multiply_add(
                        lower,
                        x.col_range(first..p).transpose(),
                        scaled.view().col_range(first..last),
                    );
                }
            }
        });
    }

    /// Column j of `out` = the diagonal of Bⱼ, in 2np² flops.
    pub(super) fn block_diagonals(self, engine: &mut Engine, out: &mut Matrix) {
        engine.sum_over_variables([], out.view_mut(), |block, [], sums| {
            let mut squares = block.temporary(self.x.cols());
            block.map([block.operand(self.x)], [squares.view_mut()], |[x], [square]| {
                *square = x * x
            });
            block.multiply_add(sums, squares.view().transpose(), self.steps(block).view());
        });
    }

    fn steps<'b>(self, block: &Block<'b>) -> MatMut<'b> {
        let mut steps = block.temporary(self.x.cols());
        let inputs = [block.operand(self.support), block.operand(self.step)];
        block.map(inputs, [steps.view_mut()], |[support, step], [active]| {
            *active = if support == 0.0 { 0.0 } else { step };
        });
        steps
    }
}
