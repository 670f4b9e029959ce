//! The paper's proximal step: its length μ, its diagonal weight, and its stopping rule.

use std::mem::replace;

use super::{Problem, Settings};
use crate::error::{Error, Result, require};
use crate::objective::Point;
use crate::prox::{Accuracy, Direction, Multiplier};

/// The least diagonal weight.
const TAU: f64 = 0.1;

/// A step this many times the usual one leaves X few of its digits.
const LONGEST: f64 = 1e9;

/// ‖Y − X‖² under which f should be nearly quadratic, and under which rounding hides its curvature.
const SHORT: f64 = 1e-4;
const NEGLIGIBLE: f64 = 1e-14;

pub(super) struct Step {
    pub mu: f64,
    /// Whether μ is a guess, which backtracking must check.
    pub is_guess: bool,
    is_weighted: bool,
    least_weight: f64,
    /// By what factor the last trial missed the model, if it was a short one that did.
    last_miss: f64,
}

impl Step {
    /// The step for a solve that starts at the differentiated point `start`.
    pub fn new(problem: &mut Problem<'_>, settings: &Settings, start: &Point) -> Result<Self> {
        let is_weighted = settings.method.is_weighted();
        if is_weighted && problem.smooth.curvature().is_none() {
            let reason = "for an objective without `hessian_diagonal`";
            return Err(Error::Unsupported { what: settings.method.name(), reason });
        }
        let is_custom = problem.smooth.variance().is_none();
        let mut curvature = problem.smooth.lipschitz().unwrap_or(0.0);
        if is_custom {
            // The manifold bends too, so no first step may move a column by much over its length.
            let gradient = start.gradient.view().columns().flatten();
            let slope = gradient.fold(start.penalty(), |norm, entry| norm.hypot(*entry));
            curvature = curvature.max(slope / (problem.components as f64).sqrt());
            curvature = if curvature.is_normal() { curvature } else { 1.0 };
        }
        let (usual, unit) =
            if is_weighted { (1.0, 1.0) } else { (1.0 / curvature, problem.smooth.unit()) };
        let mu = settings.step.map_or(usual, |mu| mu * unit);
        require(mu <= LONGEST * usual, "the step", mu / unit, "at most 1e9 times the default")?;
        Ok(Self {
            mu,
            is_guess: is_custom && settings.step.is_none(),
            is_weighted,
            least_weight: if is_custom { TAU * curvature } else { TAU },
            last_miss: f64::INFINITY,
        })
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
        match problem.smooth.curvature().filter(|_| self.is_weighted) {
            // The diagonal of the Riemannian Hessian; for sparse PCA, 2(Cⱼⱼ − ‖aᵢ‖²).
            Some(curvature) => {
                problem.metric.set_diagonal(&mut problem.engine, self.mu, curvature, |j| {
                    (-at.normal[(j, j)], self.least_weight)
                });
            }
            None => problem.metric.set_uniform(self.mu),
        }
        let direction = problem.direction(at, multiplier, accuracy)?;
        if problem.smooth.variance().is_some() {
            return Ok(direction);
        }
        // The caller's f has no known unit. So the stopping rule takes ‖η‖²/p, which has none, and
        // Armijo's rule takes ‖η‖²_W/μ, which has that of f.
        let (n, p) = (problem.engine.ranks.total_variables() as f64, problem.components as f64);
        Ok(Direction {
            stationarity: direction.squared_norm / p,
            squared_norm: direction.stationarity * n * p,
            ..direction
        })
    }

    /// The direction on which the stopping rule is tested. If it passes, it does so in full
    /// precision.
    pub fn tested_direction(
        &self,
        problem: &mut Problem<'_>,
        at: &mut Point,
        multiplier: &mut Multiplier,
        tolerance: f64,
    ) -> Result<Direction> {
        let direction = self.direction(problem, at, multiplier, Accuracy::OfValue)?;
        if direction.stationarity >= tolerance || at.is_exact {
            return Ok(direction);
        }
        problem.make_exact(at)?;
        self.direction(problem, at, multiplier, Accuracy::OfValue)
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
        // on would then shrink η until it passed for convergence.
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
