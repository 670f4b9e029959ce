//! Reading a result whole, while other runs may be replacing it.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::file::identity;
use super::pending::Pending;
use super::{Layout, persist};

/// Where the files of a result are at one moment.
#[derive(PartialEq)]
pub struct Snapshot {
    folder: PathBuf,
    files: Vec<(PathBuf, Option<Version>)>,
}

/// A file's identity, and its time of writing, as an inode's number is soon used again.
type Version = ((u64, u64), i64, i64);

impl Snapshot {
    /// Calls `read` until the result in `folder` has stayed the same throughout a call.
    pub fn read<T, const N: usize>(
        folder: &Path,
        layout: &Layout<N>,
        read: impl FnMut(&Self) -> Result<T>,
    ) -> Result<T> {
        let _turn = take_turn(folder, File::lock_shared);
        Self::read_out_of_turn(folder, layout, read)
    }

    pub(super) fn read_out_of_turn<T, const N: usize>(
        folder: &Path,
        layout: &Layout<N>,
        mut read: impl FnMut(&Self) -> Result<T>,
    ) -> Result<T> {
        let attempt = || {
            let before = Self::take(folder, layout);
            let outcome = read(&before);
            (before == Self::take(folder, layout)).then_some(outcome)
        };
        persist(attempt, Option::is_none)
            .unwrap_or_else(|| Err(anyhow!("other runs keep replacing it")))
    }

    /// Where a file of the result is, even after a run was killed while moving it in.
    pub fn locate(&self, name: &str) -> PathBuf {
        let found = self.files.iter().find(|(path, _)| path.ends_with(name));
        found.map_or_else(|| self.folder.join(name), |(path, _)| path.clone())
    }

    fn take<const N: usize>(folder: &Path, layout: &Layout<N>) -> Self {
        let pending = Pending::new(folder, layout);
        let files = layout.names().map(|name| {
            let path = pending.locate(name);
            let found = fs::metadata(&path).ok();
            (path, found.map(|found| (identity(&found), found.mtime(), found.mtime_nsec())))
        });
        Self { folder: folder.into(), files: files.collect() }
    }
}

/// Locks a folder, where that works. It spares runs the attempts that they would lose to each other.
pub(super) fn take_turn(path: &Path, lock: fn(&File) -> io::Result<()>) -> Option<File> {
    loop {
        // The final dot fails on anything but a folder, where opening a pipe would block.
        let folder = File::open(path.join(".")).ok()?;
        lock(&folder).ok()?;
        // The run that we waited for may have put another folder at this path.
        if identity(&folder.metadata().ok()?) == identity(&fs::metadata(path).ok()?) {
            return Some(folder);
        }
    }
}
