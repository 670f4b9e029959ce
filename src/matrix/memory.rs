//! Aligned storage, and the one place where set-up asks for it.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

use super::{Matrix, Scalar};
use crate::error::{Error, Result};

const CACHE_LINE: usize = 64;

/// The distance between columns of `rows` entries: whole cache lines, and never a multiple of
/// eight lines, under which a row's entries would crowd into a few cache sets.
#[inline]
pub(crate) fn column_stride<T>(rows: usize) -> usize {
    let per_line = CACHE_LINE / size_of::<T>();
    let lines = rows.div_ceil(per_line);
    (lines + usize::from(lines > 0 && lines.is_multiple_of(8))).saturating_mul(per_line)
}

/// Zeroed storage that starts on a cache line. Pages that are never written cost no memory.
#[derive(Default)]
pub(crate) struct Buffer<T> {
    storage: Vec<T>,
    start: usize,
    len: usize,
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..self.start + self.len]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..self.start + self.len]
    }
}

/// Hands out storage and adds up its size.
///
/// In a dry run it only adds up, and what it hands out must not be used. Asking for a
/// workspace's size therefore runs the very code that builds one.
#[derive(Default)]
pub(crate) struct Memory {
    bytes: usize,
    dry_run: bool,
}

impl Memory {
    pub fn dry_run() -> Self {
        Self { bytes: 0, dry_run: true }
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
        let padded = if len == 0 { 0 } else { len.saturating_add(CACHE_LINE / size_of::<T>()) };
        self.bytes = self.bytes.saturating_add(padded.saturating_mul(size_of::<T>()));
        if self.bytes > isize::MAX as usize {
            return Err(too_large());
        }
        if self.dry_run || len == 0 {
            return Ok(Buffer { storage: Vec::new(), start: 0, len: 0 });
        }
        let mut storage: Vec<T> = bytemuck::try_zeroed_vec(padded).map_err(|()| too_large())?;
        prefer_huge_pages(bytemuck::cast_slice_mut(&mut storage));
        let start = storage.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<T>();
        Ok(Buffer { storage, start, len })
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

/// Huge pages spare large buffers most of their page faults and TLB misses.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_huge_pages(bytes: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = bytes.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    if bytes.len() >= skipped + HUGE_PAGE {
        let pages = &mut bytes[skipped..];
        let len = pages.len() / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is ours, and this advice changes no contents. Its failure is harmless.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: &mut [u8]) {}
