//! What is done to each sample before the variables are standardised.

use crate::error::{Error, Result, require_finite};
use crate::kernels::{Engine, Interrupt, Stored};
use crate::matrix::Matrix;
use crate::names::named;
use crate::objective::{Data, Source};

/// What is done to each sample before the variables are centred and scaled. Zeros stay zero, so
/// sparse data stays sparse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Normalize {
    /// Nothing.
    #[default]
    None,
    /// Each entry x becomes log(1 + x).
    Log1p,
    /// The sample is scaled to the median total of the fitted samples that are not empty, and then
    /// each entry x becomes log(1 + x).
    Counts,
}

impl Normalize {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::None, Self::Log1p, Self::Counts];

    /// Its name on the command line, such as `log1p`.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Log1p => "log1p",
            Self::Counts => "counts",
        }
    }
}

named!(Normalize, "normalisation");

/// The normalised data, and for [`Normalize::Counts`] the total that each sample was scaled to:
/// `known_total`, or else the median.
pub(in crate::spca) fn normalise<'a>(
    engine: &mut Engine,
    data: Data<'a>,
    normalize: Normalize,
    known_total: Option<f64>,
) -> Result<(Source<'a>, Option<f64>)> {
    if normalize == Normalize::None {
        return Ok((Source::Borrowed(data), None));
    }
    require_samples(data, "normalising")?;
    data.stored.require_entries("normalising")?;
    let totals = sample_totals(data.stored, &engine.interrupt, |_, _| true);
    let mut totals = engine.ranks.agree(totals)?;
    engine.check_interrupt()?;
    engine.ranks.sum(totals.view_mut());
    let totals = totals.col(0);
    require_finite("a sample's total", totals.iter().copied().fold(0.0, f64::max))?;

    let target =
        (normalize == Normalize::Counts).then(|| known_total.unwrap_or_else(|| median(totals)));
    let entry = |sample: usize, _, value| logarithm(value, totals[sample], target);
    let source = Source::mapped(data, &engine.interrupt, entry);
    let source = engine.ranks.agree(source)?;
    engine.check_interrupt()?;
    Ok((source, target))
}

/// log(1 + `value`), once its sample is scaled from `total` to `target`, if there is one.
pub(in crate::spca) fn logarithm(value: f64, total: f64, target: Option<f64>) -> f64 {
    if value == 0.0 { 0.0 } else { target.map_or(value, |target| value / total * target).ln_1p() }
}

/// Each sample's sum over this process's entries that are `counted(column, value)`, as a column.
/// They must be finite and not negative.
pub(in crate::spca) fn sample_totals(
    stored: Stored<'_>,
    interrupt: &Interrupt,
    counted: impl Fn(usize, f64) -> bool,
) -> Result<Matrix> {
    let (mut totals, mut fault) = (Matrix::zeros(stored.shape().0, 1)?, None);
    let sums = totals.col_mut(0);
    stored.for_each(interrupt, |row, column, value| {
        if counted(column, value) {
            sums[row] += value;
            if !(0.0..f64::INFINITY).contains(&value) {
                fault.get_or_insert((row, column, value));
            }
        }
    });
    match fault {
        None => Ok(totals),
        Some((row, column, value)) if value.is_finite() => {
            Err(Error::Negative { row, column, value })
        }
        Some((row, column, value)) => {
            Err(Error::NonFinite { what: "the data", row, column, value })
        }
    }
}

/// m, which `what` needs.
pub(in crate::spca) fn require_samples(data: Data<'_>, what: &'static str) -> Result<usize> {
    let reason = "for a covariance matrix, which has no samples";
    data.samples().ok_or(Error::Unsupported { what, reason })
}

/// Of the totals that are not zero, or 1 if there are none.
fn median(totals: &[f64]) -> f64 {
    let mut sorted: Vec<_> = totals.iter().copied().filter(|&total| total > 0.0).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    match sorted.len() {
        0 => 1.0,
        count => sorted[(count - 1) / 2].midpoint(sorted[count / 2]),
    }
}
