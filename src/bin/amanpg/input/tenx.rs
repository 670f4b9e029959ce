//! Cell Ranger's and STARsolo's folders: a Matrix Market file of features by cells, and a list of each.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::dataset::Dataset;
use super::lines::Lines;
use super::market;
use super::names::{cite, decode_name};
use super::options::{Format, InputOptions};
use super::producers::Producer;
use super::source::{SUFFIXES, Source};
use crate::text::list;

/// The three files. GEO puts a sample's name before each, as in `GSM1_matrix.mtx.gz`.
pub struct Folder {
    matrix: PathBuf,
    features: PathBuf,
    barcodes: PathBuf,
}

impl Folder {
    /// The files of the folder `path`, or those beside the matrix `path`, if it is either.
    pub fn find(path: &Path) -> Result<Option<Self>> {
        if !path.is_dir() {
            return Ok(Self::around(path).ok());
        }
        let entries = path.read_dir()?.map(|entry| Ok(entry?.path()));
        let mut matrices = entries.collect::<Result<Vec<_>>>()?;
        // macOS leaves a hidden ._ file beside each file that it copies.
        matrices.retain(|file| prefix(file).is_some_and(|prefix| !prefix.starts_with('.')));
        matrices.sort();
        matrices.dedup_by(|a, b| prefix(a) == prefix(b));
        match &matrices[..] {
            [matrix] => Self::around(matrix).map(Some),
            [] => bail!(
                "it is a folder with no matrix.mtx or matrix.mtx.gz; name a file, or a 10x folder \
                 such as outs/filtered_feature_bc_matrix"
            ),
            _ => bail!(
                "it holds several matrices; name one of {}",
                list(matrices.iter().map(|matrix| matrix.display().to_string()))
            ),
        }
    }

    fn around(matrix: &Path) -> Result<Self> {
        let prefix = prefix(matrix).or(producer(matrix).map(|_| ""));
        let prefix = prefix.context("it is not a 10x matrix")?;
        let beside = |names: &[&str]| {
            let files = names.iter().flat_map(|name| {
                [""].iter().chain(SUFFIXES).map(move |suffix| format!("{prefix}{name}{suffix}"))
            });
            let mut paths = files.map(|file| matrix.with_file_name(file));
            paths.find(|path| path.is_file()).with_context(|| {
                format!(
                    "the folder has no {prefix}{}; to go without names, give {} with --variables-in-rows",
                    names.join(" or "),
                    matrix.display()
                )
            })
        };
        Ok(Self {
            matrix: matrix.to_owned(),
            features: beside(&["features.tsv", "genes.tsv"])?,
            barcodes: beside(&["barcodes.tsv"])?,
        })
    }

    /// Reads cells as samples and features as variables.
    pub fn read(&self, options: &InputOptions) -> Result<Dataset> {
        options.check_apply_to(Format::Mtx)?;
        let mut notices = vec![format!(
            "Took it as 10x data{}: rows named by {}, columns by {}, and one row per {}.",
            self.producer().map_or(String::new(), |producer| format!(" from {}", producer.name)),
            file_name(&self.features),
            file_name(&self.barcodes),
            if options.samples_in_rows { "sample" } else { "variable" }
        )];
        let mut kinds = BTreeSet::new();
        let features = read_list(&self.features, options, |cells| {
            if let Some(kind) = cells.get(2) {
                kinds.insert(cite(kind));
            }
            let symbol = cells.get(1).filter(|symbol| !symbol.is_empty());
            decode_name(symbol.unwrap_or(&cells[0]), &mut notices)
        })?;
        let barcodes =
            read_list(&self.barcodes, options, |cells| decode_name(cells[0], &mut notices))?;
        if kinds.len() > 1 {
            notices.push(format!("Kept features of every type: {}.", list(kinds.into_iter())));
        }

        let mut dataset = within(&self.matrix, |source| {
            market::read(Lines::decode(source, options.encoding)?, Some(true))
        })?;
        for (file, names, count, axis) in [
            (&self.features, &features, dataset.variables(), "rows"),
            (&self.barcodes, &barcodes, dataset.samples(), "columns"),
        ] {
            ensure!(
                names.len() == count,
                "{} has {} names, but {} has {count} {axis}",
                file_name(file),
                names.len(),
                file_name(&self.matrix)
            );
        }
        dataset.variable_names = Some(features);
        dataset.sample_names = Some(barcodes);
        dataset.notices.splice(..0, notices);
        Ok(dataset.transposed_if(options.samples_in_rows))
    }

    /// The program that the name of the matrix, or of another beside it, gives away.
    fn producer(&self) -> Option<&'static Producer> {
        let folder = self.matrix.with_file_name(".");
        folder.read_dir().ok()?.flatten().find_map(|entry| producer(&entry.path()))
    }
}

/// One name from the cells of each line.
fn read_list(
    path: &Path,
    options: &InputOptions,
    mut name: impl FnMut(&[&[u8]]) -> String,
) -> Result<Vec<String>> {
    within(path, |source| {
        let mut lines = Lines::decode(source, options.encoding)?;
        let mut names: Vec<String> = Vec::new();
        let extent = lines.extent.clone();
        while let Some(line) = lines.next_line()? {
            extent.check_forecast(size_of_val(&names[..]))?;
            if !line.text.trim_ascii().is_empty() {
                let cells: Vec<_> = line.text.split(|&byte| byte == b'\t').take(3).collect();
                names.push(name(&cells));
            }
        }
        Ok(names)
    })
}

/// Runs `read` on one of the files, which an error then names.
fn within<T>(path: &Path, read: impl FnOnce(Source) -> Result<T>) -> Result<T> {
    Source::open(path).and_then(read).with_context(|| file_name(path))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

/// What comes before `matrix.mtx` in the name of a matrix file.
fn prefix(path: &Path) -> Option<&str> {
    unpacked_name(path)?.strip_suffix("matrix.mtx")
}

fn producer(path: &Path) -> Option<&'static Producer> {
    Producer::of_matrix(unpacked_name(path)?)
}

fn unpacked_name(path: &Path) -> Option<&str> {
    let name = path.file_name()?.to_str()?;
    Some(SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name))
}
