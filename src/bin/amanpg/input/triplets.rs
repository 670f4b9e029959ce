//! Compresses a sparse matrix's entries, given in any order, into rows or columns.

use anyhow::Result;

use super::limits;
use super::storage::{Cells, Compressed, Storage};

/// Entries as three parallel lists, so that two of them can become the compressed matrix.
#[derive(Default)]
pub struct Triplets {
    rows: Vec<u32>,
    cols: Vec<u32>,
    values: Vec<f64>,
}

impl Triplets {
    /// The memory per entry while reading.
    pub const ENTRY_BYTES: u128 = 16;

    pub fn push(&mut self, row: u32, col: u32, value: f64) -> Result<()> {
        if self.values.len() == self.values.capacity() {
            let more = self.values.len() / 4 + 1024;
            limits::grow(&mut self.rows, more)?;
            limits::grow(&mut self.cols, more)?;
            limits::grow(&mut self.values, more)?;
        }
        self.rows.push(row);
        self.cols.push(col);
        self.values.push(value);
        Ok(())
    }

    /// The matrix, and how many entries were added to an earlier one at the same place.
    ///
    /// Entries that come row by row, or column by column, are compressed where they lie.
    pub fn compress(self, rows: usize, cols: usize) -> Result<(Storage, usize)> {
        let lanes_are_rows = self.rows.is_sorted() && !self.cols.is_sorted();
        let (lanes, lane_length, lane_of, indices) = if lanes_are_rows {
            (rows, cols, self.rows, self.cols)
        } else {
            (cols, rows, self.cols, self.rows)
        };
        let mut offsets: Vec<usize> = limits::zeros(lanes + 1)?;
        for &lane in &lane_of {
            offsets[lane as usize + 1] += 1;
        }
        for lane in 0..lanes {
            offsets[lane + 1] += offsets[lane];
        }
        let mut matrix = Compressed {
            indices: group(indices, &lane_of, &offsets)?,
            values: group(self.values, &lane_of, &offsets)?,
            offsets,
        };
        let repeats = sort_and_merge(&mut matrix);
        let cells = Cells::Sparse(matrix);
        Ok((Storage { lanes, lane_length, lanes_are_rows, cells }, repeats))
    }
}

/// Moves each item into its lane's range.
fn group<T: Copy + Default>(items: Vec<T>, lane_of: &[u32], offsets: &[usize]) -> Result<Vec<T>> {
    if lane_of.is_sorted() {
        return Ok(items);
    }
    limits::check_memory(items.len() as u128 * (Triplets::ENTRY_BYTES + size_of::<T>() as u128))?;
    let mut grouped = limits::zeros(items.len())?;
    let mut next = offsets.to_vec();
    for (item, &lane) in items.into_iter().zip(lane_of) {
        grouped[next[lane as usize]] = item;
        next[lane as usize] += 1;
    }
    Ok(grouped)
}

/// Orders each lane by index and sums repeated entries. Returns the number of repeats.
fn sort_and_merge(matrix: &mut Compressed) -> usize {
    let Compressed { offsets, indices, values } = matrix;
    let mut entries = Vec::new();
    let (mut start, mut kept) = (0, 0);
    for end in &mut offsets[1..] {
        entries.clear();
        entries.extend((start..*end).map(|at| (indices[at], values[at])));
        entries.sort_by_key(|&(index, _)| index);
        for same_place in entries.chunk_by(|a, b| a.0 == b.0) {
            indices[kept] = same_place[0].0;
            values[kept] = same_place.iter().map(|&(_, value)| value).sum();
            kept += 1;
        }
        start = std::mem::replace(end, kept);
    }
    indices.truncate(kept);
    values.truncate(kept);
    start - kept
}
