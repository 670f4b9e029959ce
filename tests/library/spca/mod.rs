//! Sparse PCA, from data to results.

mod auto;
mod awkward_data;
mod bad_input;
mod concurrency;
mod data_forms;
mod flops;
mod gpower;
mod linear_map;
mod method_flops;
mod minima;
mod nonzeros;
mod nonzeros_search;
mod path;
mod real_data;
mod real_nonzeros;
mod real_sparsity;
mod results;
mod soc;
mod solver;
mod sparsity_target;
mod start;
mod transform;
