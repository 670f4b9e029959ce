//! Adjusted variance (Zou, Hastie and Tibshirani, 2006): what each component's scores add to
//! those before them.

use crate::error::Result;
use crate::matrix::{MatRef, Matrix};

/// Pivots within this share of each other keep their order, which rounding must not decide.
const TIE: f64 = 1e-12;

/// The components in order, each with its adjusted variance.
///
/// For AX = QR these are the R_jj², and so the pivots of the Cholesky factorisation of the p × p
/// `covariance` XᵀAᵀAX. Unless `keep_order`, the largest pivot that is left comes next.
pub(in crate::spca) fn adjusted_variances(
    covariance: MatRef<'_>,
    keep_order: bool,
) -> Result<Vec<(usize, f64)>> {
    let mut rest = Matrix::from_view(covariance)?;
    let mut left: Vec<_> = (0..rest.rows()).collect();
    let mut ordered = Vec::new();
    while !left.is_empty() {
        let larger = |best: usize, k: usize| {
            let (rival, leader) = (rest[(left[k], left[k])], rest[(left[best], left[best])]);
            if rival > leader + TIE * leader.abs() { k } else { best }
        };
        let next = left.remove(if keep_order { 0 } else { (0..left.len()).fold(0, larger) });
        let pivot = rest[(next, next)];
        let is_new = pivot > 1e-14 * covariance[(next, next)].abs();
        ordered.push((next, if is_new { pivot } else { 0.0 }));
        for &j in left.iter().filter(|_| is_new) {
            let share = rest[(next, j)] / pivot;
            left.iter().for_each(|&i| rest[(i, j)] -= rest[(i, next)] * share);
        }
    }
    Ok(ordered)
}
