//! A folder of result files: whether it may be written, and writing it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::attributes::Attributes;
use super::file::{same_file, try_writing_in};
use super::pending::Pending;
use super::scratch::Scratch;
use super::snapshot::{Snapshot, take_turn};
use super::{Content, Layout, exchange, is_lost_race, persist, write_durably};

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

    /// Checks the same for one of the layout's extra files.
    pub fn reserve(&self, extra: &str) -> Result<()> {
        self.refuse_foreign_files(&[extra]).with_context(|| self.failure())
    }

    /// Replaces the result, given one content for each file of the layout.
    pub fn write(&self, contents: [Content; N]) -> Result<()> {
        self.write_with(contents, &[])
    }

    /// The same, with some of the layout's extra files. Those of the old result go in any case.
    pub fn write_with(&self, contents: [Content; N], extras: &[(&str, Content)]) -> Result<()> {
        let mut files = extras.to_vec();
        files.extend(self.layout.files.into_iter().zip(contents));
        let is_new = !self.path.exists();
        let outcome = persist(|| self.stage_and_commit(&files), was_disturbed);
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
        // Such as a name that is too long.
        if let Err(error) = path.symlink_metadata() {
            ensure!(error.kind() == io::ErrorKind::NotFound, error);
        }
        // A run that is writing here may exchange the folder under us.
        let is_gone = |outcome: &io::Result<()>| outcome.as_ref().is_err_and(is_lost_race);
        persist(|| try_writing_in(nearest), is_gone)?;
        let ours = self.layout.extras_of(&path.join(self.layout.marker())).unwrap_or_default();
        for name in ours.into_iter().chain(self.layout.files) {
            ensure!(!same_file(&path.join(name), input), "it would replace the input, {name}");
        }
        self.refuse_foreign_files(&self.layout.files)
    }

    fn refuse_foreign_files(&self, names: &[&str]) -> Result<()> {
        Snapshot::read_out_of_turn(&self.path, self.layout, |snapshot| {
            // The result, and the one that it is replacing if its files are still pending.
            let marker = self.layout.marker();
            let results = [snapshot.locate(marker), self.path.join(marker)];
            let extras = results.iter().filter_map(|marker| self.layout.extras_of(marker));
            let ours: Vec<_> =
                extras.flat_map(|extras| extras.into_iter().chain(self.layout.files)).collect();
            for name in names {
                let found = self.path.join(name).symlink_metadata().ok();
                ensure!(
                    found.is_none_or(|found| found.is_file() && ours.contains(name)),
                    "it holds a {name} that is not part of an amanpg result; move that, or choose another folder"
                );
            }
            Ok(())
        })
    }

    fn stage_and_commit(&self, files: &[(&str, Content)]) -> Result<()> {
        fs::create_dir_all(&self.path)?;
        let path = self.path.canonicalize()?;
        let _turn = take_turn(&path, File::lock);
        let pending = Pending::new(&path, self.layout);
        pending.finish()?;
        // The solve may have taken hours, and the folder may have changed.
        self.refuse_foreign_files(&files.iter().map(|file| file.0).collect::<Vec<_>>())?;

        Scratch::discard_abandoned(&path, &self.layout.prefix());
        let staged = Scratch::create(&path, &self.layout.prefix())?;
        // After an exchange this is the destination, and it is still our turn.
        let _staged_turn = take_turn(staged.path(), File::lock);
        for &(name, content) in files {
            let new = staged.path().join(name);
            let write = |file| {
                Attributes::copy(&path.join(name), &new);
                write_durably(&file, content)
            };
            File::create_new(&new).and_then(write).with_context(|| name.to_owned())?;
        }
        if !exchange::attempt(&staged, &path, self.layout)? {
            pending.commit(&staged)?;
        }
        Ok(())
    }
}

fn was_disturbed(outcome: &Result<()>) -> bool {
    outcome.as_ref().is_err_and(|error| error.downcast_ref().is_some_and(is_lost_race))
}
