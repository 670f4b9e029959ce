//! The public solver: set up once, solve many times.

use std::fmt;
use std::ops::ControlFlow;

use super::{
    Algorithm, Finish, Monitor, Observer, Outcome, Polish, Problem, Report, Settings, Support,
    algorithm,
};
use crate::error::{Error, Result, require_finite, require_shape};
use crate::kernels::{Backend, Engine, Execution, Ledger, Operation};
use crate::matrix::{MatRef, Memory};
use crate::objective::{Custom, Objective, Point, Smooth};
use crate::prox::Penalty;
use crate::stiefel::identity;

/// The largest max |XᵀX − I| of a start: loadings rounded for print pass, other matrices do not.
const ROUGHLY_ORTHONORMAL: f64 = 0.1;

/// Minimises f(X) + Σ λᵢⱼ|Xᵢⱼ| over the n × p matrices with XᵀX = I.
///
/// Make one for your own f with [`new`](Self::new), or for sparse PCA with
/// [`SparsePca::solver`](crate::SparsePca::solver). Set-up allocates O(np); nothing after it
/// allocates. Each solve starts from the last solution, so a sweep over λ is warm-started.
pub struct Solver<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) x: Point,
    pub(crate) settings: Settings,
    polish: Polish,
    algorithm: Box<dyn Algorithm>,
}

impl<'a> Solver<'a> {
    /// A solver for the caller's f, with p = `components`. It starts from the first p columns of
    /// the identity, until [`set_start`](Self::set_start) gives it something better.
    ///
    /// # Errors
    /// [`Error::NoComponents`], [`Error::RankTooSmall`] if p > n, [`Error::TooLarge`], and
    /// [`Error::InvalidValue`] or [`Error::Unsupported`] for the settings.
    pub fn new(
        objective: impl Objective + Send + 'a,
        components: usize,
        settings: &Settings,
        execution: &Execution,
    ) -> Result<Self> {
        execution.require_one_process("an objective of your own")?;
        let variables = objective.variables();
        match components {
            0 => return Err(Error::NoComponents),
            _ if components > variables => {
                return Err(Error::RankTooSmall { components, rank: variables });
            }
            _ => settings.validate()?,
        }
        let memory = &mut Memory::pooled();
        let engine = Engine::new(memory, execution, variables, components)?;
        let mut solver = Self::over(
            memory,
            engine,
            Box::new(Custom::new(objective, variables)?),
            components,
            settings,
        )?;
        solver.x.x.view_mut().update(|i, j, _| identity(i, j));
        Ok(solver)
    }

    pub(crate) fn over(
        memory: &mut Memory,
        engine: Engine,
        smooth: Box<dyn Smooth<'a> + 'a>,
        components: usize,
        settings: &Settings,
    ) -> Result<Self> {
        let mut problem = Problem::new(memory, engine, smooth, components)?;
        Ok(Self {
            x: problem.new_point(memory)?,
            settings: settings.clone(),
            polish: Polish::new(memory, &mut problem.engine, components)?,
            algorithm: algorithm(memory, &mut problem, settings.method)?,
            problem,
        })
    }

    /// Starts the next solve from the orthonormal matrix nearest to the n × p `start`, in O(np²).
    ///
    /// # Errors
    /// [`Error::ShapeMismatch`], [`Error::NonFinite`], or [`Error::NotOrthonormal`] if
    /// max |XᵀX − I| is over 0.1 and the method is not GPower. The solver then keeps the start that it had.
    pub fn set_start(&mut self, start: MatRef<'_>) -> Result<()> {
        self.check_start(start)?;
        let Problem { engine, newton, retraction, .. } = &mut self.problem;
        engine.begin(Operation::Other);
        let staged = &mut newton.psi.point;
        engine.copy(staged.view_mut(), start);
        let deviation = retraction.deviation(engine, staged.view());
        let outcome = if deviation > ROUGHLY_ORTHONORMAL && !self.settings.method.is_gpower() {
            Err(Error::NotOrthonormal { what: "the start", deviation })
        } else {
            self.x.forget();
            self.problem.retract(&mut self.x.x)
        };
        self.problem.engine.accounts.end();
        outcome
    }

    pub(crate) fn check_start(&mut self, start: MatRef<'_>) -> Result<()> {
        let fits = require_shape("the start", start.shape(), self.x.x.shape());
        self.problem.engine.ranks.agree(fits.and_then(|()| start.require_finite("the start")))
    }

    /// Solves at this penalty, which may be a plain `f64`. For sparse PCA, k iterations cost
    /// O(kmnp + knp² + kp³).
    ///
    /// # Errors
    /// [`Error::InvalidValue`] or [`Error::ShapeMismatch`] for the penalty; [`Error::Unsupported`]
    /// if the method cannot serve this objective; [`Error::Overflow`] or [`Error::NonFinite`] if f
    /// or its gradient is not finite, after which the solver needs a new start.
    pub fn solve<'p>(&mut self, penalty: impl Into<Penalty<'p>>) -> Result<Report> {
        self.solve_observed(penalty, &mut |_| ControlFlow::Continue(()))
    }

    /// Like [`solve`](Self::solve), with an observer that sees each iteration and can stop the run.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_observed<'p>(
        &mut self,
        penalty: impl Into<Penalty<'p>>,
        observer: &mut Observer<'_>,
    ) -> Result<Report> {
        let report = self.run(penalty.into(), observer);
        self.problem.engine.accounts.end();
        report
    }

    fn run(&mut self, penalty: Penalty<'_>, observer: &mut Observer<'_>) -> Result<Report> {
        let Self { problem, x, settings, polish, algorithm } = self;
        problem.engine.ranks.agree(penalty.validate(x.x.shape()))?;
        let unit = problem.smooth.unit();
        // Far past collapse a larger λ changes no solution, and only drowns the threshold in rounding.
        let ceiling =
            problem.smooth.variance().map_or(f64::INFINITY, |f| 10.0 * f.collapsing_lambda());
        // GPower's λ is a share of a bound: it has no unit, and is no part of the objective.
        let is_gpower = settings.method.is_gpower();
        let (lambda_unit, ceiling) = if is_gpower { (1.0, f64::INFINITY) } else { (unit, ceiling) };
        penalty.load(&mut problem.penalty, lambda_unit, ceiling);
        problem.gradients = 0;
        if x.has_value {
            problem.weigh(x)
        } else {
            problem.evaluate(x, None)?
        }

        let (outcome, finish) = algorithm.run(problem, x, &mut Monitor::new(settings, observer))?;
        let mut has_exact_zeros = true;
        if let Finish::PolishProximalPoint = finish {
            has_exact_zeros = polish.finish(problem, x, Support::Widened)?;
        }
        penalty.load(&mut problem.penalty, lambda_unit, f64::INFINITY);
        problem.weigh(x);
        let objective = if is_gpower { x.smooth } else { x.value() };
        let objective = require_finite("the objective", unit * objective)?;
        let Outcome { status, iterations, stationarity } = outcome;
        Ok(Report {
            status,
            iterations,
            gradients: problem.gradients,
            objective,
            stationarity,
            has_exact_zeros,
        })
    }

    /// The last solution, or before any solve the start: n × p, orthonormal, with exact zeros.
    pub fn solution(&self) -> MatRef<'_> {
        self.x.x.view()
    }

    /// The costs since set-up began.
    pub fn ledger(&self) -> &Ledger {
        &self.problem.engine.accounts.ledger
    }

    /// The back end that runs, with its instruction set.
    pub fn backend(&self) -> Backend {
        self.problem.engine.backend()
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
