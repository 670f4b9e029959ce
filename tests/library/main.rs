//! The library, through its public API.

mod conversions;
mod custom_objective;
mod kernels;
mod model;
mod select;
mod spca;
mod support;
