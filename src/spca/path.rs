//! A warm-started sweep over λ.

use std::ops::ControlFlow;

use super::sparsity::solve_at;
use super::{Fit, Grid, SparsePca, Warning};
use crate::error::Result;
use crate::matrix::Matrix;
use crate::objective::Data;
use crate::solver::{Observer, Status};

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
    /// X, n × p, if [`SparsePca::path_loadings`] asked for it.
    pub loadings: Option<Matrix>,
    /// What the user should know.
    pub warnings: Vec<Warning>,
}

impl SparsePca {
    /// Solves at each λ of `grid`, in increasing order, each from the solution before. The first
    /// λ over 0 takes the starts that [`fit`](Self::fit) would.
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
        let mut started = self.without_target().started(data.into())?;
        let observer = &mut self.heeding_interrupt(observer);
        let mut points = Vec::new();
        for lambda in grid.lambdas(&mut started)? {
            let lambdas = vec![lambda; started.components()];
            // At λ = 0 nothing has chosen a rotation yet.
            let is_fresh = points.last().is_none_or(|last: &PathPoint| last.lambda == 0.0);
            let solved = solve_at(&mut started, &lambdas, is_fresh, observer)?;
            let fit = Fit::new(&mut started, solved, false)?;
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
                loadings: self.path_loadings.then_some(fit.loadings),
                warnings: fit.warnings,
            });
            if fit.status == Status::Interrupted {
                break;
            }
        }
        Ok(points)
    }
}
