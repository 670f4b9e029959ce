//! The product for an A with contiguous rows: each entry of C is a dot product.
// Tiles are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop, unsafe_op_in_unsafe_fn)]

use std::array::from_fn;

use super::fetch::{Fetch, next_block, next_piece, prefetch_to};
use super::product::{Product, Raw, even_piece, for_each_group};
use super::simd::{ComputedIn, Instructions, Kernel, Load, Vector, load};
use crate::matrix::Scalar;

/// Rows of A in a full tile.
pub(super) const HEIGHT: usize = 4;

/// The length of a pass along the rows: a group of B's columns stays in the first-level cache.
const PASS_BYTES: usize = 2048;

/// The size of the band of A that every group of columns reads in turn, while the next is fetched.
const BAND_BYTES: usize = 16384;

/// A must have contiguous rows, and B contiguous columns.
pub(super) struct Dot<S, T>(pub Product<S, T>);

impl<S: ComputedIn<T>, T: Scalar> Kernel for Dot<S, T> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        product::<S::Vector<I>, S, T>(self.0, I::DOT_WIDTH);
    }
}

#[inline(always)]
unsafe fn product<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    let Product { rows, depth, a: Raw { row_stride: stride, .. }, .. } = whole;
    let length = even_piece(depth, PASS_BYTES / size_of::<T>()).next_multiple_of(V::LANES);
    let band_rows = (BAND_BYTES / (length * size_of::<T>())).next_multiple_of(HEIGHT);
    for term in (0..depth).step_by(length) {
        let pass = whole.terms_from(term, length);
        let next_pass = next_piece(term, length, depth, 1, next_block(rows, depth, stride));
        for top in (0..rows).step_by(band_rows) {
            let ahead = next_piece(top, band_rows, rows, stride, next_pass);
            for_each_group!(pass.rows_from(top, band_rows), width, ahead, strip::<V, S, T>);
        }
    }
}

/// `WIDTH` columns of C, from top to bottom.
#[inline(always)]
pub(super) unsafe fn strip<V: Vector<T> + Load<S>, S: Scalar, T: Scalar, const WIDTH: usize>(
    band: Product<S, T>,
    fetch: Fetch,
) {
    for row in (0..band.rows).step_by(HEIGHT) {
        match band.rows - row {
            1 => tile::<V, S, T, 1, WIDTH>(band.rows_from(row, 1), fetch),
            _ => tile::<V, S, T, HEIGHT, WIDTH>(band.rows_from(row, HEIGHT), fetch),
        }
    }
}

/// `WIDTH` columns and up to `ROWS` rows of C.
#[inline(always)]
unsafe fn tile<V, S, T, const ROWS: usize, const WIDTH: usize>(
    Product { c, a, b, rows, depth, add, .. }: Product<S, T>,
    mut fetch: Fetch,
) where
    V: Vector<T> + Load<S>,
    S: Scalar,
    T: Scalar,
{
    // A short tile repeats its last row, and drops the repeats at the end.
    let a_rows: [_; ROWS] = from_fn(|i| a.at(i.min(rows - 1), 0));
    let mut sums = [[V::splat(T::zeroed()); HEIGHT]; WIDTH];
    let whole = depth - depth % V::LANES;
    let mut k = 0;
    while k < whole {
        accumulate::<V, S, T, ROWS, WIDTH, false>(&mut sums, a_rows, b, k, V::LANES);
        fetch.step(k, |at| {
            a_rows.iter().for_each(|row| prefetch_to::<S, true>(row.wrapping_add(at)))
        });
        k += V::LANES;
    }
    if k < depth {
        accumulate::<V, S, T, ROWS, WIDTH, true>(&mut sums, a_rows, b, k, depth - k);
    }
    // A loop this simple is unrolled, and the sums never leave their registers.
    let mut columns = [[T::zeroed(); HEIGHT]; WIDTH];
    for j in 0..WIDTH {
        columns[j] = V::totals(sums[j]);
    }
    for (j, totals) in columns.into_iter().enumerate() {
        if rows == HEIGHT && c.row_stride == 1 {
            let to = c.at(0, j).cast::<[T; HEIGHT]>();
            *to = if add { from_fn(|i| (*to)[i] + totals[i]) } else { totals };
        } else {
            for i in 0..rows.min(ROWS) {
                *c.at(i, j) = if add { *c.at(i, j) + totals[i] } else { totals[i] };
            }
        }
    }
}

/// Adds the `count` terms from `k` on.
#[inline(always)]
unsafe fn accumulate<V, S, T, const ROWS: usize, const WIDTH: usize, const PARTIAL: bool>(
    sums: &mut [[V; HEIGHT]; WIDTH],
    a_rows: [*mut S; ROWS],
    b: Raw<T>,
    k: usize,
    count: usize,
) where
    V: Vector<T> + Load<S>,
    T: Scalar,
{
    let mut factors = [V::splat(T::zeroed()); WIDTH];
    for j in 0..WIDTH {
        factors[j] = load::<V, T, PARTIAL>(b.at(0, j).add(k), count);
    }
    for i in 0..ROWS {
        let terms = load::<V, S, PARTIAL>(a_rows[i].add(k), count);
        for j in 0..WIDTH {
            sums[j][i] = terms.mul_add(factors[j], sums[j][i]);
        }
    }
}
