//! Results of a fit that is still running.

use std::ops::ControlFlow;
use std::time::Duration;

use super::sparsity::{self, Solved};
use super::start::Started;
use super::{Fit, SparsePca};
use crate::error::{Error, Result};
use crate::objective::Data;
use crate::prox::Penalty;
use crate::solver::{Best, Observer, Progress, Report, Status};

impl SparsePca {
    /// Like [`fit_observed`](Self::fit_observed), and with the same result, but after each
    /// `interval` it shows `save` the best point so far, as a fit that was
    /// [interrupted](Status::Interrupted) there. [`start`](Self::start) goes on from its loadings.
    ///
    /// `save` runs between iterations, on the calling thread, and on every MPI rank at the same
    /// one. While λ is being sought, the point is the best at the latest λ. The first checkpoint
    /// repeats the set-up, but for the copy in reduced precision; each then costs a few gradients.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit).
    pub fn fit_checkpointed<'a>(
        &self,
        data: impl Into<Data<'a>>,
        observer: &mut Observer<'_>,
        interval: Duration,
        save: &mut dyn FnMut(&Fit),
    ) -> Result<Fit> {
        self.checkpointed(data.into(), observer, interval, save)
    }

    fn checkpointed(
        &self,
        data: Data<'_>,
        observer: &mut Observer<'_>,
        interval: Duration,
        save: &mut dyn FnMut(&Fit),
    ) -> Result<Fit> {
        let mut started = self.started(data)?;
        let best = started.solver.problem.keep_best(interval)?;
        let times = (started.start_time, started.solve_began);
        // Describing a point takes a solver, and the one that is running must not be disturbed.
        let mut second = None;
        let mut checkpoint = |best: &Best, progress: &Progress| {
            let second = match &mut second {
                Some(second) => second,
                none => none.insert(self.clone().reduced_precision(false).started(data)?),
            };
            (second.start_time, second.solve_began) = times;
            self.describe(second, best, progress).map(|fit| save(&fit))
        };
        let (mut failure, observer) = (None, &mut self.heeding_interrupt(observer));
        let solved = sparsity::reach(&self.target, &mut started, &mut |progress| {
            let mut best = best.lock();
            if best.is_due {
                failure = failure.take().or_else(|| checkpoint(&best, progress).err());
                best.restart();
            }
            if failure.is_some() { ControlFlow::Break(()) } else { observer(progress) }
        })?;
        match failure {
            // An interrupt of the second set-up has stopped the solve, which has its result.
            None | Some(Error::Interrupted) => {
                Fit::new(&mut started, solved, self.target.listed().is_some())
            }
            Some(error) => Err(error),
        }
    }

    fn describe(&self, second: &mut Started<'_>, best: &Best, progress: &Progress) -> Result<Fit> {
        let solver = &mut second.solver;
        solver.x.x.view_mut().copy_from(best.x.view());
        solver.problem.evaluate(&mut solver.x, None)?;
        let mut report = Report {
            status: Status::Interrupted,
            iterations: progress.iteration,
            gradients: progress.gradients,
            objective: solver.problem.smooth.unit() * solver.x.smooth,
            stationarity: progress.stationarity,
            has_exact_zeros: true,
        };
        if let Some(lambdas) = best.lambda.as_ref().filter(|_| !self.method().is_gpower()) {
            // A solve of no iterations makes the zeros exact.
            solver.settings.max_iterations = 0;
            let Report { objective, stationarity, has_exact_zeros, .. } =
                solver.solve(Penalty::PerComponent(lambdas))?;
            report = Report { objective, stationarity, has_exact_zeros, ..report };
        }
        Fit::new(second, Solved::new(report, best.lambda.clone()), self.target.listed().is_some())
    }
}
