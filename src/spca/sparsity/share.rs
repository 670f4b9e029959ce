//! The λ that gives a share of zeros.
//!
//! Rough solves close in on it, each from the last, and full ones finish. Only a solve that went
//! too far is never a start: a component that has collapsed would stay so at any λ.

use super::Solved;
use super::bracket::{Bracket, Sample};
use super::forecast::Forecast;
use super::{count_zeros, solve_at};
use crate::error::Result;
use crate::matrix::Memory;
use crate::objective::Point;
use crate::solver::{Observer, Progress, Report, Status};
use crate::spca::start::Started;

/// How near the share of zeros must come.
const WITHIN: f64 = 0.01;

/// By this tolerance the share of zeros has nearly settled.
const ROUGH_TOLERANCE: f64 = 1e-7;

/// A solve that overshoots the share by more than this is no start for the next.
const TOO_FAR: f64 = 0.03;

/// A bound on the solves of each stage, which only sparsity that is far from monotone reaches.
const MAX_SOLVES: usize = 40;

/// How accurately one stage of the search works.
struct Stage {
    tolerance: f64,
    /// How near the share of zeros must come.
    within: f64,
    /// The relative width of a bracket that is taken to hold a jump.
    resolution: f64,
}

struct Search<'s, 'a, 'o> {
    started: &'s mut Started<'a>,
    observer: &'s mut Observer<'o>,
    share: f64,
    bracket: Bracket,
    /// The start, or the last solution that had too few zeros.
    anchor: Point,
    /// The solution of this stage that came nearest.
    nearest: Point,
    max_iterations: usize,
    iterations: usize,
    gradients: usize,
}

pub(super) fn solve(
    started: &mut Started<'_>,
    share: f64,
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let forecast = Forecast::new(started)?;
    let (settings, p) = (started.solver.settings.clone(), started.components());
    let (problem, memory) = (&mut started.solver.problem, &mut Memory::default());
    let variables = problem.engine.ranks.total_variables() as f64;
    let floor = started.description.constant_variables as f64 / variables;
    // Few loadings give coarse shares, and each component keeps a variable.
    let half_step = 0.5 / (variables * p as f64) + f64::EPSILON;
    let reachable = share.min(1.0 - 1.0 / variables).max(floor);

    let (mut anchor, nearest) = (problem.new_point(memory)?, problem.new_point(memory)?);
    anchor.copy_from(&mut problem.engine, &started.solver.x);
    let mut search = Search {
        started,
        observer,
        share: reachable,
        bracket: Bracket::new(reachable, floor, forecast.ceiling),
        anchor,
        nearest,
        max_iterations: settings.max_iterations,
        iterations: 0,
        gradients: 1,
    };
    let rough = Stage {
        tolerance: settings.tolerance.max(ROUGH_TOLERANCE),
        within: half_step.max(0.5 * WITHIN),
        resolution: 0.02,
    };
    let full = Stage {
        tolerance: settings.tolerance,
        within: half_step.max(WITHIN - (share - reachable).abs()),
        resolution: 0.004,
    };
    let guess = if reachable > floor { forecast.lambda(reachable) } else { 0.0 };
    let (mut sample, mut report) = search.close_in(guess, &rough)?;
    if !is_cut_short(report.status) {
        (sample, report) = search.close_in(sample.lambda, &full)?;
    }
    let report = Report { iterations: search.iterations, gradients: search.gradients, ..report };
    started.solver.settings = settings;

    let missed = ((sample.sparsity - share).abs() > WITHIN + f64::EPSILON)
        .then_some((share, sample.sparsity));
    Ok(Solved { missed_share: missed, ..Solved::new(report, Some(vec![sample.lambda; p])) })
}

fn is_cut_short(status: Status) -> bool {
    matches!(status, Status::Interrupted | Status::MaxIterations)
}

impl Search<'_, '_, '_> {
    /// Searches from this λ, and leaves the nearest solution in the solver.
    fn close_in(&mut self, lambda: f64, stage: &Stage) -> Result<(Sample, Report)> {
        self.bracket.forget();
        let (mut sample, mut report) = self.trial(lambda, stage)?;
        let mut best = (sample, report);
        for solves in 1.. {
            let miss = sample.sparsity - self.share;
            let (engine, x) = (&mut self.started.solver.problem.engine, &mut self.started.solver.x);
            if miss.abs() <= (best.0.sparsity - self.share).abs() {
                best = (sample, report);
                self.nearest.copy_from(engine, x);
            }
            let is_over =
                miss.abs() <= stage.within || is_cut_short(report.status) || solves == MAX_SOLVES;
            let Some(lambda) = self.bracket.next(sample, stage.resolution).filter(|_| !is_over)
            else {
                x.copy_from(engine, &self.nearest);
                break;
            };
            if miss < 0.0 {
                self.anchor.copy_from(engine, x);
            } else if miss > TOO_FAR || self.has_collapsed()? {
                let solver = &mut self.started.solver;
                solver.x.copy_from(&mut solver.problem.engine, &self.anchor);
            }
            (sample, report) = self.trial(lambda, stage)?;
        }
        if is_cut_short(report.status) {
            best.1.status = report.status;
        }
        Ok(best)
    }

    fn has_collapsed(&mut self) -> Result<bool> {
        Ok(count_zeros(self.started)?.1.iter().any(|&count| count <= 1))
    }

    /// One solve, on what is left of the iterations. The observer sees the running totals.
    fn trial(&mut self, lambda: f64, stage: &Stage) -> Result<(Sample, Report)> {
        let settings = &mut self.started.solver.settings;
        settings.tolerance = stage.tolerance;
        settings.max_iterations = self.max_iterations.saturating_sub(self.iterations);
        let lambdas = vec![lambda; self.started.components()];
        let Solved { report, .. } = solve_at(self.started, &lambdas, &mut |progress| {
            (self.observer)(&Progress {
                iteration: self.iterations + progress.iteration,
                gradients: self.gradients + progress.gradients,
                ..*progress
            })
        })?;
        self.iterations += report.iterations;
        self.gradients += report.gradients;
        Ok((Sample { lambda, sparsity: count_zeros(self.started)?.0 }, report))
    }
}
