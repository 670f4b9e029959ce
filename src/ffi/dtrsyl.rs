//! The Lyapunov equation in Schur form.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, operand, status};
use crate::error::Result;
use crate::matrix::Matrix;

/// Overwrites C with the S for which TS + STᵀ = C, where T is quasi-triangular.
///
/// Fails if the equation is so close to singular that LAPACK had to perturb it.
pub(crate) fn solve_triangular_lyapunov(triangle: &Matrix, right_side: &mut Matrix) -> Result<()> {
    assert!(triangle.rows() == triangle.cols() && triangle.shape() == right_side.shape());
    let (t, _, ldt) = triangle.view().raw_parts();
    let (order, ldt) = (int(triangle.rows())?, int(ldt)?);
    let (c, ldc) = operand(right_side)?;
    let (plain, transposed, mut scale) = (b'N' as c_char, b'T' as c_char, 1.0);
    // SAFETY: both matrices are square of this order.
    let info = unsafe {
        lapacke_sys::LAPACKE_dtrsyl_work(
            COLUMN_MAJOR,
            plain,
            transposed,
            1,
            order,
            order,
            t,
            ldt,
            t,
            ldt,
            c,
            ldc,
            &mut scale,
        )
    };
    // To avoid overflow, LAPACK solves for `scale` times the right side.
    right_side.view_mut().update(|_, _, entry| entry / scale);
    status("dtrsyl", info)
}
