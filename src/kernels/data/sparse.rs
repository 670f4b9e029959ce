//! Products with a sparse W whose lanes are its rows.
//!
//! The dense operand that W's indices point into is held transposed, so that a non-zero touches
//! one short run of memory.

use std::hint::black_box;

use crate::kernels::{Block, Engine, Split};
use crate::matrix::{Lane, MatMut, MatRef, Matrix, SparseRef};

/// The run that a row of `cols` entries takes: whole registers, so that one visit serves them all.
pub(super) fn padded(cols: usize) -> usize {
    if cols <= 2 { cols } else { cols.next_multiple_of(4) }
}

/// Runs `$kernel::<WIDTH>(first column, …)` over `$cols` columns, in groups that fit registers.
macro_rules! in_groups {
    ($cols:expr, $kernel:ident($($argument:expr),*)) => {
        for first in (0..$cols).step_by(20) {
            match padded($cols) - first {
                1 => $kernel::<1>(first, $($argument),*),
                2 => $kernel::<2>(first, $($argument),*),
                4 => $kernel::<4>(first, $($argument),*),
                8 => $kernel::<8>(first, $($argument),*),
                12 => $kernel::<12>(first, $($argument),*),
                16 => $kernel::<16>(first, $($argument),*),
                _ => $kernel::<20>(first, $($argument),*),
            }
        }
    };
}

/// `out` = WB.
pub(super) fn gather(
    engine: &mut Engine,
    split: Split,
    w: SparseRef<'_>,
    out: MatMut<'_>,
    b: MatRef<'_>,
    room: &mut Matrix,
) {
    let (length, cols) = b.shape();
    let transposed = &mut room.col_mut(0)[..length * padded(cols)];
    MatMut::columns(transposed, cols, length, padded(cols)).copy_from(b.transpose());
    engine.for_rows(split, [out], |block, [mut out]| {
        for_each_lane(
            block,
            w,
            cols,
            #[inline(always)]
            |row, lane| {
                in_groups!(cols, gather_lane(lane, transposed, &mut out, row));
            },
        );
    });
}

/// `out` = WᵀB.
pub(super) fn scatter(
    engine: &mut Engine,
    split: Split,
    w: SparseRef<'_>,
    mut out: MatMut<'_>,
    b: MatRef<'_>,
    room: &mut Matrix,
) {
    let (length, cols) = out.shape();
    engine.sum_over_rows(
        split,
        room.view_mut().row_range(0..length * padded(cols)),
        |block, sums| {
            let (transposed, b) = (sums.into_col(0), block.of(b));
            for_each_lane(
                block,
                w,
                cols,
                #[inline(always)]
                |row, lane| {
                    in_groups!(cols, scatter_lane(lane, transposed, b, row));
                },
            );
        },
    );
    let transposed = room.col(0);
    out.update(|i, j, _| transposed[i * padded(cols) + j]);
}

#[inline(always)]
fn for_each_lane(
    block: &Block<'_>,
    w: SparseRef<'_>,
    cols: usize,
    mut body: impl FnMut(usize, Lane<'_>),
) {
    block.vectorised(
        #[inline(always)]
        || {
            for (row, lane) in block.rows.clone().enumerate() {
                let lane = w.lane(lane);
                body(row, lane);
                block.count(2 * cols * lane.len(), (lane.entry_bytes() + 8 * cols) * lane.len());
            }
        },
    );
}

#[inline(always)]
fn gather_lane<const WIDTH: usize>(
    first: usize,
    lane: Lane<'_>,
    transposed: &[f64],
    out: &mut MatMut<'_>,
    row: usize,
) {
    let (run, mut sums) = (padded(out.cols()), [0.0; WIDTH]);
    lane.for_each(
        #[inline(always)]
        |index, value| {
            let terms = &transposed[index * run + first..][..WIDTH];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += value * term);
        },
    );
    for (j, sum) in (first..out.cols()).zip(black_box(sums)) {
        out[(row, j)] = sum;
    }
}

#[inline(always)]
fn scatter_lane<const WIDTH: usize>(
    first: usize,
    lane: Lane<'_>,
    transposed: &mut [f64],
    b: MatRef<'_>,
    row: usize,
) {
    let (run, mut factors) = (padded(b.cols()), [0.0; WIDTH]);
    factors.iter_mut().zip(first..b.cols()).for_each(|(factor, j)| *factor = b[(row, j)]);
    let factors = black_box(factors);
    lane.for_each(
        #[inline(always)]
        |index, value| {
            let sums = &mut transposed[index * run + first..][..WIDTH];
            sums.iter_mut().zip(factors).for_each(|(sum, factor)| *sum += value * factor);
        },
    );
}
