//! File readers: from the file that a user has to a [`Dataset`].
//!
//! Whatever a file does not state is either guessed, with a notice, or refused, with a message
//! that names the place and the flag that settles it.

mod arff;
mod dataset;
mod detect;
mod expression;
#[cfg(any(feature = "hdf5", feature = "parquet", feature = "workbooks"))]
mod guard;
#[cfg(feature = "hdf5")]
mod hdf5;
mod libsvm;
mod limits;
mod lines;
mod market;
mod missing;
mod names;
mod npy;
mod options;
#[cfg(feature = "parquet")]
mod parquet;
mod producers;
#[cfg(feature = "mpi")]
mod shared;
mod source;
mod storage;
mod table;
mod tenx;
#[cfg(feature = "workbooks")]
mod workbook;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

pub use dataset::Dataset;
use lines::Lines;
pub use missing::check_finite;
use options::Format;
pub use options::{InputOptions, Missing};
#[cfg(feature = "mpi")]
pub use shared::SharedFile;
use source::Source;

/// Reads a file, a 10x folder or, for `-`, standard input, and applies `--missing`.
///
/// Under `--missing error` a .npy file is not searched: see [`check_finite`].
pub fn read(path: &Path, options: &InputOptions) -> Result<Dataset> {
    read_then(path, options, |dataset| missing::apply(dataset, options.missing))
}

/// Like [`read`], but leaves missing cells as NaN, for [`Dataset::fill_missing`].
pub fn read_with_gaps(path: &Path, options: &InputOptions) -> Result<Dataset> {
    read_then(path, options, |dataset| missing::refuse_infinite(dataset))
}

/// A small file of text, decompressed and decoded, with `\n` after each line.
pub fn read_text(path: &Path) -> Result<String> {
    let attempt = || -> Result<String> {
        let mut lines = Lines::decode(Source::open(path)?, None)?;
        let mut text = String::new();
        while let Some(line) = lines.next_line()? {
            ensure!(text.len() < limits::MAX_LINE_BYTES, "it is too long for a list of names");
            text.extend([&names::decode(line.text), "\n"]);
        }
        Ok(text)
    };
    attempt().with_context(|| cannot_read(path))
}

fn read_then(
    path: &Path,
    options: &InputOptions,
    treat_gaps: impl FnOnce(&mut Dataset) -> Result<()>,
) -> Result<Dataset> {
    let attempt = || -> Result<Dataset> {
        let mut dataset = match tenx::Folder::find(path)? {
            Some(folder) => folder.read(options)?,
            None => read_file(path, options)?,
        };
        if let (Some(name), None) = (&options.label_column, &dataset.labels) {
            bail!(names::no_labels(name, dataset.variable_names.as_deref().unwrap_or_default()));
        }
        if options.covariance {
            take_as_covariance(&mut dataset)?;
        } else if dataset.sample_names.is_some() && dataset.sample_names == dataset.variable_names {
            dataset.notices.push(
                "Rows and columns have the same names; if these are covariances or correlations, \
                 add --covariance."
                    .into(),
            );
        }
        if let Some(names) = &mut dataset.variable_names {
            names::make_distinct(names, &mut dataset.notices);
        }
        treat_gaps(&mut dataset)?;
        Ok(dataset)
    };
    attempt().with_context(|| cannot_read(path))
}

fn cannot_read(path: &Path) -> String {
    match path.to_str() {
        Some("-") => "cannot read standard input".into(),
        _ => format!("cannot read {}", path.display()),
    }
}

fn read_file(path: &Path, options: &InputOptions) -> Result<Dataset> {
    let source = Source::open(path)?;
    let known = match options.format {
        None => detect::binary_format(&source)?,
        stated => stated,
    };
    let Some(format) = known else {
        return read_lines(source, None, options);
    };
    options.check_apply_to(format)?;
    match format {
        Format::Npy => Ok(npy::read(source)?.transposed_if(options.variables_in_rows)),
        #[cfg(feature = "archives")]
        Format::Npz => npy::npz::read(source.into_file()?, options),
        #[cfg(feature = "hdf5")]
        Format::Hdf5 => guard::run(hdf5::read, source.into_file()?, options),
        #[cfg(feature = "parquet")]
        Format::Parquet => guard::run(parquet::read, source.into_file()?, options),
        #[cfg(feature = "workbooks")]
        Format::Workbook => guard::run(workbook::read, source.into_file()?, options),
        #[allow(unreachable_patterns)]
        Format::Npz | Format::Hdf5 | Format::Workbook | Format::Parquet => {
            bail!("it is {}, and this build lacks the feature that reads it", format.description())
        }
        _ => read_lines(source, known, options),
    }
}

fn read_lines(source: Source, stated: Option<Format>, options: &InputOptions) -> Result<Dataset> {
    let length = source.plain_file.as_ref().map(|&(_, length)| length);
    let mut lines = Lines::decode(source, options.encoding)?;
    let (head, is_whole) = lines.head()?;
    let format = match stated.map_or_else(|| detect::text_format(head, is_whole), Ok)? {
        // Its data is a table, which the flags for one can describe.
        Format::Arff if options.check_apply_to(Format::Arff).is_err() => Format::Table,
        format => format,
    };
    options.check_apply_to(format)?;
    match format {
        Format::SeriesMatrix => expression::read_series_matrix(lines, options),
        Format::Soft => expression::read_soft(lines, options),
        Format::Gct => expression::read_gct(lines, options),
        Format::Mtx => market::read(lines, options.orientation()),
        Format::Libsvm => libsvm::read(lines, options),
        Format::Arff => arff::read(lines, options),
        _ => table::read(lines, length, options),
    }
}

fn take_as_covariance(dataset: &mut Dataset) -> Result<()> {
    let (rows, cols) = (dataset.samples(), dataset.variables());
    ensure!(rows == cols, "--covariance needs a square matrix, and this one is {rows} × {cols}");
    if dataset.is_sparse() {
        dataset.storage = dataset.storage.to_dense()?;
    }
    let row_names = dataset.sample_names.take();
    dataset.variable_names = dataset.variable_names.take().or(row_names);
    dataset.covariance = true;
    Ok(())
}
