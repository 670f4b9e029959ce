//! From options and a file to a library call, watched while it runs.

mod blas_threads;
mod interrupt;
mod options;
mod problem;
mod watcher;

pub use blas_threads::set_blas_threads;
pub use options::SolveOptions;
pub use problem::Problem;
pub use watcher::Watcher;
