//! The library's results as records, under the library's names.

use amanpg::select::{Curve, Tuning};
use amanpg::{Fit, Matrix, PathPoint, Warning};

use crate::value::record;
use crate::{Arguments, Record, Result, Value};

pub(crate) fn fit(fit: Fit) -> Record {
    record! {
        left_out: fit.model().left_out().to_vec(),
        total_variance: fit.total_variance,
        loadings: fit.loadings,
        scores: fit.scores,
        means: fit.means,
        scales: fit.scales,
        normalize: fit.normalize.name(),
        sample_total: fit.sample_total,
        lambda: fit.lambda,
        method: fit.method.name(),
        status: fit.status.name(),
        iterations: fit.iterations,
        objective: fit.objective,
        sparsity: fit.sparsity,
        nonzeros: fit.nonzeros,
        adjusted_variance: fit.adjusted_variance,
        variance_vs_pca: fit.variance_vs_pca,
    }
}

pub(crate) fn point(point: PathPoint, arguments: &Arguments) -> Record {
    record! {
        lambda: point.lambda,
        loadings: point.loadings,
        status: point.status.name(),
        iterations: point.iterations,
        objective: point.objective,
        sparsity: point.sparsity,
        nonzeros: point.nonzeros,
        variance_vs_pca: point.variance_vs_pca,
        variance_vs_total: point.variance_vs_total,
        warnings: warnings(&point.warnings, arguments),
    }
}

/// The curves have a row for each candidate and a column for each component.
pub(crate) fn tuning(tuning: Tuning) -> Result<Record> {
    let table = |column: fn(&Curve) -> &[f64]| {
        let (rows, cols) = (tuning.candidates.len(), tuning.curves.len());
        Matrix::from_fn(rows, cols, |i, j| column(&tuning.curves[j])[i])
    };
    Ok(record! {
        means: table(|curve| &curve.means)?,
        standard_errors: table(|curve| &curve.standard_errors)?,
        nonzeros: tuning.nonzeros,
        candidates: tuning.candidates,
    })
}

/// Each names settings as the host language does.
pub(crate) fn warnings(warnings: &[Warning], arguments: &Arguments) -> Vec<Value> {
    let spell = |setting: &str, value: Option<&str>| match value {
        Some(value) => format!("{}={value:?}", arguments.label(setting)),
        None => arguments.label(setting).to_owned(),
    };
    warnings.iter().map(|warning| warning.describe(spell).into()).collect()
}
