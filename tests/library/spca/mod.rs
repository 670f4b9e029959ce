//! Sparse PCA, from data to results.

mod awkward_data;
mod bad_input;
mod concurrency;
mod data_forms;
mod flops;
mod real_data;
mod results;
mod solver;
mod start;
mod transform;
