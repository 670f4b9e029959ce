//! The weight of the proximal steps at fixed scores.
//!
//! There the Lagrangian has the Hessian 2Λ on every row of X. Were that diagonal and positive, one
//! step weighted by it would be exact. So each column gets its diagonal entry, and the rest of the
//! matrix tells how fast the steps contract.

use crate::error::Result;
use crate::ffi::{PackedCholesky, Svd, packed_index};
use crate::kernels::{Engine, Operation};
use crate::matrix::{Buffer, MatRef, Matrix, Memory};

/// The least weight, relative to the variance. It is all that holds a column back as it collapses.
const LEAST: f64 = 0.2;

pub(super) struct Weight {
    pub diagonal: Buffer<f64>,
    cholesky: PackedCholesky,
    svd: Svd,
    hessian: Matrix,
    spare: Matrix,
}

impl Weight {
    /// Steps that contract more slowly than this get momentum.
    pub const SLOW_RATE: f64 = 0.8;

    pub fn new(memory: &mut Memory, p: usize) -> Result<Self> {
        Ok(Self {
            diagonal: memory.vector(p)?,
            cholesky: PackedCholesky::new(memory, p)?,
            svd: Svd::new(memory, p)?,
            hessian: memory.matrix(p, p)?,
            spare: memory.matrix(p, p)?,
        })
    }

    /// Sets the diagonal, `caution` times what Λ and `gram` = UᵀU call for, and returns the rate of
    /// contraction.
    pub fn set(
        &mut self,
        engine: &mut Engine,
        multiplier: MatRef<'_>,
        gram: MatRef<'_>,
        caution: f64,
    ) -> Result<f64> {
        let Self { cholesky, svd, hessian, spare, diagonal } = self;
        let p = diagonal.len();
        engine.begin(Operation::Weight);
        hessian.view_mut().copy_from(multiplier);
        multiplier.entries().for_each(|(i, j, h)| cholesky.entries()[packed_index(i, j)] = h);
        engine.accounts.charge_cubic(1.0 / 3.0, p);
        // Near collapse the Hessian is indefinite, so take its absolute value.
        if cholesky.factor().is_err() {
            svd.compute(hessian.view())?;
            engine.accounts.charge_cubic(Svd::COST, p);
            spare.view_mut().update(|i, j, _| svd.left[(i, j)] * svd.values[j]);
            engine.multiply(hessian, spare.view(), svd.left.view().transpose());
        }

        (0..p).for_each(|j| diagonal[j] = hessian[(j, j)].max(1e-9 + LEAST * gram[(j, j)]));
        hessian.view_mut().update(|i, j, entry| entry / (diagonal[i] * diagonal[j]).sqrt());
        svd.compute_values(hessian.view())?;
        engine.accounts.charge_cubic(Svd::COST_OF_VALUES, p);
        let (high, low) = (svd.values[0], svd.values[p - 1]);

        // Plain steps are stable while `high` / `stretch` is under 2, and with momentum under 4/3.
        let stretch = (high / 1.7).max(1.0);
        let rate = (1.0 - low / stretch).max(high / stretch - 1.0).clamp(0.01, 0.99);
        let stretch = if rate > Self::SLOW_RATE { (high / 1.3).max(1.0) } else { stretch };
        diagonal.iter_mut().for_each(|weight| *weight *= caution * stretch);
        Ok(rate)
    }
}
