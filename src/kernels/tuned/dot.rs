//! The product for an A with contiguous rows: each entry of C is a dot product.
// Tiles are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use super::simd::{Load, Vector, load, prefetch};
use super::{Fetch, Product, Raw, even_piece, for_each_group};
use crate::matrix::Scalar;

/// Rows of A per tile.
const HEIGHT: usize = 4;

/// The length of a pass along the rows: a group of B's columns stays in the first-level cache.
const PASS_BYTES: usize = 2048;

/// The size of the band of A that every group reads in turn.
const BAND_BYTES: usize = 32768;

/// # Safety
/// The processor must support `V`; A must have contiguous rows and B contiguous columns; all must
/// be in bounds.
#[inline(always)]
pub(super) unsafe fn product<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    let depth = even_piece(whole.depth, PASS_BYTES / size_of::<T>()).next_multiple_of(V::LANES);
    let band_rows = (BAND_BYTES / (depth * size_of::<S>()))
        .next_multiple_of(HEIGHT)
        .min(whole.rows.next_multiple_of(HEIGHT));
    for top in (0..whole.rows).step_by(band_rows) {
        let band = whole.rows_from(top, band_rows);
        for term in (0..whole.depth).step_by(depth) {
            let pass = band.terms_from(term, depth);
            // Fetch the next pass during this one; after the last, the terms that follow.
            let ahead = if term + depth >= whole.depth && top + band_rows < whole.rows {
                (band_rows * whole.a.row_stride).wrapping_sub(term)
            } else if term + depth >= whole.depth {
                pass.depth.wrapping_sub(top * whole.a.row_stride)
            } else {
                depth
            };
            // SAFETY: the pass lies within the product.
            unsafe { for_each_group!(pass, width, ahead, strip::<V, S, T>) }
        }
    }
}

/// `WIDTH` columns of C, from top to bottom.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn strip<V: Vector<T> + Load<S>, S: Scalar, T: Scalar, const WIDTH: usize>(
    pass: Product<S, T>,
    fetch: Fetch,
) {
    let mut row = 0;
    while row + HEIGHT <= pass.rows {
        tile::<V, S, T, WIDTH>(Product { rows: HEIGHT, ..pass.rows_from(row, HEIGHT) }, fetch);
        row += HEIGHT;
    }
    if row < pass.rows {
        tile::<V, S, T, WIDTH>(pass.rows_from(row, HEIGHT), fetch);
    }
}

/// `WIDTH` columns and up to `HEIGHT` rows of C.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn tile<V: Vector<T> + Load<S>, S: Scalar, T: Scalar, const WIDTH: usize>(
    Product { c, a, b, rows, depth, add, .. }: Product<S, T>,
    mut fetch: Fetch,
) {
    // A short tile repeats its last row, and drops the repeats at the end.
    let a_rows: [*const S; HEIGHT] = std::array::from_fn(|i| a.at(i.min(rows - 1), 0).cast_const());
    let mut sums = [[V::splat(T::zeroed()); HEIGHT]; WIDTH];
    let mut k = 0;
    while k + V::LANES <= depth {
        if fetch.is_due() {
            a_rows.iter().for_each(|row| prefetch(row.wrapping_add(k).wrapping_add(fetch.ahead)));
        }
        accumulate::<V, S, T, WIDTH, false>(&mut sums, a_rows, b, k, V::LANES);
        k += V::LANES;
    }
    if k < depth {
        accumulate::<V, S, T, WIDTH, true>(&mut sums, a_rows, b, k, depth - k);
    }
    // A loop this simple is unrolled, and the sums never leave their registers.
    let mut columns = [[T::zeroed(); HEIGHT]; WIDTH];
    for j in 0..WIDTH {
        columns[j] = V::totals(sums[j]);
    }
    for (j, totals) in columns.into_iter().enumerate() {
        if rows == HEIGHT && c.row_stride == 1 {
            let to = c.at(0, j).cast::<[T; HEIGHT]>();
            *to = if add { std::array::from_fn(|i| (*to)[i] + totals[i]) } else { totals };
        } else {
            for i in 0..rows {
                *c.at(i, j) = if add { *c.at(i, j) + totals[i] } else { totals[i] };
            }
        }
    }
}

/// Adds the `count` terms from `k` on.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn accumulate<V, S, T, const WIDTH: usize, const PARTIAL: bool>(
    sums: &mut [[V; HEIGHT]; WIDTH],
    a_rows: [*const S; HEIGHT],
    b: Raw<T>,
    k: usize,
    count: usize,
) where
    V: Vector<T> + Load<S>,
    T: Scalar,
{
    let mut terms = [V::splat(T::zeroed()); HEIGHT];
    for i in 0..HEIGHT {
        terms[i] = load::<V, S, PARTIAL>(a_rows[i].add(k), count);
    }
    for j in 0..WIDTH {
        let factor = load::<V, T, PARTIAL>(b.at(0, j).add(k), count);
        for i in 0..HEIGHT {
            sums[j][i] = terms[i].mul_add(factor, sums[j][i]);
        }
    }
}
