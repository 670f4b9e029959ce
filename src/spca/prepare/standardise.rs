//! Centring and scaling: what to subtract from each variable, and what to multiply it by.

use crate::error::{Error, Result, require_shape};
use crate::kernels::{Engine, Mirror, Moments, Stored};
use crate::matrix::{MatRef, Scalar};
use crate::objective::{Centring, Data, Standardisation};

/// How each variable is scaled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scale {
    /// To a 2-norm of 1, so that AᵀA is the correlation matrix.
    #[default]
    UnitNorm,
    /// Not at all.
    None,
}

/// Magnitudes whose squares can be summed.
const SMALLEST: f64 = 1e-150;
const LARGEST: f64 = 1e150;

/// A variable whose spread is under this share of its size is constant but for rounding.
const CONSTANT: f64 = 1e-12;

/// Centring the scores loses the digits by which the means exceed the spread. Past these ratios
/// that is too many, in double and in single precision.
const OFFSET_IN_DOUBLE: f64 = 1e3;
const OFFSET_IN_SINGLE: f64 = 1e2;

/// The standardisation, and what it tells of the standardised data.
pub(super) struct Standardised {
    pub standardisation: Standardisation,
    /// What the caller's A is divided by: a variable's norm, or 1.
    pub scales: Vec<f64>,
    /// Of the columns that the solver sees, which are the caller's over √`unit`.
    pub squared_norms: Vec<f64>,
    pub unit: f64,
    pub allows_single_precision: bool,
}

pub(super) fn standardise(
    engine: &mut Engine,
    data: Data<'_>,
    center: bool,
    scale: Scale,
) -> Result<Standardised> {
    let center = center && !data.is_covariance;
    let (means, squares) = if data.is_covariance {
        diagonal(data.stored)?
    } else {
        spreads(engine, data.stored, center, scale)?
    };

    let total = engine.ranks.total_variables().max(1) as f64;
    let unit = match scale {
        Scale::UnitNorm => 1.0,
        Scale::None => engine.ranks.total(squares.iter().sum()) / total,
    };
    let unit = if unit > 0.0 { unit } else { 1.0 };
    let is_scaled = |square: f64| scale == Scale::UnitNorm && square > 0.0;
    let scales: Vec<_> =
        squares.iter().map(|&square| if is_scaled(square) { square.sqrt() } else { 1.0 }).collect();
    let squared_norms =
        squares.iter().map(|&square| if is_scaled(square) { 1.0 } else { square / unit }).collect();
    let factor = |(&square, scale): (&f64, &f64)| {
        if square > 0.0 { 1.0 / (scale * unit.sqrt()) } else { 0.0 }
    };
    let factors: Vec<_> = squares.iter().zip(&scales).map(factor).collect();

    let offsets = means.iter().zip(&factors).map(|(mean, factor)| (mean * factor).powi(2));
    let offset = (engine.ranks.total(offsets.sum()) * data.stored.shape().0 as f64 / total).sqrt();
    let is_dense = !matches!(data.stored, Stored::Sparse(_));
    let centring = match center {
        true if is_dense && offset > OFFSET_IN_DOUBLE => Centring::Explicit,
        true => Centring::Implicit,
        false => Centring::None,
    };
    // A copy is standardised before it is rounded. The caller's own `f32`s are not.
    let is_extreme =
        factors.iter().any(|&factor| factor != 0.0 && !(1e-12..1e12).contains(&factor));
    let is_harmed = Mirror::borrows(data.stored) && (is_extreme || offset > OFFSET_IN_SINGLE);
    let allows_single_precision = !engine.ranks.any(is_harmed || !is_dense || data.is_covariance);

    let standardisation = Standardisation { centring, means, factors };
    Ok(Standardised { standardisation, scales, squared_norms, unit, allows_single_precision })
}

/// Each variable's mean, or 0 without centring, and its squared norm about that; 0 if constant.
fn spreads(
    engine: &mut Engine,
    stored: Stored<'_>,
    center: bool,
    scale: Scale,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let moments = Moments::of(engine, stored);
    let moments = engine.ranks.agree(moments)?;
    let largest =
        engine.ranks.max(moments.iter().fold(0.0, |largest, each| each.peak.max(largest)));
    let samples = stored.shape().0 as f64;
    let spread = |(variable, &Moments { mean, scatter, peak }): (usize, &Moments)| {
        let size = scatter + samples * mean * mean;
        // Unscaled, a tiny variable does no harm unless all are tiny.
        let is_tiny = peak > 0.0 && (if scale == Scale::None { largest } else { peak }) < SMALLEST;
        if !size.is_finite() || peak > LARGEST || is_tiny {
            stored.require_finite(variable..variable + 1)?;
            return Err(Error::OutOfRange { variable, magnitude: peak });
        }
        let varies = scatter > CONSTANT * CONSTANT * size;
        Ok(if center { (mean, if varies { scatter } else { 0.0 }) } else { (0.0, size) })
    };
    engine.ranks.agree(moments.iter().enumerate().map(spread).collect())
}

/// Zero means and the diagonal of a covariance matrix, once it is checked.
fn diagonal(stored: Stored<'_>) -> Result<(Vec<f64>, Vec<f64>)> {
    let (rows, cols) = stored.shape();
    require_shape("the covariance matrix", (rows, cols), (cols, cols))?;
    let variances = match stored {
        Stored::Double(matrix) => checked_diagonal(matrix),
        Stored::Single(matrix) => checked_diagonal(matrix),
        Stored::Sparse(_) => {
            Err(Error::Unsupported { what: "a covariance matrix", reason: "in sparse form" })
        }
    };
    Ok((vec![0.0; cols], variances?))
}

fn checked_diagonal<T: Scalar>(matrix: MatRef<'_, T>) -> Result<Vec<f64>> {
    /// Room for entries that were rounded for print or to single precision.
    const SLACK: f64 = 1e-5;
    matrix.require_finite("the covariance matrix")?;
    let fault = |reason, row, column| Err(Error::NotCovariance { reason, row, column });
    let variances: Vec<f64> = (0..matrix.rows()).map(|j| matrix[(j, j)].into()).collect();
    for (variable, &variance) in variances.iter().enumerate() {
        if variance < 0.0 {
            return fault("has a negative variance", variable, variable);
        } else if variance > 0.0 && !(SMALLEST..=LARGEST).contains(&variance.sqrt()) {
            return Err(Error::OutOfRange { variable, magnitude: variance.sqrt() });
        }
    }
    let deviations: Vec<_> = variances.iter().map(|variance| variance.sqrt()).collect();
    for (row, column, entry) in matrix.entries().filter(|entry| entry.0 < entry.1) {
        let bound = deviations[row] * deviations[column];
        if (entry - matrix[(column, row)].into()).abs() > SLACK * bound {
            return fault("is not symmetric", row, column);
        } else if entry.abs() > (1.0 + 1e3 * SLACK) * bound {
            return fault("implies a correlation past 1", row, column);
        }
    }
    Ok(variances)
}
