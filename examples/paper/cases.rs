//! The paper's three kinds of data, and its two stopping rules.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use amanpg::{MatRef, Matrix, SparsePca, generate};
use anyhow::{Context, Result, bail, ensure};
use npyz::{NpyFile, Order};

/// The tolerance that the paper states, and the one that reproduces its tables.
pub const RULES: [(&str, f64); 2] = [("stated", 1e-10), ("looser", 5e-9)];

pub enum Source {
    Random,
    Synthetic,
    Methylation(Matrix),
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let matrix = read_npy(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self::Methylation(matrix))
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Synthetic => "synthetic",
            Self::Methylation(_) => "methylation",
        }
    }

    /// The values of λ in the paper's table. Its figures use the middle one.
    pub fn lambdas(&self) -> [f64; 3] {
        match self {
            Self::Random => [2.0, 2.5, 3.0],
            Self::Synthetic => [1.0, 1.5, 2.0],
            Self::Methylation(_) => [2.0, 6.0, 10.0],
        }
    }

    pub fn data(&self, seed: u64) -> Result<Matrix> {
        Ok(match self {
            Self::Random => generate::random(40, 3000, seed)?,
            Self::Synthetic => generate::synthetic(400, 4000, seed)?,
            Self::Methylation(matrix) => matrix.clone(),
        })
    }

    /// `model` with the paper's p and centring.
    pub fn configure(&self, model: SparsePca) -> SparsePca {
        match self {
            Self::Synthetic => model.components(5).center(false),
            _ => model.components(4),
        }
    }
}

fn read_npy(path: &Path) -> Result<Matrix> {
    let file = File::open(path)?;
    let bytes = file.metadata()?.len();
    let array = NpyFile::new(BufReader::new(file))?;
    let (&[rows, cols], order) = (array.shape(), array.order()) else {
        bail!("it has {} dimension(s), but a matrix has 2", array.shape().len());
    };
    ensure!(rows.saturating_mul(cols) <= bytes / 4, "it is too short for {rows} × {cols} floats");
    let entries: Vec<f64> = match array.try_data::<f64>() {
        Ok(doubles) => doubles.collect::<Result<_, _>>()?,
        Err(array) => array.into_vec::<f32>()?.into_iter().map(f64::from).collect(),
    };
    let view = if order == Order::C { MatRef::row_major } else { MatRef::col_major };
    Ok(Matrix::from_view(view(&entries, rows as usize, cols as usize)?)?)
}
