//! A warm-started sweep over λ.

use std::ops::ControlFlow;

use super::forecast::Forecast;
use super::prepared::Prepared;
use super::{Fit, SparsePca};
use crate::error::{Result, require};
use crate::objective::Data;
use crate::solver::{Method, Observer, Status};

const MAX_POINTS: usize = 10_000;

/// Scores turn to resist a collapse, which therefore comes later than forecast.
const HEADROOM: f64 = 1.15;

/// The values of λ that a [`path`](SparsePca::path) visits.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Grid<'a> {
    /// These.
    Lambdas(&'a [f64]),
    /// This many, evenly spaced from 0, which is PCA, to about where the last component collapses.
    Steps(usize),
}

/// The solution at one λ of a path. Each field means what it does in a [`Fit`].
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
    /// The model's own λ, sparsity or non-zeros play no part, and its iteration limit holds for each
    /// solve. The data is standardised and its principal components are found once.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit), and [`Error::InvalidValue`](crate::Error::InvalidValue) for a grid
    /// with no points or over 10000, or with a λ out of range.
    pub fn path<'a>(&self, data: impl Into<Data<'a>>, grid: Grid<'_>) -> Result<Vec<PathPoint>> {
        self.path_observed(data, grid, &mut |_| ControlFlow::Continue(()))
    }

    /// Like [`path`](Self::path), with an observer. If it stops a solve, that point is the last.
    ///
    /// # Errors
    /// As for [`path`](Self::path).
    pub fn path_observed<'a>(
        &self,
        data: impl Into<Data<'a>>,
        grid: Grid<'_>,
        observer: &mut Observer<'_>,
    ) -> Result<Vec<PathPoint>> {
        grid.validate(self.settings.method)?;
        let mut prepared = Prepared::new(&self.without_target(), data.into())?;
        let mut points = Vec::new();
        for lambda in grid.lambdas(&mut prepared)? {
            let solved = prepared.solve(&vec![lambda; prepared.components()], observer)?;
            let fit = Fit::new(&mut prepared, solved, false)?;
            points.push(PathPoint {
                lambda,
                status: fit.status,
                iterations: fit.iterations,
                gradients: fit.gradients,
                objective: fit.objective,
                sparsity: fit.sparsity,
                nonzeros: fit.nonzeros,
                orthogonality_error: fit.orthogonality_error,
                variance_vs_pca: fit.variance_vs_pca,
                variance_vs_total: fit.variance_vs_total,
            });
            if fit.status == Status::Interrupted {
                break;
            }
        }
        Ok(points)
    }
}

impl Grid<'_> {
    fn validate(self, method: Method) -> Result<()> {
        let (count, given) = match self {
            Self::Lambdas(lambdas) => (lambdas.len(), lambdas),
            Self::Steps(count) => (count, &[][..]),
        };
        let fits = (1..=MAX_POINTS).contains(&count);
        require(fits, "the number of points on a path", count as f64, "from 1 to 10000")?;
        given.iter().try_for_each(|&lambda| method.require_lambda(lambda))
    }

    fn lambdas(self, prepared: &mut Prepared<'_>) -> Result<Vec<f64>> {
        let mut lambdas: Vec<_> = match self {
            Self::Lambdas(lambdas) => lambdas.to_vec(),
            Self::Steps(count) => {
                let forecast = Forecast::new(prepared)?;
                let last = (HEADROOM * forecast.lambda(1.0)).min(forecast.ceiling);
                (0..count).map(|k| last * (k as f64 / (count - 1).max(1) as f64)).collect()
            }
        };
        lambdas.sort_by(f64::total_cmp);
        Ok(lambdas)
    }
}
