//! Reads a result back, for `transform` and `--init`.

use std::fs;
use std::path::Path;

use amanpg::Model;
use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::{FIT_FILES, LATEST_FORMAT, Loadings, Normalizing, table};
use crate::disk::Snapshot;

/// The library's model, and what only the command knows of it.
pub struct StoredModel {
    pub model: Model,
    /// The variables' names, unless they were only numbered.
    pub names: Option<Vec<String>>,
    /// The variables that had no part in the samples' totals.
    pub uncounted: Vec<usize>,
    /// False if the means are mere zeros.
    pub knows_means: bool,
    /// Whether the fit saw only a covariance matrix.
    pub from_covariance: bool,
    /// How the fit ended.
    pub status: String,
}

/// The keys of summary.json that a reader needs.
#[derive(Deserialize)]
struct Header {
    samples: Option<usize>,
    variables: usize,
    components: usize,
    named_variables: bool,
    center: bool,
    status: String,
}

impl StoredModel {
    /// Opens the folder that `fit --out` wrote.
    pub fn open(folder: &Path) -> Result<Self> {
        Self::read(folder)
            .with_context(|| format!("cannot open the result in {}", folder.display()))
    }

    fn read(folder: &Path) -> Result<Self> {
        ensure!(
            fs::metadata(folder)?.is_dir(),
            "it is not a folder; give the one that `fit --out` wrote"
        );
        Snapshot::read(folder, &FIT_FILES, Self::read_files)
    }

    fn read_files(snapshot: &Snapshot) -> Result<Self> {
        let (header, normalizing) =
            read_header(&snapshot.locate("summary.json")).context("summary.json")?;
        let (names, columns) =
            table::read(&snapshot.locate("variables.csv")).context("variables.csv")?;
        let Ok([means, scales]) = <[_; 2]>::try_from(columns) else {
            bail!("variables.csv must have three columns: variable, mean and scale");
        };
        let loadings = Loadings::read_matrix(&snapshot.locate("loadings.npy"))?.matrix;
        let (n, p, (rows, cols)) = (header.variables, header.components, loadings.shape());
        ensure!(
            (names.len(), rows, cols) == (n, n, p),
            "its files disagree: summary.json says {n} × {p}, loadings.npy is {rows} × {cols}, and variables.csv has {} rows",
            names.len(),
        );
        let model = Model::new(loadings, means, scales).context("variables.csv")?;
        let Normalizing { normalize, sample_total, uncounted_variables } = normalizing;
        let model = model.with_normalize(normalize, sample_total);
        let model = model
            .and_then(|model| model.with_left_out(uncounted_variables))
            .context("summary.json")?;
        Ok(Self {
            uncounted: model.left_out().into(),
            model,
            names: header.named_variables.then_some(names),
            knows_means: header.center && header.samples.is_some(),
            from_covariance: header.samples.is_none(),
            status: header.status,
        })
    }
}

fn read_header(path: &Path) -> Result<(Header, Normalizing)> {
    let json: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
    let version = json["format_version"]
        .as_u64()
        .context("it has no format_version, so amanpg did not write it")?;
    ensure!(
        (1..=LATEST_FORMAT).contains(&version),
        "it has format version {version}, and this amanpg reads up to version {LATEST_FORMAT}; a newer one may read it"
    );
    let normalizing =
        if version == 1 { Normalizing::default() } else { Normalizing::deserialize(&json)? };
    Ok((Header::deserialize(&json)?, normalizing))
}
