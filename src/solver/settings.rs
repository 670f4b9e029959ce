//! Which method runs, and when it stops.

use crate::error::{Result, require, require_non_negative, require_positive};
use crate::names::named;

/// An algorithm. docs/methods.md describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest method that we know for the problem at hand.
    #[default]
    Auto,
    /// Huang and Wei's accelerated manifold proximal gradient method.
    Amanpg,
    /// AManPG with the diagonal weight.
    AmanpgD,
    /// The manifold proximal gradient method of Chen, Ma, So and Zhang.
    Manpg,
    /// ManPG with the diagonal weight.
    ManpgD,
    /// ManPG with an adaptive step.
    ManpgAda,
    /// ManPG with an adaptive step and the diagonal weight.
    ManpgAdaD,
    /// Lai and Osher's splitting method. For sparse PCA only.
    Soc,
    /// The block power method of Journée, Nesterov, Richtárik and Sepulchre with an ℓ1 penalty. For
    /// sparse PCA only. Its loadings are not orthogonal, and its λ is a share of max ‖aᵢ‖.
    GpowerL1,
    /// The same with an ℓ0 penalty. Its λ is a share of max ‖aᵢ‖².
    GpowerL0,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Amanpg,
        Self::AmanpgD,
        Self::Manpg,
        Self::ManpgD,
        Self::ManpgAda,
        Self::ManpgAdaD,
        Self::Soc,
        Self::GpowerL1,
        Self::GpowerL0,
    ];

    /// Its name on the command line, such as `amanpg-d`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Amanpg => "amanpg",
            Self::AmanpgD => "amanpg-d",
            Self::Manpg => "manpg",
            Self::ManpgD => "manpg-d",
            Self::ManpgAda => "manpg-ada",
            Self::ManpgAdaD => "manpg-ada-d",
            Self::Soc => "soc",
            Self::GpowerL1 => "gpower-l1",
            Self::GpowerL0 => "gpower-l0",
        }
    }

    pub(crate) fn is_weighted(self) -> bool {
        matches!(self, Self::AmanpgD | Self::ManpgD | Self::ManpgAdaD)
    }

    pub(crate) fn is_proximal(self) -> bool {
        self != Self::Soc && !self.is_gpower()
    }

    pub(crate) fn is_gpower(self) -> bool {
        matches!(self, Self::GpowerL1 | Self::GpowerL0)
    }

    /// Fails unless this method can take `lambda`.
    pub(crate) fn require_lambda(self, lambda: f64) -> Result<()> {
        require_non_negative("lambda", lambda)?;
        let fits = lambda < 1.0 || !self.is_gpower();
        require(fits, "lambda", lambda, "under 1 for GPower, where it is a share")
    }
}

named!(Method, "method");

/// Which method runs, and when it stops. A value out of range gives
/// [`Error::InvalidValue`](crate::Error::InvalidValue), which names it, at set-up.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) tolerance: f64,
    pub(crate) max_iterations: usize,
    pub(crate) step: Option<f64>,
    pub(crate) safeguard: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            tolerance: 1e-10,
            max_iterations: 10_000,
            step: None,
            safeguard: true,
        }
    }
}

impl Settings {
    /// The defaults: [`Method::Auto`], a tolerance of 1e-10 and at most 10000 iterations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Stops when the method's stationarity measure, for most ‖η‖²_W/(μnp), is under this. For
    /// an [`Objective`](crate::Objective) of your own, which has no known unit, it is the square of
    /// ‖Wη‖/μ relative to the size of ∇f and the penalty.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Stops after this many iterations, with [`Status::MaxIterations`](crate::Status).
    pub fn max_iterations(mut self, max_iterations: usize) -> Self {
        self.max_iterations = max_iterations;
        self
    }

    /// Sets the step μ of the ManPG and AManPG methods, in place of 1/(2‖A‖₂²), or of 1 with the
    /// diagonal weight. A shorter step does not weaken the stopping rule, which is scaled to make up
    /// for it. One over 1e9 times as long is refused by the solve.
    pub fn step(mut self, step: f64) -> Self {
        self.step = Some(step);
        self
    }

    /// Turns AManPG's safeguard on or off. Without it the method may not converge.
    pub fn safeguard(mut self, safeguard: bool) -> Self {
        self.safeguard = safeguard;
        self
    }

    pub(crate) fn validate(&self) -> Result<()> {
        require_non_negative("the tolerance", self.tolerance)?;
        self.step.map_or(Ok(()), |step| require_positive("the step", step))
    }
}
