//! Checks that a matrix is a covariance matrix, but for rounding.
//!
//! Every allowance is in the units of the standardised matrix, whose diagonal is 1 on average, so
//! none depends on the scale of the data.

use super::Scale;
use super::lanczos::extreme_eigenvalues;
use super::standardise::{LARGEST, SMALLEST};
use crate::error::{Error, Result, require_shape};
use crate::kernels::{Engine, Stored};
use crate::matrix::{MatRef, Scalar};
use crate::objective::{Data, Operator, Source};

/// The last digit of a correlation that is printed with two decimals.
const LAST_DIGIT: f64 = 0.01;

/// An asymmetry that the solver cannot notice.
const NEGLIGIBLE: f64 = 1e-10;

/// Beyond rounding, a negative eigenvalue may reach this share of one variable's variance, or this
/// share of the largest eigenvalue.
const OF_A_VARIABLE: f64 = 0.05;
const OF_THE_LARGEST: f64 = 0.01;

/// Checks the entries. Returns the matrix, made symmetric if rounding left it otherwise, and its
/// diagonal.
pub(super) fn symmetric<'a>(
    engine: &mut Engine,
    data: Data<'a>,
    scale: Scale,
) -> Result<(Source<'a>, Vec<f64>)> {
    let (rows, cols) = data.stored.shape();
    require_shape("the covariance matrix", (rows, cols), (cols, cols))?;
    match data.stored {
        Stored::Double(matrix) => checked(engine, data, matrix, scale),
        Stored::Single(matrix) => checked(engine, data, matrix, scale),
        Stored::Sparse(_) => {
            Err(Error::Unsupported { what: "a covariance matrix", reason: "in sparse form" })
        }
        Stored::Implicit(_) => {
            Err(Error::Unsupported { what: "a covariance matrix", reason: "as products" })
        }
    }
}

fn checked<'a, T: Scalar>(
    engine: &mut Engine,
    data: Data<'a>,
    matrix: MatRef<'_, T>,
    scale: Scale,
) -> Result<(Source<'a>, Vec<f64>)> {
    let at = |row, column| -> f64 { matrix[(row, column)].into() };
    let fault = |reason, row, column| Err(Error::NotCovariance { reason, row, column });
    let (variances, deviations) = diagonal(matrix, scale)?;
    let mut is_symmetric = true;
    for column in 0..matrix.cols() {
        engine.check_interrupt()?;
        for row in 0..column {
            let (upper, lower) = (at(row, column), at(column, row));
            let (gap, bound) = ((upper - lower).abs(), deviations[row] * deviations[column]);
            if !gap.is_finite() {
                matrix.require_finite("the covariance matrix")?;
            }
            if gap > 1.5 * LAST_DIGIT * bound {
                return fault("is not symmetric", row, column);
            } else if upper.abs() > (1.0 + OF_A_VARIABLE) * bound {
                let reason = "has a negative eigenvalue, as coarse rounding or pairwise deletion \
                              of missing values can give: it implies a correlation past 1";
                return fault(reason, row, column);
            }
            is_symmetric &= gap <= NEGLIGIBLE * bound;
        }
    }
    if is_symmetric {
        return Ok((Source::Borrowed(data), variances));
    }
    let source = Source::mapped(data, &engine.interrupt, |i, j, entry| entry.midpoint(at(j, i)))?;
    engine.check_interrupt()?;
    Ok((source, variances))
}

/// The variances, and the deviations that each variable's entries are measured against.
fn diagonal<T: Scalar>(matrix: MatRef<'_, T>, scale: Scale) -> Result<(Vec<f64>, Vec<f64>)> {
    let variances: Vec<f64> = (0..matrix.rows()).map(|j| matrix[(j, j)].into()).collect();
    for (variable, &variance) in variances.iter().enumerate() {
        let (row, column) = (variable, variable);
        if !variance.is_finite() {
            matrix.require_finite("the covariance matrix")?;
        } else if variance < 0.0 {
            return Err(Error::NotCovariance { reason: "has a negative variance", row, column });
        } else if variance > 0.0 && !(SMALLEST..=LARGEST).contains(&variance.sqrt()) {
            return Err(Error::OutOfRange { variable, magnitude: variance.sqrt() });
        }
    }
    // Rounding to fixed decimals may take all of a small variance. That matters only if it is
    // then scaled up.
    let small = LAST_DIGIT * variances.iter().sum::<f64>() / variances.len() as f64;
    let deviation = |&variance: &f64| {
        let is_scaled_up = scale == Scale::UnitNorm && variance > 0.0;
        if is_scaled_up { variance } else { variance.max(small) }.sqrt()
    };
    let deviations = variances.iter().map(deviation).collect();
    Ok((variances, deviations))
}

/// Refuses a matrix that is far from semidefinite. Returns its least eigenvalue, times `unit`, if
/// that is further below zero than rounding explains.
pub(super) fn negative_eigenvalue(
    engine: &mut Engine,
    operator: &mut Operator<'_>,
    unit: f64,
) -> Result<Option<f64>> {
    // Independent errors of deviation σ move an eigenvalue by up to about 2σ√n, and rounding has
    // σ = 0.29 of the last digit.
    let rounding = LAST_DIGIT * (0.5 + 0.7 * (engine.variables() as f64).sqrt());
    let (least, largest) = extreme_eigenvalues(engine, operator, -0.5 * rounding)?;
    if -least > rounding + OF_A_VARIABLE.max(OF_THE_LARGEST * largest) {
        return Err(Error::NotSemidefinite { least: unit * least, largest: unit * largest });
    }
    Ok((-least > rounding).then_some(unit * least))
}
