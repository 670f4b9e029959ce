//! Views of the caller's data.

use std::mem::MaybeUninit;

use amanpg::{Data, SparseRef};

use crate::buffers::{amanpg_layout, array};
use crate::status::{amanpg_status, create, Result};

/// A view of data with a sample in each row. Nothing is copied, so the buffers must outlive it, and
/// must not change while it lives.
pub struct amanpg_data(pub Data<'static>);

/// Views a dense matrix.
#[no_mangle]
pub unsafe extern "C" fn amanpg_data_dense(
    entries: *const f64,
    layout: amanpg_layout,
    data: Option<&mut MaybeUninit<Option<Box<amanpg_data>>>>,
) -> amanpg_status {
    // SAFETY: the caller keeps the buffer as long as the handle.
    create(data, || Ok(amanpg_data(unsafe { layout.view(entries) }?.into())))
}

/// Views a dense matrix in single precision.
#[no_mangle]
pub unsafe extern "C" fn amanpg_data_dense_float(
    entries: *const f32,
    layout: amanpg_layout,
    data: Option<&mut MaybeUninit<Option<Box<amanpg_data>>>>,
) -> amanpg_status {
    // SAFETY: the caller keeps the buffer as long as the handle.
    create(data, || Ok(amanpg_data(unsafe { layout.view(entries) }?.into())))
}

/// Views a matrix of compressed rows. Row i has `values[offsets[i]]` up to `values[offsets[i + 1]]`,
/// in the columns that `indices` has at the same places, which must increase.
#[no_mangle]
pub unsafe extern "C" fn amanpg_data_csr(
    rows: usize,
    cols: usize,
    offsets: *const i32,
    indices: *const i32,
    values: *const f64,
    data: Option<&mut MaybeUninit<Option<Box<amanpg_data>>>>,
) -> amanpg_status {
    // SAFETY: the caller keeps the buffers as long as the handle.
    let view = || unsafe { by_rows((rows, cols), offsets, indices, values) };
    create(data, || Ok(amanpg_data(view()?.into())))
}

/// The same for a matrix of compressed columns.
#[no_mangle]
pub unsafe extern "C" fn amanpg_data_csc(
    rows: usize,
    cols: usize,
    offsets: *const i32,
    indices: *const i32,
    values: *const f64,
    data: Option<&mut MaybeUninit<Option<Box<amanpg_data>>>>,
) -> amanpg_status {
    // SAFETY: the caller keeps the buffers as long as the handle.
    let view = || unsafe { by_rows((cols, rows), offsets, indices, values) };
    create(data, || Ok(amanpg_data(view()?.transpose().into())))
}

/// # Safety
/// There is an offset more than there are rows, and the last counts the indices and the values.
unsafe fn by_rows<'a>(
    (rows, cols): (usize, usize),
    offsets: *const i32,
    indices: *const i32,
    values: *const f64,
) -> Result<SparseRef<'a>> {
    // SAFETY: these are the lengths that the caller vouches for. A negative one is refused below.
    let (offsets, indices, values) = unsafe {
        let offsets = array(offsets, rows.saturating_add(1), "offsets")?;
        let stored = usize::try_from(offsets[rows]).unwrap_or(0);
        (offsets, array(indices, stored, "indices")?, array(values, stored, "values")?)
    };
    Ok(SparseRef::compressed_rows(rows, cols, offsets, indices, values)?)
}

/// Releases the view, and not the buffers.
#[no_mangle]
pub extern "C" fn amanpg_data_free(data: Option<Box<amanpg_data>>) {
    drop(data);
}
