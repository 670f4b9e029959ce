//! The library, through its public API.

mod conversions;
mod custom_objective;
mod kernels;
mod model;
mod released_api;
mod select;
mod solver;
mod spca;
mod support;
