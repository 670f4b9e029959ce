//! The cells of a matrix, in the layout and precision that the file gave them.

mod compressed;
mod triplets;
mod values;

use std::ops::Range;

use anyhow::Result;

pub use triplets::Triplets;
pub use values::{Buffer, Values};

use super::limits;

/// A matrix stored lane after lane, where a lane is a row or a column.
pub struct Storage {
    pub lanes: usize,
    pub lane_length: usize,
    pub lanes_are_rows: bool,
    pub values: Values,
    /// Where the values of a sparse matrix are.
    pub pattern: Option<Pattern>,
}

/// Lane `k` has the values `offsets[k]..offsets[k + 1]`, at ascending `indices`.
pub struct Pattern {
    pub offsets: Vec<usize>,
    pub indices: Vec<u32>,
}

impl Storage {
    /// A dense matrix from its rows, one after another.
    pub fn from_rows(values: impl Into<Values>, cols: usize) -> Self {
        let values = values.into();
        let lanes = values.len() / cols;
        Self { lanes, lane_length: cols, lanes_are_rows: true, values, pattern: None }
    }

    pub fn rows(&self) -> usize {
        if self.lanes_are_rows { self.lanes } else { self.lane_length }
    }

    pub fn cols(&self) -> usize {
        if self.lanes_are_rows { self.lane_length } else { self.lanes }
    }

    pub fn is_sparse(&self) -> bool {
        self.pattern.is_some()
    }

    /// Swaps rows and columns without moving a cell.
    pub fn transpose(&mut self) {
        self.lanes_are_rows = !self.lanes_are_rows;
    }

    /// A dense copy in double precision.
    pub fn to_dense(&self) -> Result<Self> {
        let cols = self.cols();
        let mut values = limits::zeros(self.rows().saturating_mul(cols))?;
        self.for_each(|row, col, value| values[row * cols + col] = value);
        Ok(Self::from_rows(values, cols))
    }

    /// A copy of the `columns`, which must ascend, in the same layout and precision.
    pub fn select_columns(&self, columns: &[usize]) -> Result<Self> {
        match &self.values {
            Values::Double(values) => self.select_from(values, columns),
            Values::Single(values) => self.select_from(values, columns),
        }
    }

    fn select_from<T: Copy>(&self, values: &[T], columns: &[usize]) -> Result<Self>
    where
        Values: From<Vec<T>>,
    {
        let all = |count: usize| (0..count).collect::<Vec<_>>();
        let (lanes, places) = match self.lanes_are_rows {
            true => (all(self.lanes), columns.to_vec()),
            false => (columns.to_vec(), all(self.lane_length)),
        };
        let mut new_index = vec![None; self.lane_length];
        (0_u32..).zip(&places).for_each(|(new, &old)| new_index[old] = Some(new));

        let (mut kept, mut offsets, mut indices) = (Vec::new(), vec![0], Vec::new());
        for &lane in &lanes {
            limits::grow(&mut kept, self.stored(lane).len().min(places.len()))?;
            self.visit_lane(values, lane, |index, value| {
                if let Some(index) = new_index[index] {
                    kept.push(value);
                    indices.extend(self.is_sparse().then_some(index));
                }
            });
            offsets.push(kept.len());
        }
        Ok(Self {
            lanes: lanes.len(),
            lane_length: places.len(),
            lanes_are_rows: self.lanes_are_rows,
            values: kept.into(),
            pattern: self.is_sparse().then_some(Pattern { offsets, indices }),
        })
    }

    /// Calls `visit(row, column, value)` on every stored cell.
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for lane in 0..self.lanes {
            let mut visit = |index, value| {
                let (row, col) = position(self.lanes_are_rows, lane, index);
                visit(row, col, value);
            };
            match &self.values {
                Values::Double(values) => self.visit_lane(values, lane, visit),
                Values::Single(values) => self.visit_lane(values, lane, |k, x| visit(k, x.into())),
            }
        }
    }

    fn visit_lane<T: Copy>(&self, values: &[T], lane: usize, mut visit: impl FnMut(usize, T)) {
        let stored = self.stored(lane);
        match &self.pattern {
            Some(pattern) => stored.for_each(|at| visit(pattern.indices[at] as usize, values[at])),
            None => (0..).zip(&values[stored]).for_each(|(index, &value)| visit(index, value)),
        }
    }

    /// Stores what `change(row, column, value)` returns, if anything. Cells that keep their value
    /// are not written, so the pages of a mapped file stay shared.
    pub fn replace(&mut self, mut change: impl FnMut(usize, usize, f64) -> Option<f64>) {
        for lane in 0..self.lanes {
            let stored = self.stored(lane);
            let mut change = |offset: usize, value| {
                let index = match &self.pattern {
                    Some(pattern) => pattern.indices[stored.start + offset] as usize,
                    None => offset,
                };
                let (row, col) = position(self.lanes_are_rows, lane, index);
                change(row, col, value)
            };
            match &mut self.values {
                Values::Double(values) => {
                    for (offset, cell) in values[stored.clone()].iter_mut().enumerate() {
                        change(offset, *cell).inspect(|&new| *cell = new);
                    }
                }
                Values::Single(values) => {
                    for (offset, cell) in values[stored.clone()].iter_mut().enumerate() {
                        change(offset, f64::from(*cell)).inspect(|&new| *cell = new as f32);
                    }
                }
            }
        }
    }

    /// Where a lane's values are.
    fn stored(&self, lane: usize) -> Range<usize> {
        match &self.pattern {
            Some(pattern) => pattern.offsets[lane]..pattern.offsets[lane + 1],
            None => lane * self.lane_length..(lane + 1) * self.lane_length,
        }
    }
}

fn position(lanes_are_rows: bool, lane: usize, index: usize) -> (usize, usize) {
    if lanes_are_rows { (lane, index) } else { (index, lane) }
}
