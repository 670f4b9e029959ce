//! Products with so few columns that reading A from memory is the limit.
//!
//! Memory is fastest for a few long, steady streams, which the processor fetches unasked. So these
//! loops feed the tiles of [`axpy`] and [`dot`] a few of A's contiguous runs at a time.
#![allow(unsafe_op_in_unsafe_fn)]

use super::fetch::{Fetch, Source, are_adjacent, next_piece};
use super::product::{Product, Raw, even_piece, for_each_group};
use super::simd::{ComputedIn, InstructionSet, Instructions, Kernel, Load, Vector};
use super::{axpy, dot};
use crate::matrix::Scalar;

/// With more columns, arithmetic takes longer than reading.
pub(crate) const MOST_COLUMNS: usize = 8;

/// A shorter run does not repay the start of its tiles.
const SHORTEST_RUN: usize = 32;

/// How many columns of A are read side by side. Rows go by [`dot::HEIGHT`].
const COLUMN_STREAMS: usize = 8;

/// How far all streams together go on at a time, while as much again is fetched.
const PIECE_BYTES: usize = 4096;

/// Does as much of an [`Axpy`](axpy::Axpy) as is worth streaming, and returns what is left.
#[inline]
pub(super) fn take_terms<S: ComputedIn<T>, T: Scalar>(
    instructions: InstructionSet,
    whole: Product<S, T>,
    source: Source,
) -> Option<Product<S, T>> {
    let taken = whole.depth - whole.depth % COLUMN_STREAMS;
    if taken == 0 || !pays(source, whole.cols, whole.rows) {
        return Some(whole);
    }
    instructions.run(ColumnStreams(whole.terms_from(0, taken)));
    (taken < whole.depth).then(|| whole.terms_from(taken, whole.depth))
}

/// The same for a [`Dot`](dot::Dot).
#[inline]
pub(super) fn take_rows<S: ComputedIn<T>, T: Scalar>(
    instructions: InstructionSet,
    whole: Product<S, T>,
    source: Source,
) -> Option<Product<S, T>> {
    let taken = whole.rows - whole.rows % dot::HEIGHT;
    if taken == 0 || !pays(source, whole.cols, whole.depth) {
        return Some(whole);
    }
    instructions.run(RowStreams(whole.rows_from(0, taken)));
    (taken < whole.rows).then(|| whole.rows_from(taken, whole.rows))
}

#[inline]
fn pays(source: Source, cols: usize, run: usize) -> bool {
    source == Source::Memory && cols <= MOST_COLUMNS && run >= SHORTEST_RUN
}

/// The depth must be a multiple of [`COLUMN_STREAMS`].
struct ColumnStreams<S, T>(Product<S, T>);

/// The number of rows must be a multiple of [`dot::HEIGHT`].
struct RowStreams<S, T>(Product<S, T>);

impl<S: ComputedIn<T>, T: Scalar> Kernel for ColumnStreams<S, T> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        let width = I::AXPY_TILE.1;
        if self.0.cols <= width {
            // A lone group fetches at every term. Knowing that, the compiler unrolls its tiles.
            by_columns::<S::Vector<I>, S, T>(self.0, width);
        } else {
            by_columns::<S::Vector<I>, S, T>(self.0, MOST_COLUMNS / 2);
        }
    }
}

impl<S: ComputedIn<T>, T: Scalar> Kernel for RowStreams<S, T> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        by_rows::<S::Vector<I>, S, T>(self.0, I::DOT_WIDTH);
    }
}

#[inline(always)]
unsafe fn by_columns<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    use axpy::strip;

    let whole =
        Product { a: whole.a.contiguous(), c: whole.c.contiguous(), fetches: true, ..whole };
    let Product { rows, depth, a: Raw { col_stride: stride, .. }, .. } = whole;
    let Streams { gap, step, piece } = Streams::new::<S>(COLUMN_STREAMS, (depth, rows), stride);
    let piece = piece.next_multiple_of(2 * V::LANES);
    for turn in 0..depth / COLUMN_STREAMS {
        let runs = whole.spaced_terms(turn * step, gap, COLUMN_STREAMS);
        for top in (0..rows).step_by(piece) {
            let ahead = next_piece(top, piece, rows, 1, step * stride);
            for_each_group!(runs.rows_from(top, piece), width, ahead, strip::<V, S, T, 2>);
        }
    }
}

#[inline(always)]
unsafe fn by_rows<V: Vector<T> + Load<S>, S: Scalar, T: Scalar>(
    whole: Product<S, T>,
    width: usize,
) {
    use dot::strip;

    let Product { rows, depth, a: Raw { row_stride: stride, .. }, .. } = whole;
    let Streams { gap, step, piece } = Streams::new::<S>(dot::HEIGHT, (rows, depth), stride);
    let piece = piece.next_multiple_of(V::LANES);
    for turn in 0..rows / dot::HEIGHT {
        let runs = whole.spaced_rows(turn * step, gap, dot::HEIGHT);
        for term in (0..depth).step_by(piece) {
            let ahead = next_piece(term, piece, depth, 1, step * stride);
            for_each_group!(runs.terms_from(term, piece), width, ahead, strip::<V, S, T>);
        }
    }
}

/// In each turn, stream k reads run number turn × `step` + k × `gap`, `piece` entries at a time.
struct Streams {
    gap: usize,
    step: usize,
    piece: usize,
}

impl Streams {
    /// `count` streams over `runs` runs of `len` entries, `stride` apart.
    #[inline(always)]
    fn new<S>(count: usize, (runs, len): (usize, usize), stride: usize) -> Self {
        // Where it can, a stream goes on into the run that lies after its last.
        let (gap, step) = if are_adjacent(len, stride) { (runs / count, 1) } else { (1, count) };
        Self { gap, step, piece: even_piece(len, PIECE_BYTES / (count * size_of::<S>())) }
    }
}
