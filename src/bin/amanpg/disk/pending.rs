//! Replaces a result's files in a folder that stays where it is, without locks.
//!
//! One rename makes `pending/RUN/` the result. It fails while `pending` holds another run's files,
//! so results take effect in a definite order. Whoever finds files there moves them in:
//!
//! 1. The old files go out through `RUN/.exit/`, which is then removed.
//! 2. The new files come in, the marker last. So other programs never see old beside new.
//!
//! Any number of runs may do this at once, and be killed or delayed at any point. Every step names
//! `RUN`, or in the first phase `.exit`, so a step that comes too late finds no such folder.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::scratch::{Scratch, unique_name};
use super::{Layout, is_lost_race, persist, sync_folder};

const EXIT: &str = ".exit";

/// The files that belong to the result in `folder`, but have not been moved in yet.
pub struct Pending<'a, const N: usize> {
    folder: &'a Path,
    layout: &'a Layout<N>,
    path: PathBuf,
}

impl<'a, const N: usize> Pending<'a, N> {
    pub fn new(folder: &'a Path, layout: &'a Layout<N>) -> Self {
        Self { folder, layout, path: folder.join(layout.prefix() + "pending") }
    }

    /// Makes the `staged` files the result.
    pub fn commit(&self, staged: &Scratch) -> io::Result<()> {
        let prefix = self.layout.prefix();
        let (exit, parcel) =
            (Scratch::create(self.folder, &prefix)?, Scratch::create(self.folder, &prefix)?);
        fs::rename(exit.path(), staged.path().join(EXIT))?;
        sync_folder(staged.path());
        fs::rename(staged.path(), parcel.path().join(unique_name("run")))?;
        sync_folder(parcel.path());

        let deliver = || self.finish().and_then(|()| fs::rename(parcel.path(), &self.path));
        let is_blocked = |outcome: &io::Result<()>| {
            outcome.as_ref().is_err_and(is_lost_race) && parcel.path().exists()
        };
        let delivered = persist(deliver, is_blocked);
        if is_blocked(&delivered) {
            return Err(io::Error::other(format!("{} is in the way", self.path.display())));
        }
        delivered?;
        sync_folder(self.folder);
        self.finish()
    }

    /// Moves in whatever is pending.
    pub fn finish(&self) -> io::Result<()> {
        let outcome = match self.run() {
            Some(run) => self.replace_from(&run),
            // Version 0.1 kept the files here, and not in a folder of the run's.
            None => self.move_in(&self.path, self.folder),
        };
        let _ = fs::remove_dir(&self.path);
        outcome.map_err(|error| {
            let pending = self.path.display();
            let message = format!("{error}; the files not yet in place are in {pending}");
            io::Error::new(error.kind(), message)
        })
    }

    /// Where the result's file of this name is, if it has one.
    pub fn locate(&self, name: &str) -> PathBuf {
        let run = self.run().unwrap_or_else(|| self.path.clone());
        let is_pending = run.join(EXIT).exists() || run.join(name).exists();
        if is_pending { run.join(name) } else { self.folder.join(name) }
    }

    fn run(&self) -> Option<PathBuf> {
        fs::read_dir(&self.path)
            .ok()?
            .flatten()
            .map(|entry| entry.path())
            .find(|path| path.is_dir())
    }

    fn replace_from(&self, run: &Path) -> io::Result<()> {
        // By way of the run, lest another folder have been exchanged for this one.
        let (folder, exit) = (run.join("../.."), run.join(EXIT));
        // Blocks are freed only when this is dropped, which keeps the gap short.
        let bin = Scratch::create(self.folder, &self.layout.prefix())?;

        // The extras before the marker, which alone says that they are ours.
        let extras = self.layout.extras_of(&folder.join(self.layout.marker())).unwrap_or_default();
        for name in extras.into_iter().chain(self.layout.files.into_iter().rev()) {
            unless_done(fs::rename(folder.join(name), exit.join(name)))?;
        }
        self.move_in(&exit, bin.path())?;
        unless_done(fs::remove_dir(&exit))?;

        self.move_in(run, &folder)?;
        sync_folder(self.folder);
        unless_done(fs::remove_dir(run))
    }

    fn move_in(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut names = self.layout.names();
        names.try_for_each(|name| unless_done(fs::rename(from.join(name), to.join(name))))
    }
}

/// A step whose file or folder is gone has been taken already.
fn unless_done(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle => Ok(()),
        _ => Err(error),
    })
}
