//! What the user sees: results on standard output, everything else on standard error.

mod progress;
mod summary;
mod table;
mod tuning;

pub use progress::Spinner;
pub use summary::{write_fit, write_profile, write_sweep};
pub use tuning::write_tuning;

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result};

use crate::disk::Content;

static IS_MUTE: AtomicBool = AtomicBool::new(false);

/// From now on this process shows nothing, as another speaks for it.
#[cfg(feature = "mpi")]
pub fn mute() {
    IS_MUTE.store(true, Relaxed);
}

fn is_mute() -> bool {
    IS_MUTE.load(Relaxed)
}

/// Writes to standard output. A reader that has left, as `head` does, is no error.
pub fn print(content: Content) -> Result<()> {
    if is_mute() {
        return Ok(());
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub fn note(message: impl Display) {
    tell("note", message);
}

pub fn warning(message: impl Display) {
    tell("warning", message);
}

pub fn error(message: impl Display) {
    tell("error", message);
}

fn tell(kind: &str, message: impl Display) {
    if is_mute() {
        return;
    }
    // Messages quote the user's files, which must not steer the terminal.
    let message = message.to_string().replace(|c: char| c.is_control() && c != '\n', " ");
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
