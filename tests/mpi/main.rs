//! Real `mpirun` jobs on this machine, against the answers of one process. They need Open MPI.

#![cfg(all(feature = "mpi", feature = "cli"))]

mod bad_input;
mod library;
mod nonzeros;
mod reading;
mod real_data;
mod results;
mod solving;
mod sparse;
mod stopping;
mod support;
