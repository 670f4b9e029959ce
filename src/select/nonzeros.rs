//! The non-zeros of each component, by cross-validation.

use std::iter::successors;
use std::ops::ControlFlow;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::curve::Curve;
use super::fold::{Trial, trials};
use super::jobs::{Jobs, StepObserver};
use super::matching::partners;
use super::residual::Residual;
use super::table::{Table, samples};
use crate::error::{Error, Result, require};
use crate::matrix::Matrix;
use crate::objective::Data;
use crate::spca::SparsePca;

/// Chooses each component's number of non-zeros by its variance on held-out samples.
///
/// Each fold finds its components afresh, and they are matched between folds. The choice is the
/// smallest count within one standard error of the best, once each variable has paid a price: see
/// [`Curve`].
#[derive(Clone, Debug)]
#[must_use]
pub struct CrossValidation {
    folds: usize,
    candidates: Option<Vec<usize>>,
}

/// The result of [`CrossValidation`]. Components are in order of their held-out variance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// The count chosen for each component, for [`SparsePca::nonzeros`].
    pub nonzeros: Vec<usize>,
    /// The counts that were tried, in increasing order.
    pub candidates: Vec<usize>,
    /// The number of folds.
    pub folds: usize,
    /// The evidence for each component.
    pub curves: Vec<Curve>,
}

impl Default for CrossValidation {
    fn default() -> Self {
        Self { folds: 5, candidates: None }
    }
}

impl CrossValidation {
    /// The defaults: 5 folds, and counts from 2 to n that rise by a tenth, or past 100 by a quarter.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of folds, from 2 to the number of samples.
    pub fn folds(mut self, count: usize) -> Self {
        self.folds = count;
        self
    }

    /// Sets the counts to try, in any order. One past the number of variables stands for them all.
    pub fn candidates(mut self, counts: &[usize]) -> Self {
        self.candidates = Some(counts.to_vec());
        self
    }

    /// Tunes the components of `model` on m × n data; its own sparsity plays no part. In each fold
    /// a component costs 2mn multiply-adds per count, and up to min(mn², 10⁹) to find.
    ///
    /// # Errors
    /// As for [`SparsePca::fit`]; [`Error::InvalidValue`] for folds out of range, no counts, a
    /// count of 0, or under p + 2 training samples; [`Error::Unsupported`] for a covariance matrix
    /// or MPI ranks.
    pub fn run<'a>(&self, model: &SparsePca, data: impl Into<Data<'a>>) -> Result<Tuning> {
        self.run_observed(model, data, &mut |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), with an observer.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and [`Error::Interrupted`].
    pub fn run_observed<'a>(
        &self,
        model: &SparsePca,
        data: impl Into<Data<'a>>,
        observer: &mut StepObserver<'_>,
    ) -> Result<Tuning> {
        let (data, folds, choices) = (data.into(), self.folds, model.choices()?);
        let samples = samples(model, data, "cross-validation")?;
        let range = "from 2 to the number of samples";
        require((2..=samples).contains(&folds), "the number of folds", folds as f64, range)?;
        let training = samples - samples.div_ceil(folds);
        let mut components =
            choices.components.unwrap_or(choices.most_by_default.min(training.max(3) - 2));
        let enough = "at least 2 more than the number of components";
        let name = "the number of samples left to train on in a fold";
        require(training.saturating_sub(2) >= components, name, training as f64, enough)?;
        let candidates = self.counts(data.variables())?;
        let table = Table::standardised(model, data)?;

        let mut places = Vec::from_iter(0..samples);
        places.shuffle(&mut Pcg64::seed_from_u64(choices.seed));
        let results = loop {
            let results = Jobs::new(model, data, folds, observer)?.collect(folds, |job| {
                let is_training = |i: usize| places[i] % folds != job.index;
                let mut residual = Residual::new(&table, choices.center, is_training, job)?;
                trials(&mut residual, components, &candidates, job)
            });
            match results {
                // As in a fit, the default number of components yields to the rank.
                Err(Error::RankTooSmall { rank: rank @ 1.., .. })
                    if choices.components.is_none() =>
                {
                    components = rank;
                }
                results => break results?,
            }
        };

        let matched = matched(&results, data.variables())?;
        let mut curves: Vec<_> =
            matched.iter().map(|trials| Curve::new(trials, &candidates, samples)).collect();
        curves.sort_by(|a, b| b.height(&candidates).total_cmp(&a.height(&candidates)));
        Ok(Tuning {
            nonzeros: curves.iter().map(|curve| curve.chosen).collect(),
            candidates,
            folds,
            curves,
        })
    }

    fn counts(&self, variables: usize) -> Result<Vec<usize>> {
        let next = |&count: &usize| {
            (count < variables).then(|| count + (count / if count < 100 { 10 } else { 4 }).max(1))
        };
        let mut counts =
            self.candidates.clone().unwrap_or_else(|| successors(Some(2), next).collect());
        require(!counts.is_empty(), "the number of counts to try", 0.0, "at least 1")?;
        require(!counts.contains(&0), "the number of non-zeros", 0.0, "at least 1")?;
        counts.iter_mut().for_each(|count| *count = variables.min(*count));
        counts.sort_unstable();
        counts.dedup();
        Ok(counts)
    }
}

/// For each component, its trial in every fold.
fn matched(folds: &[Vec<Trial>], variables: usize) -> Result<Vec<Vec<&Trial>>> {
    let mut matched = vec![Vec::new(); folds[0].len()];
    // The sum of the cores so far, so that one odd fold misleads no other.
    let mut reference = Matrix::zeros(variables, matched.len())?;
    for fold in folds {
        let cores: Vec<_> = fold.iter().map(|trial| trial.core.clone()).collect();
        for (j, k) in partners(&reference, &cores).into_iter().enumerate() {
            let sum = reference.col_mut(j);
            let sign = cores[k].iter().map(|&(i, loading)| loading * sum[i]).sum::<f64>().signum();
            cores[k].iter().for_each(|&(i, loading)| sum[i] += sign * loading);
            matched[j].push(&fold[k]);
        }
    }
    Ok(matched)
}
