//! Which component of one fit is which of another.

use super::residual::Loadings;
use crate::matrix::Matrix;

/// For each column of `reference`, the place among as many `others` of its partner. The pairs with
/// the largest |cosine| are made first.
pub(super) fn partners(reference: &Matrix, others: &[Loadings]) -> Vec<usize> {
    let count = others.len();
    let cosine = |j: usize, k: usize| -> f64 {
        others[k].iter().map(|&(i, loading)| loading * reference[(i, j)]).sum()
    };
    let mut pairs: Vec<_> =
        (0..count).flat_map(|j| (0..count).map(move |k| (cosine(j, k).abs(), j, k))).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut partners, mut is_taken) = (vec![None; count], vec![false; count]);
    for (_, j, k) in pairs {
        if partners[j].is_none() && !is_taken[k] {
            (partners[j], is_taken[k]) = (Some(k), true);
        }
    }
    partners.into_iter().flatten().collect()
}
