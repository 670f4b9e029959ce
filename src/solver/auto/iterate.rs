//! What the default method knows of a pair (U, X), besides X itself.

use crate::error::Result;
use crate::matrix::{Matrix, Memory};
use crate::objective::Point;

pub(super) struct Iterate {
    /// U.
    pub scores: Matrix,
    /// AX − U.
    pub gap: Matrix,
    /// UᵀU − Λ: the share of the multiplier that the ℓ1 term causes, and that moves little with U.
    pub shift: Matrix,
    /// E(U, X), and how far that may be off: by rounding, and in all.
    pub energy: f64,
    pub noise: f64,
    pub doubt: f64,
    /// F(X).
    pub objective: f64,
    /// ‖gap‖² plus what the proximal steps left undone: zero only where X is stationary.
    pub residual: f64,
}

impl Iterate {
    pub fn new(memory: &mut Memory, samples: usize, components: usize) -> Result<Self> {
        Ok(Self {
            scores: memory.matrix(samples, components)?,
            gap: memory.matrix(samples, components)?,
            shift: memory.matrix(components, components)?,
            energy: f64::INFINITY,
            noise: 0.0,
            doubt: 0.0,
            objective: f64::INFINITY,
            residual: f64::INFINITY,
        })
    }

    /// Becomes (AX, X), for an evaluated X.
    pub fn start_at(&mut self, x: &Point) {
        self.scores.view_mut().copy_from(x.scores.view());
        self.gap.view_mut().fill(0.0);
        x.guess_multiplier(&mut self.shift);
        (self.energy, self.objective) = (x.value(), x.value());
        self.residual = f64::INFINITY;
    }
}
