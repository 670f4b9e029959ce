//! The library, through its public API.

mod custom_objective;
mod kernels;
mod spca;
mod support;
