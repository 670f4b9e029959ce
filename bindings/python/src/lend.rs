//! Views of NumPy's and SciPy's memory, through the buffer protocol.
//!
//! A buffer that is held cannot be freed or resized. As with any NumPy routine that releases the
//! GIL, it is for the caller not to write to it from another thread meanwhile.

use amanpg::{MatRef, Scalar, SparseIndex, SparseRef};
use amanpg_shared::Input;
use pyo3::buffer::{Element, PyBuffer, PyUntypedBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::exception;

pub enum Lent {
    Dense(PyUntypedBuffer),
    Sparse(Sparse),
}

pub struct Sparse {
    is_by_rows: bool,
    shape: (usize, usize),
    offsets: PyUntypedBuffer,
    indices: PyUntypedBuffer,
    values: PyUntypedBuffer,
}

impl Lent {
    pub fn new(data: &Bound<'_, PyAny>) -> PyResult<Self> {
        let Ok(parts) = data.cast::<PyTuple>() else {
            return PyUntypedBuffer::get(data).map(Self::Dense);
        };
        let buffer = |place| PyUntypedBuffer::get(&parts.get_item(place)?);
        Ok(Self::Sparse(Sparse {
            is_by_rows: parts.get_item(0)?.extract()?,
            shape: parts.get_item(1)?.extract()?,
            offsets: buffer(2)?,
            indices: buffer(3)?,
            values: buffer(4)?,
        }))
    }

    pub fn input(&self) -> PyResult<Input<'_>> {
        match self {
            Self::Dense(entries) if is_narrow(entries) => {
                Ok(Input::Other(matrix::<f32>(entries.as_typed()?)?.into()))
            }
            Self::Dense(entries) => Ok(Input::Double(matrix(entries.as_typed()?)?)),
            Self::Sparse(sparse) => match (is_narrow(&sparse.indices), is_narrow(&sparse.values)) {
                (true, true) => sparse.input::<i32, f32>(),
                (true, false) => sparse.input::<i32, f64>(),
                (false, true) => sparse.input::<i64, f32>(),
                (false, false) => sparse.input::<i64, f64>(),
            },
        }
    }
}

impl Sparse {
    fn input<I: SparseIndex + Element, T: Scalar + Element>(&self) -> PyResult<Input<'_>> {
        let (offsets, indices) = (slice::<I>(&self.offsets)?, slice::<I>(&self.indices)?);
        let view = if self.is_by_rows {
            SparseRef::compressed_rows
        } else {
            SparseRef::compressed_columns
        };
        let view = view(self.shape.0, self.shape.1, offsets, indices, slice::<T>(&self.values)?);
        Ok(Input::Other(view.map_err(exception)?.into()))
    }
}

fn is_narrow(buffer: &PyUntypedBuffer) -> bool {
    buffer.item_size() == 4
}

pub fn slice<T: Element>(buffer: &PyUntypedBuffer) -> PyResult<&[T]> {
    if buffer.item_count() == 0 {
        return Ok(&[]);
    }
    let entries = buffer.as_typed::<T>()?.as_slice_ptr();
    let entries = entries.ok_or_else(|| PyValueError::new_err("the array must be contiguous"))?;
    // SAFETY: PyO3 checked the type and the alignment, and the borrow keeps the buffer held.
    Ok(unsafe { entries.as_ref() })
}

pub fn matrix<T: Scalar + Element>(buffer: &PyBuffer<T>) -> PyResult<MatRef<'_, T>> {
    let invalid = || PyValueError::new_err("the array must be an aligned matrix, and not reversed");
    let (&[rows, cols], &[down, across]) = (buffer.shape(), buffer.strides()) else {
        return Err(invalid());
    };
    // The stride of a side of one is arbitrary.
    let stride = |side: usize, bytes: isize| match usize::try_from(bytes) {
        _ if side <= 1 => Ok(1),
        Ok(bytes) if bytes.is_multiple_of(size_of::<T>()) => Ok(bytes / size_of::<T>()),
        _ => Err(invalid()),
    };
    let (down, across) = (stride(rows, down)?, stride(cols, across)?);
    // SAFETY: PyO3 checked the type and the first entry's alignment, the shape and strides are the
    // buffer's own, and the borrow keeps it held.
    unsafe { MatRef::from_raw_parts(buffer.buf_ptr().cast(), rows, cols, down, across) }
        .map_err(exception)
}
