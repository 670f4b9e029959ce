//! The kernels that read the data matrix.

mod entries;
mod gram;
mod implicit;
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

use super::tuned::{STREAMED_COLUMNS, Source};

/// Rows of the long side per block: in double precision, about a page of each row of a wide matrix.
const BLOCK_ROWS: usize = 480;

/// Rows per block for dense products of `width` columns. Those that stream need longer runs.
fn block_rows((long, short): (usize, usize), width: usize) -> usize {
    let source = Source::of(long.saturating_mul(short).saturating_mul(size_of::<f64>()));
    if source == Source::Memory && width <= STREAMED_COLUMNS { 4 * BLOCK_ROWS } else { BLOCK_ROWS }
}
