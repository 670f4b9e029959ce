//! The weight of the proximal steps at fixed scores.
//!
//! There the Lagrangian has the Hessian 2(UᵀU − Λ) on every row of X. Were that diagonal and
//! positive, one step weighted by it would be exact. So each column gets its diagonal entry, and
//! the rest of the matrix tells how fast the steps contract.

use crate::error::Result;
use crate::ffi::{PackedCholesky, Svd, packed_index};
use crate::kernels::Operation;
use crate::matrix::{Buffer, MatRef, Matrix, Memory};
use crate::solver::Problem;

pub(super) struct Weight {
    cholesky: PackedCholesky,
    svd: Svd,
    hessian: Matrix,
    spare: Matrix,
    diagonal: Buffer<f64>,
}

impl Weight {
    /// Steps that contract more slowly than this get momentum.
    pub const SLOW_RATE: f64 = 0.8;

    pub fn new(memory: &mut Memory, p: usize) -> Result<Self> {
        Ok(Self {
            cholesky: PackedCholesky::new(memory, p)?,
            svd: Svd::new(memory, p)?,
            hessian: memory.matrix(p, p)?,
            spare: memory.matrix(p, p)?,
            diagonal: memory.vector(p)?,
        })
    }

    /// Sets the problem's metric, given `normal` = −2UᵀU, and returns the rate of contraction.
    pub fn set(
        &mut self,
        problem: &mut Problem<'_>,
        normal: MatRef<'_>,
        multiplier: MatRef<'_>,
    ) -> Result<f64> {
        let Self { cholesky, svd, hessian, spare, diagonal } = self;
        let (engine, p) = (&mut problem.engine, diagonal.len());
        engine.begin(Operation::Weight);
        hessian.view_mut().update(|i, j, _| -normal[(i, j)] - 2.0 * multiplier[(i, j)]);
        hessian.view().entries().for_each(|(i, j, h)| cholesky.entries()[packed_index(i, j)] = h);
        engine.accounts.charge_cubic(1.0 / 3.0, p);
        // Near collapse the Hessian is indefinite, so take its absolute value.
        if cholesky.factor().is_err() {
            svd.compute(hessian.view())?;
            engine.accounts.charge_cubic(Svd::COST, p);
            spare.view_mut().update(|i, j, _| svd.left[(i, j)] * svd.values[j]);
            engine.multiply(hessian, spare.view(), svd.left.view().transpose());
        }

        (0..p).for_each(|j| diagonal[j] = hessian[(j, j)].max(1e-9 - 0.1 * normal[(j, j)]));
        hessian.view_mut().update(|i, j, entry| entry / (diagonal[i] * diagonal[j]).sqrt());
        svd.compute_values(hessian.view())?;
        engine.accounts.charge_cubic(Svd::COST_OF_VALUES, p);
        let (high, low) = (svd.values[0], svd.values[p - 1]);

        // Plain steps are stable while `high` / `stretch` is under 2, and with momentum under 4/3.
        let stretch = (high / 1.7).max(1.0);
        let rate = (1.0 - low / stretch).max(high / stretch - 1.0).clamp(0.01, 0.99);
        let stretch = if rate > Self::SLOW_RATE { (high / 1.3).max(1.0) } else { stretch };
        // Convergence needs bounded weights. No stationary point's Hessian is near this bound.
        let variables = engine.ranks.total_variables() as f64;
        let variance = problem.variance().0;
        let bound = 2.0
            * p as f64
            * (variance.squared_spectral_norm
                + 10.0 * variance.collapsing_lambda() * variables.sqrt());
        problem.metric.set_columns(|j| (stretch * diagonal[j]).min(bound));
        Ok(rate)
    }
}
