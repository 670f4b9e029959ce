//! How a solve is going, and how it ended.

use std::fmt;
use std::ops::ControlFlow;

/// How a solve ended. After any of these there is a solution: the best point so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The stationarity measure fell under the tolerance.
    Converged,
    /// The iteration limit came first.
    MaxIterations,
    /// Rounding allowed no further progress.
    Stalled,
    /// The observer stopped it.
    Interrupted,
}

impl Status {
    /// Its name in JSON, such as `max-iterations`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::MaxIterations => "max-iterations",
            Self::Stalled => "stalled",
            Self::Interrupted => "interrupted",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// What an observer sees before each iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Iterations done in this solve.
    pub iteration: usize,
    /// Gradients computed in this solve.
    pub gradients: usize,
    /// F at the current iterate.
    pub objective: f64,
    /// The latest value of the stopping measure, or of the method's estimate of it.
    pub stationarity: f64,
}

/// Sees each iteration, on the calling thread, and stops the solve by returning `Break`.
pub type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// The outcome of one solve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended.
    pub status: Status,
    /// Outer iterations.
    pub iterations: usize,
    /// Gradients computed: for sparse PCA, products with Aᵀ.
    pub gradients: usize,
    /// F at the solution, in double precision. For GPower it is f alone.
    pub objective: f64,
    /// The method's stopping measure at the end, in double precision.
    pub stationarity: f64,
    /// False if the solve stopped so far from a solution that no orthonormal matrix had its zeros.
    /// The solution is then orthonormal, but small where it would be zero.
    pub has_exact_zeros: bool,
}
