//! Fitting, and what a fitted model gives.

use std::ffi::{c_char, CString};
use std::mem::MaybeUninit;
use std::ptr::null;

use amanpg::{Execution, Model};

use crate::buffers::{amanpg_layout, fill_array};
use crate::data::amanpg_data;
use crate::options::amanpg_options;
use crate::report::{amanpg_report, report_of};
use crate::status::{amanpg_status, c_string, create, guard, required};

/// p sparse components of n variables. It holds nothing of the data that it was fitted to.
pub struct amanpg_model {
    model: Model,
    execution: Execution,
    adjusted_variance: Vec<f64>,
    variance_vs_total: f64,
    warnings: Vec<CString>,
}

/// Fits m x n data, in O(mnp) time per iteration. `report` may be null. A solve that stops early is
/// no failure: the report says so.
#[no_mangle]
pub extern "C" fn amanpg_fit(
    options: Option<&amanpg_options>,
    data: Option<&amanpg_data>,
    model: Option<&mut MaybeUninit<Option<Box<amanpg_model>>>>,
    report: Option<&mut MaybeUninit<amanpg_report>>,
) -> amanpg_status {
    create(model, || {
        let (options, data) = (required(options, "options")?, required(data, "data")?);
        let fit = options.builder().fit_observed(data.0, &mut options.watcher.observer())?;
        if let Some(report) = report {
            report.write(report_of!(fit));
        }
        Ok(amanpg_model {
            model: fit.model(),
            execution: options.execution.clone(),
            warnings: fit.warnings.iter().map(|warning| c_string(&warning.to_string())).collect(),
            adjusted_variance: fit.adjusted_variance,
            variance_vs_total: fit.variance_vs_total,
        })
    })
}

/// Releases the model.
#[no_mangle]
pub extern "C" fn amanpg_model_free(model: Option<Box<amanpg_model>>) {
    drop(model);
}

/// n, or 0 for null.
#[no_mangle]
pub extern "C" fn amanpg_model_variables(model: Option<&amanpg_model>) -> usize {
    model.map_or(0, |fitted| fitted.model.variables())
}

/// p, or 0 for null.
#[no_mangle]
pub extern "C" fn amanpg_model_components(model: Option<&amanpg_model>) -> usize {
    model.map_or(0, |fitted| fitted.model.components())
}

/// The share of the standardised data's variance that the components explain, or NaN for null.
#[no_mangle]
pub extern "C" fn amanpg_model_explained_share(model: Option<&amanpg_model>) -> f64 {
    model.map_or(f64::NAN, |fitted| fitted.variance_vs_total)
}

/// A caveat about the fit, or null past the last one. The text lasts as long as the model.
#[no_mangle]
pub extern "C" fn amanpg_model_warning(
    model: Option<&amanpg_model>,
    index: usize,
) -> *const c_char {
    model.and_then(|fitted| fitted.warnings.get(index)).map_or(null(), |warning| warning.as_ptr())
}

/// Writes the n x p loadings: orthonormal columns with exact zeros.
#[no_mangle]
pub unsafe extern "C" fn amanpg_model_loadings(
    model: Option<&amanpg_model>,
    out: *mut f64,
    layout: amanpg_layout,
) -> amanpg_status {
    // SAFETY: the buffer has this layout.
    guard(|| unsafe { layout.fill(out, required(model, "model")?.model.loadings().view()) })
}

/// Writes the n values that are subtracted from the variables.
#[no_mangle]
pub unsafe extern "C" fn amanpg_model_means(
    model: Option<&amanpg_model>,
    out: *mut f64,
    length: usize,
) -> amanpg_status {
    // SAFETY: the buffer has this length.
    guard(|| unsafe { fill_array(out, length, required(model, "model")?.model.means()) })
}

/// Writes the n values that the variables are then divided by.
#[no_mangle]
pub unsafe extern "C" fn amanpg_model_scales(
    model: Option<&amanpg_model>,
    out: *mut f64,
    length: usize,
) -> amanpg_status {
    // SAFETY: the buffer has this length.
    guard(|| unsafe { fill_array(out, length, required(model, "model")?.model.scales()) })
}

/// Writes the p adjusted variances: the sum of squares that each score adds to those before it.
#[no_mangle]
pub unsafe extern "C" fn amanpg_model_adjusted_variance(
    model: Option<&amanpg_model>,
    out: *mut f64,
    length: usize,
) -> amanpg_status {
    // SAFETY: the buffer has this length.
    guard(|| unsafe { fill_array(out, length, &required(model, "model")?.adjusted_variance) })
}

/// Writes the m x p scores of m x n data, with the threads of the fit.
#[no_mangle]
pub unsafe extern "C" fn amanpg_transform(
    model: Option<&amanpg_model>,
    data: Option<&amanpg_data>,
    out: *mut f64,
    layout: amanpg_layout,
) -> amanpg_status {
    guard(|| {
        let (fitted, data) = (required(model, "model")?, required(data, "data")?);
        let scores = fitted.model.transform(data.0, &fitted.execution)?;
        // SAFETY: the buffer has this layout.
        unsafe { layout.fill(out, scores.view()) }
    })
}

/// Writes the m x n samples that m x p scores stand for.
#[no_mangle]
pub unsafe extern "C" fn amanpg_inverse_transform(
    model: Option<&amanpg_model>,
    scores: *const f64,
    scores_layout: amanpg_layout,
    out: *mut f64,
    layout: amanpg_layout,
) -> amanpg_status {
    // SAFETY: the buffers have these layouts, and the scores are read before anything is written.
    guard(|| unsafe {
        let model = &required(model, "model")?.model;
        layout.fill(out, model.inverse_transform(scores_layout.view(scores)?)?.view())
    })
}
