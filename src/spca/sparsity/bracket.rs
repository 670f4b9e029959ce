//! Root finding on sparsity as a function of λ: roughly a power law, with steps and jumps.

/// The most that λ is multiplied or divided by before the target is bracketed.
const LONGEST_STRIDE: f64 = 4.0;

/// A λ, and the share of zeros that it gave.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub lambda: f64,
    pub sparsity: f64,
}

pub(super) struct Bracket {
    target: f64,
    /// The share of zeros that constant variables give at any λ.
    floor: f64,
    ceiling: f64,
    below: Option<Sample>,
    above: Option<Sample>,
    last: Option<Sample>,
    /// d log λ / d log sparsity.
    elasticity: f64,
}

impl Bracket {
    pub fn new(target: f64, floor: f64, ceiling: f64) -> Self {
        Self { target, floor, ceiling, below: None, above: None, last: None, elasticity: 0.8 }
    }

    /// Drops the samples, when those to come will be more accurate.
    pub fn forget(&mut self) {
        *self = Self::new(self.target, self.floor, self.ceiling);
    }

    /// Takes in a sample and gives the next λ: none at either end of the range, or once the bracket
    /// is narrower than the share `resolution` of λ.
    pub fn next(&mut self, sample: Sample, resolution: f64) -> Option<f64> {
        let is_below = sample.sparsity < self.target;
        *if is_below { &mut self.below } else { &mut self.above } = Some(sample);
        let last = self.last.replace(sample);
        let (Some(below), Some(above)) = (self.below, self.above) else {
            let is_at_end =
                if is_below { sample.lambda >= self.ceiling } else { sample.lambda == 0.0 };
            return (!is_at_end).then(|| self.extrapolate(sample, last));
        };
        if above.lambda <= below.lambda * (1.0 + resolution) || above.lambda < self.least() {
            return None;
        }
        // The secant creeps along one side of a jump, which bisection does not.
        let is_creeping = last.is_some_and(|last| (last.sparsity < self.target) == is_below);
        let margin = if is_creeping { 0.35 } else { 0.1 };
        let share = ((self.target - below.sparsity) / (above.sparsity - below.sparsity))
            .clamp(margin, 1.0 - margin);
        Some(below.lambda + share * (above.lambda - below.lambda))
    }

    /// A secant step on logarithmic axes.
    fn extrapolate(&mut self, sample: Sample, last: Option<Sample>) -> f64 {
        let level = |sparsity: f64| ((sparsity - self.floor).max(0.0) + 1e-3).ln();
        if let Some(last) = last.filter(|last| last.lambda > 0.0) {
            let secant = (sample.lambda / last.lambda).ln()
                / (level(sample.sparsity) - level(last.sparsity));
            let most = 3.0 * self.elasticity;
            self.elasticity = if secant > 0.0 { secant.max(0.1).min(most) } else { most };
        }
        let stride = (self.elasticity * (level(self.target) - level(sample.sparsity))).exp();
        let lambda = sample.lambda * stride.clamp(LONGEST_STRIDE.recip(), LONGEST_STRIDE);
        match lambda < self.least() {
            true if stride < 1.0 => 0.0,
            true => self.least(),
            false => lambda.min(self.ceiling),
        }
    }

    /// A λ that might as well be 0.
    fn least(&self) -> f64 {
        1e-12 * self.ceiling
    }
}
