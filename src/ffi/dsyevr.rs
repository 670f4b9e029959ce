//! The leading eigenpairs of a symmetric matrix. For set-up: it allocates.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, operand, require_finite, status};
use crate::error::{Error, Result};
use crate::matrix::Matrix;

/// The `count` largest eigenvalues, in decreasing order, and their vectors.
///
/// Only the lower triangle is used.
pub(crate) fn leading_eigenpairs(matrix: Matrix, count: usize) -> Result<(Vec<f64>, Matrix)> {
    let size = matrix.rows();
    assert!(size == matrix.cols() && count <= size);
    require_finite(matrix.view())?;
    if count == 0 {
        return Ok((Vec::new(), Matrix::zeros(size, 0)?));
    }
    // Where eigenvalues tie, bisection by index can find another number of them, and inverse
    // iteration can fail. All of them are found by another algorithm, which has neither fault.
    let (values, vectors) = match largest(Matrix::from_view(matrix.view())?, count) {
        Err(Error::Lapack { .. }) => largest(matrix, size)?,
        found => found?,
    };
    let last = values.len() - 1;
    let vectors = Matrix::from_fn(size, count, |i, j| vectors[(i, last - j)])?;
    Ok((values.into_iter().rev().take(count).collect(), vectors))
}

/// The `count` largest, in increasing order.
fn largest(mut matrix: Matrix, count: usize) -> Result<(Vec<f64>, Matrix)> {
    let size = matrix.rows();
    // Room for as many as it may find. What it leaves untouched takes no memory.
    let mut vectors = Matrix::zeros(size, size)?;
    let (mut values, mut support) = (vec![0.0; size], vec![0; 2 * size]);
    // 26 entries per row are required; the rest lets LAPACK use its blocked code.
    let (mut work, mut integer_work) = (vec![0.0; 70 * size], vec![0; 10 * size]);
    let (lwork, liwork) = (int(work.len())?, int(integer_work.len())?);
    let (order, first, mut found) = (int(size)?, int(size - count + 1)?, 0);
    let (a, lda) = operand(&mut matrix)?;
    let (z, ldz) = operand(&mut vectors)?;
    let [with_vectors, by_index, lower] = [b'V', b'I', b'L'].map(|letter| letter as c_char);
    // SAFETY: the arrays have the sizes that LAPACK documents for all the vectors of this order.
    let info = unsafe {
        lapacke_sys::LAPACKE_dsyevr_work(
            COLUMN_MAJOR,
            with_vectors,
            by_index,
            lower,
            order,
            a,
            lda,
            0.0,
            0.0,
            first,
            order,
            0.0,
            &mut found,
            values.as_mut_ptr(),
            z,
            ldz,
            support.as_mut_ptr(),
            work.as_mut_ptr(),
            lwork,
            integer_work.as_mut_ptr(),
            liwork,
        )
    };
    status("dsyevr", info)?;
    if found != int(count)? {
        return Err(Error::Lapack { routine: "dsyevr", info: found });
    }
    values.truncate(count);
    Ok((values, vectors))
}
