//! The paper's proximal step: its length μ, its diagonal weight, and its stopping rule.

use super::problem::TIGHT;
use super::{Problem, Settings};
use crate::error::{Error, Result};
use crate::objective::Point;
use crate::prox::{Direction, Multiplier};

/// The least diagonal weight.
const TAU: f64 = 0.1;

pub(super) struct Step {
    pub mu: f64,
    /// Whether μ is a guess, which backtracking must check.
    pub is_guess: bool,
    is_weighted: bool,
}

impl Step {
    /// The step for a solve that starts at the differentiated point `start`.
    pub fn new(problem: &Problem<'_>, settings: &Settings, start: &Point) -> Result<Self> {
        let is_weighted = settings.method.is_weighted();
        if is_weighted && problem.smooth.curvature().is_none() {
            let reason = "for an objective without `hessian_diagonal`";
            return Err(Error::Unsupported { what: settings.method.name(), reason });
        }
        let known = if is_weighted {
            Some(settings.step.unwrap_or(1.0))
        } else {
            let given = settings.step.map(|mu| mu * problem.smooth.unit());
            given.or(problem.smooth.lipschitz().map(f64::recip))
        };
        // The first guess moves each column by about its own length.
        let guess = || {
            let squares =
                start.gradient.view().dot(start.gradient.view()) + start.penalty().powi(2);
            if squares > 0.0 { (problem.components as f64 / squares).sqrt() } else { 1.0 }
        };
        Ok(Self { mu: known.unwrap_or_else(guess), is_guess: known.is_none(), is_weighted })
    }

    /// The proximal direction at a point. `accuracy` is that of the Newton solve.
    pub fn direction(
        &self,
        problem: &mut Problem<'_>,
        at: &mut Point,
        multiplier: &mut Multiplier,
        accuracy: f64,
    ) -> Result<Direction> {
        problem.differentiate(at, None)?;
        match problem.smooth.curvature().filter(|_| self.is_weighted) {
            // The diagonal of the Riemannian Hessian; for sparse PCA, 2(Cⱼⱼ − ‖aᵢ‖²).
            Some(curvature) => {
                problem.metric.set_diagonal(&mut problem.engine, self.mu, curvature, |j| {
                    (-at.normal[(j, j)], TAU)
                });
            }
            None => problem.metric.set_uniform(self.mu),
        }
        problem.direction(at, multiplier, accuracy)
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
        let direction = self.direction(problem, at, multiplier, TIGHT)?;
        if direction.stationarity >= tolerance || at.is_exact {
            return Ok(direction);
        }
        problem.make_exact(at)?;
        self.direction(problem, at, multiplier, TIGHT)
    }

    /// Whether f at `to` = R(η) lies under the quadratic model about `from`; if not, μ is halved.
    pub fn fits_or_shrinks(&mut self, from: &Point, direction: Direction, to: &Point) -> bool {
        let mut slope = 0.0;
        for j in 0..from.x.cols() {
            let terms = from.gradient.col(j).iter().zip(to.x.col(j)).zip(from.x.col(j));
            slope += terms.map(|((gradient, to), from)| gradient * (to - from)).sum::<f64>();
        }
        let model = from.smooth + slope + direction.squared_norm / (2.0 * self.mu);
        let fits = to.smooth <= model + from.noise() || direction.squared_norm < 1e-28;
        if !fits {
            self.mu /= 2.0;
        }
        fits
    }
}
