//! The leading principal components, by whichever way is cheaper for the data's shape.

use super::block_iteration::block_iteration;
use crate::error::Result;
use crate::ffi::leading_eigenpairs;
use crate::kernels::{Engine, Side};
use crate::matrix::{Matrix, Memory};
use crate::objective::Operator;

/// Past this order, a Gram matrix's O(order³) eigenproblem costs more than a block iteration.
const LARGEST_GRAM: usize = 1536;

/// Up to this many multiply-adds a Gram matrix is cheap, however sparse the data.
const CHEAP_GRAM: f64 = 1e10;

pub(super) struct Pca {
    /// The leading squared singular values that stand clear of rounding, in decreasing order.
    pub variances: Vec<f64>,
    /// Their right singular vectors, orthonormal to about ε times the spread of the variances.
    pub vectors: Matrix,
    /// AᵀA, where it was formed from the data.
    pub gram: Option<Matrix>,
}

/// Up to `count` components; fewer if the rank is less. `operator` must take that many columns.
pub(super) fn pca(engine: &mut Engine, operator: &mut Operator<'_>, count: usize) -> Result<Pca> {
    let data = operator.data();
    let (samples, variables) = (data.stored.shape().0, engine.ranks.total_variables());
    // AᵀA would need every pair of variables in one process.
    let is_wide = engine.ranks.is_distributed() || (!data.is_covariance && samples <= variables);
    let (side, order, terms) = if is_wide {
        (Side::Samples, samples, variables)
    } else {
        (Side::Variables, variables, samples)
    };
    let entries = engine.ranks.total(data.stored.entries() as f64);
    let gram_cost = 0.5 * (order as f64).powi(2) * terms as f64;
    let is_cheap =
        order <= LARGEST_GRAM && gram_cost <= CHEAP_GRAM.max(LARGEST_GRAM as f64 * entries);
    let (is_from_data, count) = (!data.is_covariance, count.min(order));

    if !is_cheap && 6 * count < order {
        let (mut variances, vectors) = block_iteration(engine, operator, count)?;
        truncate_to_rank(&mut variances);
        let vectors = Matrix::from_view(vectors.view().col_range(0..variances.len()))?;
        return Ok(Pca { variances, vectors, gram: None });
    }
    let mut gram = operator.gram(engine, side)?;
    if is_wide {
        // Rounded means leave a constant eigenvector, which is no component.
        operator.centre(gram.view_mut());
        let mut transposed = Matrix::from_view(gram.view().transpose())?;
        operator.centre(transposed.view_mut());
        gram = transposed;
    }
    let kept = (is_from_data && !is_wide).then(|| Matrix::from_view(gram.view())).transpose()?;
    let (mut variances, mut eigenvectors) = leading_eigenpairs(gram, count)?;
    engine.accounts.charge_cubic(4.0 / 3.0, order);
    truncate_to_rank(&mut variances);

    let rank = variances.len();
    let mut vectors = Memory::default().matrix(engine.variables(), rank)?;
    let mut eigenvectors = eigenvectors.view_mut().col_range(0..rank);
    if is_wide {
        operator.centre(eigenvectors.view_mut());
        eigenvectors.update(|_, j, entry| entry / variances[j].sqrt());
        operator.backward(engine, vectors.view_mut(), eigenvectors.view(), 1.0);
    } else {
        vectors.view_mut().copy_from(eigenvectors.view());
    }
    Ok(Pca { variances, vectors, gram: kept })
}

/// Drops the variances that the rounding of a Gram matrix could have produced.
fn truncate_to_rank(variances: &mut Vec<f64>) {
    let floor = 1e-14 * variances.first().map_or(0.0, |largest| largest.max(0.0));
    variances.retain(|&variance| variance > floor);
}
