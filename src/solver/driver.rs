//! The public solver: set up once, solve many times.

use std::fmt;
use std::ops::ControlFlow;

use super::{
    Algorithm, Finish, Monitor, Observer, Outcome, Polish, Problem, Progress, Report, Settings,
    Support, algorithm,
};
use crate::error::{Error, Result, require_finite, require_shape};
use crate::kernels::{Backend, Engine, Ledger, Operation};
use crate::matrix::{MatRef, Matrix, Memory};
use crate::objective::{Point, Smooth};
use crate::prox::Penalty;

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
    pub(super) polish: Polish,
    /// What X goes back to if a solve fails.
    last_good: Matrix,
    algorithm: Box<dyn Algorithm>,
}

impl<'a> Solver<'a> {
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
            last_good: memory.matrix(problem.engine.variables(), components)?,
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
    /// if the method cannot serve this objective, or infinite weights leave no orthonormal matrix;
    /// [`Error::Overflow`] or [`Error::NonFinite`] if f or its gradient is not finite. After an
    /// error, or a panic of the objective or an observer, the solver holds the start or a later
    /// point that was good, and can solve again.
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
        let penalty = penalty.into();
        self.problem.engine.ranks.agree(penalty.validate_for_solve(self.x.x.shape()))?;
        self.keep_point();
        let mut attempt = Attempt { solver: self, has_succeeded: false };
        let report = attempt.solver.run(penalty, observer);
        attempt.has_succeeded = report.is_ok();
        report
    }

    fn run(&mut self, penalty: Penalty<'_>, observer: &mut Observer<'_>) -> Result<Report> {
        let problem = &mut self.problem;
        problem.smooth.refresh()?;
        problem.announce(Some(penalty));
        problem.gradients = 0;
        let unit = problem.smooth.unit();
        // Far past collapse a larger λ changes no solution, and only drowns the threshold in rounding.
        let ceiling = problem.smooth.variance().map_or(f64::MAX, |f| 10.0 * f.collapsing_lambda());
        // GPower's λ is a share of a bound: it has no unit, and is no part of the objective.
        let is_gpower = self.settings.method.is_gpower();
        let (lambda_unit, ceiling) = if is_gpower { (1.0, f64::MAX) } else { (unit, ceiling) };
        let (outcome, has_exact_zeros) = match penalty {
            Penalty::PerEntry(weights) if !is_gpower => {
                self.descend_under_ceiling(weights, observer)?
            }
            _ => {
                penalty.load(&mut problem.penalty, lambda_unit, ceiling);
                self.descend(0, observer)?
            }
        };

        let Self { problem, x, .. } = self;
        if !x.has_value {
            problem.evaluate(x, None)?;
        }
        penalty.load(&mut problem.penalty, lambda_unit, f64::INFINITY);
        problem.weigh(x);
        let objective = if is_gpower { x.smooth } else { x.value() };
        let objective = require_finite("the objective", unit * objective)?;
        let Outcome { status, iterations, stationarity } = outcome;
        let gradients = problem.gradients;
        Ok(Report { status, iterations, gradients, objective, stationarity, has_exact_zeros })
    }

    /// Runs the method at the penalty that is loaded, `spent` iterations into the solve, and
    /// polishes its result. Says too whether the zeros are exact.
    pub(super) fn descend(
        &mut self,
        spent: usize,
        observer: &mut Observer<'_>,
    ) -> Result<(Outcome, bool)> {
        let Self { problem, x, settings, polish, algorithm, .. } = self;
        if x.has_value {
            problem.weigh(x)
        } else {
            problem.evaluate(x, None)?
        }
        let rest = settings.clone().max_iterations(settings.max_iterations.saturating_sub(spent));
        let observer = &mut |progress: &Progress| {
            observer(&Progress { iteration: spent + progress.iteration, ..*progress })
        };
        let (outcome, finish) = algorithm.run(problem, x, &mut Monitor::new(&rest, observer))?;
        let has_exact_zeros = match finish {
            Finish::PolishProximalPoint => polish.finish(problem, x, Support::Widened)?,
            Finish::Done => true,
        };
        Ok((Outcome { iterations: spent + outcome.iterations, ..outcome }, has_exact_zeros))
    }

    pub(super) fn keep_point(&mut self) {
        self.problem.engine.copy(self.last_good.view_mut(), self.x.x.view());
    }

    /// It may run during a panic, and so leaves the threads alone.
    pub(super) fn restore_point(&mut self) {
        self.x.x.view_mut().copy_from(self.last_good.view());
        self.x.forget();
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

/// A solve in progress. The methods trade X for their scratch, so any early exit must put it back.
struct Attempt<'s, 'a> {
    solver: &'s mut Solver<'a>,
    has_succeeded: bool,
}

impl Drop for Attempt<'_, '_> {
    fn drop(&mut self) {
        if !self.has_succeeded {
            self.solver.restore_point();
        }
        self.solver.problem.announce(None);
        self.solver.problem.engine.accounts.end();
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("settings", &self.settings).finish_non_exhaustive()
    }
}
