//! The order and the signs of the components.
//!
//! Ties are broken by quantities that reordering the samples or the variables leaves alone, and by
//! position only where all of those tie too.

use crate::error::Result;
use crate::kernels::Engine;
use crate::matrix::Matrix;
use crate::spca::prepare::Description;
use crate::spca::sparsity::adjusted_variances;

/// Variances within this share of each other tie.
const TIED_VARIANCES: f64 = 1e-12;

/// Loadings within this share of each other tie. A solve gives no more digits.
const TIED_LOADINGS: f64 = 1e-5;

/// A sum decides a sign if this share of its terms' size is left after cancellation.
const DECISIVE: f64 = 1e-3;

/// The components of `x` in order, with their adjusted variances. `covariance` is XᵀAᵀAX.
pub(super) fn order(
    engine: &mut Engine,
    description: &Description,
    x: &Matrix,
    covariance: &Matrix,
) -> Result<(Vec<usize>, Vec<f64>)> {
    let p = x.cols();
    // Of components that tie, the one that overlaps least with the others comes first, then the
    // one whose variables have the larger spread, and then the larger mean.
    let mut keys = Matrix::zeros(3, p)?;
    for (i, j, loading) in x.view().entries().filter(|entry| entry.2 != 0.0) {
        keys[(1, j)] -= loading * loading * description.scales[i].ln();
        keys[(2, j)] -= loading * loading * description.means[i] / description.scales[i];
    }
    engine.ranks.sum(keys.view_mut());
    let overlap = |j: usize| {
        let entries = covariance.col(j).iter();
        entries.map(|entry| (entry / description.total_variance).powi(2)).sum::<f64>().ln()
    };
    (0..p).for_each(|j| keys[(0, j)] = overlap(j));
    let mut preferred: Vec<_> = (0..p).collect();
    preferred.sort_by_key(|&j| [0, 1, 2].map(|key| (keys[(key, j)] * 1e6).round() as i64));

    let permuted = |order: &[usize], tilt: f64| {
        let factor = |i, j| if i == j { 1.0 + tilt * (p - j) as f64 } else { 1.0 };
        Matrix::from_fn(p, p, |i, j| factor(i, j) * covariance[(order[i], order[j])])
    };
    let pivots = adjusted_variances(permuted(&preferred, TIED_VARIANCES)?.view(), false)?;
    let order: Vec<_> = pivots.iter().map(|pivot| preferred[pivot.0]).collect();
    // Rounding must not make a variance exceed the one before it that it ties with.
    let mut least = f64::INFINITY;
    let variances = adjusted_variances(permuted(&order, 0.0)?.view(), true)?.into_iter();
    let variances = variances.map(|(_, variance)| {
        least = least.min(variance);
        least
    });
    Ok((order, variances.collect()))
}

/// The sign that makes a component's largest loading positive. Where one of each sign is largest,
/// it makes the loadings skewed to the right, or else the `scores`, or else favours the variables
/// with the larger means or spreads.
pub(super) fn sign(
    engine: &mut Engine,
    description: &Description,
    loadings: &[f64],
    scores: &[f64],
) -> f64 {
    let mut peak =
        |sign: f64| engine.ranks.max(loadings.iter().fold(0.0, |a: f64, x| a.max(sign * x)));
    let (above, below) = (peak(1.0), peak(-1.0));
    if (above - below).abs() > TIED_LOADINGS * above {
        return (above - below).signum();
    }
    let Description { means, scales, total_variance, .. } = description;
    let mut over_variables = |term: &dyn Fn(usize, f64) -> f64| {
        let sums = sum_and_size(loadings.iter().enumerate().map(|(i, &x)| term(i, x)));
        sums.map(|sum| engine.ranks.total(sum))
    };
    let witnesses = [
        over_variables(&|_, x| x.powi(3)),
        sum_and_size(scores.iter().map(|score| (score / total_variance.sqrt()).powi(3))),
        // The offset keeps the rounding of means that are zero from deciding.
        over_variables(&|i, x| x * (1e-6 + means[i] / scales[i])),
        over_variables(&|i, x| x * scales[i]),
    ];
    if let Some([sum, _]) = witnesses.into_iter().find(|[sum, size]| sum.abs() > DECISIVE * size) {
        return sum.signum();
    }
    let cap = (1.0 - 2.0 * TIED_LOADINGS) * above;
    let first = engine.ranks.locate_max(loadings.iter().map(|x| x.abs().min(cap)));
    if engine.ranks.any(first.is_some_and(|i| loadings[i] < 0.0)) { -1.0 } else { 1.0 }
}

/// The sum of the terms, and that of their magnitudes.
fn sum_and_size(terms: impl Iterator<Item = f64>) -> [f64; 2] {
    terms.fold([0.0; 2], |[sum, size], term| [sum + term, size + term.abs()])
}
