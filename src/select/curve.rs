//! One component's held-out variance against its non-zeros, and the count to take from it.

use super::fold::{Sums, Trial};

/// How many standard deviations over chance the best held-out variance must stand.
const MARGIN: f64 = 4.0;

/// How one component fares with each of [`Tuning::candidates`](super::Tuning::candidates).
///
/// Figures are the folds' means, scaled to all samples, in the units of
/// [`Fit::pca_variance`](crate::Fit::pca_variance).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// The variance that it adds to the other components on held-out samples. In real data this
    /// rises up to the last variable.
    pub variances: Vec<f64>,
    /// The criterion, or net held-out variance: the same less a price for each variable, and at
    /// least 0. The price is what a variable can seem to add by chance.
    pub means: Vec<f64>,
    /// Its standard errors, once each fold's curve is shifted to peak at the same height. The
    /// height says which samples a fold drew, and nothing about the count.
    pub standard_errors: Vec<f64>,
    /// The count with the highest of `means`.
    pub best: usize,
    /// The smallest count whose mean is within one standard error of the best's; for noise, the
    /// smallest of all.
    pub chosen: usize,
    /// Whether independent variables could have reached the highest of `variances`.
    pub is_noise: bool,
}

impl Curve {
    /// From the same component in each fold of this many samples.
    pub(super) fn new(trials: &[&Trial], candidates: &[usize], samples: usize) -> Self {
        let totals: Vec<_> = (0..candidates.len()).map(|k| total(trials, k)).collect();
        let variances: Vec<_> = totals.iter().map(|sums| sums.added).collect();
        let is_noise = is_by_chance(totals[peak(&variances).0], samples);
        let price = price(trials, &totals, peak(&variances).1);

        let folds = trials.len() as f64;
        let net = |sums: &Sums| sums.added - price * sums.variables;
        let curves: Vec<Vec<_>> =
            trials.iter().map(|trial| trial.sums.iter().map(net).collect()).collect();
        let peaks: Vec<_> = curves.iter().map(|curve| peak(curve).1).collect();
        let standard_error = |k: usize| {
            let shortfalls = curves.iter().zip(&peaks).map(|(curve, peak)| peak - curve[k]);
            mean_and_deviation(&Vec::from_iter(shortfalls)).1 * folds.sqrt()
        };
        let standard_errors: Vec<_> = (0..candidates.len()).map(standard_error).collect();
        let means: Vec<_> = totals.iter().map(|sums| net(sums).max(0.0)).collect();

        let (best, highest) = peak(&means);
        let is_enough = |&mean: &f64| is_noise || mean >= highest - standard_errors[best];
        let chosen = candidates[means.iter().position(is_enough).unwrap_or(best)];
        Self { variances, means, standard_errors, best: candidates[best], chosen, is_noise }
    }

    /// The held-out variance at the chosen count.
    pub(super) fn height(&self, candidates: &[usize]) -> f64 {
        self.variances[candidates.partition_point(|&count| count < self.chosen)]
    }
}

/// The sums for count `k` over all folds, and so over all samples.
fn total(trials: &[&Trial], k: usize) -> Sums {
    let sum = |of: fn(&Sums) -> f64| trials.iter().map(|trial| of(&trial.sums[k])).sum();
    Sums {
        added: sum(|s| s.added),
        by_chance: sum(|s| s.by_chance),
        variables: sum(|s| s.variables),
    }
}

fn is_by_chance(sums: Sums, samples: usize) -> bool {
    // By chance the ratio is a χ² over its degrees of freedom, whose cube root is near normal.
    let deviation = (2.0 / (9.0 * samples as f64)).sqrt();
    sums.added <= sums.by_chance * (1.0 + MARGIN * deviation).powi(3)
}

/// The share of its own variance that a variable must add. A wide component can be real though no
/// variable beats chance, so it is at most half of what those give that hold half of the `highest`.
fn price(trials: &[&Trial], totals: &[Sums], highest: f64) -> f64 {
    let by_chance =
        trials.iter().map(|trial| trial.chance_share).sum::<f64>() / trials.len() as f64;
    let leading = totals.iter().find(|sums| sums.added >= 0.5 * highest && sums.variables > 0.0);
    leading.map_or(by_chance, |sums| by_chance.min(0.5 * sums.added / sums.variables))
}

/// The place and value of the first maximum.
fn peak(values: &[f64]) -> (usize, f64) {
    let higher = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.iter().copied().enumerate().fold((0, f64::NEG_INFINITY), higher)
}

/// Of two values or more, however large.
pub(super) fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let spread = values.iter().fold(0.0, |length: f64, value| length.hypot(value - mean));
    (mean, spread / (count - 1.0).sqrt())
}
