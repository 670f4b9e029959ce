//! The paper's proximal step: its length μ, its diagonal weight, and its stopping rule.

use std::mem::replace;

use super::gauge::Gauge;
use super::{Problem, Settings};
use crate::error::{Error, Result, require};
use crate::matrix::Memory;
use crate::objective::Point;
use crate::prox::{Accuracy, Direction, Multiplier};

/// The least diagonal weight.
const TAU: f64 = 0.1;

/// A step this many times the usual one leaves X few of its digits.
const LONGEST: f64 = 1e9;

/// ‖Y − X‖² under which f should be nearly quadratic, and under which rounding hides its curvature.
const SHORT: f64 = 1e-4;
const NEGLIGIBLE: f64 = 1e-14;

/// The caller's f is probed again whenever the force on X has fallen by this factor, and μ starts
/// afresh if the curvature has fallen by that one.
const WEAKER: f64 = 10.0;
const FLATTER: f64 = 4.0;

pub(super) struct Step {
    pub mu: f64,
    /// Whether μ is a guess, which backtracking must check.
    pub is_guess: bool,
    is_weighted: bool,
    /// How many times shorter than the default the caller's μ is, or 1.
    shortness: f64,
    /// By what factor the last trial missed the model, if it was a short one that did.
    last_miss: f64,
    /// The scale of the caller's own f, and the force on X when it was last probed.
    gauge: Option<Gauge>,
    probed_at: Option<f64>,
    /// Its curvature when μ last started afresh.
    chosen_for: f64,
}

