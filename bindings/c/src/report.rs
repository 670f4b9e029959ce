//! How a solve is going, and how it ended.

use std::ffi::c_void;
use std::ops::ControlFlow;

use amanpg::{Progress, Status};

/// Sees each iteration on the calling thread, and stops the solve by returning false.
pub type amanpg_observer = Option<
    extern "C" fn(
        context: *mut c_void,
        iteration: usize,
        objective: f64,
        stationarity: f64,
    ) -> bool,
>;

#[derive(Clone, Copy, Default)]
pub struct Watcher(amanpg_observer, *mut c_void);

impl Watcher {
    pub fn new(observer: amanpg_observer, context: *mut c_void) -> Self {
        Self(observer, context)
    }

    pub fn observer(self) -> impl FnMut(&Progress) -> ControlFlow<()> {
        move |now| match self.0 {
            Some(goes_on) if !goes_on(self.1, now.iteration, now.objective, now.stationarity) => {
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        }
    }
}

/// How a solve ended. After any of these there is a solution: the best point so far.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum amanpg_ending {
    AMANPG_CONVERGED = 0,
    AMANPG_MAX_ITERATIONS = 1,
    /// Rounding allowed no further progress.
    AMANPG_STALLED = 2,
    /// The observer stopped it.
    AMANPG_INTERRUPTED = 3,
}

impl From<Status> for amanpg_ending {
    fn from(status: Status) -> Self {
        match status {
            Status::Converged => Self::AMANPG_CONVERGED,
            Status::MaxIterations => Self::AMANPG_MAX_ITERATIONS,
            Status::Interrupted => Self::AMANPG_INTERRUPTED,
            _ => Self::AMANPG_STALLED,
        }
    }
}

/// The outcome of a fit or a solve.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct amanpg_report {
    pub ending: amanpg_ending,
    pub iterations: usize,
    pub gradients: usize,
    /// f plus the penalty, at the solution.
    pub objective: f64,
    /// The method's stopping measure at the end.
    pub stationarity: f64,
}

/// The report of a `Fit` or of a `Report`, which name these fields alike.
macro_rules! report_of {
    ($outcome:expr) => {
        $crate::report::amanpg_report {
            ending: $outcome.status.into(),
            iterations: $outcome.iterations,
            gradients: $outcome.gradients,
            objective: $outcome.objective,
            stationarity: $outcome.stationarity,
        }
    };
}

pub(crate) use report_of;
