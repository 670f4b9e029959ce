//! `--group`: a label for each sample, from a column of the input or from a file.

mod cells;
mod sheet;

use std::path::Path;

use anyhow::{Context, Result};

use crate::input::{self, Dataset};
use crate::results::{Groups, Names};
use crate::text::{count, list, shorten};

/// Where the labels are.
pub enum Grouping {
    /// In the input's column of this name.
    Column(String),
    /// In this text, under `heading` if the user named one.
    File { text: String, heading: Option<String> },
}

/// The groups, and what the user should know about how they were made.
pub struct Grouped {
    pub groups: Groups,
    pub notes: Vec<String>,
    pub warning: Option<String>,
}

impl Grouping {
    /// Reads `argument` if it is a `FILE` or a `FILE:COLUMN`, and else takes it for a column.
    pub fn open(argument: &str) -> Result<Self> {
        // A pipe counts as a file.
        let is_file = |path: &str| Path::new(path).metadata().is_ok_and(|found| !found.is_dir());
        let (path, heading) = match argument.rsplit_once(':') {
            _ if is_file(argument) => (argument, None),
            Some((path, heading)) if is_file(path) => (path, Some(heading.into())),
            _ => return Ok(Self::Column(argument.into())),
        };
        Ok(Self::File { text: input::read_text(Path::new(path)).context("--group")?, heading })
    }

    /// The column that the reader must take out of the input.
    pub fn column(&self) -> Option<String> {
        match self {
            Self::Column(name) => Some(name.clone()),
            Self::File { .. } => None,
        }
    }

    /// Gives each sample of `dataset` its label.
    pub fn apply(&self, dataset: &Dataset) -> Result<Grouped> {
        let (groups, notes) = match self {
            Self::Column(name) => {
                let labels =
                    dataset.labels.as_deref().context("--group: the input has no labels")?;
                (Groups::new(name, labels), Vec::new())
            }
            Self::File { text, heading } => {
                sheet::label(text, heading.as_deref(), dataset).context("--group")?
            }
        };
        let names = Names::samples(dataset.sample_names.as_deref());
        let unlabelled: Vec<_> =
            (0..dataset.samples()).filter(|&i| groups.of_sample[i].is_none()).collect();
        let warning = (!unlabelled.is_empty()).then(|| {
            let which = list(unlabelled.iter().map(|&i| shorten(&names.get(i), 40)));
            format!("--group has no label for {}: {which}", count(unlabelled.len(), "sample"))
        });
        Ok(Grouped { groups, notes, warning })
    }
}
