//! Products in reduced precision, which read fewer bytes at a higher flop rate.
//!
//! For the change between two nearby operands their error, about 1e-7 of the change, shrinks with
//! the step. A *coarse* mirror errs by 1e-4, and is for a long solve that corrects itself.

use std::ops::Range;

use super::{Affine, Side, Stored, block_rows};
use crate::error::Result;
use crate::kernels::tuned::words::{self, CHUNK, packed_len, rounded_len};
use crate::kernels::{Block, Engine, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory, Scalar, column_stride};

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

/// The data in reduced precision: the caller's own if it is stored as `f32`, or else a copy.
pub(crate) struct Mirror {
    divided: Side,
    split: Split,
    /// A column for each block of the standardised W. It holds the block in single precision, or if
    /// coarse the block and then its transpose in [`words`].
    copy: Matrix<f32>,
    may_coarsen: bool,
    is_coarse: bool,
    is_filled: bool,
    short_operand: Matrix<f32>,
    short_words: Matrix<f32>,
    short_result: Matrix,
}

impl Mirror {
    /// One that `may_coarsen` needs an engine that has words, and data that it does not borrow.
    pub fn new(
        memory: &mut Memory,
        engine: &mut Engine,
        stored: Stored<'_>,
        width: usize,
        may_coarsen: bool,
    ) -> Result<Self> {
        let divided = Side::longer(stored.shape());
        let (long, short) = divided.first(stored.shape());
        let rows = block_rows((long, short), width);
        let split = engine.split(long, rows, short * width.max(4), short * width);
        let rows = split.block_rows;
        let scratch = [(rows + CHUNK, width), (short + CHUNK, width), (CHUNK / 2, CHUNK)];
        engine.reserve(memory, split, (short, width), &scratch)?;
        let in_words =
            if may_coarsen { packed_len(rows, short) + packed_len(short, rows) } else { 0 };
        let copied = if Self::borrows(stored) { 0 } else { split.block_count() };
        Ok(Self {
            divided,
            split,
            copy: memory.matrix(in_words.max(column_stride::<f32>(rows) * short), copied)?,
            may_coarsen,
            is_coarse: false,
            is_filled: copied == 0,
            short_operand: memory.matrix(short, width)?,
            short_words: memory.matrix(rounded_len(short), width)?,
            short_result: memory.matrix(short, width)?,
        })
    }

    /// The error of a coarse product, relative to the size of its operands.
    pub const COARSE_ERROR: f64 = 1e-4;

    pub fn is_coarse(&self) -> bool {
        self.is_coarse
    }

    /// Makes it coarse, if it may be, or fine. A change costs about as much as five products.
    pub fn set_coarse(&mut self, is_wanted: bool) {
        let is_coarse = is_wanted && self.may_coarsen;
        self.is_filled &= is_coarse == self.is_coarse;
        self.is_coarse = is_coarse;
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
        let Self { divided, split, is_coarse, .. } = *self;
        let (short, cols) = (self.short_operand.rows(), out.cols());
        let w = match a.stored {
            Stored::Single(w) if Self::borrows(a.stored) => Blocks::Borrowed(divided.as_rows(w)),
            _ => Blocks::Copied { copy: self.copy.view(), split, short, is_coarse },
        };
        // The copy has the factors in it already.
        let factors = a.factors.filter(|_| Self::borrows(a.stored));
        let (before, after) =
            if result == Side::Samples { (factors, None) } else { (None, factors) };

        if result == divided {
            let mut change = self.short_operand.view_mut().col_range(0..cols);
            narrow(change.view_mut(), new, old, before);
            let mut rounded = self.short_words.view_mut().col_range(0..cols);
            if is_coarse {
                engine.here(|block| round(block, rounded.view_mut(), change.view()));
            }
            let change = if is_coarse { rounded } else { change };
            engine.for_rows(split, [out], |block, [out]| {
                let product = w.product(block, false, change.view());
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
                if is_coarse {
                    let mut rounded = block.scratch(rounded_len(block.rows.len()), cols);
                    round(block, rounded.view_mut(), change.view());
                    change = rounded;
                }
                block.add_in_double(sums, w.product(block, true, change.view()).view());
            });
            widen(out, base, sums.view(), multiple, after);
        }
    }

    fn fill(&mut self, engine: &mut Engine, a: Affine<'_>) {
        let Self { divided, split, is_coarse, .. } = *self;
        let (short, copy) = (self.short_operand.rows(), self.copy.view_mut());
        engine.for_rows(split.stretched(1), [copy.transpose()], |block, [own]| {
            let (own, first) = (own.transpose().into_col(0), block.rows.start * split.block_rows);
            let rows = first..split.rows.min(first + split.block_rows);
            if is_coarse {
                pack(block, a, divided, (rows, short), own);
            } else {
                let stride = column_stride::<f32>(split.block_rows);
                let tile = MatMut::columns(own, rows.len(), short, stride);
                a.stage(block, divided, (rows, 0..short), tile);
            }
        });
        self.is_filled = true;
    }
}

/// Where a product finds each block of W.
#[derive(Clone, Copy)]
enum Blocks<'a> {
    Borrowed(MatRef<'a, f32>),
    Copied { copy: MatRef<'a, f32>, split: Split, short: usize, is_coarse: bool },
}

impl Blocks<'_> {
    /// WᵀB if `is_sum`, else WB, for the block's rows of W and in its scratch memory.
    fn product<'b>(self, block: &Block<'b>, is_sum: bool, b: MatRef<'_, f32>) -> MatMut<'b, f32> {
        let w = match self {
            Self::Borrowed(w) => block.of(w),
            Self::Copied { copy, split, short, is_coarse } => {
                let (own, rows) = (copy.col(block.rows.start / split.block_rows), block.rows.len());
                if is_coarse {
                    let (straight, transposed) = own.split_at(packed_len(rows, short));
                    let w =
                        if is_sum { (transposed, short, rows) } else { (straight, rows, short) };
                    return block.word_product(w, b);
                }
                MatRef::strided(own, rows, short, 1, column_stride::<f32>(split.block_rows))
                    .expect("a column of the copy holds a block")
            }
        };
        let w = if is_sum { w.transpose() } else { w };
        let mut product = block.scratch(w.rows(), b.cols());
        block.tuned_product(product.view_mut(), w, b, false);
        product
    }
}

fn round(block: &Block<'_>, out: MatMut<'_, f32>, b: MatRef<'_, f32>) {
    block.vectorised(
        #[inline(always)]
        || words::round_columns(out, b),
    );
}

/// Writes some rows of W in words, and then their transpose.
fn pack(
    block: &Block<'_>,
    a: Affine<'_>,
    divided: Side,
    (rows, short): (Range<usize>, usize),
    out: &mut [f32],
) {
    let (straight, transposed) = out.split_at_mut(packed_len(rows.len(), short));
    let mut room = block.scratch(CHUNK, CHUNK);
    for left in (0..short).step_by(CHUNK) {
        for first in rows.clone().step_by(CHUNK) {
            let (along, across) =
                (first..rows.end.min(first + CHUNK), left..short.min(left + CHUNK));
            let mut tile = room.view_mut().row_range(0..along.len()).col_range(0..across.len());
            a.stage(block, divided, (along, across), tile.view_mut());
            let (tile, top) = (tile.view(), first - rows.start);
            block.vectorised(
                #[inline(always)]
                || {
                    words::pack(straight, short, (top, left), tile.transpose());
                    words::pack(transposed, rows.len(), (left, top), tile);
                },
            );
        }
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
