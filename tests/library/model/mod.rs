//! What happens before and after the solve: preparing the data, describing the result, and the
//! fitted model.

mod counts;
mod covariance;
mod fitted;
mod gaps;
mod interrupt;
mod order;

use amanpg::{Backend, Execution, Fit};

use crate::support::*;

fn execution() -> Execution {
    serial(Backend::Tuned)
}

/// The variables that a component uses.
fn support(fit: &Fit, component: usize) -> Vec<usize> {
    (0..fit.loadings.rows()).filter(|&i| fit.loadings[(i, component)] != 0.0).collect()
}

/// Counts with many zeros, whose samples differ in depth.
fn counts(samples: usize, variables: usize, seed: u64) -> amanpg::Matrix {
    let levels = structured(samples, variables, seed);
    map(&levels, |i, _, level| ((1 + i % 5) as f64 * (0.5 * level).exp() - 1.0).round().max(0.0))
}
