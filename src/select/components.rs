//! The number of components, by parallel analysis (Horn, 1965; Buja and Eyuboglu, 1992).

use std::ops::ControlFlow;

use super::curve::mean_and_deviation;
use super::groups::strongest;
use super::jobs::{Job, Jobs, StepObserver};
use super::residual::Residual;
use super::table::{Table, samples};
use crate::error::{Error, Result, require};
use crate::objective::Data;
use crate::solver::Status;
use crate::spca::{Scale, SparsePca};

/// How many standard deviations over the permutations' mean a component must stand.
const MARGIN: f64 = 3.5;

/// With this many more groups than principal components that stand out, the groups have no end.
const MOST_FURTHER: usize = 12;

/// Chooses the number of components against copies of the data in which each variable is shuffled.
///
/// It makes two counts, and takes the larger. One is of the principal components with more variance
/// than the copies' first. The other is of the groups of correlated variables, taken out one after
/// another, that are stronger than any in the copies. That finds the small groups which thousands
/// of other variables hide from PCA.
#[derive(Clone, Debug)]
#[must_use]
pub struct ParallelAnalysis {
    permutations: usize,
}

/// The result of [`ParallelAnalysis`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ComponentChoice {
    /// How many to fit: those that stand out, or 1 if none does.
    pub components: usize,
    /// Whether none does.
    pub is_noise: bool,
    /// Whether ever weaker groups go on with no end in sight, as is usual in real data. Then only
    /// the principal components are counted, if any stands out.
    pub has_more: bool,
    /// The variances of the leading principal components, up to one under the threshold if there is
    /// one, in the units of [`Fit::pca_variance`](crate::Fit::pca_variance).
    pub variances: Vec<f64>,
    /// The variance that a principal component must exceed.
    pub threshold: f64,
}

impl Default for ParallelAnalysis {
    fn default() -> Self {
        Self { permutations: 20 }
    }
}

impl ParallelAnalysis {
    /// The default: 20 permutations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of shuffled copies, from 5 to 10000.
    pub fn permutations(mut self, count: usize) -> Self {
        self.permutations = count;
        self
    }

    /// Analyses m × n data as `model` prepares it; its components and sparsity play no part. Each
    /// permutation and each group costs a PCA and up to min(mn², 10⁹) multiply-adds.
    ///
    /// # Errors
    /// As for [`SparsePca::fit`]; [`Error::InvalidValue`] for under 4 samples or a number of
    /// permutations out of range; [`Error::Unsupported`] for a covariance matrix or MPI ranks.
    pub fn run<'a>(&self, model: &SparsePca, data: impl Into<Data<'a>>) -> Result<ComponentChoice> {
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
    ) -> Result<ComponentChoice> {
        let (data, count) = (data.into(), self.permutations);
        let samples = samples(model, data, "choosing the number of components")?;
        let is_sound = (5..=10_000).contains(&count);
        require(is_sound, "the number of permutations", count as f64, "from 5 to 10000")?;
        let enough = "at least 4 to choose the number of components";
        require(samples >= 4, "the number of samples", samples as f64, enough)?;
        let (table, is_centred) = (Table::standardised(model, data)?, model.choices()?.center);

        let mut jobs = Jobs::new(model, data, count + 1, observer)?;
        let by_chance = jobs.collect(count, |job| {
            let shuffled = table.shuffled(&mut job.random(), is_centred)?;
            let variance = principal_variances(&shuffled, is_centred, 1, job)?[0];
            let excesses = group_excesses(&shuffled, is_centred, (0.0, 1), job)?;
            Ok((variance, excesses.first().copied().unwrap_or(0.0)))
        })?;
        let (variances, excesses): (Vec<_>, Vec<_>) = by_chance.into_iter().unzip();
        let thresholds = (out_of_reach(&variances), out_of_reach(&excesses));
        Ok(jobs.collect(1, |job| choose(&table, is_centred, thresholds, job))?.remove(0))
    }
}

