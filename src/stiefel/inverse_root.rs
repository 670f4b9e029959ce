//! The inverse square root of a p × p Gram matrix.

use std::mem::swap;

use super::square::{distance_from_identity, identity, series_terms};
use crate::error::Result;
use crate::ffi::Svd;
use crate::kernels::Engine;
use crate::matrix::{MatRef, Matrix, Memory};

/// Eigenvalues under this share of the largest are rounding noise, and are raised to it.
const NOISE: f64 = 1e-15;

pub(crate) struct InverseRoot {
    pub root: Matrix,
    left: Matrix,
    spare: Matrix,
    svd: Svd,
}

impl InverseRoot {
    pub fn new(memory: &mut Memory, order: usize) -> Result<Self> {
        Ok(Self {
            root: memory.matrix(order, order)?,
            left: memory.matrix(order, order)?,
            spare: memory.matrix(order, order)?,
            svd: Svd::new(memory, order)?,
        })
    }

    /// Sets `root` to G^(−1/2) and returns about G's condition number, in O(p³).
    pub fn compute(&mut self, engine: &mut Engine, gram: MatRef<'_>) -> Result<f64> {
        match series_terms(distance_from_identity(gram)).filter(|_| engine.is_tuned()) {
            Some(terms) => {
                self.by_series(engine, gram, terms);
                Ok(1.0)
            }
            None => self.by_svd(engine, gram),
        }
    }

    /// `out` = the rotation nearest to a well-conditioned p × p `matrix`.
    pub fn polar(&mut self, engine: &mut Engine, matrix: &Matrix, out: &mut Matrix) -> Result<()> {
        engine.multiply(out, matrix.view().transpose(), matrix.view());
        self.compute(engine, out.view())?;
        engine.multiply(out, matrix.view(), self.root.view());
        Ok(())
    }

    /// The binomial series in E = G − I, by Horner's rule. Most steps are short enough for it, and
    /// at small p a LAPACK call would cost as much as a pass over X.
    fn by_series(&mut self, engine: &mut Engine, gram: MatRef<'_>, terms: usize) {
        self.left.view_mut().update(|i, j, _| gram[(i, j)] - identity(i, j));
        self.root.view_mut().update(|i, j, _| identity(i, j));
        for k in (1..=terms).rev() {
            let ratio = 0.5 / k as f64 - 1.0;
            engine.multiply(&mut self.spare, self.left.view(), self.root.view());
            self.spare.view_mut().update(|i, j, entry| identity(i, j) + ratio * entry);
            swap(&mut self.root, &mut self.spare);
        }
    }

    fn by_svd(&mut self, engine: &mut Engine, gram: MatRef<'_>) -> Result<f64> {
        self.svd.compute(gram)?;
        engine.accounts.charge_cubic(Svd::COST, gram.rows());
        let (values, vectors) = (&self.svd.values, &self.svd.left);
        let floor = (NOISE * values[0]).max(f64::MIN_POSITIVE);
        self.left.view_mut().update(|i, j, _| vectors[(i, j)] / values[j].max(floor).sqrt());
        engine.multiply(&mut self.root, self.left.view(), vectors.view().transpose());
        Ok(values[0].max(floor) / values[values.len() - 1].max(NOISE * floor))
    }
}
