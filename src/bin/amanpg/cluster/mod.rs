//! The processes that run one command together. Unless a launcher started several ranks of a build
//! with the `mpi` feature, there is just this one, and everything here is trivial.
//!
//! Every rank runs the whole command on its own variables, and only the leader prints and writes.
//! A rank may return an error at any point: see `Job::agree` for why the others never wait for it.

mod copies;
#[cfg(feature = "mpi")]
mod cores;
#[cfg(feature = "mpi")]
mod exchange;
#[cfg(feature = "mpi")]
mod job;

use std::path::Path;

use amanpg::{Execution, Fit};
use anyhow::Result;

use crate::input::{self, Dataset, InputOptions};
#[cfg(feature = "mpi")]
pub use job::Job;

/// Runs `command`, which returns an exit status, and returns the leader's.
pub fn launch(command: fn() -> u8) -> u8 {
    #[cfg(feature = "mpi")]
    if Job::is_launched() {
        return Job::run(command);
    }
    command()
}

/// Fails if a launcher started several processes that know nothing of each other.
pub fn refuse_copies() -> Result<()> {
    #[cfg(feature = "mpi")]
    if Job::current().is_some() {
        return Ok(());
    }
    copies::refuse()
}

/// Whether this is the process that prints and writes.
pub fn is_leader() -> bool {
    #[cfg(feature = "mpi")]
    if let Some(job) = Job::current() {
        return job.rank == 0;
    }
    true
}

/// The threads that this process can run without taking cores from another.
pub fn cores() -> usize {
    #[cfg(feature = "mpi")]
    if let Some(job) = Job::current() {
        return job.cores;
    }
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Makes a failure in any process a failure in all.
pub fn agree<T>(outcome: Result<T>) -> Result<T> {
    #[cfg(feature = "mpi")]
    if let Some(job) = Job::current() {
        return job.agree(outcome);
    }
    outcome
}

/// Reads this process's share of the variables.
pub fn read(path: &Path, options: &InputOptions) -> Result<Dataset> {
    #[cfg(feature = "mpi")]
    if let Some(job) = Job::current() {
        return job.read(path, options);
    }
    input::read(path, options)
}

/// Makes a library call in all processes. The inner error is the call's own.
pub fn solve<T>(
    execution: Execution,
    call: impl FnOnce(Execution) -> amanpg::Result<T>,
) -> Result<amanpg::Result<T>> {
    #[cfg(feature = "mpi")]
    if let Some(job) = Job::current() {
        return job.solve(execution, call);
    }
    Ok(call(execution))
}

/// Gives the leader's fit the entries of all variables.
pub fn gather(fit: Fit) -> Result<Fit> {
    #[cfg(feature = "mpi")]
    if let Some(job) = Job::current() {
        return job.gather(fit);
    }
    Ok(fit)
}
