//! Writing that never leaves half a result, and never costs the user a file.
//!
//! A result is written to a [`scratch`] folder. If the destination holds nothing else, the two
//! folders are then [`exchange`]d; otherwise the files go in by way of [`pending`]. Neither way
//! relies on locks, which do not reach across the clients of a network file system.

mod attributes;
mod exchange;
mod file;
mod folder;
mod layout;
mod pending;
mod scratch;
mod snapshot;
mod stream;

pub use file::{OutputFile, same_file};
pub use folder::Folder;
pub use layout::{Extra, Layout};
pub use snapshot::Snapshot;
pub use stream::is_stream;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use rustix::io::Errno;

/// What every JSON file of ours starts its `generator` key with.
const PROGRAM: &str = "amanpg ";

/// The value of the `generator` key, by which a folder is known as ours.
pub fn generator() -> String {
    format!("{PROGRAM}{}", env!("CARGO_PKG_VERSION"))
}

/// Writes one file's bytes.
pub type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

fn write_buffered(file: &File, content: Content) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    content(&mut out)?;
    out.flush()
}

/// Some file systems report a full disk only when asked to sync, and some cannot sync at all.
fn write_durably(file: &File, content: Content) -> io::Result<()> {
    let is_refusal = |error: &io::Error| {
        let refusals = [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::NOTTY, Errno::OPNOTSUPP];
        Errno::from_io_error(error).is_some_and(|code| refusals.contains(&code))
    };
    write_buffered(file, content)?;
    let synced = match file.sync_all() {
        // On macOS that was F_FULLFSYNC, which a share may refuse though it takes the plain call.
        Err(error) if cfg!(target_vendor = "apple") && is_refusal(&error) => {
            rustix::fs::fsync(file).map_err(Into::into)
        }
        outcome => outcome,
    };
    synced.or_else(|error| if is_refusal(&error) { Ok(()) } else { Err(error) })
}

/// Orders renames against a power cut, on the file systems that can sync a folder.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// Whether the error is what a step meets when another run has got there first.
fn is_lost_race(error: &io::Error) -> bool {
    use ErrorKind::{AlreadyExists, DirectoryNotEmpty, NotFound, StaleNetworkFileHandle};
    matches!(error.kind(), AlreadyExists | DirectoryNotEmpty | NotFound | StaleNetworkFileHandle)
}

/// Repeats `attempt` while its outcome `was_disturbed`, with pauses of five seconds in all.
fn persist<T>(mut attempt: impl FnMut() -> T, was_disturbed: impl Fn(&T) -> bool) -> T {
    for pause in (0..100).map(Duration::from_millis) {
        let outcome = attempt();
        if !was_disturbed(&outcome) {
            return outcome;
        }
        std::thread::sleep(pause);
    }
    attempt()
}
