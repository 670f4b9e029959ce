//! Products in single precision, which read half the bytes at twice the flop rate.
//!
//! For the change between two nearby operands their error, about 1e-7 of the change, shrinks with
//! the step.

use super::{Affine, Side, Stored, block_rows};
use crate::error::Result;
use crate::kernels::{Block, Engine, Precision, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory, Scalar};

/// One product `out` = `base` + `multiple` · A(`new` − `old`), or the same with Aᵀ.
#[derive(Clone, Copy)]
pub(crate) struct Increment<'a, S> {
    pub new: MatRef<'a, S>,
    pub old: Option<MatRef<'a, S>>,
    pub multiple: f64,
    pub base: Option<MatRef<'a>>,
}

impl<'a, S> Increment<'a, S> {
    /// The plain product with `operand`.
    pub fn of(operand: MatRef<'a, S>) -> Self {
        Self { new: operand, old: None, multiple: 1.0, base: None }
    }
}

/// The data in single precision: the caller's own if it is stored so, or else a copy.
pub(crate) struct Mirror {
    divided: Side,
    split: Split,
    /// The standardised W, its blocks side by side so that each is one stretch of memory.
    copy: Matrix<f32>,
    is_filled: bool,
    short_operand: Matrix<f32>,
    short_result: Matrix,
}

impl Mirror {
    pub fn new(
        memory: &mut Memory,
        engine: &mut Engine,
        stored: Stored<'_>,
        width: usize,
    ) -> Result<Self> {
        let divided = Side::longer(stored.shape());
        let (long, short) = divided.first(stored.shape());
        let rows = block_rows((long, short), width);
        let split = engine.split(long, rows, short * width.max(4), short * width);
        engine.reserve(
            memory,
            split,
            (short, width),
            &[(split.block_rows, width), (short, width)],
        )?;
        let copied = if Self::borrows(stored) { 0 } else { short * split.block_count() };
        Ok(Self {
            divided,
            split,
            copy: memory.matrix(split.block_rows, copied)?,
            is_filled: copied == 0,
            short_operand: memory.matrix(short, width)?,
            short_result: memory.matrix(short, width)?,
        })
    }

    /// Whether the data serves as it is. Its shifts are then left to the caller.
    pub fn borrows(stored: Stored<'_>) -> bool {
        matches!(stored, Stored::Single(a) if a.has_unit_stride())
    }

    /// Computes the increment, with A if `result` is the samples, over this process's variables.
    pub fn multiply<S: Scalar, T: Scalar>(
        &mut self,
        engine: &mut Engine,
        a: Affine<'_>,
        result: Side,
        out: MatMut<'_, T>,
        increment: Increment<'_, S>,
    ) {
        if !self.is_filled {
            self.fill(engine, a);
        }
        let Increment { new, old, multiple, base } = increment;
        let (divided, split, copy) = (self.divided, self.split, self.copy.view());
        let (short, cols) = (self.short_operand.rows(), out.cols());
        let w = |block: &Block<'_>| match a.stored {
            Stored::Single(w) if copy.cols() == 0 => block.of(divided.as_rows(w)),
            _ => {
                let first = block.rows.start / split.block_rows * short;
                copy.row_range(0..block.rows.len()).col_range(first..first + short)
            }
        };
        // The copy has the factors in it already.
        let factors = a.factors.filter(|_| copy.cols() == 0);
        let (before, after) =
            if result == Side::Samples { (factors, None) } else { (None, factors) };

        if result == divided {
            let mut change = self.short_operand.view_mut().col_range(0..cols);
            narrow(change.view_mut(), new, old, before);
            engine.for_rows(split, [out], |block, [out]| {
                let mut product = block.scratch(block.rows.len(), cols);
                block.tuned_product(product.view_mut(), w(block), change.view(), false);
                let (base, after) =
                    (base.map(|base| block.of(base)), after.map(|f| &f[block.rows.clone()]));
                block.vectorised(
                    #[inline(always)]
                    || widen(out, base, product.view(), multiple, after),
                );
            });
        } else {
            let mut sums = self.short_result.view_mut().col_range(0..cols);
            engine.sum_over_rows(split, sums.view_mut(), |block, sums| {
                let mut change = block.scratch(block.rows.len(), cols);
                let (old, before) =
                    (old.map(|old| block.of(old)), before.map(|f| &f[block.rows.clone()]));
                block.vectorised(
                    #[inline(always)]
                    || narrow(change.view_mut(), block.of(new), old, before),
                );
                f32::accumulate(block, sums, w(block).transpose(), change.view());
            });
            widen(out, base, sums.view(), multiple, after);
        }
    }

    fn fill(&mut self, engine: &mut Engine, a: Affine<'_>) {
        let (divided, split, short) = (self.divided, self.split, self.short_operand.rows());
        engine.for_rows(
            split.stretched(short),
            [self.copy.view_mut().transpose()],
            |block, [tile]| {
                let first = block.rows.start / short * split.block_rows;
                let rows = first..split.rows.min(first + split.block_rows);
                a.stage(
                    block,
                    divided,
                    (rows.clone(), 0..short),
                    tile.transpose().row_range(0..rows.len()),
                );
            },
        );
        self.is_filled = true;
    }
}

/// `out` = factors ∘ (`new` − `old`), with a factor per row.
#[inline(always)]
fn narrow<S: Scalar>(
    mut out: MatMut<'_, f32>,
    new: MatRef<'_, S>,
    old: Option<MatRef<'_, S>>,
    factors: Option<&[f64]>,
) {
    for j in 0..out.cols() {
        let (column, new) = (out.col_mut(j), new.col(j));
        match old {
            Some(old) => {
                let changes = new.iter().zip(old.col(j)).map(|(&new, &old)| new - old);
                column.iter_mut().zip(changes).for_each(|(to, change)| *to = change.into() as f32);
            }
            None => column.iter_mut().zip(new).for_each(|(to, &new)| *to = new.into() as f32),
        }
        if let Some(factors) = factors {
            column.iter_mut().zip(factors).for_each(|(to, &factor)| *to *= factor as f32);
        }
    }
}

/// `out` = `base` + `multiple` · factors ∘ `product`, with a factor per row.
#[inline(always)]
fn widen<S: Scalar, T: Scalar>(
    mut out: MatMut<'_, T>,
    base: Option<MatRef<'_>>,
    product: MatRef<'_, S>,
    multiple: f64,
    factors: Option<&[f64]>,
) {
    let multiple = T::rounded(multiple);
    for j in 0..out.cols() {
        let column = out.col_mut(j);
        let pairs = column.iter_mut().zip(product.col(j));
        pairs.for_each(|(to, &term)| *to = multiple * T::rounded(term.into()));
        if let Some(factors) = factors {
            column.iter_mut().zip(factors).for_each(|(to, &factor)| *to = *to * T::rounded(factor));
        }
        if let Some(base) = base {
            column.iter_mut().zip(base.col(j)).for_each(|(to, &base)| *to = *to + T::rounded(base));
        }
    }
}
