//! Follows a solve: draws the progress bar, keeps the history, and stops on Ctrl-C.

use std::ops::ControlFlow;

use amanpg::Progress;

use super::{SolverOptions, interrupt};
use crate::results::Step;
use crate::terminal::Spinner;
use crate::text::number;

/// The observer of one library call, which may make several solves.
pub struct Watcher {
    spinner: Spinner,
    tolerance: f64,
    max_iterations: usize,
    history: Vec<Step>,
    /// The least stationarity of this solve, so that the bar never goes back.
    least: f64,
}

impl Watcher {
    /// Starts to show progress.
    pub fn new(options: &SolverOptions, quiet: bool) -> Self {
        Self {
            spinner: Spinner::new("Finding the start", quiet),
            tolerance: options.tol,
            max_iterations: options.max_iter,
            history: Vec::new(),
            least: f64::INFINITY,
        }
    }

    /// Takes in one iteration.
    pub fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        let Progress { iteration, objective, stationarity, .. } = *progress;
        // Each point of a path counts from 0, and a search counts on through all its solves.
        if iteration == 0 {
            self.history.clear();
            self.least = f64::INFINITY;
        }
        self.history.push(Step { iteration, objective, stationarity });
        self.least = self.least.min(stationarity);

        // Convergence is roughly linear, so the share of digits gained tracks the time.
        let first = self.history[0].stationarity;
        let digits = (first / self.least).ln() / (first / self.tolerance).ln();
        self.spinner.advance(digits.max(iteration as f64 / self.max_iterations as f64), || {
            let objective = number(objective, 7);
            format!("iteration {iteration}  F = {objective}  stationarity {stationarity:.1e}")
        });
        if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// The iterations since the count last began.
    pub fn history(&self) -> &[Step] {
        &self.history
    }
}
