//! Which files make up a result.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::PROGRAM;

/// The files of one kind of result.
pub struct Layout<const N: usize> {
    /// Names the hidden working folders, so that two kinds can share a folder.
    pub kind: &'static str,
    /// The last is the JSON file that marks the others as ours.
    pub files: [&'static str; N],
    pub extras: &'static [Extra],
}

/// A file that only some results have.
pub struct Extra {
    pub file: &'static str,
    /// The marker has this key if the file is part of the result, and not the user's own.
    pub key: &'static str,
}

impl<const N: usize> Layout<N> {
    pub(super) fn marker(&self) -> &'static str {
        self.files[N - 1]
    }

    /// Every file that a result can have, with the marker last.
    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.extras.iter().map(|extra| extra.file).chain(self.files)
    }

    /// What the names of this kind's working folders start with.
    pub(super) fn prefix(&self) -> String {
        format!(".amanpg-{}-", self.kind)
    }

    /// The extra files that the `marker` vouches for, or `None` if it is no marker of ours.
    pub(super) fn extras_of(&self, marker: &Path) -> Option<Vec<&'static str>> {
        let bytes = marker.is_file().then(|| fs::read(marker))?.ok()?;
        let json: Value = serde_json::from_slice(&bytes).ok()?;
        let extras = self.extras.iter().filter(|extra| !json[extra.key].is_null());
        let is_ours = json["generator"].as_str()?.starts_with(PROGRAM);
        is_ours.then(|| extras.map(|extra| extra.file).collect())
    }
}
