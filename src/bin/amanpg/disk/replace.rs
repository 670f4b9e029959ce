//! Puts a set of files into a folder, all or none.
//!
//! The files are written to a hidden folder first. If the destination holds nothing else, the two
//! folders are then exchanged in one system call. A folder that the user also works in must stay
//! the same folder, so there one rename marks the new files as the result, and they are moved in
//! after it. Readers look among the marked files first, and the next writer finishes the move.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::file::same_file;

/// A replacement under way. The caller holds the folder's lock. Dropping it discards what is staged.
pub struct Replacement<'a> {
    folder: &'a Path,
    names: &'a [&'a str],
    staging: PathBuf,
    pending: PathBuf,
    /// Where the staged folder stands for the exchange, and the old one after it.
    sibling: PathBuf,
    staged: Option<File>,
}

impl<'a> Replacement<'a> {
    /// Holds the files that belong to the result but have not been moved in yet.
    pub fn pending(folder: &Path, kind: &str) -> PathBuf {
        folder.join(format!(".amanpg-{kind}-pending"))
    }

    /// Clears up after any killed run, and makes an empty staging folder. `folder` is canonical.
    pub fn begin(folder: &'a Path, kind: &str, names: &'a [&'a str]) -> io::Result<Self> {
        let mut sibling = OsString::from(format!(".amanpg-{kind}-swap-"));
        sibling.push(folder.file_name().unwrap_or_default());
        let mut this = Self {
            folder,
            names,
            staging: folder.join(format!(".amanpg-{kind}-partial")),
            pending: Self::pending(folder, kind),
            sibling: folder.with_file_name(sibling),
            staged: None,
        };
        if this.pending.exists() {
            this.move_pending_in()?;
        }
        this.discard_leftovers();
        fs::create_dir(&this.staging)?;
        // After an exchange this is the destination, and other runs must still wait for us.
        let staged = File::open(&this.staging)?;
        let _ = staged.lock();
        this.staged = Some(staged);
        Ok(this)
    }

    /// Where to write the new files.
    pub fn staging(&self) -> &Path {
        &self.staging
    }

    /// Makes the staged files the result.
    pub fn commit(self) -> io::Result<()> {
        sync(&self.staging);
        if self.may_exchange()? && fs::rename(&self.staging, &self.sibling).is_ok() {
            if exchange(&self.sibling, self.folder).is_ok() {
                sync(self.folder.parent().unwrap_or(self.folder));
                return self.rescue_latecomers();
            }
            fs::rename(&self.sibling, &self.staging)?;
        }
        fs::rename(&self.staging, &self.pending)?;
        sync(self.folder);
        self.move_pending_in().map_err(|error| {
            let pending = self.pending.display();
            io::Error::other(format!("{error}; the new files not yet in place are in {pending}"))
        })
    }

    /// Whether the staged folder can stand in for the destination with nobody the worse.
    fn may_exchange(&self) -> io::Result<bool> {
        let old = fs::metadata(self.folder)?;
        let new = fs::metadata(&self.staging)?;
        Ok(!same_file(self.folder, Path::new("."))
            && self.strangers(self.folder)?.iter().all(|path| *path == self.staging)
            && (old.uid(), old.gid()) == (new.uid(), new.gid())
            && fs::set_permissions(&self.staging, old.permissions()).is_ok())
    }

    fn strangers(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            if !self.names.iter().any(|name| entry.file_name() == *name) {
                paths.push(entry.path());
            }
        }
        Ok(paths)
    }

    /// Brings back whatever was saved in the old folder just before the exchange.
    fn rescue_latecomers(&self) -> io::Result<()> {
        for path in self.strangers(&self.sibling)? {
            fs::rename(&path, self.folder.join(path.file_name().unwrap_or_default()))?;
        }
        Ok(())
    }

    /// Can be cut short and repeated. All old files go before any new one comes, and the marker
    /// goes first and comes last, so other programs never see a mixture of two results.
    fn move_pending_in(&self) -> io::Result<()> {
        let mut waiting = self.names.to_vec();
        waiting.retain(|name| self.pending.join(name).exists());
        // An open file's blocks are freed only when it is closed, which keeps the gap short.
        let _old: Vec<_> = waiting.iter().map(|name| File::open(self.folder.join(name))).collect();
        for name in waiting.iter().rev() {
            match fs::remove_file(self.folder.join(name)) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        for name in waiting {
            fs::rename(self.pending.join(name), self.folder.join(name))?;
        }
        sync(self.folder);
        fs::remove_dir(&self.pending)
    }

    /// Removes files by our names only, and a working folder only once it is empty.
    fn discard_leftovers(&self) {
        for folder in [&self.staging, &self.sibling] {
            if folder.symlink_metadata().is_ok_and(|found| found.is_dir()) {
                for name in self.names {
                    let _ = fs::remove_file(folder.join(name));
                }
                let _ = fs::remove_dir(folder);
            }
        }
    }
}

impl Drop for Replacement<'_> {
    fn drop(&mut self) {
        self.discard_leftovers();
    }
}

/// Orders renames against a power cut, on the file systems that can sync a folder.
fn sync(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
