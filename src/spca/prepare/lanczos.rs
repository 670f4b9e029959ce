//! Both ends of a covariance matrix's spectrum, by the Lanczos process.

use crate::error::Result;
use crate::ffi::leading_eigenpairs;
use crate::kernels::Engine;
use crate::matrix::Matrix;
use crate::objective::Operator;
use crate::spca::generate::random;

/// The steps that show whether an eigenvalue is well below zero, and those that then measure it.
const STEPS: [usize; 2] = [24, 96];

/// The least and the largest eigenvalue, both approached from inside the spectrum, at 2n² flops a
/// step. It looks closer if the least is under `suspect`.
pub(super) fn extreme_eigenvalues(
    engine: &mut Engine,
    operator: &mut Operator<'_>,
    suspect: f64,
) -> Result<(f64, f64)> {
    let ends = lanczos(engine, operator, STEPS[0])?;
    if ends.0 < suspect { lanczos(engine, operator, STEPS[1]) } else { Ok(ends) }
}

fn lanczos(engine: &mut Engine, operator: &mut Operator<'_>, steps: usize) -> Result<(f64, f64)> {
    let n = engine.variables();
    let (mut next, mut no_scores) = (random(n, 1, 0)?, Matrix::zeros(0, 1)?);
    let (mut basis, mut projected) = (Vec::<Matrix>::new(), Matrix::zeros(steps, steps)?);
    for step in 0..steps.min(n) {
        engine.check_interrupt()?;
        let length = next.view().norm();
        // The matrix has a norm of 1 or more, or is zero, so this is an invariant subspace.
        if length < 1e-10 {
            break;
        }
        let vector = Matrix::from_fn(n, 1, |i, _| next[(i, 0)] / length)?;
        operator.covariance(engine, next.view_mut(), vector.view(), no_scores.view_mut(), 1.0);
        basis.push(vector);
        // The second round removes what rounding let through the first.
        for (k, earlier) in basis.iter().enumerate().cycle().take(2 * basis.len()) {
            let along = engine.dot(earlier.col(0), next.col(0));
            next.col_mut(0).iter_mut().zip(earlier.col(0)).for_each(|(to, q)| *to -= along * q);
            projected[(step, k)] += along;
        }
    }
    let size = basis.len();
    let projected = Matrix::from_view(projected.view().row_range(0..size).col_range(0..size))?;
    let (values, _) = leading_eigenpairs(projected, size)?;
    Ok((values[size - 1], values[0]))
}
