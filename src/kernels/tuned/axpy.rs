//! The product for an A with contiguous columns: C gathers multiples of them.
// Tiles are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use super::simd::{Load, Vector, load, prefetch};
use super::{Product, across_columns, even_piece};
use crate::matrix::Scalar;

/// Columns of A that are streamed side by side. More would outrun the prefetchers and the TLB.
const STREAMS: usize = 32;

/// Rows of C that stay in cache while A streams past.
const PANEL_ROWS: usize = 1024;

/// # Safety
/// The processor must support `V`; A and C must have contiguous columns; all must be in bounds.
#[inline(always)]
pub(super) unsafe fn product<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    let streams = even_piece(whole.depth, STREAMS);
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
            let mut row = 0;
            // SAFETY: each tile lies within the product, and the partial one masks the rest.
            unsafe {
                while row + 4 * V::LANES <= slab.rows {
                    let strip = slab.rows_from(row, 4 * V::LANES);
                    across_columns!(strip, width, tile::<V, S, T, 4, false>(ahead));
                    row += strip.rows;
                }
                while row < slab.rows {
                    let strip = slab.rows_from(row, 2 * V::LANES);
                    across_columns!(strip, width, tile::<V, S, T, 2, true>(ahead));
                    row += strip.rows;
                }
            }
        }
    }
}

/// `WIDTH` columns of C, `HEIGHT` registers tall; fewer rows than that only if `PARTIAL`.
#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn tile<V, S, T, const HEIGHT: usize, const PARTIAL: bool, const WIDTH: usize>(
    Product { c, a, b, rows, depth, add, .. }: Product<S, T>,
    ahead: usize,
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
            if (i * V::LANES * size_of::<S>()).is_multiple_of(64) {
                prefetch(from.wrapping_add(ahead));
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
