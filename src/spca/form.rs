//! The form of the data that the solver multiplies by. F depends on AᵀA alone, so a smaller matrix
//! with the same AᵀA will do.

use crate::error::Result;
use crate::ffi::semidefinite_root;
use crate::kernels::{Engine, Side};
use crate::matrix::{Matrix, Memory};
use crate::objective::Operator;

/// With this many entries per entry of AᵀA, that replaces the data.
const TALL: usize = 2;

/// The largest covariance matrix worth factoring, at n³/3 flops and a copy.
const LARGEST_FACTORED: usize = 8192;

/// An operator to use in place of the data's own, if there is a better one.
///
/// `gram` is AᵀA, if the start formed it. A method that `needs_scores` gets its Cholesky root,
/// which is ordinary data with at most n samples.
pub(super) fn substitute<'a>(
    memory: &mut Memory,
    engine: &mut Engine,
    operator: &Operator<'a>,
    gram: Option<Matrix>,
    needs_scores: bool,
    width: usize,
) -> Result<Option<Operator<'a>>> {
    let data = operator.data();
    let gram = if data.is_covariance && needs_scores && data.variables() <= LARGEST_FACTORED {
        Some(operator.gram(engine, Side::Variables)?)
    } else {
        gram.filter(|gram| data.stored.entries() / TALL >= gram.rows().pow(2))
    };
    let (matrix, is_covariance) = match gram {
        Some(gram) if needs_scores => (root(engine, gram, width)?, false),
        gram => (gram, true),
    };
    matrix.map(|matrix| Operator::owning(memory, engine, matrix, is_covariance, width)).transpose()
}

/// R with RᵀR = `gram`, unless that is not semidefinite to working precision, as after rounding
/// for print.
fn root(engine: &mut Engine, gram: Matrix, least_rank: usize) -> Result<Option<Matrix>> {
    let diagonal: Vec<_> = (0..gram.rows()).map(|j| gram[(j, j)]).collect();
    let largest = diagonal.iter().copied().fold(0.0, f64::max);
    let root = semidefinite_root(gram, 1e-14 * largest)?;
    engine
        .accounts
        .charge((root.rows().pow(2) * (3 * root.cols() - 2 * root.rows()) / 3) as u64, 0);
    let fits =
        |j: usize| (diagonal[j] - engine.dot(root.col(j), root.col(j))).abs() <= 1e-11 * largest;
    Ok(((0..root.cols()).all(fits) && root.rows() >= least_rank).then_some(root))
}
