//! The library, through its public API.

mod kernels;
mod spca;
mod support;
