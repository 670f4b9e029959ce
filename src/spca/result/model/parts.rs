//! The serialised form of a model. Programs store it: add to its keys, never rename them.

use serde::{Deserialize, Serialize};

use super::{Model, Normalize};
use crate::error::{Error, Result, require_shape};
use crate::matrix::Matrix;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Model")]
pub(super) struct Parts {
    /// A list of n loadings for each component.
    loadings: Vec<Vec<f64>>,
    means: Vec<f64>,
    scales: Vec<f64>,
    #[serde(default)]
    normalize: Normalize,
    #[serde(default)]
    sample_total: Option<f64>,
    #[serde(default)]
    left_out: Vec<usize>,
}

impl From<Model> for Parts {
    fn from(model: Model) -> Self {
        let Model { loadings, means, scales, normalize, sample_total, left_out } = model;
        let loadings = loadings.view().columns().map(<[f64]>::to_vec).collect();
        Self { loadings, means, scales, normalize, sample_total, left_out }
    }
}

impl TryFrom<Parts> for Model {
    type Error = Error;

    fn try_from(parts: Parts) -> Result<Self> {
        let Parts { loadings, means, scales, normalize, sample_total, left_out } = parts;
        for component in &loadings {
            require_shape("a component", (component.len(), 1), (means.len(), 1))?;
        }
        let loadings = Matrix::from_fn(means.len(), loadings.len(), |i, j| loadings[j][i])?;
        Self::new(loadings, means, scales)?
            .with_normalize(normalize, sample_total)?
            .with_left_out(left_out)
    }
}
