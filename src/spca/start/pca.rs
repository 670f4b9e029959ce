//! The leading principal components, by whichever way is cheaper for the data's shape.

use super::block_iteration::block_iteration;
use crate::error::Result;
use crate::ffi::leading_eigenpairs;
use crate::kernels::{Engine, Side};
use crate::matrix::Matrix;
use crate::objective::Operator;
use crate::stiefel::identity;

/// Past this order, a Gram matrix's O(order³) eigenproblem costs more than a block iteration.
const LARGEST_GRAM: usize = 1536;

/// Up to this many multiply-adds a Gram matrix is cheap, however sparse the data.
const CHEAP_GRAM: f64 = 1e10;

/// Up to this many, single precision would save under a millisecond.
const TRIFLING_GRAM: f64 = 3e7;

/// The least variance, relative to the largest, that a single-precision Gram matrix is trusted with.
const ROUGH_RANGE: f64 = 1e-2;

/// Whether the vectors may be right to only about six digits. The variances keep twice as many.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rounding {
    Never,
    IfCostly,
    Freely,
}

pub(super) struct Pca {
    /// The leading squared singular values that stand clear of rounding, in decreasing order.
    pub variances: Vec<f64>,
    /// Their right singular vectors, orthonormal to about ε times the spread of the variances.
    pub vectors: Matrix,
    /// AᵀA, where it was formed from the data.
    pub gram: Option<Matrix>,
}

/// Up to `count` components; fewer if the rank is less. `operator` must take that many columns.
pub(super) fn pca(
    engine: &mut Engine,
    operator: &mut Operator<'_>,
    count: usize,
    rounding: Rounding,
) -> Result<Pca> {
    let data = operator.data();
    let (samples, variables) = (data.stored.shape().0, engine.ranks.total_variables());
    // AᵀA would need every pair of variables in one process.
    let is_wide = engine.ranks.is_distributed() || (!data.is_covariance && samples <= variables);
    let (order, terms) = if is_wide { (samples, variables) } else { (variables, samples) };
    let entries = engine.ranks.total(data.stored.entries() as f64);
    let gram_cost = 0.5 * (order as f64).powi(2) * terms as f64;
    let is_cheap =
        order <= LARGEST_GRAM && gram_cost <= CHEAP_GRAM.max(LARGEST_GRAM as f64 * entries);
    let (is_from_data, count) = (!data.is_covariance, count.min(order));

    if !is_cheap && 6 * count < order {
        let tolerance = if rounding == Rounding::Freely { 1e-6 } else { 1e-9 };
        let (variances, vectors) = block_iteration(engine, operator, count, tolerance)?;
        let (variances, vectors) = truncate_to_rank(variances, &vectors)?;
        return Ok(Pca { variances, vectors, gram: None });
    }
    if is_wide {
        let is_rough = match rounding {
            Rounding::Never => false,
            Rounding::IfCostly => gram_cost > CHEAP_GRAM,
            Rounding::Freely => gram_cost > TRIFLING_GRAM,
        };
        return from_samples(engine, operator, count, is_rough && engine.is_tuned());
    }
    let gram = operator.gram(engine, Side::Variables)?;
    let kept = is_from_data.then(|| Matrix::from_view(gram.view())).transpose()?;
    let (variances, vectors) = significant_eigenpairs(engine, gram, count)?;
    Ok(Pca { variances, vectors, gram: kept })
}

/// The components from AAᵀ, which if `is_rough` is first tried in single precision.
fn from_samples(
    engine: &mut Engine,
    operator: &mut Operator<'_>,
    count: usize,
    is_rough: bool,
) -> Result<Pca> {
    let a = operator.affine();
    let mut half_centred =
        if is_rough { a.rough_gram(engine, Side::Samples) } else { a.gram(engine, Side::Samples) }?;
    // Rounded means leave a constant eigenvector, which is no component.
    operator.centre(half_centred.view_mut());
    let mut gram = Matrix::from_view(half_centred.view().transpose())?;
    drop(half_centred);
    operator.centre(gram.view_mut());
    let (mut variances, mut left) = significant_eigenpairs(engine, gram, count)?;
    if is_rough && (variances.len() < count || variances[count - 1] < ROUGH_RANGE * variances[0]) {
        return from_samples(engine, operator, count, false);
    }

    let mut vectors = Matrix::zeros(engine.variables(), variances.len())?;
    operator.centre(left.view_mut());
    operator.backward(engine, vectors.view_mut(), left.view(), 1.0);
    let mut rotation = Matrix::from_fn(left.cols(), left.cols(), identity)?;
    if is_rough {
        // A Rayleigh–Ritz step in double precision squares the error of the variances.
        engine.inner_products(&mut rotation, vectors.view(), vectors.view());
        (variances, rotation) = leading_eigenpairs(rotation, count)?;
    }
    rotation.view_mut().update(|_, j, entry| entry / variances[j].sqrt());
    engine.combine_in_place(vectors.view_mut(), rotation.view());
    Ok(Pca { variances, vectors, gram: None })
}

fn significant_eigenpairs(
    engine: &mut Engine,
    gram: Matrix,
    count: usize,
) -> Result<(Vec<f64>, Matrix)> {
    engine.accounts.charge_cubic(4.0 / 3.0, gram.rows());
    let (variances, vectors) = leading_eigenpairs(gram, count)?;
    truncate_to_rank(variances, &vectors)
}

/// Drops the variances that the rounding of a Gram matrix could have produced.
fn truncate_to_rank(mut variances: Vec<f64>, vectors: &Matrix) -> Result<(Vec<f64>, Matrix)> {
    let floor = 1e-14 * variances.first().map_or(0.0, |largest| largest.max(0.0));
    variances.retain(|&variance| variance > floor);
    let vectors = Matrix::from_view(vectors.view().col_range(0..variances.len()))?;
    Ok((variances, vectors))
}
