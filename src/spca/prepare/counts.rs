//! What tables of counts need: telling that the data is one, and finding its rare variables.

use super::normalise::require_samples;
use crate::error::{Result, require};
use crate::kernels::{Engine, Stored};
use crate::matrix::Matrix;
use crate::objective::Data;

/// Whole numbers that all stay within this are likelier to be genotypes or ratings than counts.
const LARGEST_CODE: f64 = 10.0;

/// Whether each variable is non-zero in fewer than `min_samples` samples.
pub(super) fn rare_variables(
    engine: &mut Engine,
    data: Data<'_>,
    min_samples: usize,
) -> Result<Vec<bool>> {
    if min_samples == 0 {
        return Ok(vec![false; data.variables()]);
    }
    require_samples(data, "min_samples")?;
    let mut nonzeros = vec![0; data.variables()];
    data.stored.for_each(&engine.interrupt, |_, j, value| nonzeros[j] += usize::from(value != 0.0));
    engine.check_interrupt()?;
    let is_any_left = engine.ranks.any(nonzeros.iter().any(|&count| count >= min_samples));
    let requirement = "low enough for some variable to be non-zero in that many samples";
    require(is_any_left, "min_samples", min_samples as f64, requirement)?;
    Ok(nonzeros.iter().map(|&count| count < min_samples).collect())
}

/// Each sample's total, if the data looks like raw counts. `peak` is its largest magnitude.
pub(super) fn totals_of_raw_counts(
    engine: &mut Engine,
    stored: Stored<'_>,
    peak: f64,
) -> Result<Option<Vec<f64>>> {
    if peak <= LARGEST_CODE || !is_count(peak) || matches!(stored, Stored::Implicit(_)) {
        return Ok(None);
    }
    let totals = Matrix::zeros(stored.shape().0, 1);
    let (mut totals, mut are_counts) = (engine.ranks.agree(totals)?, true);
    let sums = totals.col_mut(0);
    stored.for_each(&engine.interrupt, |sample, _, value| {
        sums[sample] += value;
        are_counts &= is_count(value);
    });
    engine.check_interrupt()?;
    if engine.ranks.any(!are_counts) {
        return Ok(None);
    }
    engine.ranks.sum(totals.view_mut());
    Ok(Some(totals.col(0).to_vec()))
}

fn is_count(value: f64) -> bool {
    value as u32 as f64 == value
}
