//! One component's held-out variance against its non-zeros, and the count to take from it.

use super::fold::Trial;

/// How many standard deviations over chance the best held-out variance must stand.
const MARGIN: f64 = 4.0;

/// How one component fares with each of [`Tuning::candidates`](super::Tuning::candidates).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// The variance that it adds to the other components on held-out samples: the folds' mean,
    /// scaled to all samples, in the units of [`Fit::pca_variance`](crate::Fit::pca_variance).
    pub means: Vec<f64>,
    /// Their standard errors, once each fold's curve is shifted to peak at the same height. The
    /// height says which samples a fold drew, and nothing about the count.
    pub standard_errors: Vec<f64>,
    /// The count with the highest mean.
    pub best: usize,
    /// The smallest count whose mean is within one standard error of the best's; for noise, the
    /// smallest of all.
    pub chosen: usize,
    /// Whether independent variables could have done as well as the best count.
    pub is_noise: bool,
}

impl Curve {
    /// From the same component in each fold of this many samples.
    pub(super) fn new(trials: &[&Trial], candidates: &[usize], samples: usize) -> Self {
        let folds = trials.len() as f64;
        let peaks: Vec<_> = trials.iter().map(|trial| peak(&trial.held_out).1).collect();
        let (means, standard_errors): (Vec<f64>, Vec<_>) = (0..candidates.len())
            .map(|k| {
                let shortfall = |(trial, peak): (&&Trial, &f64)| folds * (peak - trial.held_out[k]);
                let shortfalls: Vec<_> = trials.iter().zip(&peaks).map(shortfall).collect();
                let mean: f64 = trials.iter().map(|trial| trial.held_out[k]).sum();
                (mean, mean_and_deviation(&shortfalls).1 / folds.sqrt())
            })
            .unzip();

        let (best, highest) = peak(&means);
        let by_chance: f64 = trials.iter().map(|trial| trial.by_chance[best]).sum();
        // By chance the ratio is a χ² over its degrees of freedom, whose cube root is near normal.
        let deviation = (2.0 / (9.0 * samples as f64)).sqrt();
        let is_noise = highest <= by_chance * (1.0 + MARGIN * deviation).powi(3);
        let is_enough = |&mean: &f64| is_noise || mean >= highest - standard_errors[best];
        let chosen = means.iter().position(is_enough).unwrap_or(best);
        Self {
            means,
            standard_errors,
            best: candidates[best],
            chosen: candidates[chosen],
            is_noise,
        }
    }

    pub(super) fn height(&self) -> f64 {
        peak(&self.means).1
    }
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
