//! The scale of a caller's f, which has no known unit and may overstate its Lipschitz constant.
//!
//! The scale is measured from gradients, and never taken from the step: a stopping rule in terms of
//! the step takes any short one for convergence.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Problem;
use crate::error::Result;
use crate::matrix::{Matrix, Memory};
use crate::objective::Point;

/// About how far a probe moves each column.
const REACH: f64 = 1e-3;

/// A Lipschitz constant over this many times the measured curvature is ignored.
const LOOSE: f64 = 10.0;

/// Where ∇f vanishes at the solution, this share of the curvature stands in for its size.
const FLAT: f64 = 1e-4;

/// Curvature under this share of ‖∇f‖ could be rounding.
const ROUNDING: f64 = 1e-8;

pub(super) struct Gauge {
    probe: Point,
    /// ‖Δ grad f‖/‖ΔX‖ in a random direction.
    bending: f64,
    /// The reciprocal of a first step worth trying.
    pub curvature: f64,
}

/// How far a point is from stationary.
pub(super) struct Reading {
    /// The root mean square over the columns of ‖Wη‖/μ, which is ‖grad f‖ if there is no penalty.
    pub force: f64,
    /// The stopping measure: the mean square of the same, each over its column's share of the
    /// forces that must balance, ‖∇f‖/√p + Σᵢ λᵢⱼ|Xᵢⱼ|. It is at least ‖η‖²/p.
    pub stationarity: f64,
}

impl Gauge {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        Ok(Self { probe: problem.new_point(memory)?, bending: 0.0, curvature: 1.0 })
    }

    /// Measures the curvature at a differentiated point, for one value and one gradient.
    pub fn probe(&mut self, problem: &mut Problem<'_>, at: &Point) -> Result<()> {
        let ((n, p), probe) = (at.x.shape(), &mut self.probe);
        let (mut draws, size) = (Pcg64Mcg::seed_from_u64(0), REACH / (n as f64).sqrt());
        probe.x.view_mut().update(|i, j, _| at.x[(i, j)] + size * draws.random_range(-1.0..1.0));
        problem.retraction.polar(&mut problem.engine, probe.x.view_mut(), None)?;
        problem.evaluate(probe, None)?;
        problem.differentiate(probe, None)?;

        let (mut distance, mut change, mut slope) = (0.0_f64, 0.0_f64, 0.0_f64);
        for (i, j, x) in at.x.view().entries() {
            let [here, there] = [at, probe].map(|point| riemannian_gradient(point, i, j));
            distance = distance.hypot(probe.x[(i, j)] - x);
            change = change.hypot(there - here);
            slope = slope.hypot(here);
        }
        // A 1 × 1 matrix has nowhere to go.
        self.bending = if n > 1 { change / distance } else { 0.0 };
        // The manifold bends too, so no first step may move a column by much over its length.
        let least_penalty = at.penalties.col(0).iter().copied().fold(f64::INFINITY, f64::min);
        let pull = (slope / (p as f64).sqrt()).max(least_penalty);
        let measured = self.bending.max(pull).max(ROUNDING * column_norm(&at.gradient));
        let claimed = problem.smooth.lipschitz().filter(|&constant| constant <= LOOSE * measured);
        let curvature = measured.max(claimed.unwrap_or(0.0));
        self.curvature = if curvature.is_normal() { curvature } else { 1.0 };
        Ok(())
    }

    /// By what factor column j's step must be shorter than the rest, for its penalty's sake.
    pub fn damping(&self, at: &Point, j: usize) -> f64 {
        (at.penalties[(j, 0)] / (LOOSE * self.curvature)).max(1.0)
    }

    /// Reads the last direction, which was found at this point.
    pub fn read(&self, problem: &Problem<'_>, at: &Point) -> Reading {
        // A multiple of ‖X‖² in f adds to ∇f and changes nothing, hence the upper bound.
        let slope = column_norm(&at.gradient).min(self.curvature).max(FLAT * self.bending);
        let (weights, reached) = (problem.metric.weight.operand(), &problem.newton.psi.point);
        let (mut force, mut stationarity) = (0.0, 0.0);
        for (i, j, x) in at.x.view().entries() {
            let weight = weights.at(i, j);
            let forces = slope + at.penalties[(j, 0)];
            let gain = if forces > 0.0 { (weight / forces).max(1.0) } else { 1.0 };
            // A step that is lost in X's rounding is not known to be zero.
            let eta = (reached[(i, j)] - x).abs() + f64::EPSILON * x.abs();
            force += (eta * weight / self.curvature).powi(2);
            stationarity += (eta * gain).powi(2);
        }
        let p = at.x.cols() as f64;
        Reading {
            force: self.curvature * (force / p).sqrt(),
            stationarity: (stationarity / p).min(f64::MAX),
        }
    }
}

/// An entry of grad f = ∇f − X sym(Xᵀ∇f).
fn riemannian_gradient(at: &Point, i: usize, j: usize) -> f64 {
    let along: f64 = at.normal.col(j).iter().enumerate().map(|(k, n)| at.x[(i, k)] * n).sum();
    at.gradient[(i, j)] - along
}

/// The root mean square of the columns' norms, whatever their scale.
fn column_norm(matrix: &Matrix) -> f64 {
    let entries = || matrix.view().columns().flatten();
    let peak = entries().fold(f64::MIN_POSITIVE, |peak, entry| peak.max(entry.abs()));
    let squares: f64 = entries().map(|entry| (entry / peak).powi(2)).sum();
    peak * (squares / matrix.cols() as f64).sqrt()
}
