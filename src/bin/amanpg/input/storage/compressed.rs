//! Checks a file's compressed rows or columns, and puts their entries in order.

use std::iter::Sum;

use anyhow::{Result, ensure};

use super::{Pattern, Storage, Values};

impl Storage {
    /// A sparse matrix, whose lanes may have entries in any order and several at one place.
    pub fn sparse(
        (rows, cols): (usize, usize),
        lanes_are_rows: bool,
        mut pattern: Pattern,
        mut values: Values,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let (lanes, lane_length) = if lanes_are_rows { (rows, cols) } else { (cols, rows) };
        let Pattern { offsets, indices } = &pattern;
        let entries = values.len();
        ensure!(
            offsets.len() == lanes + 1
                && (offsets[0], offsets[lanes], indices.len()) == (0, entries, entries)
                && offsets.is_sorted(),
            "the offsets do not fit a {rows} × {cols} matrix of {entries} entries, so it is damaged"
        );
        let lanes_indices = || offsets.windows(2).map(|ends| &indices[ends[0]..ends[1]]);
        if !lanes_indices().all(ascends) {
            let kept = match &mut values {
                Values::Double(values) => sort_and_merge(&mut pattern, values),
                Values::Single(values) => sort_and_merge(&mut pattern, values),
            };
            pattern.indices.truncate(kept);
            values.truncate(kept);
        }
        let Pattern { offsets, indices } = &pattern;
        let mut lasts = offsets.windows(2).filter_map(|ends| indices[ends[0]..ends[1]].last());
        ensure!(
            lasts.all(|&index| (index as usize) < lane_length),
            "an entry lies outside the {rows} × {cols} matrix, so it is damaged"
        );
        let repeats = entries - values.len();
        if repeats > 0 {
            notices.push(format!("Summed entries that share a row and column ({repeats} in all)."));
        }
        Ok(Self { lanes, lane_length, lanes_are_rows, values, pattern: Some(pattern) })
    }

    /// How many cells are stored.
    pub fn entries(&self) -> usize {
        self.values.len()
    }
}

/// Without an early exit, so that it compiles to vector code.
fn ascends(indices: &[u32]) -> bool {
    let later = indices.get(1..).unwrap_or_default();
    indices.iter().zip(later).fold(true, |ascends, (a, b)| ascends & (a < b))
}

/// Orders each lane by index and sums repeated entries. Returns how many entries are left.
fn sort_and_merge<T: Copy + Sum>(pattern: &mut Pattern, values: &mut [T]) -> usize {
    let Pattern { offsets, indices } = pattern;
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
    kept
}
