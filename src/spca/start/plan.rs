//! What the caller chose, and how many starts follow from it.

use super::Start;
use crate::matrix::Matrix;

/// The flops that the default may spend on its starts: about ten milliseconds on one core. A budget
/// of time would make results depend on the machine.
const BUDGET: f64 = 3e8;

/// The most starts that it takes, since even the smallest solve has its overheads.
const MOST: usize = 16;

/// What a solve typically costs: its gradients, and beside the products, the np² and p³ of each.
const GRADIENTS: f64 = 40.0;
const SWEEPS: f64 = 60.0;
const FACTORISATIONS: f64 = 100.0;

#[derive(Clone, Debug, Default)]
pub(in crate::spca) struct Options {
    /// The caller's own loadings, which take the place of `first`.
    pub loadings: Option<Matrix>,
    pub first: Option<Start>,
    /// How many starts to solve from.
    pub count: Option<usize>,
    pub seed: u64,
}

impl Options {
    /// Whether the caller has said where to begin.
    pub fn fixes_first(&self) -> bool {
        self.loadings.is_some() || self.first.is_some()
    }

    /// The starts for a method that `chooses` its own, or not, on m × n data with p components.
    pub(super) fn planned(&self, chooses: bool, (m, n, p): (usize, usize, usize)) -> usize {
        let [m, n, p] = [m.min(n), n, p].map(|size| size as f64);
        let solve = GRADIENTS * p * (4.0 * m * n + SWEEPS * n * p + FACTORISATIONS * p * p);
        let affordable = if chooses && !self.fixes_first() { (BUDGET / solve) as usize } else { 1 };
        self.count.unwrap_or(affordable.clamp(1, MOST))
    }
}
