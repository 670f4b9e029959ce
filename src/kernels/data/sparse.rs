//! Products with a sparse W whose lanes are its rows.
//!
//! The dense operand that W's indices point into is held transposed, so that a non-zero touches
//! one short run of memory.

use crate::kernels::{Block, Engine, Split};
use crate::matrix::{Lane, MatMut, MatRef, Matrix, SparseRef};

/// Runs `$kernel::<WIDTH>(first column, …)` over `$cols` columns, in groups that fit registers.
macro_rules! in_groups {
    ($cols:expr, $kernel:ident($($argument:expr),*)) => {{
        let mut first = 0;
        while first < $cols {
            first += match $cols - first {
                1 => $kernel::<1>(first, $($argument),*),
                2 | 3 => $kernel::<2>(first, $($argument),*),
                4..8 => $kernel::<4>(first, $($argument),*),
                _ => $kernel::<8>(first, $($argument),*),
            };
        }
    }};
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
    let transposed = &mut room.col_mut(0)[..length * cols];
    MatMut::columns(transposed, cols, length, cols).copy_from(b.transpose());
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
    engine.sum_over_rows(split, room.view_mut().row_range(0..length * cols), |block, sums| {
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
    });
    let transposed = room.col(0);
    out.update(|i, j, _| transposed[i * cols + j]);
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
) -> usize {
    let (cols, mut sums) = (out.cols(), [0.0; WIDTH]);
    lane.for_each(
        #[inline(always)]
        |index, value| {
            let terms = &transposed[index * cols + first..][..WIDTH];
            sums = std::array::from_fn(|j| sums[j] + value * terms[j]);
        },
    );
    std::hint::black_box(sums)
        .into_iter()
        .enumerate()
        .for_each(|(j, sum)| out[(row, first + j)] = sum);
    WIDTH
}

#[inline(always)]
fn scatter_lane<const WIDTH: usize>(
    first: usize,
    lane: Lane<'_>,
    transposed: &mut [f64],
    b: MatRef<'_>,
    row: usize,
) -> usize {
    let factors: [f64; WIDTH] = std::array::from_fn(|j| b[(row, first + j)]);
    lane.for_each(
        #[inline(always)]
        |index, value| {
            let sums = &mut transposed[index * b.cols() + first..][..WIDTH];
            sums.iter_mut().zip(factors).for_each(|(sum, factor)| *sum += value * factor);
        },
    );
    WIDTH
}
