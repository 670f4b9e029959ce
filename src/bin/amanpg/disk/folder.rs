//! A folder of result files: whether it may be written, writing it, and reading it whole.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::file::{identity, same_file, try_writing_in};
use super::replace::Replacement;
use super::{Content, PROGRAM, write_durably};

/// The files of one kind of result.
pub struct Layout<const N: usize> {
    /// Names the hidden working folders, so that two kinds can share a folder.
    pub kind: &'static str,
    /// The last is the JSON file that marks the others as ours.
    pub files: [&'static str; N],
}

/// A destination that has been checked, and may not exist yet.
pub struct Folder<const N: usize> {
    path: PathBuf,
    layout: &'static Layout<N>,
}

impl<const N: usize> Folder<N> {
    /// Checks that a result can go to `path` without harming `input` or a file that is not ours.
    /// Leaves nothing behind.
    pub fn check(path: &Path, layout: &'static Layout<N>, input: &Path) -> Result<Self> {
        let folder = Self { path: path.into(), layout };
        folder.probe(input).with_context(|| folder.failure())?;
        Ok(folder)
    }

    /// Replaces the result, given one content for each file of the layout.
    pub fn write(&self, contents: [Content; N]) -> Result<()> {
        let is_new = !self.path.exists();
        let outcome = self.stage_and_commit(contents);
        if outcome.is_err() && is_new {
            let _ = fs::remove_dir(&self.path);
        }
        outcome.with_context(|| self.failure())
    }

    fn failure(&self) -> String {
        format!("cannot write the result to {}", self.path.display())
    }

    fn probe(&self, input: &Path) -> Result<()> {
        let path = std::path::absolute(&self.path)?;
        let nearest = path.ancestors().find(|ancestor| ancestor.symlink_metadata().is_ok());
        let nearest = nearest.unwrap_or(&path);
        ensure!(nearest.exists(), "{} is a link to nothing", nearest.display());
        ensure!(nearest.is_dir(), "{} is not a folder", nearest.display());
        if nearest != path {
            // Such as a name that is too long.
            if let Err(error) = path.symlink_metadata() {
                ensure!(error.kind() == io::ErrorKind::NotFound, error);
            }
            return Ok(try_writing_in(nearest)?);
        }
        let snapshot = Snapshot::open(&path, self.layout);
        try_writing_in(&path)?;
        for name in self.layout.files {
            ensure!(!same_file(&path.join(name), input), "it would replace the input, {name}");
        }
        self.refuse_foreign_files(&snapshot)
    }

    fn refuse_foreign_files(&self, snapshot: &Snapshot) -> Result<()> {
        let ours = is_marker(&snapshot.locate(self.layout.files[N - 1]));
        for name in self.layout.files {
            if let Ok(found) = self.path.join(name).symlink_metadata()
                && !(ours && found.is_file())
            {
                bail!(
                    "it holds a {name} that is not part of an amanpg result; move that, or choose another folder"
                );
            }
        }
        Ok(())
    }

    fn stage_and_commit(&self, contents: [Content; N]) -> Result<()> {
        fs::create_dir_all(&self.path)?;
        let path = self.path.canonicalize()?;
        let snapshot = Snapshot::locked(&path, self.layout, File::lock);
        // The solve may have taken hours, and the folder may have changed.
        self.refuse_foreign_files(&snapshot)?;

        let replacement = Replacement::begin(&path, self.layout.kind, &self.layout.files)?;
        for (name, content) in self.layout.files.into_iter().zip(contents) {
            File::create_new(replacement.staging().join(name))
                .and_then(|file| write_durably(&file, content))
                .context(name)?;
        }
        Ok(replacement.commit()?)
    }
}

fn is_marker(path: &Path) -> bool {
    #[derive(Deserialize)]
    struct Marker {
        generator: String,
    }
    path.is_file()
        && File::open(path)
            .ok()
            .and_then(|file| serde_json::from_reader(BufReader::new(file)).ok())
            .is_some_and(|marker: Marker| marker.generator.starts_with(PROGRAM))
}

/// A result that no other run replaces for as long as this lives.
pub struct Snapshot {
    path: PathBuf,
    pending: PathBuf,
    _lock: Option<File>,
}

impl Snapshot {
    /// Waits for any run that is writing to `path`.
    pub fn open<const N: usize>(path: &Path, layout: &Layout<N>) -> Self {
        Self::locked(path, layout, File::lock_shared)
    }

    fn locked<const N: usize>(
        path: &Path,
        layout: &Layout<N>,
        lock: fn(&File) -> io::Result<()>,
    ) -> Self {
        Self {
            path: path.into(),
            pending: Replacement::pending(path, layout.kind),
            // Some network file systems have no locks. Only simultaneous runs need them.
            _lock: lock_folder(path, lock).ok(),
        }
    }

    /// Where the current version of a file is, even after a run was killed while moving it in.
    pub fn locate(&self, name: &str) -> PathBuf {
        let pending = self.pending.join(name);
        if pending.exists() { pending } else { self.path.join(name) }
    }
}

fn lock_folder(path: &Path, lock: fn(&File) -> io::Result<()>) -> io::Result<File> {
    loop {
        // The final dot fails on anything but a folder, where opening a pipe would block.
        let folder = File::open(path.join("."))?;
        lock(&folder)?;
        // The run that we waited for may have put another folder at this path.
        if identity(&folder.metadata()?) == identity(&fs::metadata(path)?) {
            return Ok(folder);
        }
    }
}
