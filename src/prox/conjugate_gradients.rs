//! Newton's system by conjugate gradients on J_Ψ\[d\]: O(np²) a step, whatever p is.

use super::Jacobian;
use crate::error::Result;
use crate::kernels::Engine;
use crate::matrix::{MatRef, Matrix, Memory};

/// A truncated solve still gives an ascent direction, and Newton's next step goes on from it.
const MAX_STEPS: usize = 200;

pub(super) struct ConjugateGradients {
    diagonals: Matrix,
    remainder: Matrix,
    preconditioned: Matrix,
    search: Matrix,
    image: Matrix,
}

impl ConjugateGradients {
    pub fn new(memory: &mut Memory, p: usize) -> Result<Self> {
        Ok(Self {
            diagonals: memory.matrix(p, p)?,
            remainder: memory.matrix(p, p)?,
            preconditioned: memory.matrix(p, p)?,
            search: memory.matrix(p, p)?,
            image: memory.matrix(p, p)?,
        })
    }

    /// Solves (J + shift)d = −residual to within `target`, preconditioned by J's diagonal.
    pub fn solve(
        &mut self,
        engine: &mut Engine,
        jacobian: Jacobian<'_>,
        shift: f64,
        residual: MatRef<'_>,
        target: f64,
        d: &mut Matrix,
    ) {
        let Self { diagonals, remainder, preconditioned, search, image } = self;
        let shift =
            |i: usize, j: usize| 2.0 * shift * (jacobian.mean_steps[i] + jacobian.mean_steps[j]);
        jacobian.block_diagonals(engine, diagonals);
        d.view_mut().fill(0.0);
        search.view_mut().fill(0.0);
        remainder.view_mut().update(|i, j, _| -residual[(i, j)]);
        let mut previous = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            preconditioned.view_mut().update(|i, j, _| {
                remainder[(i, j)] / (2.0 * (diagonals[(i, j)] + diagonals[(j, i)]) + shift(i, j))
            });
            let size = remainder.view().dot(preconditioned.view());
            search.view_mut().update(|i, j, old| preconditioned[(i, j)] + size / previous * old);
            jacobian.apply(engine, search.view(), image);
            image.view_mut().update(|i, j, entry| entry + shift(i, j) * search[(i, j)]);
            let length = size / search.view().dot(image.view());
            if !(length.is_finite() && length > 0.0) {
                break;
            }
            d.view_mut().update(|i, j, entry| entry + length * search[(i, j)]);
            remainder.view_mut().update(|i, j, entry| entry - length * image[(i, j)]);
            if remainder.view().norm() <= target {
                break;
            }
            previous = size;
        }
    }
}
