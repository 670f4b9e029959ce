//! The kernels of a `Workspace`, and the views that they take.

mod bad_input;
pub mod flops;
mod geometry;
mod newton;
mod products;
mod psi;
mod sparse_views;
mod threads;
mod views;
