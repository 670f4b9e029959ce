//! Compresses a sparse matrix's entries, given in any order, into rows or columns.

use anyhow::Result;

use super::{Pattern, Storage};
use crate::input::limits;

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

    /// The memory taken so far.
    pub fn bytes(&self) -> usize {
        self.values.len() * Self::ENTRY_BYTES as usize
    }

    /// The matrix, with a notice if entries at the same place were summed.
    ///
    /// Entries that come row by row, or column by column, are compressed where they lie.
    pub fn compress(self, rows: usize, cols: usize, notices: &mut Vec<String>) -> Result<Storage> {
        limits::check_sparse(rows, cols, self.values.len() as u64, Self::ENTRY_BYTES)?;
        let lanes_are_rows = self.rows.is_sorted() && !self.cols.is_sorted();
        let (lanes, lane_of, indices) = if lanes_are_rows {
            (rows, self.rows, self.cols)
        } else {
            (cols, self.cols, self.rows)
        };
        let mut offsets: Vec<usize> = limits::zeros(lanes + 1)?;
        for &lane in &lane_of {
            offsets[lane as usize + 1] += 1;
        }
        for lane in 0..lanes {
            offsets[lane + 1] += offsets[lane];
        }
        let indices = group(indices, &lane_of, &offsets)?;
        let values = group(self.values, &lane_of, &offsets)?.into();
        Storage::sparse((rows, cols), lanes_are_rows, Pattern { offsets, indices }, values, notices)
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
