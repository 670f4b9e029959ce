//! Sparse PCA from data to results: standardise, start, solve, and report.

mod block_iteration;
mod bracket;
mod cardinality;
mod collapse;
mod fit;
mod forecast;
mod form;
pub mod generate;
mod model;
mod path;
mod pca;
mod prepared;
mod search;
mod standardise;
mod transform;
mod variance;
mod warning;

pub use fit::Fit;
pub use model::SparsePca;
pub use path::{Grid, PathPoint};
pub use standardise::Scale;
pub use transform::transform;
pub use warning::Warning;
