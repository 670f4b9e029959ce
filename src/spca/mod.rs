//! Sparse PCA from data to results, in four stages that each use only those before them:
//! [`prepare`], [`start`], [`sparsity`] and [`result`]. [`fit`] and [`path`] call them in order.

mod builder;
mod checkpoint;
mod fit;
pub mod generate;
mod inspect;
mod path;
mod prepare;
mod result;
mod sparsity;
mod start;

pub use builder::SparsePca;
pub use path::PathPoint;
pub use prepare::{Normalize, Scale};
pub use result::{Explained, Fit, Gaps, Incomplete, Model, Warning, transform};
pub use sparsity::Grid;
pub use start::Start;
pub(crate) use start::varimax;
