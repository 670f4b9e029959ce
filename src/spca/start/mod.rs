//! The second stage: the principal components, and a solver that starts from them.

mod block_iteration;
mod candidates;
mod outlook;
mod pca;
mod plan;
mod varimax;

use std::time::{Duration, Instant};

use self::candidates::{Candidates, MOST_EXTRA};
use self::pca::{Pca, Rounding, pca};
pub(super) use self::plan::Options;
pub(crate) use self::varimax::varimax;
use super::prepare::{Description, Form, Needs, Prepared};
use crate::error::{Error, Result};
use crate::kernels::{Engine, Operation};
use crate::matrix::Matrix;
use crate::objective::{Operator, Variance};
use crate::solver::{Method, Settings, Solver};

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

/// A solver at its start, and what is known of the data.
pub(super) struct Started<'a> {
    pub solver: Solver<'a>,
    /// The data's own operator, where the solver works on a substitute.
    pub original: Option<Operator<'a>>,
    pub description: Description,
    pub options: Options,
    /// How many starts a solve at a λ may take.
    pub planned: usize,
    /// Dropped once the last start is made, to lower the peak of memory.
    candidates: Option<Candidates>,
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
    let Prepared { memory, engine, operator, components, may_round, squared_norms, unit, .. } =
        &mut prepared;
    let sizes = (operator.data().stored.shape().0, engine.ranks.total_variables(), *components);
    let planned = options.planned(needs.scores, sizes);
    let sought = *components + if planned > 2 { MOST_EXTRA } else { 0 };
    if sought > *components {
        operator.set_width(memory, engine, sought)?;
    }
    engine.accounts.pin(Operation::Start);
    let rounding = match (*may_round, needs.exact_start) {
        (false, _) => Rounding::Never,
        (true, true) => Rounding::IfCostly,
        (true, false) => Rounding::Freely,
    };
    let Pca { variances, mut vectors, gram } = pca(engine, operator, sought, rounding)?;
    for j in 0..vectors.cols() {
        let entries = vectors.col_mut(j).iter_mut().zip(&*squared_norms);
        entries.for_each(|(entry, &norm)| *entry = if norm > 0.0 { *entry } else { 0.0 });
    }
    let components = asked.unwrap_or(variances.len().clamp(1, *components));
    let in_units = variances.iter().map(|variance| *unit * variance).collect::<Vec<_>>();
    let candidates = Candidates::new(engine, vectors, in_units.clone(), components)?;
    engine.accounts.end();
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

    let start = match (&options.loadings, options.first) {
        (Some(start), _) => {
            solver.check_start(start.view())?;
            let kept = |i, j| if squared_norms[i] > 0.0 { start[(i, j)] } else { 0.0 };
            Matrix::from_fn(start.rows(), components, kept)?
        }
        (None, Some(Start::Rotated)) => candidates.rotated(&mut solver.problem.engine)?,
        (None, _) => candidates.principal()?,
    };
    solver.set_start(start.view())?;

    Ok(Started {
        solver,
        original,
        description,
        options: options.clone(),
        planned,
        candidates: Some(candidates),
        pca_variance: in_units[..components].to_vec(),
        start_time,
        solve_began,
    })
}

impl<'a> Started<'a> {
    /// Whether the first start is the method's to choose.
    pub fn chooses_start(&self) -> bool {
        self.solver.settings.method == Method::Auto && !self.options.fixes_first()
    }

    /// Moves the solver to the start that suits one λ per component, if the method may choose.
    /// Returns whether it expects a collapse.
    pub fn start_for(&mut self, lambdas: &[f64]) -> Result<bool> {
        let is_wanted = self.chooses_start() && lambdas.iter().any(|&lambda| lambda > 0.0);
        let Some(candidates) = self.candidates.take_if(|_| is_wanted) else { return Ok(false) };
        let (variance, engine) = self.solver.problem.variance();
        let single = variance.unit * variance.largest_squared_norm;
        engine.accounts.pin(Operation::Start);
        let suited = candidates.suited_to(engine, lambdas, single);
        engine.accounts.end();
        self.candidates = (self.planned > 1).then_some(candidates);
        let (start, is_frail) = suited?;
        self.solver.set_start(start.view()).map(|()| is_frail)
    }

    /// Moves the solver to the start with this index, from 1 on.
    pub fn start_again(&mut self, index: usize) -> Result<()> {
        let was_rotated = self.chooses_start() || self.options.first == Some(Start::Rotated);
        let candidates = self.candidates.as_ref().expect("further starts were planned");
        let engine = &mut self.solver.problem.engine;
        engine.accounts.pin(Operation::Start);
        let start = match index {
            1 if was_rotated => candidates.principal(),
            1 => candidates.rotated(engine),
            _ => candidates.drawn(engine, index - 2, self.options.seed),
        };
        engine.accounts.end();
        self.solver.set_start(start?.view())
    }

    pub fn components(&self) -> usize {
        self.pca_variance.len()
    }

    /// The engine and the objective, for products with the standardised data.
    pub fn parts(&mut self) -> (&mut Engine, &mut Variance<'a>) {
        let (variance, engine) = self.solver.problem.variance();
        (engine, variance)
    }
}
