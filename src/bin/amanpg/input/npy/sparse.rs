//! A sparse matrix from the arrays `indptr`, `indices` and `data`, as SciPy, AnnData and Cell
//! Ranger all store it.

use anyhow::{Context, Result, bail, ensure};

use super::Array;
use crate::input::dataset::{Dataset, Gaps};
use crate::input::limits;
use crate::input::storage::{Pattern, Storage, Values};

/// Whole numbers up to this are kept in single precision, in which they differ by far more than
/// its rounding.
const MAX_SMALL_COUNT: f32 = 65536.0;

/// Reads the matrix from the arrays that `open` gives by name, one after another.
pub fn read(
    shape: &[u64],
    lanes_are_rows: bool,
    mut open: impl FnMut(&str) -> Result<Array<'static>>,
) -> Result<Dataset> {
    let (rows, cols) = check_shape(shape)?;
    let indices = open("indices")?;
    limits::check_sparse(rows, cols, indices.len as u64, 8)?;
    let indices = read_indices(indices).context("indices")?;
    let offsets = open("indptr")?.collect(|offset| offset as usize).context("indptr")?;
    let data = open("data")?;
    ensure!(data.len == indices.len(), "data and indices differ in length, so it is damaged");
    let gaps = if data.element.is_float() { Gaps::Unknown } else { Gaps::None };
    let values: Values = if data.element.is_float() {
        data.values()?
    } else {
        let counts = Some(data.collect(|count| count as f32)?);
        let is_small = |count: &f32| count.abs() <= MAX_SMALL_COUNT;
        match counts.filter(|counts| counts.iter().fold(true, |all, count| all & is_small(count))) {
            Some(counts) => counts.into(),
            None => open("data")?.values()?,
        }
    };
    let (pattern, mut notices) = (Pattern { offsets, indices }, Vec::new());
    let storage = Storage::sparse((rows, cols), lanes_are_rows, pattern, values, &mut notices)?;
    Ok(Dataset::new(storage, gaps, notices))
}

pub fn check_shape(shape: &[u64]) -> Result<(usize, usize)> {
    match *shape {
        [rows, cols] => limits::check_shape(rows, cols),
        _ => bail!("it has {} dimensions, and a matrix has 2", shape.len()),
    }
}

/// A negative index becomes one that lies outside any matrix.
pub fn read_indices(mut array: Array) -> Result<Vec<u32>> {
    if !array.element.is_native_index() {
        return array.collect(|index| if index >= 0.0 { index as u32 } else { u32::MAX });
    }
    let (mut indices, mut chunk) = (limits::reserve(array.len)?, Vec::new());
    while indices.len() < array.len {
        array.next_chunk(&mut chunk)?;
        indices.extend(chunk.as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes)));
    }
    Ok(indices)
}
