//! Ctrl-C: the first asks the solver to stop, and a later one ends the program.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::terminal;

/// `timeout` and job schedulers deliver one request as several signals.
const ECHO: Duration = Duration::from_secs(1);
/// What a shell reports for a program that Ctrl-C ended.
const KILLED_BY_SIGINT: i32 = 130;

static REQUESTED_AT: OnceLock<Instant> = OnceLock::new();

/// Starts to catch Ctrl-C. Until now there was nothing worth saving.
pub fn catch() {
    let installed = ctrlc::set_handler(|| match REQUESTED_AT.get() {
        None => {
            REQUESTED_AT.get_or_init(Instant::now);
            terminal::note("Stopping with the best result so far; Ctrl-C again quits without it.");
        }
        Some(first) if first.elapsed() > ECHO => std::process::exit(KILLED_BY_SIGINT),
        Some(_) => {}
    });
    if let Err(error) = installed {
        terminal::warning(format!("Ctrl-C will not save the result: {error}"));
    }
}

/// Whether the user has asked to stop.
pub fn requested() -> bool {
    REQUESTED_AT.get().is_some()
}
