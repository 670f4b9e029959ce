//! One file per subcommand, and the options and the account of a fit that they share.

mod describe;
mod fit;
mod generate;
mod output;
mod path;
mod profile;
mod sparsity;
mod transform;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find sparse components of a data set
    Fit(fit::Options),
    /// Sweep over λ, to see what sparsity costs in variance
    Path(path::Options),
    /// Score new samples with the result of a fit
    Transform(transform::Options),
    /// Write seeded test data, as in the paper
    Generate(generate::Options),
    /// Fit, and show each operation's speed beside the machine's limits
    Profile(fit::Options),
}

/// How a command that produced its result ended.
pub enum Ending {
    Complete,
    /// Before convergence.
    Early,
}

/// Options that contradict each other in a way that the parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongUsage(pub String);

impl Command {
    pub fn run(&self) -> Result<Ending> {
        match self {
            #[cfg(feature = "mpi")]
            Self::Transform(_) | Self::Generate(_) if crate::cluster::Job::current().is_some() => {
                let name =
                    if matches!(self, Self::Transform(_)) { "transform" } else { "generate" };
                Err(WrongUsage(format!(
                    "{name} is not available across ranks; run it without mpirun"
                ))
                .into())
            }
            Self::Fit(options) => fit::run(options),
            Self::Path(options) => path::run(options),
            Self::Transform(options) => transform::run(options),
            Self::Generate(options) => generate::run(options),
            Self::Profile(options) => profile::run(options),
        }
    }
}
