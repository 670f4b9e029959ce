//! Solving from nalgebra.
//!
//! ```
//! use amanpg::SparsePca;
//! use amanpg_embedding::from_nalgebra::lend;
//! use nalgebra::DMatrix;
//!
//! let a = DMatrix::from_fn(40, 300, |i, j| ((i + 3) * j % 101) as f64);
//! let fit = SparsePca::new().components(3).lambda(1.0).fit(lend(&a)?)?;
//! let x = DMatrix::from_fn(300, 3, |i, j| fit.loadings[(i, j)]);
//! assert!(x.is_orthogonal(1e-10));
//! # Ok::<(), amanpg::Error>(())
//! ```

use amanpg::{MatRef, Result, Scalar};
use nalgebra::{Dim, Matrix, RawStorage};

/// The same entries as an amanpg view, from an owned matrix or any view of one.
///
/// # Errors
/// If a side is past 2³¹ − 1.
#[allow(unsafe_code)]
pub fn lend<T: Scalar, R: Dim, C: Dim>(
    a: &Matrix<T, R, C, impl RawStorage<T, R, C>>,
) -> Result<MatRef<'_, T>> {
    let (down, across) = a.strides();
    // SAFETY: these are the entries of a matrix that is borrowed for the result's lifetime.
    unsafe { MatRef::from_raw_parts(a.as_ptr(), a.nrows(), a.ncols(), down, across) }
}
