//! The cells of a matrix, in the layout and precision that the file gave them.

use std::ops::{Deref, DerefMut, Range};

use anyhow::Result;
use bytemuck::Pod;
use memmap2::MmapMut;

use super::limits;

/// A matrix stored lane after lane, where a lane is a row or a column.
pub struct Storage {
    pub lanes: usize,
    pub lane_length: usize,
    pub lanes_are_rows: bool,
    pub cells: Cells,
}

pub enum Cells {
    Double(Buffer<f64>),
    Single(Buffer<f32>),
    Sparse(Compressed),
}

/// Lane `k` has `values[offsets[k]..offsets[k + 1]]`, at ascending `indices`.
pub struct Compressed {
    pub offsets: Vec<usize>,
    pub indices: Vec<u32>,
    pub values: Vec<f64>,
}

/// Numbers on the heap, or in an aligned range of a file that is mapped copy-on-write.
pub enum Buffer<T> {
    Owned(Vec<T>),
    Mapped(MmapMut, Range<usize>),
}

impl Storage {
    /// A dense matrix from its rows, one after another.
    pub fn from_rows(values: Vec<f64>, cols: usize) -> Self {
        Self {
            lanes: values.len() / cols,
            lane_length: cols,
            lanes_are_rows: true,
            cells: Cells::Double(Buffer::Owned(values)),
        }
    }

    pub fn rows(&self) -> usize {
        if self.lanes_are_rows { self.lanes } else { self.lane_length }
    }

    pub fn cols(&self) -> usize {
        if self.lanes_are_rows { self.lane_length } else { self.lanes }
    }

    pub fn is_sparse(&self) -> bool {
        matches!(self.cells, Cells::Sparse(_))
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

    /// Calls `visit(row, column, value)` on every stored cell.
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for lane in 0..self.lanes {
            let mut visit = |index, value| {
                let (row, col) = position(self.lanes_are_rows, lane, index);
                visit(row, col, value);
            };
            let stored = self.stored(lane);
            match &self.cells {
                Cells::Double(values) => (0..).zip(&values[stored]).for_each(|(k, &x)| visit(k, x)),
                Cells::Single(values) => {
                    (0..).zip(&values[stored]).for_each(|(k, &x)| visit(k, x.into()))
                }
                Cells::Sparse(sparse) => {
                    stored.for_each(|at| visit(sparse.indices[at] as usize, sparse.values[at]))
                }
            }
        }
    }

    /// Stores what `change(row, column, value)` returns, if anything. Cells that keep their value
    /// are not written, so the pages of a mapped file stay shared.
    pub fn replace(&mut self, mut change: impl FnMut(usize, usize, f64) -> Option<f64>) {
        for lane in 0..self.lanes {
            let mut change = |index, value| {
                let (row, col) = position(self.lanes_are_rows, lane, index);
                change(row, col, value)
            };
            let stored = self.stored(lane);
            match &mut self.cells {
                Cells::Double(values) => {
                    for (index, cell) in values[stored].iter_mut().enumerate() {
                        change(index, *cell).inspect(|&new| *cell = new);
                    }
                }
                Cells::Single(values) => {
                    for (index, cell) in values[stored].iter_mut().enumerate() {
                        change(index, f64::from(*cell)).inspect(|&new| *cell = new as f32);
                    }
                }
                Cells::Sparse(Compressed { indices, values, .. }) => {
                    for at in stored {
                        change(indices[at] as usize, values[at]).inspect(|&new| values[at] = new);
                    }
                }
            }
        }
    }

    /// Where a lane's values are.
    fn stored(&self, lane: usize) -> Range<usize> {
        match &self.cells {
            Cells::Sparse(sparse) => sparse.offsets[lane]..sparse.offsets[lane + 1],
            _ => lane * self.lane_length..(lane + 1) * self.lane_length,
        }
    }
}

fn position(lanes_are_rows: bool, lane: usize, index: usize) -> (usize, usize) {
    if lanes_are_rows { (lane, index) } else { (index, lane) }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(map, range) => bytemuck::cast_slice(&map[range.clone()]),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(map, range) => bytemuck::cast_slice_mut(&mut map[range.clone()]),
        }
    }
}
