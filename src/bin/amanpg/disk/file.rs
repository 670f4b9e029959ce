//! A single output file, replaced whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::attributes::Attributes;
use super::{Content, stream, write_durably};

/// A place where a file can be written.
pub enum OutputFile {
    /// A device, a pipe or an open descriptor, which can only be written in place.
    Stream(PathBuf),
    /// A regular file, or none yet, with links resolved.
    Regular(PathBuf),
}

impl OutputFile {
    /// Checks that `path` can be written, leaving nothing behind.
    pub fn check(path: &Path) -> Result<Self> {
        Self::probe(path).with_context(|| format!("cannot write {}", path.display()))
    }

    fn probe(path: &Path) -> Result<Self> {
        if stream::is_stream(path) {
            return Ok(Self::Stream(path.into()));
        }
        let target = match fs::metadata(path) {
            Ok(found) => {
                ensure!(!found.is_dir(), "it is a folder");
                // A rename would get round a file's write protection.
                File::options().append(true).open(path)?;
                path.canonicalize()?
            }
            Err(_) => {
                ensure!(!path.is_symlink(), "it is a link to nothing");
                ensure!(!path.as_os_str().as_encoded_bytes().ends_with(b"/"), "it names a folder");
                std::path::absolute(path)?
            }
        };
        let folder = target.parent().unwrap_or(&target);
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        try_writing_in(folder)?;
        Ok(Self::Regular(target))
    }

    /// Writes the file. After an error, what was there before is still there.
    pub fn write(&self, content: Content) -> Result<()> {
        let (path, outcome) = match self {
            Self::Stream(path) => (path, stream::write(path, content)),
            Self::Regular(path) => (path, replace(path, content)),
        };
        outcome.with_context(|| format!("cannot write {}", path.display()))
    }
}

fn replace(path: &Path, content: Content) -> io::Result<()> {
    let temporary = tempfile::Builder::new()
        .prefix(".amanpg-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(path.parent().unwrap_or(path))?;
    Attributes::copy(path, temporary.path());
    write_durably(temporary.as_file(), content)?;
    temporary.persist(path)?;
    Ok(())
}

/// Writes a byte to a nameless file, which finds a folder that is protected or full.
pub(super) fn try_writing_in(folder: &Path) -> io::Result<()> {
    // The kind alone, as a temporary name in the message would only puzzle.
    tempfile::tempfile_in(folder).map_err(|error| error.kind())?.write_all(b"\n")
}

/// Whether both paths exist and lead to one file or folder.
pub fn same_file(a: &Path, b: &Path) -> bool {
    match (fs::metadata(a), fs::metadata(b)) {
        (Ok(a), Ok(b)) => identity(&a) == identity(&b),
        _ => false,
    }
}

pub(super) fn identity(metadata: &fs::Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}
