//! The second stage: the principal components, and a solver that starts from them.

mod block_iteration;
mod pca;
mod varimax;

use std::time::{Duration, Instant};

use self::pca::{Pca, pca};
pub(crate) use self::varimax::varimax;
use super::prepare::{Description, Form, Needs, Prepared};
use crate::error::{Error, Result};
use crate::kernels::{Engine, Operation};
use crate::matrix::Matrix;
use crate::objective::{Operator, Variance};
use crate::solver::{Settings, Solver};

/// Where a solve begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// The principal components, as in the paper.
    Pca,
    /// The varimax rotation of the principal components, which spans the same space and is
    /// already nearly sparse.
    Rotated,
}

impl Start {
    /// Every start.
    pub const ALL: &[Self] = &[Self::Pca, Self::Rotated];

    /// Its name on the command line, such as `rotated`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pca => "pca",
            Self::Rotated => "rotated",
        }
    }
}

crate::names::named!(Start, "start");

/// What the caller chose for this stage.
#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    /// The caller's own loadings, which take the place of `first`.
    pub loadings: Option<Matrix>,
    pub first: Option<Start>,
    /// How many starts to solve from.
    pub count: Option<usize>,
    pub seed: u64,
}

/// A solver at its start, and what is known of the data.
pub(super) struct Started<'a> {
    pub solver: Solver<'a>,
    /// The data's own operator, where the solver works on a substitute.
    pub original: Option<Operator<'a>>,
    pub description: Description,
    pub options: Options,
    /// The p leading squared singular values, in the caller's units.
    pub pca_variance: Vec<f64>,
    pub start_time: Duration,
    pub solve_began: Instant,
}

/// Starts a solver for `asked` components, or for as many of those prepared for as the rank allows.
pub(super) fn start<'a>(
    options: &Options,
    mut prepared: Prepared<'a>,
    asked: Option<usize>,
    (settings, needs): (&Settings, Needs),
    began: Instant,
) -> Result<Started<'a>> {
    let Prepared { engine, operator, components, may_round, .. } = &mut prepared;
    engine.accounts.pin(Operation::Start);
    let Pca { variances, mut vectors, gram } = pca(engine, operator, *components, *may_round)?;
    engine.accounts.end();
    let components = asked.unwrap_or(variances.len().max(1));
    if components > variances.len() {
        return Err(Error::RankTooSmall { components, rank: variances.len() });
    }
    let (start_time, solve_began) = (began.elapsed(), Instant::now());

    let Form { original, mirror } = prepared.choose_form(components, needs, gram)?;
    let Prepared { mut memory, mut engine, operator, description, squared_norms, unit, .. } =
        prepared;
    let variance = Variance {
        operator,
        mirror,
        has_unit_norms: prepared.has_unit_norms,
        largest_squared_norm: engine.ranks.max(squared_norms.iter().copied().fold(0.0, f64::max)),
        squared_spectral_norm: variances[0],
        smallest_variance: variances[components - 1],
        curvatures: squared_norms.iter().map(|norm| -2.0 * norm).collect(),
        unit,
    };
    let mut solver = Solver::over(&mut memory, engine, Box::new(variance), components, settings)?;

    let mut start = match &options.loadings {
        Some(start) => {
            solver.check_start(start.view()).and_then(|()| Matrix::from_view(start.view()))?
        }
        None => {
            if options.first == Some(Start::Rotated) {
                varimax(&mut solver.problem.engine, vectors.view_mut())?;
            }
            vectors
        }
    };
    start.view_mut().update(|i, _, entry| if squared_norms[i] > 0.0 { entry } else { 0.0 });
    solver.set_start(start.view())?;

    let pca_variance = variances.iter().map(|variance| unit * variance).collect();
    let options = options.clone();
    Ok(Started { solver, original, description, options, pca_variance, start_time, solve_began })
}

impl<'a> Started<'a> {
    pub fn components(&self) -> usize {
        self.pca_variance.len()
    }

    /// The engine and the objective, for products with the standardised data.
    pub fn parts(&mut self) -> (&mut Engine, &mut Variance<'a>) {
        let (variance, engine) = self.solver.problem.variance();
        (engine, variance)
    }
}
