//! Solving from ndarray.
//!
//! ```
//! use amanpg::SparsePca;
//! use amanpg_embedding::from_ndarray::lend;
//! use ndarray::Array2;
//!
//! let a = Array2::from_shape_fn((40, 300), |(i, j)| ((i + 3) * j % 101) as f64);
//! let fit = SparsePca::new().components(3).lambda(1.0).fit(lend(a.view())?)?;
//! let x = Array2::from_shape_fn(fit.loadings.shape(), |place| fit.loadings[place]);
//! assert!((x.t().dot(&x) - Array2::<f64>::eye(3)).iter().all(|gap| gap.abs() < 1e-10));
//! # Ok::<(), amanpg::Error>(())
//! ```

use amanpg::{MatRef, Result, Scalar};
use ndarray::ArrayView2;

use crate::forwards;

/// The same entries as an amanpg view, in either order and with any slicing.
///
/// # Errors
/// If a stride is negative, or a side is past 2³¹ − 1.
#[allow(unsafe_code)]
pub fn lend<T: Scalar>(a: ArrayView2<'_, T>) -> Result<MatRef<'_, T>> {
    let (down, across) = (forwards(a.strides()[0])?, forwards(a.strides()[1])?);
    // SAFETY: these are the entries of a shared view that has the result's lifetime.
    unsafe { MatRef::from_raw_parts(a.as_ptr(), a.nrows(), a.ncols(), down, across) }
}
