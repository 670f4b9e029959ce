//! The inputs of entrywise formulas.

use std::ops::Range;

use crate::error::Result;
use crate::matrix::{Buffer, MatRef, Matrix, Memory, Scalar};

/// One input of [`Block::map`](super::Block::map): a value for each entry of a matrix.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'a, T = f64> {
    /// A matrix with contiguous columns.
    Entries(MatRef<'a, T>),
    PerColumn(&'a [T]),
    PerRow(&'a [T]),
}

impl<T: Scalar> Operand<'_, T> {
    /// One value, for loops outside the sweeps.
    #[inline]
    pub fn at(self, row: usize, col: usize) -> T {
        match self {
            Self::Entries(entries) => entries[(row, col)],
            Self::PerColumn(values) => values[col],
            Self::PerRow(values) => values[row],
        }
    }

    #[inline]
    pub(super) fn row_range(self, rows: Range<usize>) -> Self {
        match self {
            Self::Entries(entries) => Self::Entries(entries.row_range(rows)),
            Self::PerColumn(_) => self,
            Self::PerRow(values) => Self::PerRow(&values[rows]),
        }
    }
}

impl<'a, T> From<MatRef<'a, T>> for Operand<'a, T> {
    fn from(entries: MatRef<'a, T>) -> Self {
        Self::Entries(entries)
    }
}

/// An n × p array of coefficients that is often constant down each column, and then costs no
/// memory traffic.
pub(crate) struct Field<T = f64> {
    columns: Buffer<T>,
    entries: Matrix<T>,
    per_entry: bool,
}

impl<T: Scalar> Field<T> {
    pub fn new(memory: &mut Memory, rows: usize, cols: usize) -> Result<Self> {
        let (columns, entries) = (memory.buffer(cols, 1)?, memory.matrix(rows, cols)?);
        Ok(Self { columns, entries, per_entry: false })
    }

    pub fn set_columns(&mut self, mut value: impl FnMut(usize) -> f64) {
        self.per_entry = false;
        self.columns.iter_mut().enumerate().for_each(|(j, column)| *column = T::rounded(value(j)));
    }

    /// The entries, for the caller to fill.
    pub fn set_entries(&mut self) -> &mut Matrix<T> {
        self.per_entry = true;
        &mut self.entries
    }

    pub fn operand(&self) -> Operand<'_, T> {
        if self.per_entry { self.entries.view().into() } else { Operand::PerColumn(&self.columns) }
    }
}
