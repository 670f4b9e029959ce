//! A product's operands as raw pointers, and the pieces that the kernels cut them into.

use crate::matrix::{MatMut, MatRef, Scalar};

/// A strided matrix whose shape the caller tracks.
#[derive(Clone, Copy)]
pub(super) struct Raw<T> {
    first: *mut T,
    pub row_stride: usize,
    pub col_stride: usize,
}

impl<T: Scalar> Raw<T> {
    #[inline(always)]
    pub fn to_read(matrix: MatRef<'_, T>) -> Self {
        let (first, row_stride, col_stride) = matrix.raw_parts();
        Self { first: first.cast_mut(), row_stride, col_stride }
    }

    #[inline(always)]
    pub fn to_write(matrix: &mut MatMut<'_, T>) -> Self {
        let (first, row_stride, col_stride) = matrix.raw_parts();
        Self { first, row_stride, col_stride }
    }

    #[inline(always)]
    pub fn at(self, row: usize, col: usize) -> *mut T {
        let offset =
            row.wrapping_mul(self.row_stride).wrapping_add(col.wrapping_mul(self.col_stride));
        self.first.wrapping_add(offset)
    }

    /// The same contiguous columns. A unit stride that the compiler knows of spares each tile its
    /// multiplications.
    #[inline(always)]
    pub fn contiguous(self) -> Self {
        Self { row_stride: 1, ..self }
    }

    #[inline(always)]
    fn from(self, row: usize, col: usize) -> Self {
        Self { first: self.at(row, col), ..self }
    }

    #[inline(always)]
    fn spaced(self, row_gap: usize, col_gap: usize) -> Self {
        let (row_stride, col_stride) = (self.row_stride * row_gap, self.col_stride * col_gap);
        Self { row_stride, col_stride, ..self }
    }
}

/// C = AB or C += AB, with C `rows` × `cols` and A `rows` × `depth`. No side is 0.
#[derive(Clone, Copy)]
pub(super) struct Product<S, T> {
    pub c: Raw<T>,
    pub a: Raw<S>,
    pub b: Raw<T>,
    pub rows: usize,
    pub depth: usize,
    pub cols: usize,
    pub add: bool,
    /// Whether the large operand comes from beyond the cache, and is worth fetching ahead.
    pub fetches: bool,
}

impl<S: Scalar, T: Scalar> Product<S, T> {
    /// The product with at most `rows` rows from `start` on.
    #[inline(always)]
    pub fn rows_from(self, start: usize, rows: usize) -> Self {
        let (c, a) = (self.c.from(start, 0), self.a.from(start, 0));
        Self { c, a, rows: rows.min(self.rows - start), ..self }
    }

    /// The terms `start..start + depth` of every sum.
    #[inline(always)]
    pub fn terms_from(self, start: usize, depth: usize) -> Self {
        let (a, b) = (self.a.from(0, start), self.b.from(start, 0));
        Self { a, b, depth: depth.min(self.depth - start), add: self.add || start > 0, ..self }
    }

    /// The product with `rows` rows, `gap` apart from `first` on.
    #[inline(always)]
    pub fn spaced_rows(self, first: usize, gap: usize, rows: usize) -> Self {
        let (c, a) = (self.c.from(first, 0).spaced(gap, 1), self.a.from(first, 0).spaced(gap, 1));
        Self { c, a, rows, ..self }
    }

    /// `depth` terms of every sum, `gap` apart from `first` on.
    #[inline(always)]
    pub fn spaced_terms(self, first: usize, gap: usize, depth: usize) -> Self {
        let Self { a, b, add, .. } = self.terms_from(first, depth);
        Self { a: a.spaced(1, gap), b: b.spaced(gap, 1), depth, add, ..self }
    }

    #[inline(always)]
    pub fn cols_from(self, start: usize) -> Self {
        Self { c: self.c.from(0, start), b: self.b.from(0, start), cols: self.cols - start, ..self }
    }
}

/// The size of the equal pieces, none over `most`, that `total` falls into.
#[inline(always)]
pub(super) fn even_piece(total: usize, most: usize) -> usize {
    if total <= most { total } else { total.div_ceil(total.div_ceil(most)) }
}

/// Runs `$strip::<…, WIDTH>(columns, fetch)` on each group of at most `$most` columns of a product.
macro_rules! for_each_group {
    ($product:expr, $most:expr, $ahead:expr, $strip:ident::<$($fixed:tt),*>) => {{
        let (product, most) = ($product, $most);
        let width = super::product::even_piece(product.cols, most);
        let groups = if product.cols <= most { 1 } else { product.cols.div_ceil(most) };
        // The others are a column narrower. One very narrow group would idle the pipelines.
        let wide_groups = product.cols - groups * (width - 1);
        for group in 0..groups {
            let columns = product.cols_from(group * (width - 1) + group.min(wide_groups));
            let fetch = Fetch::new(product.fetches, $ahead, groups, group);
            // The guards are constant, and leave out the widths that the registers cannot hold.
            match width - usize::from(group >= wide_groups) {
                8 if most >= 8 => $strip::<$($fixed,)* 8>(columns, fetch),
                7 if most >= 7 => $strip::<$($fixed,)* 7>(columns, fetch),
                6 if most >= 6 => $strip::<$($fixed,)* 6>(columns, fetch),
                5 if most >= 5 => $strip::<$($fixed,)* 5>(columns, fetch),
                4 if most >= 4 => $strip::<$($fixed,)* 4>(columns, fetch),
                3 if most >= 3 => $strip::<$($fixed,)* 3>(columns, fetch),
                2 => $strip::<$($fixed,)* 2>(columns, fetch),
                _ => $strip::<$($fixed,)* 1>(columns, fetch),
            }
        }
    }};
}
pub(super) use for_each_group;
