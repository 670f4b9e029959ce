//! The multiplier Λ of XᵀX = I, by Newton's method with the Jacobian's diagonal.
//!
//! A change in Λⱼₖ moves column k along xⱼ, but only on its own support, and column j likewise. So
//! the two columns' product changes by their overlaps over their weights. The exact Jacobian would
//! cost np³ to form, and serves no better: supports shift too much between steps.

use crate::error::Result;
use crate::matrix::{Matrix, Memory};
use crate::stiefel::identity;

/// The share of full overlap that is added to each, as in the Levenberg–Marquardt method.
const FIRST_DAMPING: f64 = 0.03;
const DAMPING: std::ops::Range<f64> = 1e-4..0.3;

pub(super) struct Multiplier {
    pub value: Matrix,
    pub overlaps: Matrix,
    /// The last change in the value.
    change: Matrix,
    /// The slope of the dual function along that change, before it was made.
    slope: f64,
    damping: f64,
}

/// Ψ: the excess of PᵀP over I, from the sums of a proposal P.
fn excess(sums: &Matrix, j: usize, k: usize) -> f64 {
    sums[(j.max(k), j.min(k))] - identity(j, k)
}

impl Multiplier {
    pub fn new(memory: &mut Memory, p: usize) -> Result<Self> {
        Ok(Self {
            value: memory.matrix(p, p)?,
            overlaps: memory.matrix(p, p)?,
            change: memory.matrix(p, p)?,
            slope: 0.0,
            damping: FIRST_DAMPING,
        })
    }

    pub fn forget(&mut self) {
        self.damping = FIRST_DAMPING;
    }

    /// Takes Newton's step, and returns how much the energy should change by it, and max |Ψ|.
    pub fn improve(&mut self, sums: &Matrix, weights: &[f64]) -> (f64, f64) {
        let (mut slope, mut largest) = (0.0, 0.0_f64);
        for (k, j) in (0..weights.len()).flat_map(|k| (0..=k).map(move |j| (k, j))) {
            let excess = excess(sums, j, k);
            largest = largest.max(excess.abs());
            // A large excess will change the supports, and the overlaps with them.
            let damping = self.damping + excess.abs();
            let response = (self.overlaps[(j, k)] + damping) * weights[j]
                + (self.overlaps[(k, j)] + damping) * weights[k];
            let change = excess * weights[j] * weights[k] / response;
            (self.change[(j, k)], self.change[(k, j)]) = (change, change);
            slope += (2.0 - identity(j, k)) * excess * change;
        }
        self.shift(1.0);
        self.slope = slope;
        (0.5 * slope, largest)
    }

    /// Judges the last change by a proposal from the same point. If it went far past the peak of
    /// the dual function, takes most of it back and says so.
    pub fn backs_off(&mut self, sums: &Matrix) -> bool {
        let terms = self.change.view().entries().map(|(j, k, change)| change * excess(sums, j, k));
        let left = terms.sum::<f64>() / self.slope;
        let has_overshot = left < -0.7;
        if has_overshot {
            let kept = (1.0 - left).recip().max(0.1);
            self.shift(kept - 1.0);
            self.change.flat_mut().iter_mut().for_each(|change| *change *= kept);
            self.slope *= kept;
            self.damping = (3.0 * self.damping).min(DAMPING.end);
        } else if left > 0.3 {
            self.damping = (self.damping / 2.0).max(DAMPING.start);
        }
        has_overshot
    }

    fn shift(&mut self, share: f64) {
        let pairs = self.value.flat_mut().iter_mut().zip(self.change.flat());
        pairs.for_each(|(value, change)| *value += share * change);
    }
}
