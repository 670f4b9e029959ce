//! An input whose variables are divided among processes.

mod npy_file;

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::cannot_read;
use super::dataset::{Dataset, Pool, Share};
use super::options::InputOptions;
use npy_file::NpyFile;

/// An input whose shape is known.
pub enum SharedFile<'a> {
    /// Each process will read only its own bytes.
    Npy(NpyFile<'a>),
    /// Each process has had to read all of it.
    Whole(Box<Dataset>),
}

impl<'a> SharedFile<'a> {
    /// Opens any input that every process can read for itself.
    pub fn open(path: &'a Path, options: &'a InputOptions) -> Result<Self> {
        let refusal = |what| format!("{what} cannot be split across ranks; save it as a file");
        ensure!(!options.covariance, "--covariance is not available across ranks");
        ensure!(path != Path::new("-"), refusal("standard input"));
        let npy = || {
            // Before opening it, which for a named pipe waits for a writer.
            let found = path.metadata()?;
            ensure!(found.is_file() || found.is_dir(), refusal("a pipe or device"));
            if found.is_file() { NpyFile::open(path, options) } else { Ok(None) }
        };
        Ok(match npy().with_context(|| cannot_read(path))? {
            Some(file) => Self::Npy(file),
            None => Self::Whole(super::read(path, options)?.into()),
        })
    }

    /// The number of all variables.
    pub fn variables(&self) -> usize {
        match self {
            Self::Npy(file) => file.variables(),
            Self::Whole(dataset) => dataset.variables(),
        }
    }

    /// What must be equal in all processes, if they have opened the same file.
    pub fn describe(&self) -> String {
        match self {
            Self::Npy(file) => file.describe(),
            Self::Whole(dataset) => {
                let mut checksum = 0_u64;
                dataset.for_each(|_, _, value| {
                    checksum = checksum.rotate_left(5).wrapping_add(value.to_bits());
                });
                let (samples, variables) = (dataset.samples(), dataset.variables());
                format!("{samples} × {variables} values with checksum {checksum:x}")
            }
        }
    }

    /// The variables `held`, with `--missing` applied. Every process must call it.
    pub fn read(self, held: Range<usize>, pool: Pool) -> Result<Dataset> {
        let share = Share { first: held.start, variables: self.variables(), pool };
        match self {
            Self::Npy(file) => file.read(held, share),
            Self::Whole(mut dataset) => {
                dataset.storage = dataset.storage.select_columns(&Vec::from_iter(held))?;
                dataset.share = Some(share);
                Ok(*dataset)
            }
        }
    }
}
