//! Everything before the solve: standardised data, a start, and a solver.

use std::time::{Duration, Instant};

use super::pca::{Pca, pca};
use super::standardise::{Standardised, standardise};
use super::{Scale, SparsePca, Warning, collapse, form};
use crate::error::{Error, Result, require, require_shape};
use crate::kernels::{Engine, Mirror, Operation};
use crate::matrix::{Matrix, Memory};
use crate::objective::{Data, Operator, Standardisation, Variance};
use crate::prox::Penalty;
use crate::solver::{Method, Observer, Report, Solver, require_small_side};

const DEFAULT_COMPONENTS: usize = 4;

/// With a shorter side than this, converting X costs what single precision saves on A.
const SHORTEST_MIRRORED: usize = 16;

pub(super) struct Prepared<'a> {
    pub solver: Solver<'a>,
    /// The data's own operator, where the solver works on a substitute.
    pub original: Option<Operator<'a>>,
    pub standardisation: Standardisation,
    pub scales: Vec<f64>,
    /// The p leading squared singular values, in the caller's units.
    pub pca_variance: Vec<f64>,
    /// ‖A‖_F², in the caller's units.
    pub total_variance: f64,
    pub constant_variables: usize,
    pub start_time: Duration,
    pub solve_began: Instant,
}

/// A finished solve, whose solution the solver holds.
pub(super) struct Solved {
    pub report: Report,
    pub lambda: Option<Vec<f64>>,
    pub warnings: Vec<Warning>,
}

impl<'a> Prepared<'a> {
    pub fn new(model: &SparsePca, data: Data<'a>) -> Result<Self> {
        let began = Instant::now();
        let asked = model.validate()?;
        let memory = &mut Memory::pooled();
        let mut engine = Engine::new(memory, &model.execution, data.variables(), 1)?;
        let shorter_side = check_shape(&mut engine, model, data)?;
        let most = asked.unwrap_or(DEFAULT_COMPONENTS).min(shorter_side);
        if most == 0 {
            return Err(Error::RankTooSmall { components: asked.unwrap_or(1), rank: 0 });
        }
        engine.set_width(memory, most)?;

        engine.accounts.pin(Operation::Start);
        let Standardised { standardisation, scales, squared_norms, unit, allows_single_precision } =
            standardise(&mut engine, data, model.center, model.scale)?;
        let mut operator = Operator::new(memory, &mut engine, data, standardisation.clone(), most)?;
        let Pca { variances, vectors, gram } =
            pca(&mut engine, &mut operator, most, model.reduced_precision)?;
        engine.accounts.end();
        let components = asked.unwrap_or(variances.len().max(1));
        if components > variances.len() {
            return Err(Error::RankTooSmall { components, rank: variances.len() });
        }
        let (start_time, solve_began) = (began.elapsed(), Instant::now());

        operator.set_width(memory, &mut engine, components)?;
        let method = model.method();
        let needs_scores = method == Method::Auto && !model.counts_nonzeros();
        engine.begin(Operation::Other);
        let original =
            form::substitute(memory, &mut engine, &operator, gram, needs_scores, components)?
                .map(|substitute| std::mem::replace(&mut operator, substitute));
        let is_mirrored = model.reduced_precision
            && allows_single_precision
            && engine.is_tuned()
            && original.is_none()
            && shorter_side >= SHORTEST_MIRRORED
            && method.is_proximal()
            && !model.counts_nonzeros();
        let trace = engine.ranks.total(squared_norms.iter().sum());
        let (name, share) =
            ("the leading eigenvalues' share of the trace", variances.iter().sum::<f64>() / trace);
        require(share < 1.01, name, share, "at most 1 in a covariance matrix")?;
        let constants = squared_norms.iter().filter(|&&norm| norm == 0.0).count();
        let constant_variables = engine.ranks.total(constants as f64) as usize;
        let largest_here = squared_norms.iter().copied().fold(0.0, f64::max);
        let mirror = is_mirrored.then(|| Mirror::new(memory, &mut engine, data.stored, components));
        let variance = Variance {
            operator,
            // The one allocation large enough to fail in some processes and not in others.
            mirror: engine.ranks.agree(mirror.transpose())?,
            has_unit_norms: model.scale == Scale::UnitNorm,
            largest_squared_norm: engine.ranks.max(largest_here),
            squared_spectral_norm: variances[0],
            smallest_variance: variances[components - 1],
            curvatures: squared_norms.iter().map(|norm| -2.0 * norm).collect(),
            unit,
        };
        let settings = model.settings.clone().method(method);
        let mut solver = Solver::over(memory, engine, Box::new(variance), components, &settings)?;

        let mut start = match &model.start {
            Some(start) => {
                solver.check_start(start.view()).and_then(|()| Matrix::from_view(start.view()))?
            }
            None => vectors,
        };
        start.view_mut().update(|i, _, entry| if squared_norms[i] > 0.0 { entry } else { 0.0 });
        solver.set_start(start.view())?;

        let pca_variance = variances.iter().map(|variance| unit * variance).collect();
        Ok(Self {
            solver,
            original,
            standardisation,
            scales,
            pca_variance,
            total_variance: unit * trace,
            constant_variables,
            start_time,
            solve_began,
        })
    }

    pub fn components(&self) -> usize {
        self.pca_variance.len()
    }

    /// The engine and the objective, for products with the standardised data.
    pub fn parts(&mut self) -> (&mut Engine, &mut Variance<'a>) {
        let (variance, engine) = self.solver.problem.variance();
        (engine, variance)
    }

    /// Solves at one λ per component, from the last solution.
    pub fn solve(&mut self, lambdas: &[f64], observer: &mut Observer<'_>) -> Result<Solved> {
        collapse::start_collapsed_if_bound_to(self, lambdas)?;
        let report = self.solver.solve_observed(Penalty::PerComponent(lambdas), observer)?;
        Ok(Solved { report, lambda: Some(lambdas.to_vec()), warnings: Vec::new() })
    }
}

/// Refuses data whose shape the model or the other processes cannot take, and returns its shorter
/// side, over all processes.
fn check_shape(engine: &mut Engine, model: &SparsePca, data: Data<'_>) -> Result<usize> {
    if data.is_covariance {
        model.execution.require_one_process("a covariance matrix")?;
    }
    let (samples, variables) = data.stored.shape();
    let expected = (engine.ranks.max(samples as f64) as usize, variables);
    engine.ranks.agree(require_shape("the data", (samples, variables), expected))?;
    if model.method() == Method::Soc {
        require_small_side((samples, variables))?;
    }
    Ok(samples.min(engine.ranks.total_variables()))
}
