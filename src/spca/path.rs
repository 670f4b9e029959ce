//! A warm-started sweep over λ.

use super::SparsePca;
use crate::error::{Error, Result};
use crate::objective::Data;
use crate::solver::{Observer, Status};

/// The values of λ that a [`path`](SparsePca::path) visits.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Grid<'a> {
    /// These.
    Lambdas(&'a [f64]),
    /// This many, chosen to run from PCA to where components collapse.
    Steps(usize),
}

/// The solution at one λ of a path. Each field means what it does in a [`Fit`](crate::Fit).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// λ, the same for every component.
    pub lambda: f64,
    /// How its solve ended.
    pub status: Status,
    /// Its solve's outer iterations.
    pub iterations: usize,
    /// Its solve's products with Aᵀ.
    pub gradients: usize,
    /// F.
    pub objective: f64,
    /// The share of loadings under 1e-5 in magnitude.
    pub sparsity: f64,
    /// Non-zero loadings in each component.
    pub nonzeros: Vec<usize>,
    /// max |XᵀX − I|.
    pub orthogonality_error: f64,
    /// Adjusted variance over that of PCA.
    pub variance_vs_pca: f64,
    /// Adjusted variance over ‖A‖_F².
    pub variance_vs_total: f64,
}

impl SparsePca {
    /// Solves at each λ of `grid`, in increasing order, each from the solution before.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit).
    pub fn path<'a>(
        &self,
        _: impl Into<Data<'a>>,
        _: Grid<'_>,
        _: &mut Observer<'_>,
    ) -> Result<Vec<PathPoint>> {
        Err(Error::Unsupported { what: "a path", reason: "yet" })
    }
}
