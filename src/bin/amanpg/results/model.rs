//! Reads a result back, for `transform` and `--init`.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::{FIT_FILES, FORMAT_VERSION, Names, table};
use crate::disk::Snapshot;
use crate::input::{self, InputOptions};

/// Stored loadings: at least one column, each with one entry per variable.
pub struct Loadings {
    /// The variables' names, unless they were only numbered.
    pub names: Option<Vec<String>>,
    pub columns: Vec<Vec<f64>>,
}

/// All that is needed to score new samples.
pub struct Model {
    pub loadings: Loadings,
    pub means: Vec<f64>,
    pub scales: Vec<f64>,
    /// False if `means` are mere zeros.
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

impl Model {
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
        let header = read_header(&snapshot.locate("summary.json")).context("summary.json")?;
        let (names, columns) =
            table::read(&snapshot.locate("variables.csv")).context("variables.csv")?;
        let Ok([means, scales]) = <[_; 2]>::try_from(columns) else {
            bail!("variables.csv must have three columns: variable, mean and scale");
        };
        let columns = Loadings::read_matrix(&snapshot.locate("loadings.npy"))?.columns;
        let (n, p) = (header.variables, header.components);
        ensure!(
            (names.len(), columns[0].len(), columns.len()) == (n, n, p),
            "its files disagree: summary.json says {n} × {p}, loadings.npy is {} × {}, and variables.csv has {} rows",
            columns[0].len(),
            columns.len(),
            names.len(),
        );
        Ok(Self {
            loadings: Loadings { names: header.named_variables.then_some(names), columns },
            means,
            scales,
            knows_means: header.center && header.samples.is_some(),
            from_covariance: header.samples.is_none(),
            status: header.status,
        })
    }
}

fn read_header(path: &Path) -> Result<Header> {
    let json: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
    let version = json["format_version"]
        .as_u64()
        .context("it has no format_version, so amanpg did not write it")?;
    ensure!(
        (1..=FORMAT_VERSION).contains(&version),
        "it has format version {version}, and this amanpg reads version {FORMAT_VERSION}; a newer one may read it"
    );
    Ok(serde_json::from_value(json)?)
}

impl Loadings {
    /// Opens a result folder, its loadings.csv, or any matrix with one row per variable.
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Ok(Model::open(path)?.loadings);
        }
        let mut loadings = if is_our_table(path) {
            let (names, columns) = table::read(path).with_context(|| path.display().to_string())?;
            Self { names: Some(names), columns }
        } else {
            Self::read_matrix(path)?
        };
        let numbered = Names::variables(None);
        loadings
            .names
            .take_if(|names| numbered.take(names.len()).eq(names.iter().map(String::as_str)));
        Ok(loadings)
    }

    /// The number of rows.
    pub fn variables(&self) -> usize {
        self.columns[0].len()
    }

    /// Whether any component has a non-zero loading in `row`.
    pub fn uses(&self, row: usize) -> bool {
        self.columns.iter().any(|column| column[row] != 0.0)
    }

    fn read_matrix(path: &Path) -> Result<Self> {
        let matrix = input::read(path, &InputOptions::default())?;
        let (rows, cols) = (matrix.samples(), matrix.variables());
        input::check_finite(&matrix).with_context(|| path.display().to_string())?;
        ensure!(
            (1..=rows).contains(&cols) && !matrix.is_sparse(),
            "{} is not a dense matrix with a row per variable and a column per component: it is {rows} × {cols}",
            path.display()
        );
        let mut columns = vec![vec![0.0; rows]; cols];
        matrix.for_each(|row, col, value| columns[col][row] = value);
        let unguard =
            |names: Vec<String>| names.iter().map(|name| table::unguard(name).to_owned()).collect();
        Ok(Self { names: matrix.sample_names.map(unguard), columns })
    }
}

/// Our own table needs no guessing, which names that look like numbers could mislead.
fn is_our_table(path: &Path) -> bool {
    let mut start = [0; 12];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"variable,PC1"
}
