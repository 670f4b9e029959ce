//! An owned column-major matrix.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use super::layout::Layout;
use super::{Buffer, MatMut, MatRef, Memory, Scalar, column_stride};
use crate::error::Result;

/// An owned matrix whose columns are contiguous and start on cache lines.
///
/// Indexing with `matrix[(row, column)]` panics outside the matrix.
pub struct Matrix<T = f64> {
    entries: Buffer<T>,
    layout: Layout,
}

impl Matrix {
    /// A `rows` × `cols` matrix of zeros.
    ///
    /// # Errors
    /// [`Error::TooLarge`](crate::Error::TooLarge) if it cannot be allocated.
    pub fn zeros(rows: usize, cols: usize) -> Result<Self> {
        Memory::default().matrix(rows, cols)
    }

    /// The matrix with entries `entry(row, column)`, called column by column.
    ///
    /// # Errors
    /// As for [`zeros`](Self::zeros).
    pub fn from_fn(
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self> {
        let mut matrix = Self::zeros(rows, cols)?;
        matrix.view_mut().update(|i, j, _| entry(i, j));
        Ok(matrix)
    }

    /// A copy of `source`.
    ///
    /// # Errors
    /// As for [`zeros`](Self::zeros).
    pub fn from_view(source: MatRef<'_>) -> Result<Self> {
        let mut matrix = Self::zeros(source.rows(), source.cols())?;
        matrix.view_mut().copy_from(source);
        Ok(matrix)
    }
}

impl<T: Scalar> Matrix<T> {
    pub(super) fn over(entries: Buffer<T>, rows: usize, cols: usize) -> Self {
        let layout = Layout { rows, cols, row_stride: 1, col_stride: column_stride::<T>(rows) };
        Self { entries, layout }
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.layout.rows
    }

    /// The number of columns.
    #[inline]
    pub fn cols(&self) -> usize {
        self.layout.cols
    }

    /// Rows and columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        (self.rows(), self.cols())
    }

    /// A shared view of the whole matrix.
    #[inline]
    pub fn view(&self) -> MatRef<'_, T> {
        assert_eq!(self.entries.len(), self.layout.col_stride * self.cols());
        MatRef { first: self.entries.as_ptr(), layout: self.layout, borrow: PhantomData }
    }

    /// An exclusive view of the whole matrix.
    #[inline]
    pub fn view_mut(&mut self) -> MatMut<'_, T> {
        let Layout { rows, cols, col_stride, .. } = self.layout;
        MatMut::columns(&mut self.entries, rows, cols, col_stride)
    }

    /// A copy of the entries, one row after another.
    pub fn to_row_major(&self) -> Vec<T> {
        self.view().to_row_major()
    }

    /// A copy of the entries, one column after another.
    pub fn to_col_major(&self) -> Vec<T> {
        self.view().to_col_major()
    }

    /// The columns with the zeros that pad them, for linear operations on matrices of one shape.
    #[inline]
    pub(crate) fn flat(&self) -> &[T] {
        &self.entries
    }

    /// The same, to write. The padding must stay zero.
    #[inline]
    pub(crate) fn flat_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    /// One column. Panics if there is no such column.
    #[inline]
    pub fn col(&self, col: usize) -> &[T] {
        self.view().col(col)
    }

    /// One column, to write. Panics if there is no such column.
    #[inline]
    pub fn col_mut(&mut self, col: usize) -> &mut [T] {
        self.view_mut().into_col(col)
    }
}

impl<T: Scalar> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &T {
        &self.entries[self.layout.offset(row, col)]
    }
}

impl<T: Scalar> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut T {
        &mut self.entries[self.layout.offset(row, col)]
    }
}

impl Clone for Matrix {
    fn clone(&self) -> Self {
        Self::from_view(self.view()).expect("out of memory")
    }
}

impl<T: Scalar + PartialEq> PartialEq for Matrix<T> {
    fn eq(&self, other: &Self) -> bool {
        self.shape() == other.shape() && (0..self.cols()).all(|j| self.col(j) == other.col(j))
    }
}

impl<T> fmt::Debug for Matrix<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Matrix({} × {})", self.layout.rows, self.layout.cols)
    }
}
