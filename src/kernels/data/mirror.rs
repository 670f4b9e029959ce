//! Products in single precision, for the change between two nearby operands.
//!
//! They read half the bytes at twice the flop rate, and their error, about 1e-7 of the change,
//! shrinks with the step.

use super::{Affine, Side, Stored, block_rows};
use crate::error::Result;
use crate::kernels::{Block, Engine, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};

/// One product `out` = `base` + `multiple` · A(`new` − `old`), or the same with Aᵀ.
#[derive(Clone, Copy)]
pub(crate) struct Increment<'a> {
    pub new: MatRef<'a>,
    pub old: MatRef<'a>,
    pub multiple: f64,
    pub base: Option<MatRef<'a>>,
}

/// The data in single precision: the caller's own if it is stored so, or else a copy.
pub(crate) struct Mirror {
    divided: Side,
    split: Split,
    /// The standardised W, its blocks side by side so that each is one stretch of memory.
    copy: Matrix<f32>,
    is_filled: bool,
    short_operand: Matrix<f32>,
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
        })
    }

    /// Whether the data serves as it is. Its shifts are then left to the caller.
    pub fn borrows(stored: Stored<'_>) -> bool {
        matches!(stored, Stored::Single(a) if a.has_unit_stride())
    }

    /// Computes the increment, with A if `result` is the samples, over this process's variables.
    pub fn multiply(
        &mut self,
        engine: &mut Engine,
        a: Affine<'_>,
        result: Side,
        mut out: MatMut<'_>,
        increment: Increment<'_>,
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
            engine.sum_over_rows(split, out.view_mut(), |block, mut sums| {
                let (mut change, mut product) =
                    (block.scratch(block.rows.len(), cols), block.scratch(short, cols));
                let before = before.map(|f| &f[block.rows.clone()]);
                block.vectorised(
                    #[inline(always)]
                    || narrow(change.view_mut(), block.of(new), block.of(old), before),
                );
                block.tuned_product(product.view_mut(), w(block).transpose(), change.view(), false);
                block.vectorised(
                    #[inline(always)]
                    || {
                        for (j, terms) in product.view().columns().enumerate() {
                            sums.col_mut(j)
                                .iter_mut()
                                .zip(terms)
                                .for_each(|(sum, &term)| *sum += f64::from(term));
                        }
                    },
                );
            });
            out.update(|i, j, sum| {
                base.map_or(0.0, |base| base[(i, j)]) + multiple * after.map_or(1.0, |f| f[i]) * sum
            });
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
fn narrow(mut out: MatMut<'_, f32>, new: MatRef<'_>, old: MatRef<'_>, factors: Option<&[f64]>) {
    for j in 0..out.cols() {
        let changes = new.col(j).iter().zip(old.col(j)).map(|(new, old)| new - old);
        let pairs = out.col_mut(j).iter_mut().zip(changes);
        match factors {
            Some(factors) => {
                pairs.zip(factors).for_each(|((to, change), factor)| *to = (change * factor) as f32)
            }
            None => pairs.for_each(|(to, change)| *to = change as f32),
        }
    }
}

/// `out` = `base` + `multiple` · factors ∘ `product`, with a factor per row.
#[inline(always)]
fn widen(
    mut out: MatMut<'_>,
    base: Option<MatRef<'_>>,
    product: MatRef<'_, f32>,
    multiple: f64,
    factors: Option<&[f64]>,
) {
    for j in 0..out.cols() {
        let column = out.col_mut(j);
        column
            .iter_mut()
            .zip(product.col(j))
            .for_each(|(to, &term)| *to = multiple * f64::from(term));
        if let Some(factors) = factors {
            column.iter_mut().zip(factors).for_each(|(to, factor)| *to *= factor);
        }
        if let Some(base) = base {
            column.iter_mut().zip(base.col(j)).for_each(|(to, base)| *to += base);
        }
    }
}
