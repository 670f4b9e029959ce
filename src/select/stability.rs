//! How often each variable is chosen on half of the samples (Meinshausen and Bühlmann, 2010).

use std::ops::ControlFlow;

use rand::RngCore;
use rand::seq::SliceRandom;

use super::jobs::{Job, Jobs, StepObserver};
use super::matching::partners;
use super::residual::Loadings;
use super::table::{Table, samples};
use crate::error::{Error, Result, require, require_shape};
use crate::matrix::Matrix;
use crate::objective::Data;
use crate::solver::Status;
use crate::spca::{Fit, SparsePca};

/// Refits a model on random halves of the samples, and counts how often each variable is chosen.
#[derive(Clone, Debug)]
#[must_use]
pub struct Subsampling {
    subsamples: usize,
}

/// The result of [`Subsampling`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// n × p: the share of the refits in which the variable has a non-zero loading in the component
    /// matched to this one of the fit.
    pub frequencies: Matrix,
    /// The number of refits.
    pub subsamples: usize,
}

impl Default for Subsampling {
    fn default() -> Self {
        Self { subsamples: 100 }
    }
}

impl Subsampling {
    /// The default: 100 subsamples.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of subsamples, from 1 to 100000.
    pub fn subsamples(mut self, count: usize) -> Self {
        self.subsamples = count;
        self
    }

    /// The stability of `fit`, which `model` made from this m × n data. Each refit has half the
    /// samples, few starts and a loose tolerance, and so costs a fraction of a fit.
    ///
    /// # Errors
    /// As for [`SparsePca::fit`]; [`Error::InvalidValue`] for a number of subsamples out of range
    /// or under 2p + 2 samples; [`Error::ShapeMismatch`] for a fit of other variables;
    /// [`Error::Unsupported`] for a covariance matrix or MPI ranks.
    pub fn run<'a>(
        &self,
        model: &SparsePca,
        data: impl Into<Data<'a>>,
        fit: &Fit,
    ) -> Result<Stability> {
        self.run_observed(model, data, fit, &mut |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), with an observer.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and [`Error::Interrupted`].
    pub fn run_observed<'a>(
        &self,
        model: &SparsePca,
        data: impl Into<Data<'a>>,
        fit: &Fit,
        observer: &mut StepObserver<'_>,
    ) -> Result<Stability> {
        let (data, subsamples, components) = (data.into(), self.subsamples, fit.loadings.cols());
        let samples = samples(model, data, "stability")?;
        let is_sound = (1..=100_000).contains(&subsamples);
        require(is_sound, "the number of subsamples", subsamples as f64, "from 1 to 100000")?;
        require_shape("the fit's loadings", fit.loadings.shape(), (data.variables(), components))?;
        let enough = "at least twice the components plus 2, to refit on half of them";
        require(samples / 2 > components, "the number of samples", samples as f64, enough)?;
        data.stored.require_finite(0..data.variables())?;

        let refit = model.for_subsample(fit, (samples / 2) as f64 / samples as f64);
        let mut frequencies = Matrix::zeros(data.variables(), components)?;
        let count = |chosen: Vec<Loadings>| {
            for (j, k) in partners(&fit.loadings, &chosen).into_iter().enumerate() {
                chosen[k].iter().for_each(|&(i, _)| frequencies[(i, j)] += 1.0);
            }
        };
        let work = |job: &Job<'_>| on_half(&refit, data, fit, job);
        Jobs::new(model, data, subsamples, observer)?.for_each(subsamples, work, count)?;
        frequencies.view_mut().update(|_, _, count| count / subsamples as f64);
        Ok(Stability { frequencies, subsamples })
    }
}

/// The components of a random half. One whose rank is too small for them chooses nothing.
fn on_half(model: &SparsePca, data: Data<'_>, whole: &Fit, job: &Job<'_>) -> Result<Vec<Loadings>> {
    let (samples, mut random) = (data.stored.shape().0, job.random());
    let mut all = Vec::from_iter(0..samples);
    let half = all.partial_shuffle(&mut random, samples / 2).0;
    half.sort_unstable();
    let table = Table::of(data.stored.into(), half)?;
    let cold = model.clone().execution(job.execution.clone()).seed(random.next_u64());
    let refit = |model: &SparsePca| model.fit_observed(table.data()?, &mut |_| job.flow());

    // With counts the whole fit competes as a start, unless its variables are constant here.
    let warm = whole.lambda.is_none().then(|| refit(&cold.clone().start(whole.loadings.clone())));
    let result = match warm {
        None | Some(Err(Error::NotOrthonormal { .. })) => refit(&cold),
        Some(result) => result,
    };
    let nonzeros = |column: &[f64]| {
        column.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect()
    };
    match result {
        Err(Error::RankTooSmall { .. }) => Ok(vec![Vec::new(); whole.loadings.cols()]),
        Ok(fit) if fit.status == Status::Interrupted => Err(Error::Interrupted),
        result => Ok(result?.loadings.view().columns().map(nonzeros).collect()),
    }
}
