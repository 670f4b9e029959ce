//! File readers: from the file that a user has to a [`Dataset`].

mod dataset;
mod missing;
mod options;
mod storage;

use std::path::Path;

use anyhow::{Result, bail};

pub use dataset::Dataset;
pub use options::{InputOptions, Missing};

/// Reads a file, a 10x folder or, for `-`, standard input, and applies `--missing`.
///
/// Under `--missing error` a .npy file is not searched: see [`Dataset::check_finite`].
pub fn read(path: &Path, options: &InputOptions) -> Result<Dataset> {
    read_with_gaps(path, options)
}

/// Like [`read`], but leaves missing cells as NaN, for [`Dataset::fill_missing`].
pub fn read_with_gaps(path: &Path, _options: &InputOptions) -> Result<Dataset> {
    bail!("cannot read {}: no format is supported yet", path.display())
}
