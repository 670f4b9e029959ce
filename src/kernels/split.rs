//! How a sweep divides its rows.

use std::ops::Range;

/// The most parts, and so the most threads, of one sweep.
pub(super) const MAX_PARTS: usize = 64;

/// A multiple of the height of every tile that runs down a block.
const TILE_ROWS: usize = 48;

/// The multiply-adds under which handing a part to another thread does not pay.
const LEAST_WORK_PER_PART: usize = 40_000;

/// Rows in *blocks* that fit in cache, and blocks in *parts* that each have sums of their own.
///
/// A split depends on the problem's shape alone. Threads only choose which parts they take, so
/// their number cannot change the order of any sum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub rows: usize,
    pub block_rows: usize,
    pub(super) parts: usize,
}

impl Split {
    /// For rows that cost `work_per_row` multiply-adds each and contribute to `sums` totals.
    pub(super) fn new(rows: usize, block_rows: usize, work_per_row: usize, sums: usize) -> Self {
        let work = rows.saturating_mul(work_per_row);
        // Adding up the parts' sums is serial, and must stay a small share of the work.
        let affordable = (work / (2048 * sums).max(1)).max(2);
        let useful = (work / LEAST_WORK_PER_PART).min(rows / 16).min((rows / 256).max(8));
        let parts = 1 << useful.min(affordable).clamp(1, MAX_PARTS).ilog2();
        let blocks_per_part = rows.div_ceil(parts * block_rows).max(1);
        let block_rows = rows.div_ceil(parts * blocks_per_part).max(1).next_multiple_of(TILE_ROWS);
        Self { rows, block_rows, parts }
    }

    /// A part for every block, as far as parts go: for blocks of unequal cost, without sums.
    pub(super) fn finest(rows: usize, block_rows: usize) -> Self {
        let block_rows = block_rows.max(1);
        Self { rows, block_rows, parts: rows.div_ceil(block_rows).clamp(1, MAX_PARTS) }
    }

    pub(super) fn whole(rows: usize) -> Self {
        Self { rows, block_rows: rows.max(1), parts: 1 }
    }

    /// The same blocks in the same parts, with `block_rows` rows in each.
    pub(super) fn stretched(self, block_rows: usize) -> Self {
        Self { rows: self.block_count() * block_rows, block_rows, ..self }
    }

    pub fn block_count(self) -> usize {
        self.rows.div_ceil(self.block_rows)
    }

    /// The blocks of one part. Those of different parts never overlap.
    pub(super) fn blocks(self, part: usize) -> impl Iterator<Item = Range<usize>> {
        let boundary = |part: usize| part * self.block_count() / self.parts;
        (boundary(part)..boundary(part + 1)).map(move |block| {
            block * self.block_rows..((block + 1) * self.block_rows).min(self.rows)
        })
    }
}
