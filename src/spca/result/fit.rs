//! The result of sparse PCA: components in order, with their statistics.

use std::time::Duration;

use super::diagnose::diagnose;
use super::{Warning, arrange};
use crate::error::Result;
use crate::kernels::{Backend, Ledger, Operation};
use crate::matrix::Matrix;
use crate::solver::{Method, Report, Status};
use crate::spca::prepare::Normalize;
use crate::spca::sparsity::{Solved, adjusted_variances, count_zeros};
use crate::spca::start::Started;

/// Sparse principal components of m × n data. Variances are sums of squares of the standardised
/// data, not divided by m.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// X, n × p: orthonormal to 1e-10 with exact zeros, for every method but GPower. Components are
    /// in order of adjusted variance, unless the target was given per component, and each one's
    /// largest entry is positive. Ties are broken by the data, whatever its order.
    pub loadings: Matrix,
    /// AX, m × p. A covariance matrix has none.
    pub scores: Option<Matrix>,
    /// What was done to each sample first.
    pub normalize: Normalize,
    /// The total that [`Normalize::Counts`] scaled each sample to.
    pub sample_total: Option<f64>,
    /// What was then subtracted from each variable.
    pub means: Vec<f64>,
    /// What each variable was then divided by; 1 for one that is constant or too rare.
    pub scales: Vec<f64>,
    /// How many variables [`min_samples`](crate::SparsePca::min_samples) left out.
    pub rare_variables: usize,
    pub(super) left_out: Vec<usize>,
    /// λ for each component, unless the number of non-zeros was fixed instead.
    pub lambda: Option<Vec<f64>>,
    /// The method that ran; [`Method::Auto`] where the number of non-zeros was fixed.
    pub method: Method,
    /// The back end that ran, with its instruction set.
    pub backend: Backend,
    /// The threads that it was allowed.
    pub threads: usize,
    /// How the solve ended.
    pub status: Status,
    /// Outer iterations, over all solves.
    pub iterations: usize,
    /// Products with Aᵀ, over all solves.
    pub gradients: usize,
    /// The starts that were solved from.
    pub starts: usize,
    /// How many of them ended at the best objective. The more, the likelier that none is better.
    pub starts_at_best: usize,
    /// F at the loadings.
    pub objective: f64,
    /// The method's stopping measure at the end.
    pub stationarity: f64,
    /// max |XᵀX − I|.
    pub orthogonality_error: f64,
    /// The share of loadings under 1e-5 in magnitude.
    pub sparsity: f64,
    /// Non-zero loadings in each component.
    pub nonzeros: Vec<usize>,
    /// R_jj² for each component, where AX = QR.
    pub adjusted_variance: Vec<f64>,
    /// The p leading squared singular values of A.
    pub pca_variance: Vec<f64>,
    /// ‖A‖_F².
    pub total_variance: f64,
    /// The sum of `adjusted_variance` over that of `pca_variance`.
    pub variance_vs_pca: f64,
    /// The sum of `adjusted_variance` over ‖A‖_F².
    pub variance_vs_total: f64,
    /// What the user should know.
    pub warnings: Vec<Warning>,
    /// The cost of each operation.
    pub ledger: Ledger,
    /// The all-reduces between MPI ranks, those of set-up included.
    #[cfg(feature = "mpi")]
    pub all_reduces: crate::kernels::AllReduces,
    /// The time of standardising and the PCA start.
    pub start_time: Duration,
    /// All the time from the start point to this result.
    pub solve_time: Duration,
}

