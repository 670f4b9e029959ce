//! The pivoted Cholesky factorisation of a semidefinite matrix. For set-up: it allocates.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, operand, require_finite, status};
use crate::error::Result;
use crate::matrix::Matrix;

/// An R with a row for each pivot over `floor`, such that RᵀR is the matrix if that is semidefinite.
pub(crate) fn semidefinite_root(mut matrix: Matrix, floor: f64) -> Result<Matrix> {
    let size = matrix.rows();
    assert_eq!(size, matrix.cols());
    require_finite(matrix.view())?;
    let (mut pivots, mut work, mut rank) = (vec![0; size], vec![0.0; 2 * size], 0);
    let (order, (a, lda)) = (int(size)?, operand(&mut matrix)?);
    // SAFETY: the arrays have the sizes that LAPACK documents for this order.
    let info = unsafe {
        lapacke_sys::LAPACKE_dpstrf_work(
            COLUMN_MAJOR,
            b'U' as c_char,
            order,
            a,
            lda,
            pivots.as_mut_ptr(),
            &mut rank,
            floor,
            work.as_mut_ptr(),
        )
    };
    // A positive `info` only says that the rank is not full.
    status("dpstrf", info.min(0))?;
    let mut root = Matrix::zeros(rank as usize, size)?;
    for (j, &pivot) in pivots.iter().enumerate() {
        let filled = root.rows().min(j + 1);
        root.col_mut(pivot as usize - 1)[..filled].copy_from_slice(&matrix.col(j)[..filled]);
    }
    Ok(root)
}