impl Step {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let is_custom = problem.smooth.variance().is_none();
        Ok(Self {
            mu: 1.0,
            is_guess: false,
            is_weighted: false,
            shortness: 1.0,
            last_miss: f64::INFINITY,
            gauge: is_custom.then(|| Gauge::new(memory, problem)).transpose()?,
            probed_at: None,
            chosen_for: 1.0,
        })
    }

    /// Chooses the step for a solve that starts at this differentiated point.
    pub fn start(
        &mut self,
        problem: &mut Problem<'_>,
        settings: &Settings,
        at: &Point,
    ) -> Result<()> {
        self.is_weighted = settings.method.is_weighted();
        if self.is_weighted && problem.smooth.curvature().is_none() {
            let reason = "for an objective without `hessian_diagonal`";
            return Err(Error::Unsupported { what: settings.method.name(), reason });
        }
        if let Some(gauge) = &mut self.gauge {
            gauge.probe(problem, at)?;
            self.chosen_for = gauge.curvature;
        }
        let usual = self.usual(problem);
        let unit = if self.is_weighted { 1.0 } else { problem.smooth.unit() };
        let mu = settings.step.map_or(usual, |mu| mu * unit);
        require(mu <= LONGEST * usual, "the step", mu / unit, "at most 1e9 times the default")?;
        (self.mu, self.shortness) = (mu, (usual / mu).max(1.0));
        self.is_guess = self.gauge.is_some() && settings.step.is_none();
        (self.last_miss, self.probed_at) = (f64::INFINITY, None);
        Ok(())
    }

    /// The default μ.
    fn usual(&self, problem: &Problem<'_>) -> f64 {
        let curvature = self.gauge.as_ref().map(|gauge| gauge.curvature);
        let curvature = curvature.or(problem.smooth.lipschitz()).filter(|_| !self.is_weighted);
        curvature.map_or(1.0, f64::recip)
    }

    /// The proximal direction at a point. `accuracy` is that of the Newton solve.
    pub fn direction(
        &self,
        problem: &mut Problem<'_>,
        at: &mut Point,
        multiplier: &mut Multiplier,
        accuracy: Accuracy,
    ) -> Result<Direction> {
        problem.differentiate(at, None)?;
        let damping = |j| match &self.gauge {
            Some(gauge) if self.is_guess => gauge.damping(at, j),
            _ => 1.0,
        };
        match problem.smooth.curvature().filter(|_| self.is_weighted) {
            // The diagonal of the Riemannian Hessian; for sparse PCA, 2(Cⱼⱼ − ‖aᵢ‖²).
            Some(curvature) => {
                let least = TAU * self.gauge.as_ref().map_or(1.0, |gauge| gauge.curvature);
                problem.metric.set_diagonal(&mut problem.engine, self.mu, curvature, |j| {
                    (-at.normal[(j, j)], least * damping(j))
                });
            }
            None => problem.metric.set_columns(|j| damping(j) / self.mu),
        }
        let mut direction = problem.direction(at, multiplier, accuracy)?;
        if self.gauge.is_some() {
            // Armijo's rule takes ‖η‖²_W/μ, which has the unit of the caller's f.
            direction.squared_norm = problem.newton.psi.weighted_norm;
        }
        Ok(direction)
    }

    /// The direction on which the stopping rule is tested, with a measure that a short step does
    /// not shrink. If it passes, it does so in full precision.
    pub fn tested_direction(
        &mut self,
        problem: &mut Problem<'_>,
        at: &mut Point,
        multiplier: &mut Multiplier,
        tolerance: f64,
    ) -> Result<Direction> {
        loop {
            let mut direction = self.direction(problem, at, multiplier, Accuracy::OfValue)?;
            if let Some(gauge) = &mut self.gauge {
                let reading = gauge.read(problem, at);
                direction.stationarity = reading.stationarity;
                if WEAKER * reading.force < *self.probed_at.get_or_insert(reading.force) {
                    gauge.probe(problem, at)?;
                    if self.is_guess && FLATTER * gauge.curvature < self.chosen_for {
                        self.chosen_for = gauge.curvature;
                        self.mu = self.usual(problem);
                    }
                    self.probed_at = None;
                    continue;
                }
            } else if self.shortness > 1.0 {
                // A step that is lost in X's rounding is not known to be zero.
                let unseen = f64::EPSILON.powi(2) * self.shortness;
                let scaled = self.shortness * (direction.stationarity + unseen);
                direction.stationarity = scaled.min(f64::MAX);
            }
            if direction.stationarity >= tolerance || at.is_exact {
                return Ok(direction);
            }
            problem.make_exact(at)?;
        }
    }

    /// Whether the last direction is too short for the values of the caller's f to judge it.
    pub fn is_negligible(&self, problem: &Problem<'_>) -> bool {
        self.gauge.is_some() && problem.newton.psi.squared_norm < NEGLIGIBLE
    }

    /// Whether f at `to` = R(η) lies under the quadratic model about `from`; if not, μ is halved.
    pub fn fits_or_shrinks(&mut self, from: &Point, direction: Direction, to: &Point) -> bool {
        let (slope, squared_distance) = riemannian_slope(from, to);
        let excess = to.smooth - from.smooth - slope - from.noise();
        let miss = excess / (0.5 * direction.squared_norm);
        let last_miss = replace(&mut self.last_miss, f64::INFINITY);
        if miss <= 1.0 || squared_distance < NEGLIGIBLE {
            return true;
        }
        // Halving a short step halves the miss, unless f is noisy or the gradient is not f's. Going
        // on would then shrink η to nothing.
        if miss > 0.75 * last_miss {
            self.mu *= 2.0;
            return true;
        }
        if squared_distance < SHORT {
            self.last_miss = miss;
        }
        self.mu /= 2.0;
        false
    }
}

/// ⟨grad f(X), Y − X⟩ and ‖Y − X‖², where grad f = ∇f − X sym(Xᵀ∇f).
fn riemannian_slope(from: &Point, to: &Point) -> (f64, f64) {
    let (mut slope, mut squared_distance) = (0.0, 0.0);
    for j in 0..from.x.cols() {
        let change = || to.x.col(j).iter().zip(from.x.col(j)).map(|(y, x)| y - x);
        let along = |column: &[f64]| change().zip(column).map(|(d, c)| d * c).sum::<f64>();
        let columns = from.x.view().columns().zip(from.normal.col(j));
        slope += along(from.gradient.col(j)) - columns.map(|(x, n)| n * along(x)).sum::<f64>();
        squared_distance += change().map(|d| d * d).sum::<f64>();
    }
    (slope, squared_distance)
}
