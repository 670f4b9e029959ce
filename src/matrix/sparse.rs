//! A borrowed compressed sparse matrix.

use std::ops::Range;

use super::compressed::{Indices, Lane, Values};
use super::{Scalar, SparseIndex};
use crate::error::{Error, Result};

/// A borrowed sparse matrix in compressed column (CSC) or compressed row (CSR) form.
///
/// A *lane* is a column of a CSC matrix or a row of a CSR one. Lane k holds
/// `values[offsets[k]..offsets[k + 1]]` at the same stretch of `indices`, which must increase.
#[derive(Clone, Copy, Debug)]
pub struct SparseRef<'a> {
    lanes_are_columns: bool,
    lane_length: usize,
    offsets: Indices<'a>,
    entries: Lane<'a>,
}

impl<'a> SparseRef<'a> {
    /// A `rows` × `cols` matrix stored column by column (CSC), with `f64` or `f32` values and any
    /// [`SparseIndex`] types, such as the `i32` of SciPy and R. Nothing is copied, and checking it
    /// costs O(non-zeros).
    ///
    /// # Errors
    /// [`Error::InvalidSparse`] names the first column whose offsets or indices are wrong;
    /// [`Error::TooLarge`] if a side is past 2³¹ − 1.
    pub fn compressed_columns<O: SparseIndex, I: SparseIndex, T: Scalar>(
        rows: usize,
        cols: usize,
        offsets: &'a [O],
        indices: &'a [I],
        values: &'a [T],
    ) -> Result<Self> {
        let entries = Lane { indices: Indices::new(indices), values: Values::new(values) };
        let offsets = Indices::new(offsets);
        Self { lanes_are_columns: true, lane_length: rows, offsets, entries }
            .checked((rows, cols), values.len())
    }

    /// The same for a matrix stored row by row (CSR).
    ///
    /// # Errors
    /// As for [`compressed_columns`](Self::compressed_columns).
    pub fn compressed_rows<O: SparseIndex, I: SparseIndex, T: Scalar>(
        rows: usize,
        cols: usize,
        offsets: &'a [O],
        indices: &'a [I],
        values: &'a [T],
    ) -> Result<Self> {
        let entries = Lane { indices: Indices::new(indices), values: Values::new(values) };
        let offsets = Indices::new(offsets);
        Self { lanes_are_columns: false, lane_length: cols, offsets, entries }
            .checked((rows, cols), values.len())
    }

    /// [`compressed_columns`](Self::compressed_columns) for `usize` offsets and `f64` values.
    ///
    /// # Errors
    /// The same.
    pub fn csc<I: SparseIndex>(
        rows: usize,
        cols: usize,
        offsets: &'a [usize],
        indices: &'a [I],
        values: &'a [f64],
    ) -> Result<Self> {
        Self::compressed_columns(rows, cols, offsets, indices, values)
    }

    /// [`compressed_rows`](Self::compressed_rows) for `usize` offsets and `f64` values.
    ///
    /// # Errors
    /// The same.
    pub fn csr<I: SparseIndex>(
        rows: usize,
        cols: usize,
        offsets: &'a [usize],
        indices: &'a [I],
        values: &'a [f64],
    ) -> Result<Self> {
        Self::compressed_rows(rows, cols, offsets, indices, values)
    }

    fn checked(self, (rows, cols): (usize, usize), values: usize) -> Result<Self> {
        let invalid = |lane, reason| Err(Error::InvalidSparse { lane, reason });
        if rows.max(cols) > i32::MAX as usize {
            return Err(Error::TooLarge { rows, columns: cols });
        }
        let lanes = if self.lanes_are_columns { cols } else { rows };
        let (offsets, indices) = (self.offsets, self.entries.indices);
        if offsets.len() != lanes + 1 || offsets.at(0) != 0 {
            return invalid(0, "the offsets must start at 0 and number one more than the lanes");
        }
        if indices.len() != values || offsets.at(lanes) != values {
            let reason = "the last offset must count the indices and the values";
            return invalid(lanes.max(1) - 1, reason);
        }
        for lane in 0..lanes {
            let (start, end) = (offsets.at(lane), offsets.at(lane + 1));
            if start > end || end > values {
                return invalid(lane, "the offsets decrease");
            }
            let disorder = (start + 1..end).find(|&k| indices.at(k - 1) >= indices.at(k));
            let in_order = disorder.unwrap_or(end);
            if start < end && indices.at(in_order - 1) >= self.lane_length {
                return invalid(lane, "an index lies outside the matrix");
            }
            if disorder.is_some() {
                return invalid(lane, "the indices repeat or are out of order");
            }
        }
        Ok(self)
    }

    /// The same entries with rows and columns exchanged.
    #[must_use]
    pub fn transpose(self) -> Self {
        Self { lanes_are_columns: !self.lanes_are_columns, ..self }
    }

    /// Rows and columns.
    pub fn shape(self) -> (usize, usize) {
        let lanes = self.offsets.len() - 1;
        if self.lanes_are_columns { (self.lane_length, lanes) } else { (lanes, self.lane_length) }
    }

    pub(crate) fn stored(self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_single(self) -> bool {
        matches!(self.entries.values, Values::Single(_))
    }

    /// The same pattern with other values.
    pub(crate) fn with_values(self, values: &'a [f64]) -> Self {
        assert_eq!(values.len(), self.stored());
        Self { entries: Lane { values: Values::Double(values), ..self.entries }, ..self }
    }

    pub(crate) fn lanes_are_columns(self) -> bool {
        self.lanes_are_columns
    }

    /// The indices and values of one lane.
    #[inline]
    pub(crate) fn lane(self, lane: usize) -> Lane<'a> {
        self.entries.stretch(self.offsets.at(lane)..self.offsets.at(lane + 1))
    }

    /// Calls `visit(row, column, value)` for the entries stored in a rectangle.
    pub(crate) fn visit(
        self,
        rows: Range<usize>,
        cols: Range<usize>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let (lanes, within) = if self.lanes_are_columns { (cols, rows) } else { (rows, cols) };
        for lane in lanes {
            self.lane(lane).within(within.clone()).for_each(|index, value| {
                let (row, col) = if self.lanes_are_columns { (index, lane) } else { (lane, index) };
                visit(row, col, value);
            });
        }
    }
}
