//! Lends the matrices of three other crates to amanpg. Nothing is copied: each function wraps an
//! address and two strides.

pub mod from_faer;
pub mod from_nalgebra;
pub mod from_ndarray;

/// amanpg takes no negative strides.
fn forwards(stride: isize) -> amanpg::Result<usize> {
    usize::try_from(stride).map_err(|_| amanpg::Error::Unsupported {
        what: "a view",
        reason: "of a matrix with reversed rows or columns",
    })
}
