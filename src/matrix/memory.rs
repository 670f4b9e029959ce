//! The one place where set-up asks for storage.

use std::ops::Range;

use bytemuck::Pod;

use super::buffer::{Buffer, CACHE_LINE, HUGE_PAGE, Region};
use super::{Matrix, Scalar};
use crate::error::{Error, Result};

/// The distance between columns of `rows` entries: whole cache lines, and never a multiple of
/// eight lines, under which a row's entries would crowd into a few cache sets.
#[inline]
pub(crate) fn column_stride<T>(rows: usize) -> usize {
    let per_line = CACHE_LINE / size_of::<T>();
    let lines = rows.div_ceil(per_line);
    (lines + usize::from(lines > 0 && lines.is_multiple_of(8))).saturating_mul(per_line)
}

/// The sizes in bytes that a pooled [`Memory`] packs into shared huge pages. Smaller problems are
/// not worth one, and larger arrays fill their own.
const POOLED: Range<usize> = 32 << 10..2 * HUGE_PAGE;

/// Hands out storage and adds up its size.
///
/// In a dry run it only adds up, and what it hands out must not be used. Asking for a
/// workspace's size therefore runs the very code that builds one.
#[derive(Default)]
pub(crate) struct Memory {
    bytes: usize,
    dry_run: bool,
    is_pooled: bool,
    pool: Option<Region>,
}

impl Memory {
    pub fn dry_run() -> Self {
        Self { dry_run: true, ..Self::default() }
    }

    /// For a solver's many arrays, whose page faults would otherwise be a third of a short solve.
    pub fn pooled() -> Self {
        Self { is_pooled: true, ..Self::default() }
    }

    pub fn is_dry_run(&self) -> bool {
        self.dry_run
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Room for `rows` × `columns` entries.
    pub fn buffer<T: Pod>(&mut self, rows: usize, columns: usize) -> Result<Buffer<T>> {
        let too_large = || Error::TooLarge { rows, columns };
        let len = rows.checked_mul(columns).ok_or_else(too_large)?;
        let bytes = len.saturating_mul(size_of::<T>());
        self.bytes =
            self.bytes.saturating_add(bytes).saturating_add(if len > 0 { CACHE_LINE } else { 0 });
        if self.bytes > isize::MAX as usize {
            return Err(too_large());
        }
        let buffer = if self.dry_run || len == 0 {
            Some(Buffer::default())
        } else if self.is_pooled && POOLED.contains(&bytes) {
            let from_pool = self.pool.as_mut().and_then(|pool| pool.cut(len));
            from_pool.or_else(|| self.pool.insert(Region::new(2 * POOLED.end, HUGE_PAGE)?).cut(len))
        } else {
            Region::new(bytes, CACHE_LINE).and_then(|mut region| region.cut(len))
        };
        buffer.ok_or_else(too_large)
    }

    pub fn vector(&mut self, len: usize) -> Result<Buffer<f64>> {
        self.buffer(len, 1)
    }

    pub fn matrix<T: Scalar>(&mut self, rows: usize, cols: usize) -> Result<Matrix<T>> {
        let too_large = Error::TooLarge { rows, columns: cols };
        if rows.max(cols) > i32::MAX as usize {
            return Err(too_large);
        }
        let entries = self.buffer(column_stride::<T>(rows), cols).map_err(|_| too_large)?;
        Ok(Matrix::over(entries, rows, cols))
    }
}
