//! The options of a fit or a solver.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use amanpg::{Execution, Scale, Settings, SparsePca, Threads};

use crate::buffers::{array, choice};
use crate::report::{amanpg_observer, Watcher};
use crate::status::{amanpg_status, create, guard, required, Result};

/// Options. The defaults centre each variable, scale it to unit norm, and find four components, half
/// of whose loadings are zero. Of lambda, sparsity and non-zeros, the last one set counts. A value
/// out of range is refused by the call that uses it.
#[derive(Clone, Default)]
pub struct amanpg_options {
    builder: SparsePca,
    pub settings: Settings,
    pub execution: Execution,
    pub watcher: Watcher,
}

impl amanpg_options {
    pub fn builder(&self) -> SparsePca {
        self.builder.clone().settings(self.settings.clone()).execution(self.execution.clone())
    }
}

/// Replaces one part of the options, or after a failure leaves it as it was.
fn set<Part: Clone>(
    part: Option<&mut Part>,
    change: impl FnOnce(Part) -> Result<Part>,
) -> amanpg_status {
    guard(|| {
        let part = required(part, "options")?;
        *part = change(part.clone())?;
        Ok(())
    })
}

fn builder(options: Option<&mut amanpg_options>) -> Option<&mut SparsePca> {
    options.map(|options| &mut options.builder)
}

fn settings(options: Option<&mut amanpg_options>) -> Option<&mut Settings> {
    options.map(|options| &mut options.settings)
}

/// Makes the default options.
#[no_mangle]
pub extern "C" fn amanpg_options_new(
    options: Option<&mut MaybeUninit<Option<Box<amanpg_options>>>>,
) -> amanpg_status {
    create(options, || Ok(amanpg_options::default()))
}

/// Releases the options. What was made with them does not need them.
#[no_mangle]
pub extern "C" fn amanpg_options_free(options: Option<Box<amanpg_options>>) {
    drop(options);
}

/// Sets the number of components.
#[no_mangle]
pub extern "C" fn amanpg_options_set_components(
    options: Option<&mut amanpg_options>,
    components: usize,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.components(components)))
}

/// Sets the weight of the penalty: one for all components, or one for each.
#[no_mangle]
pub unsafe extern "C" fn amanpg_options_set_lambda(
    options: Option<&mut amanpg_options>,
    lambdas: *const f64,
    length: usize,
) -> amanpg_status {
    // SAFETY: the array has this length, and is copied.
    set(builder(options), |it| Ok(it.lambdas(unsafe { array(lambdas, length, "lambdas") }?)))
}

/// Finds the lambda at which this share of the loadings is zero, to within 0.01.
#[no_mangle]
pub extern "C" fn amanpg_options_set_sparsity(
    options: Option<&mut amanpg_options>,
    share: f64,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.sparsity(share)))
}

/// Sets the most non-zero loadings in a component: one count for all, or one for each.
#[no_mangle]
pub unsafe extern "C" fn amanpg_options_set_nonzeros(
    options: Option<&mut amanpg_options>,
    counts: *const usize,
    length: usize,
) -> amanpg_status {
    // SAFETY: the array has this length, and is copied.
    set(builder(options), |it| Ok(it.nonzeros(unsafe { array(counts, length, "counts") }?)))
}

/// Whether each variable's mean is taken out.
#[no_mangle]
pub extern "C" fn amanpg_options_set_center(
    options: Option<&mut amanpg_options>,
    center: bool,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.center(center)))
}

/// Whether each variable is scaled to unit norm.
#[no_mangle]
pub extern "C" fn amanpg_options_set_scale(
    options: Option<&mut amanpg_options>,
    scale: bool,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.scale(if scale { Scale::UnitNorm } else { Scale::None })))
}

/// What is done to each sample first: "none", "log1p", or "counts", which scales it to the median
/// total and then takes log(1 + x).
#[no_mangle]
pub unsafe extern "C" fn amanpg_options_set_normalize(
    options: Option<&mut amanpg_options>,
    name: *const c_char,
) -> amanpg_status {
    // SAFETY: it is null or a string.
    set(builder(options), |it| Ok(it.normalize(unsafe { choice(name) }?)))
}

/// A variable that is non-zero in fewer samples gets zero loadings.
#[no_mangle]
pub extern "C" fn amanpg_options_set_min_samples(
    options: Option<&mut amanpg_options>,
    samples: usize,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.min_samples(samples)))
}

/// Solves from this many starts and keeps the best.
#[no_mangle]
pub extern "C" fn amanpg_options_set_starts(
    options: Option<&mut amanpg_options>,
    starts: usize,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.starts(starts)))
}

/// Seeds all that is drawn at random. The default is fixed, so fits repeat.
#[no_mangle]
pub extern "C" fn amanpg_options_set_seed(
    options: Option<&mut amanpg_options>,
    seed: u64,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.seed(seed)))
}

/// Whether iterations may read a single-precision copy of the data, of half its size, as they do by
/// default. The results are in double precision either way.
#[no_mangle]
pub extern "C" fn amanpg_options_set_reduced_precision(
    options: Option<&mut amanpg_options>,
    allowed: bool,
) -> amanpg_status {
    set(builder(options), |it| Ok(it.reduced_precision(allowed)))
}

/// Chooses the algorithm by its name, such as "auto" or "amanpg-d".
#[no_mangle]
pub unsafe extern "C" fn amanpg_options_set_method(
    options: Option<&mut amanpg_options>,
    name: *const c_char,
) -> amanpg_status {
    // SAFETY: it is null or a string.
    set(settings(options), |it| Ok(it.method(unsafe { choice(name) }?)))
}

/// Stops when the method's stationarity measure is under this; by default 1e-10.
#[no_mangle]
pub extern "C" fn amanpg_options_set_tolerance(
    options: Option<&mut amanpg_options>,
    tolerance: f64,
) -> amanpg_status {
    set(settings(options), |it| Ok(it.tolerance(tolerance)))
}

/// Stops a solve after this many iterations; by default 10000.
#[no_mangle]
pub extern "C" fn amanpg_options_set_max_iterations(
    options: Option<&mut amanpg_options>,
    iterations: usize,
) -> amanpg_status {
    set(settings(options), |it| Ok(it.max_iterations(iterations)))
}

/// Sets the number of threads; 0, the default, is one per core. Results do not depend on it.
#[no_mangle]
pub extern "C" fn amanpg_options_set_threads(
    options: Option<&mut amanpg_options>,
    threads: usize,
) -> amanpg_status {
    let threads = if threads == 0 { Threads::AllCores } else { Threads::Count(threads) };
    set(options.map(|options| &mut options.execution), |it| Ok(it.threads(threads)))
}

/// Sets a function that sees each iteration, or with null removes it.
#[no_mangle]
pub extern "C" fn amanpg_options_set_observer(
    options: Option<&mut amanpg_options>,
    observer: amanpg_observer,
    context: *mut c_void,
) -> amanpg_status {
    set(options.map(|options| &mut options.watcher), |_| Ok(Watcher::new(observer, context)))
}