impl Fit {
    /// Describes the solver's solution, which must be evaluated in full precision.
    pub(in crate::spca) fn new(
        started: &mut Started<'_>,
        solved: Solved,
        keep_order: bool,
    ) -> Result<Self> {
        let Solved { report, lambda, starts, starts_at_best, missed_share, share_of_varying } =
            solved;
        let mut warnings = Vec::from_iter(
            share_of_varying
                .map(|(requested, varying)| Warning::SparsityOfVarying { requested, varying }),
        );
        warnings.extend(
            missed_share
                .map(|(requested, reached)| Warning::SparsityNotReached { requested, reached }),
        );
        let Report { status, iterations, gradients, objective, stationarity, has_exact_zeros } =
            report;
        started.solver.problem.engine.begin(Operation::Other);
        let (sparsity, counts) = count_zeros(started)?;
        let (point, problem) = (&started.solver.x, &mut started.solver.problem);
        let (engine, unit, p) = (&mut problem.engine, problem.smooth.unit(), point.x.cols());

        let covariance = Matrix::from_fn(p, p, |i, j| -0.5 * unit * point.normal[(i, j)])?;
        let description = &started.description;
        let (order, adjusted_variance) = if keep_order {
            adjusted_variances(covariance.view(), true)?.into_iter().unzip()
        } else {
            arrange::order(engine, description, &point.x, &covariance)?
        };
        let mut scores = match &mut started.original {
            Some(operator) => {
                let mut scores = Matrix::zeros(operator.samples(), p)?;
                if operator.samples() > 0 {
                    operator.forward(engine, scores.view_mut(), point.x.view());
                }
                scores
            }
            None => Matrix::from_view(point.scores.view())?,
        };
        scores.view_mut().update(|_, _, score| unit.sqrt() * score);
        let sign = |&j: &usize| arrange::sign(engine, description, point.x.col(j), scores.col(j));
        let signs: Vec<_> = order.iter().map(sign).collect();
        // Adding 0 turns −0 into 0.
        let arranged = |matrix: &Matrix| {
            let mut arranged = Matrix::zeros(matrix.rows(), p)?;
            for j in 0..p {
                let pairs = arranged.col_mut(j).iter_mut().zip(matrix.col(order[j]));
                pairs.for_each(|(to, from)| *to = signs[j] * from + 0.0);
            }
            Ok(arranged)
        };
        let scores = (scores.rows() > 0).then(|| arranged(&scores)).transpose()?;

        let nonzeros: Vec<_> = order.iter().map(|&j| counts[j]).collect();
        let lambda = lambda.map(|lambdas| order.iter().map(|&j| lambdas[j]).collect::<Vec<_>>());

        let explained: f64 = adjusted_variance.iter().sum();
        let orthogonality_error = problem.retraction.deviation(engine, point.x.view());
        let loadings = arranged(&point.x)?;
        engine.accounts.end();
        let mut fit = Self {
            loadings,
            scores,
            normalize: description.normalize,
            sample_total: description.sample_total,
            rare_variables: description.rare_variables,
            left_out: description.left_out.clone(),
            means: description.means.clone(),
            scales: description.scales.clone(),
            lambda,
            method: started.solver.settings.method,
            backend: engine.backend(),
            threads: engine.threads(),
            status,
            iterations,
            gradients,
            starts,
            starts_at_best,
            objective,
            stationarity,
            orthogonality_error,
            sparsity,
            nonzeros,
            adjusted_variance,
            pca_variance: started.pca_variance.clone(),
            total_variance: description.total_variance,
            variance_vs_pca: explained / started.pca_variance.iter().sum::<f64>(),
            variance_vs_total: explained / description.total_variance,
            warnings,
            ledger: engine.accounts.ledger.clone(),
            #[cfg(feature = "mpi")]
            all_reduces: engine.ranks.all_reduces(),
            start_time: started.start_time,
            solve_time: started.solve_began.elapsed(),
        };
        let variances: Vec<_> = order.iter().map(|&j| covariance[(j, j)]).collect();
        let found = diagnose(&fit, description, &variances, engine.ranks.total_variables());
        fit.warnings.extend(found);
        fit.warnings.extend((!has_exact_zeros).then_some(Warning::InexactZeros));
        Ok(fit)
    }
}
