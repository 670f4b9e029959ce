//! The product for an A with contiguous columns: C gathers multiples of them.
#![allow(unsafe_op_in_unsafe_fn)]

use super::fetch::{Fetch, next_block, next_piece, prefetch, prefetch_run};
use super::product::{Product, Raw, even_piece, for_each_group};
use super::simd::{ComputedIn, Instructions, Kernel, Load, Vector};
use super::tile::{columns_of, tile};
use crate::matrix::Scalar;

/// Columns of A that are streamed side by side. C is loaded and stored once for so many terms,
/// or for twice as many where arithmetic is the limit.
const STREAMS: usize = 128;

/// Addresses this far apart compete for one set of the second-level cache.
const CACHE_WAY: usize = 1 << 16;
const STREAMS_PER_SET: usize = 8;

/// The size of the band of A that every group of columns reads in turn.
const BAND_BYTES: usize = 8192;

/// A and C must have contiguous columns.
pub(super) struct Axpy<S, T>(pub Product<S, T>);

impl<S: ComputedIn<T>, T: Scalar> Kernel for Axpy<S, T> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        match I::AXPY_TILE {
            (3, width) => product::<S::Vector<I>, S, T, 3>(self.0, width),
            (_, width) => product::<S::Vector<I>, S, T, 2>(self.0, width),
        }
    }
}

#[inline(always)]
unsafe fn product<V: Vector<T> + Load<S>, S: Scalar, T: Scalar, const HEIGHT: usize>(
    whole: Product<S, T>,
    width: usize,
) {
    let whole = Product { a: whole.a.contiguous(), c: whole.c.contiguous(), ..whole };
    let Product { rows, depth, a: Raw { col_stride: stride, .. }, .. } = whole;
    // A stride with a large power of two in it crowds the streams into a few cache sets.
    let sets = (CACHE_WAY >> stride.wrapping_mul(size_of::<S>()).trailing_zeros().min(31)).max(1);
    let streams = if whole.cols <= 16 { STREAMS } else { 2 * STREAMS };
    let streams = even_piece(depth, streams.min(STREAMS_PER_SET * sets));
    let band_rows = if whole.fetches || whole.cols > width {
        (BAND_BYTES / (streams * size_of::<S>())).next_multiple_of(HEIGHT * V::LANES)
    } else {
        rows
    };
    let banded_rows = rows.next_multiple_of(band_rows);
    for term in (0..depth).step_by(streams) {
        let slab = whole.terms_from(term, streams);
        let next_slab = next_piece(term, streams, depth, stride, next_block(depth, rows, stride));
        for top in (0..rows).step_by(band_rows) {
            // Two bands ahead, which past the last are those of the next slab.
            let ahead = match (top + 2 * band_rows).checked_sub(banded_rows) {
                Some(beyond) => next_slab.wrapping_add(beyond).wrapping_sub(top),
                None => 2 * band_rows,
            };
            let band = slab.rows_from(top, band_rows);
            for_each_group!(band, width, ahead, strip::<V, S, T, HEIGHT>);
        }
    }
}

/// `WIDTH` columns of C, from top to bottom.
#[inline(always)]
pub(super) unsafe fn strip<V, S, T, const HEIGHT: usize, const WIDTH: usize>(
    band: Product<S, T>,
    fetch: Fetch,
) where
    V: Vector<T> + Load<S>,
    S: Scalar,
    T: Scalar,
{
    let band = Product { cols: WIDTH, ..band };
    let (factors, mut row) = (columns_of(band.b, WIDTH), 0);
    while row + HEIGHT * V::LANES <= band.rows {
        let (piece, mut fetch) = (band.rows_from(row, HEIGHT * V::LANES), fetch);
        tile::<V, S, T, HEIGHT, false, WIDTH>(piece, factors, |k| {
            fetch.step(0, |ahead| prefetch_run(piece.a.at(ahead, k), HEIGHT * V::LANES));
        });
        row += HEIGHT * V::LANES;
    }
    while row < band.rows {
        let (piece, mut fetch) = (band.rows_from(row, V::LANES), fetch);
        tile::<V, S, T, 1, true, WIDTH>(piece, factors, |k| {
            fetch.step(0, |ahead| prefetch(piece.a.at(ahead, k)));
        });
        row += V::LANES;
    }
}
