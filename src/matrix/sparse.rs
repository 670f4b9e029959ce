//! A borrowed compressed sparse matrix.

use std::ops::Range;

use crate::error::{Error, Result};

/// An index type of a sparse matrix: `u32` or `usize`. The trait is sealed.
pub trait SparseIndex: sealed::Index {}

impl SparseIndex for u32 {}
impl SparseIndex for usize {}

pub(crate) use sealed::Indices;

mod sealed {
    #[derive(Clone, Copy, Debug)]
    pub enum Indices<'a> {
        Narrow(&'a [u32]),
        Wide(&'a [usize]),
    }

    pub trait Index: Sized {
        fn erase(indices: &[Self]) -> Indices<'_>;
    }

    impl Index for u32 {
        fn erase(indices: &[Self]) -> Indices<'_> {
            Indices::Narrow(indices)
        }
    }

    impl Index for usize {
        fn erase(indices: &[Self]) -> Indices<'_> {
            Indices::Wide(indices)
        }
    }
}

impl Indices<'_> {
    #[inline(always)]
    fn at(self, position: usize) -> usize {
        match self {
            Self::Narrow(indices) => indices[position] as usize,
            Self::Wide(indices) => indices[position],
        }
    }
}

/// A borrowed sparse matrix in compressed column (CSC) or compressed row (CSR) form.
///
/// A *lane* is a column of a CSC matrix or a row of a CSR one. Lane k holds
/// `values[offsets[k]..offsets[k + 1]]` at the same stretch of `indices`, which must increase.
#[derive(Clone, Copy, Debug)]
pub struct SparseRef<'a> {
    lanes_are_columns: bool,
    lane_length: usize,
    offsets: &'a [usize],
    indices: Indices<'a>,
    values: &'a [f64],
}

impl<'a> SparseRef<'a> {
    /// A `rows` × `cols` matrix stored column by column. Checking it costs O(non-zeros).
    ///
    /// # Errors
    /// [`Error::InvalidSparse`] names the first column whose offsets or indices are wrong;
    /// [`Error::TooLarge`] if a side is past 2³¹ − 1.
    pub fn csc<I: SparseIndex>(
        rows: usize,
        cols: usize,
        offsets: &'a [usize],
        indices: &'a [I],
        values: &'a [f64],
    ) -> Result<Self> {
        let invalid = |lane, reason| Err(Error::InvalidSparse { lane, reason });
        if rows.max(cols) > i32::MAX as usize {
            return Err(Error::TooLarge { rows, columns: cols });
        }
        if offsets.len() != cols + 1 || offsets[0] != 0 {
            return invalid(0, "the offsets must start at 0 and number one more than the lanes");
        }
        if indices.len() != values.len() || offsets[cols] != values.len() {
            return invalid(
                cols.max(1) - 1,
                "the last offset must count the indices and the values",
            );
        }
        let indices = I::erase(indices);
        for (lane, ends) in offsets.windows(2).enumerate() {
            if ends[0] > ends[1] || ends[1] > values.len() {
                return invalid(lane, "the offsets decrease");
            }
            if (ends[0] + 1..ends[1]).any(|k| indices.at(k - 1) >= indices.at(k)) {
                return invalid(lane, "the indices repeat or are out of order");
            }
            if ends[0] < ends[1] && indices.at(ends[1] - 1) >= rows {
                return invalid(lane, "an index lies outside the matrix");
            }
        }
        Ok(Self { lanes_are_columns: true, lane_length: rows, offsets, indices, values })
    }

    /// A `rows` × `cols` matrix stored row by row. Checking it costs O(non-zeros).
    ///
    /// # Errors
    /// As for [`csc`](Self::csc).
    pub fn csr<I: SparseIndex>(
        rows: usize,
        cols: usize,
        offsets: &'a [usize],
        indices: &'a [I],
        values: &'a [f64],
    ) -> Result<Self> {
        if rows.max(cols) > i32::MAX as usize {
            return Err(Error::TooLarge { rows, columns: cols });
        }
        Self::csc(cols, rows, offsets, indices, values).map(Self::transpose)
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
        self.values.len()
    }

    pub(crate) fn lanes_are_columns(self) -> bool {
        self.lanes_are_columns
    }

    /// The indices and values of one lane.
    #[inline]
    pub(crate) fn lane(self, lane: usize) -> (Indices<'a>, &'a [f64]) {
        let stretch = self.offsets[lane]..self.offsets[lane + 1];
        let indices = match self.indices {
            Indices::Narrow(indices) => Indices::Narrow(&indices[stretch.clone()]),
            Indices::Wide(indices) => Indices::Wide(&indices[stretch.clone()]),
        };
        (indices, &self.values[stretch])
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
            let (indices, values) = self.lane(lane);
            let first = match indices {
                Indices::Narrow(list) => list.partition_point(|&i| (i as usize) < within.start),
                Indices::Wide(list) => list.partition_point(|&i| i < within.start),
            };
            let entries = (first..values.len()).map(|k| (indices.at(k), values[k]));
            for (index, value) in entries.take_while(|entry| entry.0 < within.end) {
                let (row, col) = if self.lanes_are_columns { (index, lane) } else { (lane, index) };
                visit(row, col, value);
            }
        }
    }
}
