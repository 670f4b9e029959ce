//! Solving from faer.
//!
//! ```
//! use amanpg::SparsePca;
//! use amanpg_embedding::from_faer::lend;
//! use faer::Mat;
//!
//! let a = Mat::from_fn(40, 300, |i, j| ((i + 3) * j % 101) as f64);
//! let fit = SparsePca::new().components(3).lambda(1.0).fit(lend(a.as_ref())?)?;
//! let x = Mat::from_fn(300, 3, |i, j| fit.loadings[(i, j)]);
//! assert!(x.col_iter().all(|col| (col.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 1e-10));
//! # Ok::<(), amanpg::Error>(())
//! ```

use amanpg::{MatRef, Result, Scalar};

use crate::forwards;

/// The same entries as an amanpg view. faer pads its columns with memory that may be
/// uninitialised, so no slice can cover them.
///
/// # Errors
/// If a stride is negative, or a side is past 2³¹ − 1.
#[allow(unsafe_code)]
pub fn lend<T: Scalar>(a: faer::MatRef<'_, T>) -> Result<MatRef<'_, T>> {
    let (down, across) = (forwards(a.row_stride())?, forwards(a.col_stride())?);
    // SAFETY: these are the entries of a shared view that has the result's lifetime.
    unsafe { MatRef::from_raw_parts(a.as_ptr(), a.nrows(), a.ncols(), down, across) }
}
