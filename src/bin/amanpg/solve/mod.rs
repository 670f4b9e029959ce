//! From options and a file to a library call, watched while it runs.

mod blas_threads;
mod interrupt;
mod options;
mod problem;
mod selection;
mod solver;
mod watcher;
mod wording;

pub use blas_threads::set_blas_threads;
pub use options::{Count, ProblemOptions};
pub use problem::Problem;
pub use solver::SolverOptions;
pub use watcher::Watcher;
pub use wording::translate;