/// A value that another permutation would seldom reach, even by rounding.
fn out_of_reach(values: &[f64]) -> f64 {
    let (mean, deviation) = mean_and_deviation(values);
    (1.0 + 1e-6) * values.iter().copied().fold(mean + MARGIN * deviation, f64::max)
}

fn choose(
    table: &Table,
    is_centred: bool,
    (threshold, least_excess): (f64, f64),
    job: &Job<'_>,
) -> Result<ComponentChoice> {
    let mut sought = 16;
    let (mut variances, principal) = loop {
        let variances = principal_variances(table, is_centred, sought, job)?;
        match variances.partition_point(|&variance| variance > threshold) {
            count if count < sought => break (variances, count),
            _ => sought *= 2,
        }
    };
    let most = principal + MOST_FURTHER;
    let groups = group_excesses(table, is_centred, (least_excess, most), job)?.len();
    let has_more = groups == most;
    let count = if has_more && principal > 0 { principal } else { groups.max(principal) };
    variances.truncate(count + 1);
    Ok(ComponentChoice {
        components: count.max(1),
        is_noise: count == 0,
        has_more,
        variances,
        threshold,
    })
}

/// The first `count` variances, or as many as the rank allows.
fn principal_variances(
    table: &Table,
    is_centred: bool,
    count: usize,
    job: &Job<'_>,
) -> Result<Vec<f64>> {
    let pca = SparsePca::new().center(is_centred).scale(Scale::None).lambda(0.0).starts(1);
    let pca = pca.execution(job.execution.clone()).components(count);
    match pca.fit_observed(table.data()?, &mut |_| job.flow()) {
        Err(Error::RankTooSmall { rank, .. }) if (1..count).contains(&rank) => {
            principal_variances(table, is_centred, rank, job)
        }
        Ok(fit) if fit.status == Status::Interrupted => Err(Error::Interrupted),
        result => Ok(result?.pca_variance),
    }
}

/// The excess of each group in turn, without the scores of those before it, for as long as it is
/// over `least` and there are under `most`.
fn group_excesses(
    table: &Table,
    is_centred: bool,
    (least, most): (f64, usize),
    job: &Job<'_>,
) -> Result<Vec<f64>> {
    let (mut residual, mut random) =
        (Residual::new(table, is_centred, |_| true, job)?, job.random());
    let (whole, freedom) = (residual.norms.clone(), residual.freedom());
    // The share of each variable's own noise that the scores have not taken with them.
    let mut spared = vec![1.0; whole.len()];
    let mut excesses = Vec::new();
    while excesses.len() < most && residual.freedom() >= 2.0 {
        let noise = |j: usize| residual.norms[j] / spared[j] * freedom / residual.freedom();
        let weights = noise_weights(&whole, noise);
        let Some(group) =
            strongest(&mut residual, &weights, &mut random)?.filter(|group| group.excess > least)
        else {
            break;
        };
        let part = |&(j, loading): &(usize, f64)| loading * loading / weights[j];
        let total: f64 = group.loadings.iter().map(part).sum();
        group
            .loadings
            .iter()
            .for_each(|entry| spared[entry.0] *= (1.0 - part(entry) / total).max(0.1));
        residual.deflate(residual.scores(&group.loadings))?;
        excesses.push(group.excess);
    }
    Ok(excesses)
}

/// Weights under which no variable's noise exceeds the permutations' 1, and the median variable's
/// is just that. Without them, a factor that takes most of the variance would hide the rest.
fn noise_weights(whole: &[f64], noise: impl Fn(usize) -> f64) -> Vec<f64> {
    let varying = (0..whole.len()).filter(|&j| whole[j] > 0.0);
    let mut shares: Vec<_> =
        varying.map(|j| noise(j) / whole[j]).filter(|&share| share > 0.0).collect();
    shares.sort_by(f64::total_cmp);
    let median = shares.get(shares.len() / 2).copied().unwrap_or(1.0);
    let weight =
        |j: usize| if whole[j] > 0.0 { noise(j).max(median * whole[j]).recip() } else { 0.0 };
    (0..whole.len()).map(weight).collect()
}
