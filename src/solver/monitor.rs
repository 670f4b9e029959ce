//! The stopping decisions that all methods share.

use super::{Observer, Problem, Progress, Settings, Status};

/// How a method's loop ended.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub status: Status,
    pub iterations: usize,
    pub stationarity: f64,
}

/// Under this measure rounding can be what holds a method back, and it has stalled once it goes
/// this many iterations without a new low.
const NEAR_ROUNDING: f64 = 1e-14;
const PATIENCE: usize = 300;

pub(crate) struct Monitor<'a, 'o> {
    pub settings: &'a Settings,
    observer: &'a mut Observer<'o>,
    lowest: f64,
    lowest_at: usize,
    /// Iterations of a method that ran before the present one.
    spent: usize,
}

impl<'a, 'o> Monitor<'a, 'o> {
    pub fn new(settings: &'a Settings, observer: &'a mut Observer<'o>) -> Self {
        Self { settings, observer, lowest: f64::INFINITY, lowest_at: 0, spent: 0 }
    }

    /// Hands over to another method, which counts its iterations from 0.
    pub fn resume_after(&mut self, spent: usize) {
        self.spent = spent;
    }

    /// Shows the observer an iterate, and says whether the solve must end short of convergence.
    pub fn check(
        &mut self,
        problem: &mut Problem<'_>,
        iteration: usize,
        objective: f64,
        stationarity: f64,
    ) -> Option<Status> {
        problem.engine.accounts.end();
        let iteration = self.spent + iteration;
        let objective = objective * problem.smooth.unit();
        let progress =
            Progress { iteration, gradients: problem.gradients, objective, stationarity };
        let wants_to_stop = (self.observer)(&progress).is_break();
        if stationarity < self.lowest {
            (self.lowest, self.lowest_at) = (stationarity, iteration);
        }
        // Processes that share the variables must stop together.
        if problem.engine.ranks.any(wants_to_stop) {
            Some(Status::Interrupted)
        } else if self.lowest < NEAR_ROUNDING && iteration > self.lowest_at + PATIENCE {
            Some(Status::Stalled)
        } else {
            (iteration >= self.settings.max_iterations).then_some(Status::MaxIterations)
        }
    }
}
