//! An exclusive view of a strided matrix.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use super::layout::Layout;
use super::{MatRef, Scalar};
use crate::error::Result;

/// A mutably borrowed matrix with strides under which no two entries share an address.
///
/// Making one costs O(1) and copies nothing. Indexing with `view[(row, column)]` panics outside
/// the matrix.
#[derive(Debug)]
pub struct MatMut<'a, T = f64> {
    // The entries that `layout` reaches from `first` are distinct, initialised, and ours for 'a.
    first: *mut T,
    layout: Layout,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: the view is an exclusive borrow of `T`s.
unsafe impl<T: Send> Send for MatMut<'_, T> {}
// SAFETY: a shared reference to the view allows safe code only to read.
unsafe impl<T: Sync> Sync for MatMut<'_, T> {}

impl<'a, T: Scalar> MatMut<'a, T> {
    /// Views `entries` as `rows` × `cols`, one row after another.
    ///
    /// # Errors
    /// As for [`MatRef::row_major`].
    pub fn row_major(entries: &'a mut [T], rows: usize, cols: usize) -> Result<Self> {
        let layout = Layout::filling(entries.len(), (rows, cols), (cols, 1))?;
        Ok(Self::over(entries, layout))
    }

    /// Views `entries` as `rows` × `cols`, one column after another.
    ///
    /// # Errors
    /// As for [`MatRef::row_major`].
    pub fn col_major(entries: &'a mut [T], rows: usize, cols: usize) -> Result<Self> {
        let layout = Layout::filling(entries.len(), (rows, cols), (1, rows))?;
        Ok(Self::over(entries, layout))
    }

    /// The view whose entry (i, j) is `entries[i * row_stride + j * col_stride]`.
    ///
    /// # Errors
    /// As for [`MatRef::strided`], and also if rows or columns overlap.
    pub fn strided(
        entries: &'a mut [T],
        rows: usize,
        cols: usize,
        row_stride: usize,
        col_stride: usize,
    ) -> Result<Self> {
        let layout = Layout::within(entries.len(), (rows, cols), (row_stride, col_stride))?;
        Ok(Self::over(entries, layout.without_overlap()?))
    }

    /// Like [`strided`](Self::strided), for storage that is no slice, such as padded columns.
    ///
    /// # Safety
    /// Every entry of the view must be aligned, initialised, inside one allocation, and touched by
    /// nothing else for `'a`.
    ///
    /// # Errors
    /// As for [`MatRef::from_raw_parts`], and also if rows or columns overlap.
    pub unsafe fn from_raw_parts(
        first: *mut T,
        rows: usize,
        cols: usize,
        row_stride: usize,
        col_stride: usize,
    ) -> Result<Self> {
        // SAFETY: this function's contract includes that one's.
        let shared = unsafe { MatRef::from_raw_parts(first, rows, cols, row_stride, col_stride) }?;
        Ok(Self { first, layout: shared.layout.without_overlap()?, borrow: PhantomData })
    }

    /// Columns `stride` apart in one of our own buffers, which is known to hold them.
    #[inline]
    pub(crate) fn columns(entries: &'a mut [T], rows: usize, cols: usize, stride: usize) -> Self {
        assert!(rows <= stride && stride.checked_mul(cols).is_some_and(|len| len <= entries.len()));
        Self::over(entries, Layout { rows, cols, row_stride: 1, col_stride: stride })
    }

    #[inline]
    fn over(entries: &'a mut [T], layout: Layout) -> Self {
        Self { first: entries.as_mut_ptr(), layout, borrow: PhantomData }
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

    /// A shared view of the same entries.
    #[inline]
    pub fn view(&self) -> MatRef<'_, T> {
        MatRef { first: self.first, layout: self.layout, borrow: PhantomData }
    }

    /// A shorter borrow, to pass to a call while keeping this view.
    #[inline]
    pub fn view_mut(&mut self) -> MatMut<'_, T> {
        MatMut { ..*self }
    }

    /// The same entries with rows and columns exchanged.
    #[inline]
    #[must_use]
    pub fn transpose(self) -> Self {
        Self { layout: self.layout.transpose(), ..self }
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

    /// The columns before `col`, and the rest.
    #[inline]
    pub(crate) fn split_cols(self, col: usize) -> (Self, Self) {
        let cols = self.cols();
        (Self { ..self }.col_range(0..col), self.col_range(col..cols))
    }

    /// Some rows, for one of several threads that share this view.
    ///
    /// # Safety
    /// Nothing else may touch those rows while the result lives.
    #[inline]
    pub(crate) unsafe fn claim_rows(&self, range: Range<usize>) -> MatMut<'_, T> {
        MatMut { ..*self }.row_range(range)
    }

    /// A column, which must be contiguous.
    #[inline]
    pub(crate) fn col_mut(&mut self, col: usize) -> &mut [T] {
        self.view_mut().into_col(col)
    }

    #[inline]
    pub(crate) fn into_col(self, col: usize) -> &'a mut [T] {
        let Some(start) = self.layout.column_start(col) else { return &mut [] };
        // SAFETY: the column's entries are adjacent and belong to the view.
        unsafe { std::slice::from_raw_parts_mut(self.first.add(start), self.rows()) }
    }

    /// The first entry's address, and the row and column strides in entries: what another crate
    /// needs to write the same memory.
    #[inline]
    pub fn raw_parts(&mut self) -> (*mut T, usize, usize) {
        (self.first, self.layout.row_stride, self.layout.col_stride)
    }

    /// Replaces each entry by `update(row, column, entry)`.
    #[inline]
    pub(crate) fn update(&mut self, mut update: impl FnMut(usize, usize, T) -> T) {
        for j in 0..self.cols() {
            if self.layout.has_contiguous_columns() {
                let column = self.col_mut(j).iter_mut().enumerate();
                column.for_each(|(i, entry)| *entry = update(i, j, *entry));
            } else {
                (0..self.rows()).for_each(|i| self[(i, j)] = update(i, j, self[(i, j)]));
            }
        }
    }

    #[inline]
    pub(crate) fn fill(&mut self, value: T) {
        self.update(|_, _, _| value);
    }

    pub(crate) fn copy_from(&mut self, source: MatRef<'_, T>) {
        assert_eq!(self.shape(), source.shape());
        if self.layout.has_contiguous_columns() && source.has_contiguous_columns() {
            (0..self.cols()).for_each(|j| self.col_mut(j).copy_from_slice(source.col(j)));
        } else {
            self.update(|i, j, _| source[(i, j)]);
        }
    }
}

impl<T: Scalar> Index<(usize, usize)> for MatMut<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &T {
        // SAFETY: `offset` checks that the entry belongs to the view.
        unsafe { &*self.first.add(self.layout.offset(row, col)) }
    }
}

impl<T: Scalar> IndexMut<(usize, usize)> for MatMut<'_, T> {
    #[inline]
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut T {
        // SAFETY: `offset` checks that the entry belongs to the view.
        unsafe { &mut *self.first.add(self.layout.offset(row, col)) }
    }
}
