//! A finished fit with its names: all that the files, the report and the terminal show.

use amanpg::Model;

use super::{Groups, Names, Summary};

/// The share of subsamples from which a variable is called stable.
pub const STABLE: f64 = 0.8;

/// The solver's state after one iteration.
#[derive(Clone, Copy)]
pub struct Step {
    pub iteration: usize,
    pub objective: f64,
    pub stationarity: f64,
}

/// A fit, ready to be shown. Matrices are lists of columns, one per component.
pub struct Outcome<'a> {
    pub summary: Summary,
    pub variables: Names<'a>,
    pub samples: Names<'a>,
    pub loadings: Vec<&'a [f64]>,
    /// The columns are empty for a covariance matrix.
    pub scores: Vec<&'a [f64]>,
    pub model: Model,
    pub history: &'a [Step],
    pub groups: Option<&'a Groups>,
    /// The share of subsamples in which each variable was chosen.
    pub stability: Option<Vec<&'a [f64]>>,
}

impl Outcome<'_> {
    /// How many of a component's variables are stable, if that was measured.
    pub fn stable(&self, component: usize) -> Option<usize> {
        let pairs = self.loadings[component].iter().zip(self.stability.as_ref()?[component]);
        Some(pairs.filter(|&(&loading, &share)| loading != 0.0 && share >= STABLE).count())
    }
}

/// Up to `limit` variables with their non-zero loadings, largest in magnitude first.
pub fn largest(loadings: &[f64], limit: usize) -> Vec<(usize, f64)> {
    let numbered = loadings.iter().copied().enumerate();
    let mut top: Vec<_> = numbered.filter(|&(_, loading)| loading != 0.0).collect();
    let order =
        |a: &(usize, f64), b: &(usize, f64)| b.1.abs().total_cmp(&a.1.abs()).then(a.0.cmp(&b.0));
    if top.len() > limit {
        top.select_nth_unstable_by(limit, order);
        top.truncate(limit);
    }
    top.sort_unstable_by(order);
    top
}
