//! A shared view of a strided matrix.
#![allow(unsafe_code)]

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, Range};

use super::Scalar;
use super::layout::Layout;
use crate::error::{Error, Result};

/// A borrowed matrix of `f64` or `f32` with any non-negative strides.
///
/// Making one costs O(1) and copies nothing. Each side is limited to 2³¹ − 1. Indexing with
/// `view[(row, column)]` panics outside the matrix.
#[derive(Clone, Copy)]
pub struct MatRef<'a, T = f64> {
    // Every entry that `layout` reaches from `first` is initialised and not written during 'a.
    pub(super) first: *const T,
    pub(super) layout: Layout,
    pub(super) borrow: PhantomData<&'a [T]>,
}

// SAFETY: the view is a shared borrow of `T`s.
unsafe impl<T: Sync> Send for MatRef<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for MatRef<'_, T> {}

impl<'a, T: Scalar> MatRef<'a, T> {
    /// Views `entries` as `rows` × `cols`, one row after another.
    ///
    /// # Errors
    /// [`Error::InvalidLayout`] unless the slice has exactly that many entries; [`Error::TooLarge`].
    pub fn row_major(entries: &'a [T], rows: usize, cols: usize) -> Result<Self> {
        Ok(Self::over(entries, Layout::filling(entries.len(), (rows, cols), (cols, 1))?))
    }

    /// Views `entries` as `rows` × `cols`, one column after another.
    ///
    /// # Errors
    /// As for [`row_major`](Self::row_major).
    pub fn col_major(entries: &'a [T], rows: usize, cols: usize) -> Result<Self> {
        Ok(Self::over(entries, Layout::filling(entries.len(), (rows, cols), (1, rows))?))
    }

    /// The view whose entry (i, j) is `entries[i * row_stride + j * col_stride]`.
    ///
    /// Products are fastest when one of the strides is 1.
    ///
    /// # Errors
    /// [`Error::InvalidLayout`] if an entry lies outside the slice; [`Error::TooLarge`].
    pub fn strided(
        entries: &'a [T],
        rows: usize,
        cols: usize,
        row_stride: usize,
        col_stride: usize,
    ) -> Result<Self> {
        let layout = Layout::within(entries.len(), (rows, cols), (row_stride, col_stride))?;
        Ok(Self::over(entries, layout))
    }

    /// Like [`strided`](Self::strided), for storage that is no slice, such as padded columns.
    ///
    /// # Safety
    /// Every entry of the view must be aligned, initialised, inside one allocation, and left
    /// unwritten for `'a`.
    ///
    /// # Errors
    /// [`Error::InvalidLayout`] if the strides overflow; [`Error::TooLarge`].
    pub unsafe fn from_raw_parts(
        first: *const T,
        rows: usize,
        cols: usize,
        row_stride: usize,
        col_stride: usize,
    ) -> Result<Self> {
        let addressable = isize::MAX as usize / size_of::<T>();
        let layout = Layout::within(addressable, (rows, cols), (row_stride, col_stride))?;
        Ok(Self { first, layout, borrow: PhantomData })
    }

    fn over(entries: &'a [T], layout: Layout) -> Self {
        Self { first: entries.as_ptr(), layout, borrow: PhantomData }
    }

    /// The number of rows.
    #[inline]
    pub fn rows(self) -> usize {
        self.layout.rows
    }

    /// The number of columns.
    #[inline]
    pub fn cols(self) -> usize {
        self.layout.cols
    }

    /// Rows and columns.
    #[inline]
    pub fn shape(self) -> (usize, usize) {
        (self.rows(), self.cols())
    }

    /// The same entries with rows and columns exchanged.
    #[inline]
    #[must_use]
    pub fn transpose(self) -> Self {
        Self { layout: self.layout.transpose(), ..self }
    }

    /// A copy of the entries, one row after another.
    pub fn to_row_major(self) -> Vec<T> {
        self.transpose().to_col_major()
    }

    /// A copy of the entries, one column after another.
    pub fn to_col_major(self) -> Vec<T> {
        let mut entries = Vec::with_capacity(self.rows() * self.cols());
        for j in 0..self.cols() {
            entries.extend((0..self.rows()).map(|i| self[(i, j)]));
        }
        entries
    }

    #[inline]
    pub(crate) fn row_range(self, range: Range<usize>) -> Self {
        let (offset, layout) = self.layout.row_range(range);
        Self { first: self.first.wrapping_add(offset), layout, ..self }
    }

    #[inline]
    pub(crate) fn col_range(self, range: Range<usize>) -> Self {
        self.transpose().row_range(range).transpose()
    }

    #[inline]
    pub(crate) fn has_contiguous_columns(self) -> bool {
        self.layout.has_contiguous_columns()
    }

    #[inline]
    pub(crate) fn has_contiguous_rows(self) -> bool {
        self.transpose().has_contiguous_columns()
    }

    pub(crate) fn has_unit_stride(self) -> bool {
        self.has_contiguous_columns() || self.has_contiguous_rows()
    }

    /// Whether neighbours in a column are closer in memory than neighbours in a row.
    pub(crate) fn runs_down_columns(self) -> bool {
        self.cols() <= 1 || (self.rows() > 1 && self.layout.row_stride <= self.layout.col_stride)
    }

    /// A column, which must be contiguous.
    #[inline]
    pub(crate) fn col(self, col: usize) -> &'a [T] {
        let Some(start) = self.layout.column_start(col) else { return &[] };
        // SAFETY: the column's entries are adjacent and belong to the view.
        unsafe { std::slice::from_raw_parts(self.first.add(start), self.rows()) }
    }

    /// Every column; they must be contiguous.
    #[inline]
    pub(crate) fn columns(self) -> impl Iterator<Item = &'a [T]> {
        (0..self.cols()).map(move |j| self.col(j))
    }

    /// The first entry's address, and the row and column strides in entries: what another crate
    /// needs to view the same memory.
    #[inline]
    pub fn raw_parts(self) -> (*const T, usize, usize) {
        (self.first, self.layout.row_stride, self.layout.col_stride)
    }

    /// Every entry with its row and column, column by column.
    pub(crate) fn entries(self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.cols())
            .flat_map(move |j| (0..self.rows()).map(move |i| (i, j, self[(i, j)].into())))
    }

    pub(crate) fn norm(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The Frobenius inner product, for small matrices.
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.entries().map(|(i, j, entry)| entry * other[(i, j)].into()).sum()
    }

    /// Names the first NaN or infinity.
    pub(crate) fn require_finite(self, what: &'static str) -> Result<()> {
        match self.entries().find(|entry| !entry.2.is_finite()) {
            Some((row, column, value)) => Err(Error::NonFinite { what, row, column, value }),
            None => Ok(()),
        }
    }
}

impl<T: Scalar> Index<(usize, usize)> for MatRef<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &T {
        // SAFETY: `offset` checks that the entry belongs to the view.
        unsafe { &*self.first.add(self.layout.offset(row, col)) }
    }
}

impl<T> fmt::Debug for MatRef<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("MatRef").field(&self.layout).finish()
    }
}
