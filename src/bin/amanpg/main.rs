//! The `amanpg` command: it reads files, calls the library, and writes and prints the results.

mod cluster;
mod commands;
mod disk;
mod grouping;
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
                  3 stopped early with results written, 130 interrupted before there were any."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    return_large_arrays();
    cluster::launch(run).into()
}

/// Left alone, glibc keeps freed arrays of up to 32 MB, and touches every page when it reuses one.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
fn return_large_arrays() {
    // SAFETY: these only tune the allocator, and no other thread of ours runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 8 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 16 << 20);
    }
}

/// Returns the exit status.
fn run() -> u8 {
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(message) => {
            // Nobody is left to tell if this fails.
            let _ = cluster::is_leader().then(|| message.print());
            return message.exit_code() as u8;
        }
    };
    match cluster::agree(cluster::refuse_copies().and_then(|()| command.run())) {
        Ok(Ending::Complete) => 0,
        Ok(Ending::Early) => 3,
        Err(error) => {
            terminal::error(format!("{error:#}"));
            match error.downcast_ref() {
                Some(amanpg::Error::Interrupted) => 130,
                _ if error.is::<WrongUsage>() => 2,
                _ => 1,
            }
        }
    }
}
