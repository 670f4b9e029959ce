//! Writing that never leaves half a result, and never costs the user a file.

mod file;
mod folder;
mod replace;

pub use file::{OutputFile, same_file};
pub use folder::{Folder, Layout, Snapshot};

use std::fs::File;
use std::io::{self, BufWriter, Write};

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

/// Some file systems report a full disk only when asked to sync.
fn write_durably(file: &File, content: Content) -> io::Result<()> {
    write_buffered(file, content)?;
    file.sync_all()
}
