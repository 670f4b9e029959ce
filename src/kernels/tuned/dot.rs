//! The product for an A with contiguous rows: each entry of C is a dot product.
// Tiles are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use super::simd::{Load, Vector, load, prefetch};
use super::{Product, Raw, across_columns, even_piece};
use crate::matrix::Scalar;

/// Rows of A per tile.
const HEIGHT: usize = 4;

/// Terms per pass: B's share of them stays in cache while A streams past.
const PASS_DEPTH: usize = 1024;

/// How far ahead to fetch A, in bytes of the rows in between.
const PREFETCH_BYTES: usize = 8192;

/// # Safety
/// The processor must support `V`; A must have contiguous rows and B contiguous columns; all must
/// be in bounds.
#[inline(always)]
pub(super) unsafe fn product<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    let depth = even_piece(whole.depth, PASS_DEPTH).next_multiple_of(V::LANES);
    let rows_ahead = HEIGHT * PREFETCH_BYTES.div_ceil(HEIGHT * depth * size_of::<S>());
    let padded_rows = whole.rows.next_multiple_of(HEIGHT);
    let rows_ahead = rows_ahead.min(padded_rows);
    for term in (0..whole.depth).step_by(depth) {
        let pass = whole.terms_from(term, depth);
        for row in (0..whole.rows).step_by(HEIGHT) {
            let strip = pass.rows_from(row, HEIGHT);
            // Fetch the rows below; after the last, the terms that follow in the first.
            let mut ahead = rows_ahead.wrapping_mul(whole.a.row_stride);
            if row + rows_ahead >= padded_rows {
                ahead = ahead
                    .wrapping_sub(padded_rows.wrapping_mul(whole.a.row_stride))
                    .wrapping_add(pass.depth);
            }
            // SAFETY: each tile lies within the product.
            unsafe { across_columns!(strip, width, tile::<V, S, T>(ahead)) }
        }
    }
}

/// `WIDTH` columns and up to `HEIGHT` rows of C.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn tile<V: Vector<T> + Load<S>, S: Scalar, T: Scalar, const WIDTH: usize>(
    Product { c, a, b, rows, depth, add, .. }: Product<S, T>,
    ahead: usize,
) {
    // A short tile repeats its last row, and drops the repeats at the end.
    let a_rows: [*const S; HEIGHT] = std::array::from_fn(|i| a.at(i.min(rows - 1), 0).cast_const());
    let mut sums = [[V::splat(T::zeroed()); HEIGHT]; WIDTH];
    let mut k = 0;
    while k + V::LANES <= depth {
        accumulate::<V, S, T, WIDTH, false>(&mut sums, a_rows, b, k, V::LANES, ahead);
        k += V::LANES;
    }
    if k < depth {
        accumulate::<V, S, T, WIDTH, true>(&mut sums, a_rows, b, k, depth - k, ahead);
    }
    for j in 0..WIDTH {
        let totals = V::totals(sums[j]);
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
    ahead: usize,
) where
    V: Vector<T> + Load<S>,
    T: Scalar,
{
    let mut terms = [V::splat(T::zeroed()); HEIGHT];
    for i in 0..HEIGHT {
        terms[i] = load::<V, S, PARTIAL>(a_rows[i].add(k), count);
        prefetch(a_rows[i].add(k).wrapping_add(ahead));
    }
    for j in 0..WIDTH {
        let factor = load::<V, T, PARTIAL>(b.at(0, j).add(k), count);
        for i in 0..HEIGHT {
            sums[j][i] = terms[i].mul_add(factor, sums[j][i]);
        }
    }
}
