//! The stopping decisions that all methods share.

use super::{Observer, Problem, Progress, Settings, Status};

/// How a method's loop ended.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    pub status: Status,
    pub iterations: usize,
    pub stationarity: f64,
}

pub(crate) struct Monitor<'a, 'o> {
    pub settings: &'a Settings,
    pub observer: &'a mut Observer<'o>,
}

impl Monitor<'_, '_> {
    /// Shows the observer an iterate, and says whether it or the iteration limit ends the solve.
    pub fn check(
        &mut self,
        problem: &mut Problem<'_>,
        iteration: usize,
        objective: f64,
        stationarity: f64,
    ) -> Option<Status> {
        problem.engine.accounts.end();
        let objective = objective * problem.smooth.unit();
        let progress =
            Progress { iteration, gradients: problem.gradients, objective, stationarity };
        let wants_to_stop = (self.observer)(&progress).is_break();
        // Processes that share the variables must stop together.
        if problem.engine.ranks.any(wants_to_stop) {
            Some(Status::Interrupted)
        } else {
            (iteration >= self.settings.max_iterations).then_some(Status::MaxIterations)
        }
    }
}
