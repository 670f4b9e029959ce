//! The best feasible point so far, kept where an observer can reach it during a solve.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Problem;
use crate::error::Result;
use crate::matrix::{MatRef, Matrix};
use crate::prox::Penalty;

pub(crate) struct Best {
    pub x: Matrix,
    /// The λ of each component, if `x` came from a solve with one.
    pub lambda: Option<Vec<f64>>,
    /// Whether there is a point and the interval has passed. All processes agree on it.
    pub is_due: bool,
    value: f64,
    /// The λ of the solve that is running.
    solving_at: Option<Vec<f64>>,
    interval: Duration,
    since: Instant,
}

impl Best {
    /// Begins the next interval.
    pub fn restart(&mut self) {
        (self.is_due, self.since) = (false, Instant::now());
    }
}

/// A [`Best`] that the methods write and an observer reads, in turn.
#[derive(Clone)]
pub(crate) struct SharedBest(Arc<Mutex<Best>>);

impl SharedBest {
    pub fn lock(&self) -> MutexGuard<'_, Best> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Problem<'_> {
    /// Keeps the best of the points [offered](Self::offer) from now on, and marks it as due after
    /// each `interval`.
    pub fn keep_best(&mut self, interval: Duration) -> Result<SharedBest> {
        let x = Matrix::zeros(self.engine.variables(), self.components);
        let best = Best {
            x: self.engine.ranks.agree(x)?,
            lambda: None,
            is_due: false,
            value: f64::INFINITY,
            solving_at: None,
            interval,
            since: Instant::now(),
        };
        Ok(self.best.insert(SharedBest(Arc::new(Mutex::new(best)))).clone())
    }

    /// Shows a feasible point and the value to minimise, if the best is being kept. Values at
    /// different λ do not compare, so a point at a new λ is always taken.
    pub fn offer(&mut self, x: MatRef<'_>, value: f64) {
        let Some(shared) = &self.best else { return };
        let best = &mut *shared.lock();
        if value < best.value || best.lambda != best.solving_at {
            self.engine.copy(best.x.view_mut(), x);
            best.value = value;
            best.lambda.clone_from(&best.solving_at);
        }
        let is_time = best.value < f64::INFINITY && best.since.elapsed() >= best.interval;
        best.is_due = self.engine.ranks.any(is_time);
    }

    /// Says which penalty the next offers are at, if any.
    pub(super) fn announce(&mut self, penalty: Option<Penalty<'_>>) {
        let Some(shared) = &self.best else { return };
        shared.lock().solving_at = match penalty {
            Some(Penalty::Uniform(lambda)) => Some(vec![lambda; self.components]),
            Some(Penalty::PerComponent(lambdas)) => Some(lambdas.to_vec()),
            Some(Penalty::PerEntry(_)) | None => None,
        };
    }
}
