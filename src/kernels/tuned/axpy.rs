//! The product for an A with contiguous columns: C gathers multiples of them.
// Tiles are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use super::simd::{Load, Vector, load, prefetch};
use super::{Fetch, Product, Raw, even_piece, for_each_group};
use crate::matrix::Scalar;

/// Columns of A that are streamed side by side. More would outrun the prefetchers and the TLB,
/// unless there is enough arithmetic to hide that.
const STREAMS: usize = 16;

/// Rows of C that stay in cache while A streams past.
const PANEL_ROWS: usize = 1024;

/// # Safety
/// The processor must support `V`; A and C must have contiguous columns; all must be in bounds.
#[inline(always)]
pub(super) unsafe fn product<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    // A unit stride that the compiler knows of spares each tile its multiplications.
    let whole = Product {
        a: Raw { row_stride: 1, ..whole.a },
        c: Raw { row_stride: 1, ..whole.c },
        ..whole
    };
    let streams = even_piece(whole.depth, if whole.cols <= 16 { STREAMS } else { 2 * STREAMS });
    let panel_rows = even_piece(whole.rows, PANEL_ROWS).next_multiple_of(4 * V::LANES);
    for panel in (0..whole.rows).step_by(panel_rows) {
        let panel = whole.rows_from(panel, panel_rows);
        for term in (0..whole.depth).step_by(streams) {
            let slab = panel.terms_from(term, streams);
            // Fetch the next slab during this one; after the last, the rows that follow.
            let more = term + streams < whole.depth;
            let ahead = if more {
                streams * whole.a.col_stride
            } else {
                panel.rows.wrapping_sub(term * whole.a.col_stride)
            };
            // SAFETY: the slab lies within the product.
            unsafe { for_each_group!(slab, width, ahead, strip::<V, S, T>) }
        }
    }
}

/// `WIDTH` columns of C, from top to bottom.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn strip<V: Vector<T> + Load<S>, S: Scalar, T: Scalar, const WIDTH: usize>(
    slab: Product<S, T>,
    fetch: Fetch,
) {
    let mut row = 0;
    while row + 4 * V::LANES <= slab.rows {
        tile::<V, S, T, 4, false, WIDTH>(slab.rows_from(row, 4 * V::LANES), fetch);
        row += 4 * V::LANES;
    }
    while row < slab.rows {
        tile::<V, S, T, 2, true, WIDTH>(slab.rows_from(row, 2 * V::LANES), fetch);
        row += 2 * V::LANES;
    }
}

/// `WIDTH` columns of C, `HEIGHT` registers tall; fewer rows than that only if `PARTIAL`.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn tile<V, S, T, const HEIGHT: usize, const PARTIAL: bool, const WIDTH: usize>(
    Product { c, a, b, rows, depth, add, .. }: Product<S, T>,
    mut fetch: Fetch,
) where
    V: Vector<T> + Load<S>,
    S: Scalar,
    T: Scalar,
{
    let lanes = |i: usize| rows.saturating_sub(i * V::LANES).min(V::LANES);
    let zero = V::splat(T::zeroed());
    let mut sums = [[zero; HEIGHT]; WIDTH];
    if add {
        for j in 0..WIDTH {
            for i in 0..HEIGHT {
                sums[j][i] = load::<V, T, PARTIAL>(c.at(0, j).wrapping_add(i * V::LANES), lanes(i));
            }
        }
    }
    for k in 0..depth {
        let mut column = [zero; HEIGHT];
        for i in 0..HEIGHT {
            let from = a.at(0, k).wrapping_add(i * V::LANES);
            column[i] = load::<V, S, PARTIAL>(from, lanes(i));
        }
        if fetch.is_due() {
            for line in 0..(HEIGHT * V::LANES * size_of::<S>()).div_ceil(64) {
                prefetch(a.at(0, k).wrapping_add(fetch.ahead).wrapping_byte_add(64 * line));
            }
        }
        for j in 0..WIDTH {
            let factor = V::splat(*b.at(k, j));
            for i in 0..HEIGHT {
                sums[j][i] = column[i].mul_add(factor, sums[j][i]);
            }
        }
    }
    for j in 0..WIDTH {
        for i in 0..HEIGHT {
            let to = c.at(0, j).wrapping_add(i * V::LANES);
            if PARTIAL { sums[j][i].store_first(to, lanes(i)) } else { sums[j][i].store(to) }
        }
    }
}
