//! The kernels that read the data matrix.

mod gram;
mod mirror;
mod moments;
mod products;
mod sparse;
mod stored;
mod transposed;

pub(crate) use mirror::{Increment, Mirror};
pub(crate) use moments::Moments;
pub(crate) use products::Products;
pub(crate) use stored::{Affine, Side, Stored};

/// Rows of the long side per block: in double precision, about a page of each row of a wide matrix.
const BLOCK_ROWS: usize = 480;
