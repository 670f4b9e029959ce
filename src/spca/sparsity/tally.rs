//! Several solves that look like one: they share the iteration limit, and the observer sees their
//! running totals.

use super::collapse::start_collapsed_if_bound_to;
use super::reseat::reseat;
use crate::error::Result;
use crate::prox::Penalty;
use crate::solver::{Observer, Progress, Report, Status};
use crate::spca::start::Started;

/// By this tolerance the collapses are over, and F is nearly known.
pub(super) const ROUGH: f64 = 3e-6;

pub(super) struct Tally<'s, 'a, 'o> {
    pub started: &'s mut Started<'a>,
    observer: &'s mut Observer<'o>,
    /// The total at which the iterations run out.
    limit: usize,
    iterations: usize,
    pub gradients: usize,
    /// The last iteration that the observer saw.
    shown: Option<usize>,
    /// The F of a solution that is in hand, which the observer sees in place of any higher one.
    pub in_hand: f64,
}

impl<'s, 'a, 'o> Tally<'s, 'a, 'o> {
    pub fn new(started: &'s mut Started<'a>, observer: &'s mut Observer<'o>) -> Self {
        let limit = started.solver.settings.max_iterations;
        Self {
            started,
            observer,
            limit,
            iterations: 0,
            gradients: 0,
            shown: None,
            in_hand: f64::INFINITY,
        }
    }

    /// Allows as many iterations again as the settings do.
    pub fn renew(&mut self) {
        self.limit = self.iterations.saturating_add(self.started.solver.settings.max_iterations);
    }

    /// Solves at one λ per component, from the solver's point, to no less than this tolerance.
    pub fn solve(&mut self, lambdas: &[f64], tolerance: f64) -> Result<Report> {
        start_collapsed_if_bound_to(self.started, lambdas)?;
        if self.shown == Some(self.iterations) && self.iterations < self.limit {
            self.iterations += 1;
        }
        let solver = &mut self.started.solver;
        let settings = solver.settings.clone();
        solver.settings.tolerance = settings.tolerance.max(tolerance);
        solver.settings.max_iterations = self.limit.saturating_sub(self.iterations);
        let report = solver.solve_observed(Penalty::PerComponent(lambdas), &mut |progress| {
            self.shown = Some(self.iterations + progress.iteration);
            (self.observer)(&Progress {
                objective: progress.objective.min(self.in_hand),
                iteration: self.iterations + progress.iteration,
                gradients: self.gradients + progress.gradients,
                ..*progress
            })
        });
        solver.settings = settings;
        report.inspect(|report| {
            self.iterations += report.iterations;
            self.gradients += report.gradients;
        })
    }

    /// Solves roughly, and unless F is then over `hopeless`, reseats what has collapsed and finishes.
    pub fn solve_in_stages(&mut self, lambdas: &[f64], hopeless: f64) -> Result<Report> {
        let report = self.solve(lambdas, ROUGH)?;
        if is_cut_short(report.status) || report.objective > hopeless {
            return Ok(report);
        }
        reseat(self.started, lambdas)?;
        self.solve(lambdas, 0.0)
    }

    /// One solve's report, with the totals of all.
    pub fn total(&self, report: Report) -> Report {
        Report { iterations: self.iterations, gradients: self.gradients, ..report }
    }
}

pub(super) fn is_cut_short(status: Status) -> bool {
    matches!(status, Status::Interrupted | Status::MaxIterations)
}
