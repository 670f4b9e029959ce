//! A tile of C, held in registers while it gathers multiples of A's columns.
// Tiles are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop, unsafe_op_in_unsafe_fn)]

use super::product::{Product, Raw};
use super::simd::{Load, Vector, load};
use crate::matrix::Scalar;

/// Where the `cols` columns of B start, with the last repeated to fill the array.
#[inline(always)]
pub(super) fn columns_of<T: Scalar, const WIDTH: usize>(b: Raw<T>, cols: usize) -> [*mut T; WIDTH] {
    // Knowing their spacing, the compiler would add it up anew for each term.
    std::hint::black_box(std::array::from_fn(|j| b.at(0, j.min(cols - 1))))
}

/// `WIDTH` columns of C, `HEIGHT` registers tall; less either way only if `PARTIAL`. A and C
/// must have contiguous columns, and `factors` be [`columns_of`] B. It calls `fetch(k)` at term k.
#[inline(always)]
pub(super) unsafe fn tile<V, S, T, const HEIGHT: usize, const PARTIAL: bool, const WIDTH: usize>(
    Product { c, a, b, rows, depth, cols, add, .. }: Product<S, T>,
    factors: [*mut T; WIDTH],
    mut fetch: impl FnMut(usize),
) where
    V: Vector<T> + Load<S>,
    S: Scalar,
    T: Scalar,
{
    let mut sums = [[V::splat(T::zeroed()); HEIGHT]; WIDTH];
    if add {
        for j in 0..WIDTH {
            if !PARTIAL || j < cols {
                sums[j] = column::<V, T, T, HEIGHT, PARTIAL>(c.at(0, j), rows);
            }
        }
    }
    for k in 0..depth {
        let column = column::<V, S, T, HEIGHT, PARTIAL>(a.at(0, k), rows);
        for j in 0..WIDTH {
            let factor = V::splat(*factors[j].add(k * b.row_stride));
            for i in 0..HEIGHT {
                sums[j][i] = column[i].mul_add(factor, sums[j][i]);
            }
        }
        fetch(k);
    }
    for j in 0..WIDTH {
        for i in 0..HEIGHT {
            let (to, count) = (c.at(i * V::LANES, j), rows.saturating_sub(i * V::LANES));
            if !PARTIAL || (j < cols && count >= V::LANES) {
                sums[j][i].store(to);
            } else if j < cols {
                sums[j][i].store_first(to, count);
            }
        }
    }
}

#[inline(always)]
unsafe fn column<V, S, T, const HEIGHT: usize, const PARTIAL: bool>(
    first: *const S,
    rows: usize,
) -> [V; HEIGHT]
where
    V: Vector<T> + Load<S>,
    T: Scalar,
{
    let mut column = [V::splat(T::zeroed()); HEIGHT];
    for i in 0..HEIGHT {
        let count = rows.saturating_sub(i * V::LANES).min(V::LANES);
        column[i] = load::<V, S, PARTIAL>(first.wrapping_add(i * V::LANES), count);
    }
    column
}
