//! Newton's system, formed and factored: np³ + p⁶/24 flops, so for small p only.
//!
//! The unknowns are the upper triangle of the symmetric d.

use super::Jacobian;
use crate::error::Result;
use crate::ffi::{PackedCholesky, packed_index};
use crate::kernels::Engine;
use crate::matrix::{Buffer, MatRef, Matrix, Memory};

/// The share by which the diagonal is raised, so that rounding cannot make the matrix indefinite.
const RIDGE: f64 = 1e-12;

pub(super) struct Cholesky {
    blocks: Matrix,
    factor: PackedCholesky,
    unknowns: Buffer<f64>,
}

impl Cholesky {
    pub fn new(memory: &mut Memory, engine: &mut Engine, p: usize) -> Result<Self> {
        engine.reserve_sums(memory, (p, p * p))?;
        Ok(Self {
            blocks: memory.matrix(p, p * p)?,
            factor: PackedCholesky::new(memory, packed_index(0, p))?,
            unknowns: memory.vector(packed_index(0, p))?,
        })
    }

    /// Factors the form ⟨d, Jd⟩ = 4 Σ dⱼᵀBⱼdⱼ, shifted.
    pub fn factor(
        &mut self,
        engine: &mut Engine,
        jacobian: Jacobian<'_>,
        shift: f64,
    ) -> Result<()> {
        jacobian.blocks(engine, &mut self.blocks);
        let (p, matrix) = (self.blocks.rows(), self.factor.entries());
        matrix.fill(0.0);
        for j in 0..p {
            for k in 0..p {
                for i in k..p {
                    let entry = 4.0 * self.blocks[(i, j * p + k)];
                    let raised = if i == k {
                        entry * (1.0 + RIDGE) + 4.0 * shift * jacobian.mean_steps[j]
                    } else {
                        entry
                    };
                    matrix[packed_index(packed_index(i, j), packed_index(k, j))] += raised;
                }
            }
        }
        engine.accounts.charge_cubic(1.0 / 3.0, self.unknowns.len());
        self.factor.factor()
    }

    /// Solves (J + shift)d = −residual with the last factor.
    pub fn solve(
        &mut self,
        engine: &mut Engine,
        residual: MatRef<'_>,
        d: &mut Matrix,
    ) -> Result<()> {
        self.unknowns.fill(0.0);
        residual.entries().for_each(|(i, j, entry)| self.unknowns[packed_index(i, j)] -= entry);
        self.factor.solve(&mut self.unknowns)?;
        engine.accounts.charge(2 * self.unknowns.len().pow(2) as u64, 0);
        d.view_mut().update(|i, j, _| self.unknowns[packed_index(i, j)]);
        Ok(())
    }
}
