//! The state of the default method.

use std::mem::{swap, take};

use crate::error::Result;
use crate::matrix::{Matrix, Memory};
use crate::objective::Point;
use crate::solver::Problem;

/// A pair (U, X).
pub(super) struct Iterate {
    /// U.
    pub scores: Matrix,
    /// −2AᵀU, if `has_gradient`.
    pub gradient: Matrix,
    pub has_gradient: bool,
    /// X, evaluated.
    pub point: Point,
    /// X one proximal step earlier, if `streak` is not 0.
    pub previous: Matrix,
    /// Proximal steps since the momentum was last reset.
    pub streak: usize,
    pub multiplier: Matrix,
    /// AX − U.
    pub gap: Matrix,
    /// E(U, X).
    pub energy: f64,
    /// ‖gap‖² plus what the proximal steps left undone: zero only where X is stationary.
    pub residual: f64,
}

impl Iterate {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let point = problem.new_point(memory)?;
        let (m, (n, p)) = (point.scores.rows(), point.x.shape());
        Ok(Self {
            scores: memory.matrix(m, p)?,
            gradient: memory.matrix(n, p)?,
            has_gradient: false,
            point,
            previous: memory.matrix(n, p)?,
            streak: 0,
            multiplier: memory.matrix(p, p)?,
            gap: memory.matrix(m, p)?,
            energy: f64::INFINITY,
            residual: f64::INFINITY,
        })
    }

    /// Becomes (AX, X), trading arrays with `x`, which is left out of date.
    pub fn start_at(&mut self, x: &mut Point) {
        swap(&mut self.point, x);
        x.forget();
        let point = &mut self.point;
        self.scores.view_mut().copy_from(point.scores.view());
        swap(&mut self.gradient, &mut point.gradient);
        self.has_gradient = take(&mut point.has_gradient);
        point.guess_multiplier(&mut self.multiplier);
        (self.streak, self.energy, self.residual) = (0, point.value(), f64::INFINITY);
    }

    /// Clears the error that products in reduced precision have built up, and says if there was any.
    pub fn make_exact(&mut self, problem: &mut Problem<'_>) -> Result<bool> {
        let was_inexact = !self.point.is_exact;
        if was_inexact {
            problem.evaluate(&mut self.point, None)?;
            self.has_gradient = false;
            self.measure_gap(problem);
        }
        Ok(was_inexact)
    }

    /// Sets the gap and the energy, and returns ‖gap‖².
    pub fn measure_gap(&mut self, problem: &mut Problem<'_>) -> f64 {
        let (reached, wanted) = (self.point.scores.flat(), self.scores.flat());
        for (gap, (reached, wanted)) in
            self.gap.flat_mut().iter_mut().zip(reached.iter().zip(wanted))
        {
            *gap = reached - wanted;
        }
        let squared_gap = problem.engine.dot(self.gap.flat(), self.gap.flat());
        self.energy = self.point.value() + squared_gap;
        squared_gap
    }
}
