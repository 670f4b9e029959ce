//! Destinations that are written through, and never replaced: devices, pipes and open descriptors.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::{BorrowedFd, RawFd};
use std::path::{Path, PathBuf};

use super::{Content, write_buffered};

/// The most links that Linux follows in one path.
const MOST_LINKS: usize = 40;

/// Whether `path` is `-`, a device, a pipe, or a name like `/dev/stdout` for something that is open.
pub fn is_stream(path: &Path) -> bool {
    let found = fs::metadata(path).ok().filter(|found| !found.is_dir());
    path.as_os_str() == "-"
        || found.is_some_and(|found| !found.is_file() || descriptor_entry(path).is_some())
}

/// A reader that has left, as `head` does, is no error.
pub fn write(path: &Path, content: Content) -> io::Result<()> {
    let file = match own_descriptor(path) {
        // Opened anew, a file would have a position of its own, and a socket would refuse.
        Some(descriptor) => duplicate(descriptor)?,
        None => File::options().append(true).open(path)?,
    };
    match write_buffered(&file, content) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// The entry of `/dev/fd`, or of a process's like folder, that `path` leads through.
fn descriptor_entry(path: &Path) -> Option<PathBuf> {
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent()?.canonicalize().ok()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        {
            return Some(folder.join(path.file_name()?));
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

fn own_descriptor(path: &Path) -> Option<RawFd> {
    if path.as_os_str() == "-" {
        return Some(1);
    }
    let entry = descriptor_entry(path).filter(|entry| entry.exists())?;
    let is_own = entry.parent()? == Path::new("/dev/fd").canonicalize().ok()?;
    entry.file_name()?.to_str()?.parse().ok().filter(|_| is_own)
}

#[allow(unsafe_code)]
fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: it was just seen to be open, and no other thread closes files.
    Ok(unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned()?.into())
}
