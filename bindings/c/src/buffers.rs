//! The caller's memory: strided matrices, arrays and strings.

use std::ffi::{c_char, CStr};
use std::str::FromStr;

use amanpg::{Error, MatMut, MatRef, Scalar};

use crate::status::{invalid, Result};

/// Where a matrix's entries lie: (i, j) is at `entries[i * row_stride + j * col_stride]`. So a
/// row-major matrix is {rows, cols, cols, 1}, and a column-major one {rows, cols, 1, rows}.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct amanpg_layout {
    rows: usize,
    cols: usize,
    row_stride: usize,
    col_stride: usize,
}

impl amanpg_layout {
    /// # Safety
    /// `entries` is null, or has this layout and stays unwritten for `'a`.
    pub unsafe fn view<'a, T: Scalar>(self, entries: *const T) -> Result<MatRef<'a, T>> {
        require_usable(entries, "the matrix")?;
        let Self { rows, cols, row_stride, col_stride } = self;
        // SAFETY: it is aligned and not null, and the caller vouches for the rest.
        Ok(unsafe { MatRef::from_raw_parts(entries, rows, cols, row_stride, col_stride) }?)
    }

    /// Fails unless `out` can take a matrix of this shape.
    fn require_output(self, out: *mut f64, shape: (usize, usize)) -> Result<()> {
        require_usable(out, "the output")?;
        let Self { rows, cols, row_stride, col_stride } = self;
        if (rows, cols) != shape {
            let found = (rows, cols);
            return Err(Error::ShapeMismatch { what: "the output", expected: shape, found }.into());
        }
        // SAFETY: the view is dropped unread. Making it refuses strides that overlap or overflow.
        unsafe { MatMut::from_raw_parts(out, rows, cols, row_stride, col_stride) }?;
        Ok(())
    }

    /// # Safety
    /// `out` is null, or has this layout. It need not be initialised.
    pub unsafe fn fill(self, out: *mut f64, source: MatRef<'_>) -> Result<()> {
        self.require_output(out, source.shape())?;
        for j in 0..self.cols {
            for i in 0..self.rows {
                // SAFETY: the entry is inside the layout.
                unsafe { out.add(i * self.row_stride + j * self.col_stride).write(source[(i, j)]) }
            }
        }
        Ok(())
    }
}

fn require_usable<T>(pointer: *const T, name: &str) -> Result<()> {
    match pointer {
        _ if pointer.is_null() => Err(invalid(format!("{name} is null"))),
        _ if !pointer.is_aligned() => Err(invalid(format!("{name} is not aligned"))),
        _ => Ok(()),
    }
}

/// # Safety
/// `first` is null, or starts `length` values that stay unwritten for `'a`.
pub unsafe fn array<'a, T>(first: *const T, length: usize, name: &str) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    require_usable(first, name)?;
    if length > isize::MAX as usize / size_of::<T>() {
        return Err(Error::TooLarge { rows: length, columns: 1 }.into());
    }
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(first, length) })
}

/// # Safety
/// `out` is null, or has room for `length` values.
pub unsafe fn fill_array(out: *mut f64, length: usize, source: &[f64]) -> Result<()> {
    let layout = amanpg_layout { rows: length, cols: 1, row_stride: 1, col_stride: length };
    // SAFETY: that is the array's layout.
    unsafe { layout.fill(out, MatRef::col_major(source, source.len(), 1)?) }
}

/// # Safety
/// `name` is null, or a string.
pub unsafe fn choice<T: FromStr<Err = Error>>(name: *const c_char) -> Result<T> {
    require_usable(name, "the name")?;
    // SAFETY: it is not null.
    Ok(unsafe { CStr::from_ptr(name) }.to_string_lossy().parse()?)
}
