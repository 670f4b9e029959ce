//! Centring and scaling: what to subtract from each variable, and what to multiply it by.

use super::counts::{rare_variables, totals_of_raw_counts};
use super::normalise::normalise;
use super::{Description, Normalize, Options, covariance};
use crate::error::{Error, Result};
use crate::kernels::{Engine, Mirror, Moments, Stored};
use crate::names::named;
use crate::objective::{Centring, Data, Source, Standardisation};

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

impl Scale {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::UnitNorm, Self::None];

    /// Its name on the command line, such as `unit-norm`.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnitNorm => "unit-norm",
            Self::None => "none",
        }
    }
}

named!(Scale, "scale");

/// Magnitudes whose squares can be summed.
pub(super) const SMALLEST: f64 = 1e-150;
pub(super) const LARGEST: f64 = 1e150;

/// A variable whose spread is under this share of its size is constant but for rounding, in double
/// and in single precision.
const CONSTANT_IN_DOUBLE: f64 = 1e-12;
const CONSTANT_IN_SINGLE: f64 = 2.0 * f32::EPSILON as f64;

/// Centring the scores loses the digits by which the means exceed the spread. Past these ratios
/// that is too many, in double and in single precision.
const OFFSET_IN_DOUBLE: f64 = 1e3;
const OFFSET_IN_SINGLE: f64 = 1e2;

/// The data to multiply by, its standardisation, and what they tell.
pub(super) struct Standardised<'a> {
    pub source: Source<'a>,
    pub standardisation: Standardisation,
    pub description: Description,
    /// Of the columns that the solver sees, which are the caller's over √`unit`.
    pub squared_norms: Vec<f64>,
    pub unit: f64,
    pub allows_single_precision: bool,
}

pub(super) fn standardise<'a>(
    engine: &mut Engine,
    data: Data<'a>,
    options: &Options,
) -> Result<Standardised<'a>> {
    let Options { scale, normalize, min_samples, .. } = *options;
    let center = options.center && !data.is_covariance;
    let (source, sample_total) = normalise(engine, data, normalize, None)?;
    let is_rare = rare_variables(engine, data, min_samples)?;
    let (source, Spreads { means, mut squares, peak }) = if data.is_covariance {
        let (source, squares) = covariance::symmetric(engine, data, scale)?;
        (source, Spreads { means: vec![0.0; squares.len()], squares, peak: 0.0 })
    } else {
        let floor = if data.stored.is_single() { CONSTANT_IN_SINGLE } else { CONSTANT_IN_DOUBLE };
        let spreads = spreads(engine, source.data().stored, center, scale, floor)?;
        (source, spreads)
    };
    squares.iter_mut().zip(&is_rare).filter(|each| *each.1).for_each(|each| *each.0 = 0.0);
    let raw_totals = match normalize {
        Normalize::None => totals_of_raw_counts(engine, data.stored, peak)?,
        _ => None,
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
    let squared_norms: Vec<_> =
        squares.iter().map(|&square| if is_scaled(square) { 1.0 } else { square / unit }).collect();
    let factor = |(&square, scale): (&f64, &f64)| {
        if square > 0.0 { 1.0 / (scale * unit.sqrt()) } else { 0.0 }
    };
    let factors: Vec<_> = squares.iter().zip(&scales).map(factor).collect();

    let left_out: Vec<_> = (0..squares.len()).filter(|&j| squares[j] == 0.0).collect();
    let description = Description {
        normalize,
        sample_total,
        means: means.clone(),
        scales,
        total_variance: unit * engine.ranks.total(squared_norms.iter().sum()),
        constant_variables: engine.ranks.total(left_out.len() as f64) as usize,
        rare_variables: engine.ranks.total(is_rare.iter().map(|&rare| f64::from(rare)).sum())
            as usize,
        left_out,
        raw_totals,
        negative_eigenvalue: None,
    };
    let (centring, allows_single_precision) =
        precautions(engine, source.data(), center, &means, &factors);
    let standardisation = Standardisation { centring, means, factors };
    Ok(Standardised {
        source,
        standardisation,
        description,
        squared_norms,
        unit,
        allows_single_precision,
    })
}

/// How to centre without losing digits, and whether single precision keeps enough of them.
fn precautions(
    engine: &mut Engine,
    data: Data<'_>,
    center: bool,
    means: &[f64],
    factors: &[f64],
) -> (Centring, bool) {
    let total = engine.ranks.total_variables().max(1) as f64;
    let offsets = means.iter().zip(factors).map(|(mean, factor)| (mean * factor).powi(2));
    let offset = (engine.ranks.total(offsets.sum()) * data.stored.shape().0 as f64 / total).sqrt();
    let is_dense = data.stored.is_dense();
    let centring = match center {
        true if is_dense && offset > OFFSET_IN_DOUBLE => Centring::Explicit,
        true => Centring::Implicit,
        false => Centring::None,
    };
    // A copy is standardised before it is rounded. The caller's own `f32`s are not.
    let is_extreme =
        factors.iter().any(|&factor| factor != 0.0 && !(1e-12..1e12).contains(&factor));
    let is_harmed = Mirror::borrows(data.stored) && (is_extreme || offset > OFFSET_IN_SINGLE);
    (centring, !engine.ranks.any(is_harmed || !is_dense || data.is_covariance))
}

struct Spreads {
    /// Zeros without centring.
    means: Vec<f64>,
    /// Each variable's squared norm about its mean; 0 if it is constant.
    squares: Vec<f64>,
    /// The largest magnitude, over all processes.
    peak: f64,
}

/// A variable is constant if its spread is under `floor` of its size.
fn spreads(
    engine: &mut Engine,
    stored: Stored<'_>,
    center: bool,
    scale: Scale,
    floor: f64,
) -> Result<Spreads> {
    let moments = Moments::of(engine, stored);
    let moments = engine.ranks.agree(moments)?;
    engine.check_interrupt()?;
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
        let varies = scatter > floor * floor * size;
        Ok(if center { (mean, if varies { scatter } else { 0.0 }) } else { (0.0, size) })
    };
    let (means, squares) = engine.ranks.agree(moments.iter().enumerate().map(spread).collect())?;
    Ok(Spreads { means, squares, peak: largest })
}
