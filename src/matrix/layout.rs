//! Shapes and strides: the index arithmetic that both kinds of view rest on.

use std::ops::Range;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub rows: usize,
    pub cols: usize,
    pub row_stride: usize,
    pub col_stride: usize,
}

impl Layout {
    /// A layout whose every entry lies within `len` elements.
    pub fn within(
        len: usize,
        (rows, cols): (usize, usize),
        (row_stride, col_stride): (usize, usize),
    ) -> Result<Self> {
        let layout = Self { rows, cols, row_stride, col_stride };
        if rows.max(cols) > i32::MAX as usize {
            return Err(Error::TooLarge { rows, columns: cols });
        }
        let last =
            || (rows - 1).checked_mul(row_stride)?.checked_add((cols - 1).checked_mul(col_stride)?);
        if rows == 0 || cols == 0 || last().is_some_and(|last| last < len) {
            Ok(layout)
        } else {
            Err(layout.invalid("it reaches past the end of its slice"))
        }
    }

    /// A layout that fills exactly `len` elements.
    pub fn filling(len: usize, shape: (usize, usize), strides: (usize, usize)) -> Result<Self> {
        let layout = Self::within(len, shape, strides)?;
        if shape.0.checked_mul(shape.1) == Some(len) {
            Ok(layout)
        } else {
            Err(layout.invalid("its slice holds more than rows × columns entries"))
        }
    }

    /// Refuses strides under which two entries could share an address.
    pub fn without_overlap(self) -> Result<Self> {
        let nests = |inner: usize, stride: usize, outer: usize, outer_stride: usize| {
            (inner <= 1 || stride > 0)
                && (outer <= 1 || (inner - 1).saturating_mul(stride) < outer_stride)
        };
        let Self { rows, cols, row_stride, col_stride } = self;
        if rows == 0
            || cols == 0
            || nests(rows, row_stride, cols, col_stride)
            || nests(cols, col_stride, rows, row_stride)
        {
            Ok(self)
        } else {
            Err(self.invalid("its rows and columns overlap"))
        }
    }

    fn invalid(self, reason: &'static str) -> Error {
        Error::InvalidLayout { rows: self.rows, columns: self.cols, reason }
    }

    #[inline]
    pub fn offset(self, row: usize, col: usize) -> usize {
        assert!(row < self.rows && col < self.cols, "index outside the matrix");
        row * self.row_stride + col * self.col_stride
    }

    #[inline]
    pub fn transpose(self) -> Self {
        let Self { rows, cols, row_stride, col_stride } = self;
        Self { rows: cols, cols: rows, row_stride: col_stride, col_stride: row_stride }
    }

    /// The offset and layout of some rows. An empty result's offset is never followed.
    #[inline]
    pub fn row_range(self, range: Range<usize>) -> (usize, Self) {
        assert!(range.start <= range.end && range.end <= self.rows, "range outside the matrix");
        (range.start.wrapping_mul(self.row_stride), Self { rows: range.len(), ..self })
    }

    #[inline]
    pub fn has_contiguous_columns(self) -> bool {
        self.row_stride == 1 || self.rows <= 1
    }

    /// Where a contiguous column starts, unless it is empty.
    #[inline]
    pub fn column_start(self, col: usize) -> Option<usize> {
        assert!(self.has_contiguous_columns(), "the column is not contiguous");
        (self.rows > 0).then(|| self.offset(0, col))
    }
}
