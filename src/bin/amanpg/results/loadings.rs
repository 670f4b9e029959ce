//! Reads loadings back, for `--init` and for a stored model.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use amanpg::Matrix;
use anyhow::{Context, Result, ensure};

use super::{Names, StoredModel, table};
use crate::input::{self, InputOptions};

/// Stored loadings, with at least one column.
pub struct Loadings {
    /// The variables' names, unless they were only numbered.
    pub names: Option<Vec<String>>,
    pub matrix: Matrix,
}

impl Loadings {
    /// Opens a result folder, its loadings.csv, or any matrix with one row per variable.
    pub fn open(path: &Path) -> Result<Self> {
        if path.is_dir() {
            let StoredModel { names, model, .. } = StoredModel::open(path)?;
            return Ok(Self { names, matrix: model.loadings().clone() });
        }
        let mut loadings = if is_our_table(path) {
            let (names, columns) = table::read(path).with_context(|| path.display().to_string())?;
            let matrix = Matrix::from_fn(names.len(), columns.len(), |i, j| columns[j][i])?;
            Self { names: Some(names), matrix }
        } else {
            Self::read_matrix(path)?
        };
        let numbered = Names::variables(None);
        loadings
            .names
            .take_if(|names| numbered.take(names.len()).eq(names.iter().map(String::as_str)));
        Ok(loadings)
    }

    pub(super) fn read_matrix(path: &Path) -> Result<Self> {
        let dataset = input::read(path, &InputOptions::default())?;
        let (rows, cols) = (dataset.samples(), dataset.variables());
        input::check_finite(&dataset).with_context(|| path.display().to_string())?;
        ensure!(
            (1..=rows).contains(&cols) && !dataset.is_sparse(),
            "{} is not a dense matrix with a row per variable and a column per component: it is {rows} × {cols}",
            path.display()
        );
        let mut matrix = Matrix::zeros(rows, cols)?;
        dataset.for_each(|row, col, value| matrix.col_mut(col)[row] = value);
        let unguard =
            |names: Vec<String>| names.iter().map(|name| table::unguard(name).to_owned()).collect();
        Ok(Self { names: dataset.sample_names.map(unguard), matrix })
    }
}

/// Whether any component has a non-zero loading in `row`.
pub fn uses(loadings: &Matrix, row: usize) -> bool {
    (0..loadings.cols()).any(|j| loadings[(row, j)] != 0.0)
}

/// Our own table needs no guessing, which names that look like numbers could mislead.
fn is_our_table(path: &Path) -> bool {
    let mut start = [0; 12];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"variable,PC1"
}
