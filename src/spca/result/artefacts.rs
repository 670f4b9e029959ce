//! Components that tell of how the data was measured, and not of what was measured.

use super::Warning;
use crate::matrix::Matrix;

/// The correlation with the samples' totals from which a component follows them.
const FOLLOWS: f64 = 0.8;

/// Totals within this ratio of each other are too even to be to blame.
const EVEN_TOTALS: f64 = 1.25;

/// A warning for the component that follows the samples' `totals` most closely, if any does.
pub(super) fn following_totals(scores: &Matrix, totals: &[f64]) -> Option<Warning> {
    let least = totals.iter().copied().fold(f64::INFINITY, f64::min);
    if totals.iter().all(|&total| total <= EVEN_TOTALS * least) {
        return None;
    }
    let totals = centred(totals);
    let correlation = |component| {
        let scores = centred(scores.col(component));
        dot(&scores, &totals) / (dot(&scores, &scores) * dot(&totals, &totals)).sqrt()
    };
    (0..scores.cols())
        .map(|component| (component, correlation(component)))
        .filter(|(_, correlation)| correlation.abs() >= FOLLOWS)
        .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
        .map(|(component, correlation)| Warning::FollowsTotals { component, correlation })
}

/// A warning for each component of which one sample carries most.
pub(super) fn single_samples(scores: &Matrix) -> impl Iterator<Item = Warning> {
    // Among few samples one often has half by chance. Normal scores pass this once in a hundred
    // times at most.
    let most = 0.5_f64.max(1.0 - (-16.0 / scores.rows() as f64).exp());
    (0..scores.cols()).filter_map(move |component| {
        let scores = scores.col(component);
        let sample =
            (0..scores.len()).max_by(|&a, &b| scores[a].abs().total_cmp(&scores[b].abs()))?;
        let share = scores[sample].powi(2) / dot(scores, scores);
        let is_among_enough = scores.len() >= 8;
        (share > most && is_among_enough).then_some(Warning::OneSample { component, sample, share })
    })
}

fn centred(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}
