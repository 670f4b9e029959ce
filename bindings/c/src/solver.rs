//! The solver for a caller's f.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use amanpg::{MatMut, MatRef, Objective, Penalty, Solver};

use crate::buffers::amanpg_layout;
use crate::options::amanpg_options;
use crate::report::{amanpg_report, report_of, Watcher};
use crate::status::{amanpg_status, create, guard, required, Result};

/// A smooth function f of an n x p matrix. Its callbacks run on the thread that called the solver,
/// and get column-major matrices: entry (i, j) of X is `x[i + j * x_stride]`. One that gives a value
/// that is not finite ends the solve with an error.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct amanpg_objective {
    /// n.
    variables: usize,
    /// p.
    components: usize,
    /// Returns f(X).
    value: Option<extern "C" fn(context: *mut c_void, x: *const f64, x_stride: usize) -> f64>,
    /// Overwrites every entry of `gradient` with the Euclidean gradient of f at X.
    gradient: Option<
        extern "C" fn(
            context: *mut c_void,
            x: *const f64,
            x_stride: usize,
            gradient: *mut f64,
            gradient_stride: usize,
        ),
    >,
    /// A Lipschitz constant of the gradient, which saves some trials, or 0 if none is known.
    lipschitz: f64,
    /// Passed to the callbacks. It must outlive the solver.
    context: *mut c_void,
}

// SAFETY: the callbacks run only on the thread that the caller itself makes the call on.
unsafe impl Send for amanpg_objective {}

impl Objective for amanpg_objective {
    fn variables(&self) -> usize {
        self.variables
    }

    fn value(&mut self, x: MatRef<'_>) -> f64 {
        let (x, _, stride) = x.raw_parts();
        self.value.expect("checked at set-up")(self.context, x, stride)
    }

    fn gradient(&mut self, x: MatRef<'_>, mut gradient: MatMut<'_>) {
        let ((x, _, stride), (out, _, out_stride)) = (x.raw_parts(), gradient.raw_parts());
        self.gradient.expect("checked at set-up")(self.context, x, stride, out, out_stride);
    }

    fn lipschitz(&self) -> Option<f64> {
        Some(self.lipschitz)
    }
}

/// Minimises f(X) + sum of lambda_ij |X_ij| over the n x p matrices with orthonormal columns. Each
/// solve starts from the last solution. After set-up, no call that succeeds allocates.
pub struct amanpg_solver {
    solver: Solver<'static>,
    watcher: Watcher,
}

/// Sets a solver up, in O(np) memory, at the first p columns of the identity. Of the options it takes
/// the method, the tolerance, the iteration limit, the threads and the observer.
#[no_mangle]
pub extern "C" fn amanpg_solver_new(
    options: Option<&amanpg_options>,
    objective: Option<&amanpg_objective>,
    solver: Option<&mut MaybeUninit<Option<Box<amanpg_solver>>>>,
) -> amanpg_status {
    create(solver, || {
        let (options, &f) = (required(options, "options")?, required(objective, "objective")?);
        required(f.value, "the objective's value")?;
        required(f.gradient, "the objective's gradient")?;
        let solver = Solver::new(f, f.components, &options.settings, &options.execution)?;
        Ok(amanpg_solver { solver, watcher: options.watcher })
    })
}

/// Releases the solver, and ends its threads.
#[no_mangle]
pub extern "C" fn amanpg_solver_free(solver: Option<Box<amanpg_solver>>) {
    drop(solver);
}

/// Starts the next solve from the orthonormal matrix nearest to `start`, which must be roughly so.
#[no_mangle]
pub unsafe extern "C" fn amanpg_solver_set_start(
    solver: Option<&mut amanpg_solver>,
    start: *const f64,
    layout: amanpg_layout,
) -> amanpg_status {
    // SAFETY: the buffer has this layout.
    guard(|| Ok(required(solver, "solver")?.solver.set_start(unsafe { layout.view(start) }?)?))
}

/// Solves with one lambda for every entry. `report` may be null.
#[no_mangle]
pub extern "C" fn amanpg_solver_solve(
    solver: Option<&mut amanpg_solver>,
    lambda: f64,
    report: Option<&mut MaybeUninit<amanpg_report>>,
) -> amanpg_status {
    guard(|| solve(solver, lambda.into(), report))
}

/// Solves with an n x p matrix of lambdas. A row stride of 0 gives one for each component.
#[no_mangle]
pub unsafe extern "C" fn amanpg_solver_solve_weighted(
    solver: Option<&mut amanpg_solver>,
    lambdas: *const f64,
    layout: amanpg_layout,
    report: Option<&mut MaybeUninit<amanpg_report>>,
) -> amanpg_status {
    // SAFETY: the buffer has this layout.
    guard(|| solve(solver, Penalty::PerEntry(unsafe { layout.view(lambdas) }?), report))
}

fn solve(
    solver: Option<&mut amanpg_solver>,
    penalty: Penalty<'_>,
    report: Option<&mut MaybeUninit<amanpg_report>>,
) -> Result<()> {
    let amanpg_solver { solver, watcher } = required(solver, "solver")?;
    let outcome = solver.solve_observed(penalty, &mut watcher.observer())?;
    if let Some(report) = report {
        report.write(report_of!(outcome));
    }
    Ok(())
}

/// Writes the last solution, or before any solve the start.
#[no_mangle]
pub unsafe extern "C" fn amanpg_solver_solution(
    solver: Option<&amanpg_solver>,
    out: *mut f64,
    layout: amanpg_layout,
) -> amanpg_status {
    // SAFETY: the buffer has this layout.
    guard(|| unsafe { layout.fill(out, required(solver, "solver")?.solver.solution()) })
}
