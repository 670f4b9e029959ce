//! What each column of a start promises to add to F.
//!
//! Take a column x with variance v as if it were all the data: AᵀA = vxxᵀ. Its solution is x
//! soft-thresholded at γ and normalised to s, where γ = λ/(2v⟨x, s⟩). Iterating on that raises γ
//! to its fixed point, or past every entry, and then the column collapses to one variable.

use crate::error::Result;
use crate::kernels::{Engine, Operand};
use crate::matrix::{MatRef, Matrix};
use crate::prox::soft_threshold;

/// A column that is still there after so many rounds is at worst on the edge.
const ROUNDS: usize = 8;

/// For each column, by how much its term of F would lie under that of a collapsed one, which keeps
/// a variable of variance `single`. It is 0 for a column that collapses.
pub(super) fn profits(
    engine: &mut Engine,
    columns: MatRef<'_>,
    (variances, single): (&[f64], f64),
    lambdas: &[f64],
) -> Result<Vec<f64>> {
    let p = lambdas.len();
    let strain = |j: usize| 0.5 * lambdas[j] / variances[j];
    let (mut thresholds, mut sums) = (Vec::from_iter((0..p).map(strain)), Matrix::zeros(p, 3)?);
    for _ in 0..ROUNDS {
        let inputs = [columns.into(), Operand::PerColumn(&thresholds)];
        engine.sum_over_variables([], sums.view_mut(), |block, [], sums| {
            block.map_sum(inputs.map(|input| block.operand(input)), [], sums, |[x, gamma], []| {
                let kept = soft_threshold(x, gamma).abs();
                [kept * x.abs(), kept * kept, kept]
            });
        });
        let mut is_settled = true;
        for (j, threshold) in thresholds.iter_mut().enumerate().filter(|j| sums[(j.0, 1)] > 0.0) {
            let raised = strain(j) * sums[(j, 1)].sqrt() / sums[(j, 0)];
            is_settled &= raised <= 1.02 * *threshold;
            *threshold = raised;
        }
        if is_settled {
            break;
        }
    }
    let profit = |j: usize| {
        let [overlap, size] = [0, 2].map(|k| sums[(j, k)] / sums[(j, 1)].sqrt());
        variances[j] * overlap * overlap - single - lambdas[j] * (size - 1.0)
    };
    Ok((0..p).map(|j| if sums[(j, 1)] > 0.0 { profit(j) } else { 0.0 }).collect())
}
