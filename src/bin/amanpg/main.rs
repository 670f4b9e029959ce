//! The `amanpg` command: it reads files, calls the library, and writes and prints the results.

mod commands;
mod disk;
mod input;
mod report;
mod results;
mod solve;
mod terminal;
mod text;

use std::process::ExitCode;

use clap::Parser;

use commands::{Command, Ending, WrongUsage};

/// Sparse PCA with exactly orthonormal loadings
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 converged, 1 bad input or a failure, 2 wrong usage, \
                  3 stopped early with results written."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(Ending::Complete) => ExitCode::SUCCESS,
        Ok(Ending::Early) => ExitCode::from(3),
        Err(error) => {
            terminal::tell("error", &[format!("{error:#}")]);
            ExitCode::from(if error.is::<WrongUsage>() { 2 } else { 1 })
        }
    }
}
