//! Products with the standardised data, which is never formed.
//!
//! With D the diagonal of factors, the standardised matrix is (I − 11ᵀ/m)AD. So AX is a scaling of
//! X's rows, a product with the data as stored, and a centring of the result's columns.

use super::{Data, Source};
use crate::error::Result;
use crate::kernels::{Affine, Engine, Operand, Products, Side, Stored};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};

/// How the means are taken out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Centring {
    None,
    /// From the scores, at no cost.
    Implicit,
    /// From each tile of the data before it is multiplied, where they dwarf the spread.
    Explicit,
}

/// Column j of the standardised data is (aⱼ − meanⱼ) · factorⱼ.
#[derive(Clone)]
pub(crate) struct Standardisation {
    pub centring: Centring,
    pub means: Vec<f64>,
    /// Zero for a constant variable.
    pub factors: Vec<f64>,
}

/// The standardised A, or for a covariance matrix only AᵀA.
pub(crate) struct Operator<'a> {
    source: Source<'a>,
    pub standardisation: Standardisation,
    products: Products,
    scaled: Matrix,
}

impl<'a> Operator<'a> {
    /// The operator of a matrix that is standardised already.
    pub fn owning(
        memory: &mut Memory,
        engine: &mut Engine,
        matrix: Matrix,
        is_covariance: bool,
        width: usize,
    ) -> Result<Self> {
        let (means, factors) = (vec![0.0; matrix.cols()], vec![1.0; matrix.cols()]);
        let standardisation = Standardisation { centring: Centring::None, means, factors };
        Self::new(memory, engine, Source::Owned { matrix, is_covariance }, standardisation, width)
    }

    /// For operands of up to `width` columns.
    pub fn new(
        memory: &mut Memory,
        engine: &mut Engine,
        source: Source<'a>,
        standardisation: Standardisation,
        width: usize,
    ) -> Result<Self> {
        let products = Products::new(memory, engine, source.data().stored, width)?;
        let scaled = memory.matrix(source.data().variables(), width)?;
        Ok(Self { source, standardisation, products, scaled })
    }

    /// The same operator, and the engine's sweeps with it, for up to `width` columns.
    pub fn set_width(
        &mut self,
        memory: &mut Memory,
        engine: &mut Engine,
        width: usize,
    ) -> Result<()> {
        engine.set_width(memory, width)?;
        self.products = Products::new(memory, engine, self.source.data().stored, width)?;
        self.scaled = memory.matrix(self.scaled.rows(), width)?;
        Ok(())
    }

    pub fn data(&self) -> Data<'_> {
        self.source.data()
    }

    /// The rows of AX: none for a covariance matrix.
    pub fn samples(&self) -> usize {
        self.data().samples().unwrap_or(0)
    }

    /// The standardised data, entry by entry.
    pub fn affine(&self) -> Affine<'_> {
        let Standardisation { centring, means, factors } = &self.standardisation;
        let shifts = (*centring != Centring::None).then_some(&means[..]);
        Affine { stored: self.data().stored, shifts, factors: Some(factors) }
    }

    /// `scores` = AX, in 2mnp flops.
    pub fn forward(&mut self, engine: &mut Engine, mut scores: MatMut<'_>, x: MatRef<'_>) {
        self.scale(engine, x);
        let (a, scaled) = (
            shifted(&self.source, &self.standardisation),
            self.scaled.view().col_range(0..x.cols()),
        );
        self.products.multiply(engine, a, Side::Samples, scores.view_mut(), scaled);
        self.centre(scores);
    }

    /// `out` = `multiple` · AᵀU, in 2mnp flops. If the data is centred, U must be.
    pub fn backward(
        &mut self,
        engine: &mut Engine,
        mut out: MatMut<'_>,
        scores: MatRef<'_>,
        multiple: f64,
    ) {
        let a = shifted(&self.source, &self.standardisation);
        self.products.multiply(engine, a, Side::Variables, out.view_mut(), scores);
        self.scale_result(engine, out, multiple);
    }

    /// `out` = `multiple` · AᵀAX for every form of data, with AX in `scores` where there is one.
    pub fn covariance(
        &mut self,
        engine: &mut Engine,
        mut out: MatMut<'_>,
        x: MatRef<'_>,
        mut scores: MatMut<'_>,
        multiple: f64,
    ) {
        if self.data().is_covariance {
            self.scale(engine, x);
            let (a, scaled) =
                (self.source.data().stored.into(), self.scaled.view().col_range(0..x.cols()));
            self.products.multiply(engine, a, Side::Variables, out.view_mut(), scaled);
            self.scale_result(engine, out, multiple);
        } else {
            self.forward(engine, scores.view_mut(), x);
            self.backward(engine, out, scores.view(), multiple);
        }
    }

    /// AAᵀ or AᵀA. A covariance matrix has only the latter.
    pub fn gram(&self, engine: &mut Engine, side: Side) -> Result<Matrix> {
        let (order, factors) = (self.data().variables(), &self.standardisation.factors);
        let scaled = |entry: &dyn Fn(usize, usize) -> f64| {
            Matrix::from_fn(order, order, |i, j| factors[i] * entry(i, j) * factors[j])
        };
        match (self.data().is_covariance, self.data().stored) {
            (true, Stored::Double(matrix)) => scaled(&|i, j| matrix[(i, j)]),
            (true, Stored::Single(matrix)) => scaled(&|i, j| matrix[(i, j)].into()),
            _ => self.affine().gram(engine, side),
        }
    }

    /// Takes the mean out of each column of `scores`, if the data is centred.
    pub fn centre(&self, mut scores: MatMut<'_>) {
        if self.standardisation.centring != Centring::None {
            for j in 0..scores.cols() {
                // What one pass leaves of a large mean, Aᵀ would multiply by that mean again.
                for _ in 0..2 {
                    let column = scores.col_mut(j);
                    let mean = sum(column) / column.len() as f64;
                    column.iter_mut().for_each(|score| *score -= mean);
                }
            }
        }
    }

    fn scale(&mut self, engine: &mut Engine, x: MatRef<'_>) {
        let factors = Operand::PerRow(&self.standardisation.factors);
        engine.for_variables([self.scaled.view_mut().col_range(0..x.cols())], |block, scaled| {
            block.map(
                [block.operand(x), block.operand(factors)],
                scaled,
                |[x, factor], [scaled]| *scaled = factor * x,
            );
        });
    }

    fn scale_result(&self, engine: &mut Engine, out: MatMut<'_>, multiple: f64) {
        let factors = Operand::PerRow(&self.standardisation.factors);
        engine.for_variables([out], |block, out| {
            block.map([block.operand(factors)], out, |[factor], [out]| *out *= multiple * factor);
        });
    }
}

/// The data as products read it: as stored, unless the centring must be explicit.
fn shifted<'s>(source: &'s Source<'_>, standardisation: &'s Standardisation) -> Affine<'s> {
    let shifts =
        (standardisation.centring == Centring::Explicit).then_some(&standardisation.means[..]);
    Affine { stored: source.data().stored, shifts, factors: None }
}

/// A sum in eight independent chains, which is several times as fast as one.
fn sum(terms: &[f64]) -> f64 {
    let (groups, rest) = terms.as_chunks::<8>();
    let chains =
        groups.iter().fold([0.0; 8], |sums, group| std::array::from_fn(|k| sums[k] + group[k]));
    chains.iter().chain(rest).sum()
}
