//! The values of λ along a path.

use super::forecast::Forecast;
use crate::error::{Result, require};
use crate::solver::Method;
use crate::spca::start::Started;

const MAX_POINTS: usize = 10_000;

/// Scores turn to resist a collapse, which therefore comes later than forecast.
const HEADROOM: f64 = 1.15;

/// The values of λ that a [`path`](crate::SparsePca::path) visits.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Grid<'a> {
    /// These.
    Lambdas(&'a [f64]),
    /// This many, evenly spaced from 0, which is PCA, to about where the last component collapses.
    Steps(usize),
}

impl Grid<'_> {
    pub(in crate::spca) fn validate(self, method: Method) -> Result<()> {
        let (count, given) = match self {
            Self::Lambdas(lambdas) => (lambdas.len(), lambdas),
            Self::Steps(count) => (count, &[][..]),
        };
        let fits = (1..=MAX_POINTS).contains(&count);
        require(fits, "the number of points on a path", count as f64, "from 1 to 10000")?;
        given.iter().try_for_each(|&lambda| method.require_lambda(lambda))
    }

    pub(in crate::spca) fn lambdas(self, started: &mut Started<'_>) -> Result<Vec<f64>> {
        let mut lambdas: Vec<_> = match self {
            Self::Lambdas(lambdas) => lambdas.to_vec(),
            Self::Steps(count) => {
                let forecast = Forecast::new(started)?;
                let last = (HEADROOM * forecast.lambda(1.0)).min(forecast.ceiling);
                (0..count).map(|k| last * (k as f64 / (count - 1).max(1) as f64)).collect()
            }
        };
        lambdas.sort_by(f64::total_cmp);
        Ok(lambdas)
    }
}
