//! A random proximal problem, with its formulas written out.

use amanpg::{Matrix, Penalty, ProximalProblem};

use super::{inner, map, matrix, orthonormal, plus, product, random, scaled, symmetric, tangent};

pub struct Instance {
    pub x: Matrix,
    pub gradient: Matrix,
    pub step: f64,
    pub weight: Matrix,
    pub lambda: Matrix,
    /// Whether the weight and λ differ from entry to entry.
    varies: bool,
}

impl Instance {
    /// `threshold` is λμ over the typical size of an entry of X.
    pub fn new(n: usize, p: usize, threshold: f64, varies: bool, seed: u64) -> Self {
        let (x, step, typical) = (orthonormal(n, p, seed), 0.3, (n as f64).sqrt().recip());
        let gradient = tangent(&x, &scaled(&random(n, p, seed + 1), typical));
        let spread = |seed| match varies {
            true => map(&random(n, p, seed), |_, _, entry| (0.5 * entry).exp()),
            false => matrix(n, p, |_, _| 1.0),
        };
        let lambda = scaled(&spread(seed + 2), threshold * typical / step);
        Self { x, gradient, step, weight: spread(seed + 3), lambda, varies }
    }

    pub fn problem(&self) -> ProximalProblem<'_> {
        let (x, gradient) = (self.x.view(), self.gradient.view());
        if self.varies {
            ProximalProblem::new(x, gradient, self.step, Penalty::PerEntry(self.lambda.view()))
                .weight(self.weight.view())
        } else {
            ProximalProblem::new(x, gradient, self.step, self.lambda[(0, 0)])
        }
    }

    /// G − 2XΛ.
    pub fn slope(&self, multiplier: &Matrix) -> Matrix {
        plus(&self.gradient, -2.0, &product(&self.x, multiplier))
    }

    /// X + η(Λ).
    pub fn point(&self, multiplier: &Matrix) -> Matrix {
        map(&self.slope(multiplier), |i, j, slope| {
            let step = self.step / self.weight[(i, j)];
            let moved = self.x[(i, j)] - step * slope;
            moved.signum() * (moved.abs() - step * self.lambda[(i, j)]).max(0.0)
        })
    }

    pub fn psi(&self, multiplier: &Matrix) -> Matrix {
        let eta = plus(&self.point(multiplier), -1.0, &self.x);
        scaled(&symmetric(&inner(&self.x, &eta)), 2.0)
    }
}
