//! Leading eigenvectors of AᵀA from products alone: a locally optimal block iteration (Knyazev's
//! LOBPCG) with an orthonormal basis.
//!
//! The basis holds the Ritz vectors, the directions that they last moved in, and their residuals.

use crate::error::Result;
use crate::ffi::leading_eigenpairs;
use crate::kernels::{Engine, Operand};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};
use crate::objective::Operator;
use crate::spca::generate::random;

/// Extra vectors, which speed up the last wanted ones and cost little while reading A dominates.
const GUARD: usize = 4;

/// The relative residual that is enough after so many steps. Where components are not well separated
/// the first already gives the variances to about six digits, and the solver does the rest.
const FALLBACKS: [(usize, f64); 2] = [(25, 3e-4), (500, f64::INFINITY)];

/// Up to `count` eigenvalues, in decreasing order, and their vectors. It aims at a residual of
/// `tolerance`, relative to the eigenvalue.
pub(super) fn block_iteration(
    engine: &mut Engine,
    operator: &mut Operator<'_>,
    count: usize,
    tolerance: f64,
) -> Result<(Vec<f64>, Matrix)> {
    let (n, width) = (engine.variables(), count + GUARD);
    operator.set_width(&mut Memory::default(), engine, 3 * width)?;
    let (mut basis, mut images) = (Matrix::zeros(n, 3 * width)?, Matrix::zeros(n, 3 * width)?);
    let mut scores = Matrix::zeros(operator.samples(), width)?;

    // A start in the range of AᵀA has zero rows for constant variables, and keeps them.
    let (start, first) =
        (basis.view_mut().col_range(0..width), random(operator.data().stored.shape().0, width, 0)?);
    if operator.data().is_covariance {
        operator.covariance(engine, start, first.view(), scores.view_mut(), 1.0);
    } else {
        scores.view_mut().copy_from(first.view());
        operator.centre(scores.view_mut());
        operator.backward(engine, start, scores.view(), 1.0);
    }

    let (mut kept, mut ritz, mut values) = (0, 0, Vec::new());
    for step in 0.. {
        engine.check_interrupt()?;
        let (old, new) = basis
            .view_mut()
            .col_range(0..kept + if step == 0 { width } else { ritz })
            .split_cols(kept);
        let size = kept + orthonormalise(engine, old.view(), new)?;
        if size == kept {
            break;
        }
        let (new, new_images) =
            (basis.view().col_range(kept..size), images.view_mut().col_range(kept..size));
        operator.covariance(
            engine,
            new_images,
            new,
            scores.view_mut().col_range(0..size - kept),
            1.0,
        );

        let mut projected = Matrix::zeros(size, size)?;
        engine.inner_products(
            &mut projected,
            basis.view().col_range(0..size),
            images.view().col_range(0..size),
        );
        let (all_values, vectors) = leading_eigenpairs(projected, size)?;
        let coefficients = restart_coefficients(&vectors, width.min(size), ritz)?;
        (ritz, kept, values) = (width.min(size), coefficients.cols(), all_values);
        for matrix in [&mut basis, &mut images] {
            engine.combine_in_place(matrix.view_mut().col_range(0..size), coefficients.view());
        }

        let norms = residuals(engine, &mut basis, images.view(), &values[..ritz], kept)?;
        let tolerance =
            FALLBACKS.iter().rev().find(|limit| step >= limit.0).map_or(tolerance, |limit| limit.1);
        let is_close = |(norm, value): (&f64, &f64)| {
            *norm <= tolerance * value.abs() + 1e-13 * values[0].abs()
        };
        if norms.iter().zip(&values).take(count).all(is_close) {
            break;
        }
    }
    values.truncate(count.min(ritz));
    Ok((values, basis))
}

/// Writes the residuals of the Ritz vectors after the first `kept` columns, and returns their norms.
fn residuals(
    engine: &mut Engine,
    basis: &mut Matrix,
    images: MatRef<'_>,
    values: &[f64],
    kept: usize,
) -> Result<Vec<f64>> {
    let count = values.len();
    let (old, new) = basis.view_mut().col_range(0..kept + count).split_cols(kept);
    let inputs = [
        old.view().col_range(0..count).into(),
        images.col_range(0..count).into(),
        Operand::PerColumn(values),
    ];
    let mut squares = Matrix::zeros(count, 1)?;
    engine.sum_over_variables([new], squares.view_mut(), |block, new, sums| {
        block.map_sum(
            inputs.map(|input| block.operand(input)),
            new,
            sums,
            |[x, image, value], [residual]| {
                *residual = image - value * x;
                [*residual * *residual]
            },
        );
    });
    Ok(squares.col(0).iter().map(|square| square.sqrt()).collect())
}

/// Orthonormal coefficients of the new Ritz vectors, and then of what the `old` ones, which were
/// the first basis vectors, add to their span.
fn restart_coefficients(vectors: &Matrix, new: usize, old: usize) -> Result<Matrix> {
    let (size, rest) = (vectors.rows(), vectors.cols() - new);
    let overlap =
        |i: usize, j: usize| (0..old).map(|k| vectors[(k, new + i)] * vectors[(k, new + j)]).sum();
    let (_, directions) = leading_eigenpairs(Matrix::from_fn(rest, rest, overlap)?, old.min(rest))?;
    Matrix::from_fn(size, new + directions.cols(), |i, j| match j.checked_sub(new) {
        None => vectors[(i, j)],
        Some(j) => (0..rest).map(|k| vectors[(i, new + k)] * directions[(k, j)]).sum(),
    })
}

/// Makes `new` orthonormal and orthogonal to `old`. Directions lost in rounding are dropped, and
/// it returns how many are left.
fn orthonormalise(engine: &mut Engine, old: MatRef<'_>, mut new: MatMut<'_>) -> Result<usize> {
    // The second round removes what rounding let through the first.
    for floor in [1e-12, 1e-4] {
        let width = new.cols();
        let (mut along, mut gram) =
            (Matrix::zeros(old.cols(), width)?, Matrix::zeros(width, width)?);
        engine.inner_products(&mut along, old, new.view());
        along.view_mut().update(|_, _, entry| -entry);
        engine.for_variables([new.view_mut()], |block, [new]| {
            block.multiply_add(new, block.of(old), along.view())
        });

        engine.inner_products(&mut gram, new.view(), new.view());
        let length =
            |j: usize| gram[(j, j)] + along.col(j).iter().map(|entry| entry * entry).sum::<f64>();
        let scales: Vec<_> = (0..width)
            .map(|j| if length(j) > 0.0 { length(j).sqrt().recip() } else { 0.0 })
            .collect();
        gram.view_mut().update(|i, j, entry| scales[i] * entry * scales[j]);
        let (values, vectors) = leading_eigenpairs(gram, width)?;
        let rank = values.iter().take_while(|&&value| value > floor).count();
        let coefficients =
            Matrix::from_fn(width, rank, |i, j| scales[i] * vectors[(i, j)] / values[j].sqrt())?;
        engine.combine_in_place(new.view_mut(), coefficients.view());
        new = new.col_range(0..rank);
    }
    Ok(new.cols())
}
