//! The product for a short A and a long B, which streams past an entry at a time.
//!
//! With the data as B this gives the transpose of a [`dot`](super::dot) product, and needs no sums
//! across lanes.
#![allow(unsafe_op_in_unsafe_fn)]

use super::fetch::{Fetch, next_block, next_piece, prefetch};
use super::product::{Product, even_piece};
use super::simd::{Instructions, Kernel, Vector};
use super::tile::{columns_of, tile};
use crate::matrix::CACHE_LINE;

/// Terms per pass, so that A stays in the second-level cache.
const PASS: usize = 1024;

/// Entries in a cache line, and in the widest register.
const LINE: usize = CACHE_LINE / size_of::<f64>();

/// Registers down the tallest tile.
const TALLEST: usize = 4;

/// All three must have contiguous columns.
pub(super) struct Broadcast(pub Product<f64, f64>);

/// Whether an A of so many rows leaves few lanes of its tiles idle.
pub(crate) fn fills_lanes(rows: usize) -> bool {
    let registers = rows.div_ceil(LINE).max(1);
    5 * rows >= 4 * LINE * registers.next_multiple_of(even_piece(registers, TALLEST))
}

impl Kernel for Broadcast {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        match even_piece(self.0.rows.div_ceil(I::Double::LANES), TALLEST) {
            // With 16 registers.
            _ if I::AXPY_TILE.0 == 2 => product::<I::Double, 2, 6>(self.0),
            1 => product::<I::Double, 1, 8>(self.0),
            2 => product::<I::Double, 2, 12>(self.0),
            3 => product::<I::Double, 3, 8>(self.0),
            _ => product::<I::Double, TALLEST, 6>(self.0),
        }
    }
}

#[inline(always)]
unsafe fn product<V: Vector<f64>, const HEIGHT: usize, const WIDTH: usize>(
    whole: Product<f64, f64>,
) {
    let Product { a, b, c, rows, depth, cols, fetches, .. } = whole;
    let whole = Product { a: a.contiguous(), b: b.contiguous(), c: c.contiguous(), ..whole };
    let (length, tiles) = (even_piece(depth, PASS), rows.div_ceil(HEIGHT * V::LANES));
    for term in (0..depth).step_by(length) {
        let next_pass = next_piece(term, length, depth, 1, next_block(cols, depth, b.col_stride));
        for left in (0..cols).step_by(WIDTH) {
            let strip = whole.terms_from(term, length).cols_from(left);
            let ahead = next_piece(left, WIDTH, cols, b.col_stride, next_pass);
            let factors = columns_of(strip.b, strip.cols);
            for turn in 0..tiles {
                let piece = strip.rows_from(turn * HEIGHT * V::LANES, HEIGHT * V::LANES);
                let mut fetch = Fetch::new(fetches, ahead, tiles * LINE, turn * LINE);
                let fetch = |k| {
                    fetch.step(k, |at| factors.iter().for_each(|b| prefetch(b.wrapping_add(at))))
                };
                if piece.rows == HEIGHT * V::LANES && piece.cols >= WIDTH {
                    tile::<V, _, _, HEIGHT, false, WIDTH>(piece, factors, fetch);
                } else {
                    tile::<V, _, _, HEIGHT, true, WIDTH>(piece, factors, fetch);
                }
            }
        }
    }
}
