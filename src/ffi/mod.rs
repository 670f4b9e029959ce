//! One checked wrapper per BLAS or LAPACK routine; the only place that calls them.
//!
//! The LAPACK wrappers use the column-major `_work` routines, the only ones that do not allocate.
#![allow(unsafe_code)]

mod dgees;
mod dgemm;
mod dgesvd;
mod dpptrf;
mod dpstrf;
mod dsyevr;
mod dtrsyl;

pub(crate) use dgees::Schur;
pub(crate) use dgemm::dgemm;
pub(crate) use dgesvd::Svd;
pub(crate) use dpptrf::{PackedCholesky, packed_index};
pub(crate) use dpstrf::semidefinite_root;
pub(crate) use dsyevr::leading_eigenpairs;
pub(crate) use dtrsyl::solve_triangular_lyapunov;

use crate::error::{Error, Result};
use crate::matrix::{MatRef, Matrix};

// A provider crate is linked only if it is named.
#[cfg(feature = "openblas")]
use {blas_src as _, lapack_src as _};

const COLUMN_MAJOR: i32 = 102;

fn int(size: usize) -> Result<i32> {
    i32::try_from(size).map_err(|_| Error::TooLarge { rows: size, columns: 1 })
}

/// A matrix as LAPACK takes it: its address and leading dimension.
fn operand(matrix: &mut Matrix) -> Result<(*mut f64, i32)> {
    let (first, _, stride) = matrix.view_mut().raw_parts();
    Ok((first, int(stride.max(1))?))
}

/// LAPACK can loop for ever on input that is not finite.
fn require_finite(matrix: MatRef<'_>) -> Result<()> {
    matrix.require_finite("").map_err(|_| Error::Overflow { what: "a product of the inputs" })
}

fn status(routine: &'static str, info: i32) -> Result<()> {
    if info == 0 { Ok(()) } else { Err(Error::Lapack { routine, info }) }
}
