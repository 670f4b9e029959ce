//! Small things about p × p matrices.

use crate::matrix::{MatRef, Matrix};

/// Entry (i, j) of the identity.
#[inline]
pub(crate) fn identity(i: usize, j: usize) -> f64 {
    if i == j { 1.0 } else { 0.0 }
}

/// M ← (M + Mᵀ)/2.
pub(crate) fn symmetrise(matrix: &mut Matrix) {
    for j in 0..matrix.cols() {
        for i in 0..j {
            let mean = 0.5 * (matrix[(i, j)] + matrix[(j, i)]);
            (matrix[(i, j)], matrix[(j, i)]) = (mean, mean);
        }
    }
}

/// max |M − I|, which is infinite if an entry is not finite.
pub(crate) fn deviation_from_identity(matrix: MatRef<'_>) -> f64 {
    let gaps = matrix.entries().map(|(i, j, entry)| (entry - identity(i, j)).abs());
    gaps.fold(0.0, |worst, gap| if gap.is_nan() { f64::INFINITY } else { worst.max(gap) })
}

/// ‖M − I‖_F, which bounds the spectral norm.
pub(super) fn distance_from_identity(matrix: MatRef<'_>) -> f64 {
    matrix.entries().map(|(i, j, entry)| (entry - identity(i, j)).powi(2)).sum::<f64>().sqrt()
}

/// How many terms of a series whose ratio is `ratio` reach rounding level, if few enough do to
/// beat a factorisation.
pub(super) fn series_terms(ratio: f64) -> Option<usize> {
    (ratio < 0.2).then(|| (0.25 * f64::EPSILON).log(ratio.max(f64::MIN_POSITIVE)) as usize)
}
