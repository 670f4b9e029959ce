//! The training samples of a table, less the scores of some components.
//!
//! With Q those scores and the constant vector, orthonormal over the training samples, it is
//! (I − QQᵀ)A. So only vectors of scores are ever changed, and all folds share one table. Scores
//! keep their held-out entries, which follow what the training samples decide.

use super::jobs::Job;
use super::table::Table;
use crate::error::Result;
use crate::kernels::{Engine, Products, Side, Stored};
use crate::matrix::{Matrix, Memory};

/// Vectors per pass over the data.
const BATCH: usize = 32;

/// What is left of a sum of squares under this share is rounding.
const DUST: f64 = 1e-12;

/// The non-zeros of a vector with an entry per variable.
pub(super) type Loadings = Vec<(usize, f64)>;

pub(super) struct Residual<'t> {
    table: &'t Table,
    stored: Stored<'t>,
    job: &'t Job<'t>,
    engine: Engine,
    products: Products,
    operand: Matrix,
    product: Matrix,
    /// 1 for a training sample and 0 for one that is held out.
    mask: Vec<f64>,
    is_centred: bool,
    basis: Vec<Vec<f64>>,
    /// Each variable's sum of squares over the training samples, as stored.
    squares: Vec<f64>,
    /// What is left of them.
    pub norms: Vec<f64>,
}

impl<'t> Residual<'t> {
    pub fn new(
        table: &'t Table,
        is_centred: bool,
        is_training: impl Fn(usize) -> bool,
        job: &'t Job<'t>,
    ) -> Result<Self> {
        let (stored, memory) = (table.data()?.stored, &mut Memory::default());
        let (samples, variables) = stored.shape();
        let mut engine = Engine::new(memory, job.execution, variables, 1)?;
        let mask: Vec<_> = (0..samples).map(|i| f64::from(is_training(i))).collect();
        let mut squares = vec![0.0; variables];
        for (j, square) in squares.iter_mut().enumerate() {
            table.visit(j, |i, value| *square += mask[i] * value * value);
        }
        let mut residual = Self {
            products: Products::new(memory, &mut engine, stored, BATCH)?,
            operand: memory.matrix(samples, BATCH)?,
            product: memory.matrix(variables, BATCH)?,
            basis: Vec::new(),
            norms: Vec::new(),
            table,
            stored,
            job,
            engine,
            mask,
            is_centred,
            squares,
        };
        residual.restore()?;
        Ok(residual)
    }

    /// Puts back all the scores that were taken out.
    pub fn restore(&mut self) -> Result<()> {
        self.basis.clear();
        self.norms.clone_from(&self.squares);
        if self.is_centred { self.deflate(vec![1.0; self.mask.len()]) } else { Ok(()) }
    }

    /// Takes out these results of [`scores`](Self::scores).
    pub fn deflate(&mut self, mut scores: Vec<f64>) -> Result<()> {
        let length = self.inner(&scores, &scores).sqrt();
        if length > 0.0 {
            let covariances = self.map(&[&scores], |_, covariances| covariances.to_vec())?.concat();
            for ((norm, covariance), square) in
                self.norms.iter_mut().zip(covariances).zip(&self.squares)
            {
                let left = *norm - covariance * covariance;
                *norm = if left > DUST * square { left } else { 0.0 };
            }
            scores.iter_mut().for_each(|score| *score /= length);
            self.basis.push(scores);
        }
        Ok(())
    }

    /// (I − QQᵀ)Ax for all samples; zeros if only rounding is left of it.
    pub fn scores(&self, loadings: &[(usize, f64)]) -> Vec<f64> {
        let mut scores = vec![0.0; self.mask.len()];
        for &(j, loading) in loadings {
            self.table.visit(j, |i, value| scores[i] += loading * value);
        }
        let whole = self.inner(&scores, &scores);
        for unit in self.basis.iter().chain(&self.basis) {
            let share = self.inner(unit, &scores);
            scores.iter_mut().zip(unit).for_each(|(score, unit)| *score -= share * unit);
        }
        if self.inner(&scores, &scores) <= DUST * whole {
            scores.fill(0.0);
        }
        scores
    }

    /// `read(k, Aᵀu)` for each vector k of scores, where u is its training part at unit length.
    pub fn map<T>(
        &mut self,
        scores: &[impl AsRef<[f64]>],
        mut read: impl FnMut(usize, &[f64]) -> T,
    ) -> Result<Vec<T>> {
        let mut results = Vec::new();
        for batch in scores.chunks(BATCH) {
            self.job.proceed()?;
            for (k, scores) in batch.iter().map(AsRef::as_ref).enumerate() {
                let length = self.inner(scores, scores).sqrt();
                let factor = if length > 0.0 { length.recip() } else { 0.0 };
                let entries = self.operand.col_mut(k).iter_mut().zip(scores).zip(&self.mask);
                entries.for_each(|((entry, score), mask)| *entry = factor * mask * score);
            }
            self.products.multiply(
                &mut self.engine,
                self.stored.into(),
                Side::Variables,
                self.product.view_mut().col_range(0..batch.len()),
                self.operand.view().col_range(0..batch.len()),
            );
            (0..batch.len()).for_each(|k| results.push(read(results.len(), self.product.col(k))));
        }
        Ok(results)
    }

    /// The sum of squares of the held-out scores.
    pub fn held_out(&self, scores: &[f64]) -> f64 {
        scores.iter().zip(&self.mask).map(|(score, mask)| (1.0 - mask) * score * score).sum()
    }

    /// What turns a variable's entry of `norms` into the sum of squares expected of its held-out
    /// samples.
    pub fn held_out_ratio(&self) -> f64 {
        let (freedom, taken) = (self.freedom(), self.basis.len() as f64);
        // A regression's error on new samples exceeds the noise by that of its coefficients.
        (self.mask.len() as f64 - freedom - taken) / freedom * (1.0 + taken / freedom)
    }

    /// The dimension of the space that scores lie in.
    pub fn freedom(&self) -> f64 {
        self.mask.iter().sum::<f64>() - self.basis.len() as f64
    }

    /// The multiply-adds of one product.
    pub fn entries(&self) -> usize {
        self.stored.entries()
    }

    fn inner(&self, left: &[f64], right: &[f64]) -> f64 {
        left.iter()
            .zip(right)
            .zip(&self.mask)
            .map(|((left, right), mask)| mask * left * right)
            .sum()
    }
}
