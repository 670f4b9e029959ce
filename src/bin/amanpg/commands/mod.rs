//! One file per subcommand, and the options and the account of a fit that they share.

mod describe;
mod fit;
mod gaps;
mod generate;
mod output;
mod path;
mod profile;
mod save;
mod sparsity;
mod transform;
mod tune;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find sparse components of a data set
    Fit(fit::Options),
    /// Sweep over λ, to see what sparsity costs in variance
    Path(path::Options),
    /// Choose the non-zeros of each component by cross-validation
    Tune(tune::Options),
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
        #[cfg(feature = "mpi")]
        if let Some(name) =
            self.needs_one_process().filter(|_| crate::cluster::Job::current().is_some())
        {
            let message = format!("{name} is not available across ranks; run it without mpirun");
            return Err(WrongUsage(message).into());
        }
        match self {
            Self::Fit(options) => fit::run(options),
            Self::Path(options) => path::run(options),
            Self::Tune(options) => tune::run(options),
            Self::Transform(options) => transform::run(options),
            Self::Generate(options) => generate::run(options),
            Self::Profile(options) => profile::run(options),
        }
    }

    /// What stands in the way of running across ranks.
    #[cfg(feature = "mpi")]
    fn needs_one_process(&self) -> Option<&'static str> {
        match self {
            Self::Fit(options) | Self::Profile(options) => options.stability.map(|_| "--stability"),
            Self::Path(_) => None,
            Self::Tune(_) => Some("tune"),
            Self::Transform(_) => Some("transform"),
            Self::Generate(_) => Some("generate"),
        }
    }
}
