//! How sparse each λ would make the loadings, if their scores kept the directions of the start.
//!
//! For unit scores u and t = |Aᵀu|, a stationary component is t soft-thresholded at some γ, with
//! λ = 2γ‖Ax‖. So one histogram of t gives both λ and the zeros as functions of γ. That λ rises
//! and then falls with γ, and past its peak the component collapses. Where scores are
//! correlated, the constraint absorbs the part of Aᵀu that lies along the other components.

use crate::error::Result;
use crate::matrix::Matrix;
use crate::solver::Method;
use crate::spca::start::Started;

const BINS_PER_OCTAVE: f64 = 32.0;
const BINS: usize = 1024;

pub(super) struct Forecast {
    /// For each component, (λ, share of zeros) as γ grows.
    curves: Vec<Vec<(f64, f64)>>,
    /// A λ past which nothing changes.
    pub ceiling: f64,
}

impl Forecast {
    /// The forecast from the solver's start, for one gradient.
    pub fn new(started: &mut Started<'_>) -> Result<Self> {
        let method = started.solver.settings.method;
        let variance = started.parts().1;
        let (unit, longest) = (variance.unit, variance.largest_squared_norm.sqrt());
        let ceiling =
            if method.is_gpower() { 1.0 - 1e-9 } else { unit * variance.collapsing_lambda() };
        let (problem, start) = (&mut started.solver.problem, &mut started.solver.x);
        problem.make_exact(start)?;
        let variables = problem.engine.ranks.total_variables() as f64;

        let (p, normal) = (start.x.cols(), &start.normal);
        let others = Matrix::from_fn(p, p, |k, j| if k == j { 0.0 } else { normal[(k, j)] })?;
        let mut absorbed = Matrix::zeros(start.x.rows(), p)?;
        if !method.is_gpower() {
            problem.engine.combine(absorbed.view_mut(), start.x.view(), others.view());
        }

        let mut curves = Vec::new();
        for j in 0..start.x.cols() {
            // Σ1, Σt and Σt² in each bin, with t as a share of its bound and the largest first.
            let mut bins = Matrix::zeros(BINS + 1, 3)?;
            let bound = longest * (-2.0 * start.normal[(j, j)]).max(f64::MIN_POSITIVE).sqrt();
            let slopes = start.gradient.col(j).iter().zip(absorbed.col(j));
            for t in slopes.map(|(slope, absorbed)| ((slope - absorbed).abs() / bound).min(1.0)) {
                let bin = ((-BINS_PER_OCTAVE * t.log2()) as usize).min(BINS);
                [1.0, t, t * t].iter().enumerate().for_each(|(k, term)| bins[(bin, k)] += term);
            }
            problem.engine.ranks.sum(bins.view_mut());

            let (mut curve, mut above) = (Vec::new(), [0.0; 3]);
            for bin in 0..BINS {
                above = std::array::from_fn(|k| above[k] + bins[(bin, k)]);
                let gamma = (-((bin + 1) as f64) / BINS_PER_OCTAVE).exp2();
                let lambda = match method {
                    Method::GpowerL1 => gamma,
                    Method::GpowerL0 => gamma * gamma,
                    _ => 2.0 * gamma * score_norm(above, gamma) * unit * longest * longest,
                };
                curve.push((lambda, 1.0 - above[0].max(1.0) / variables));
            }
            curve.reverse();
            curves.push(curve);
        }
        Ok(Self { curves, ceiling })
    }

    /// The least λ that is forecast to give this share of zeros.
    pub fn lambda(&self, share: f64) -> f64 {
        let (mut low, mut high) = (1e-12 * self.ceiling, self.ceiling);
        while high > 1.001 * low {
            let middle = low.sqrt() * high.sqrt();
            *if self.sparsity(middle) < share { &mut low } else { &mut high } = middle;
        }
        high
    }

    fn sparsity(&self, lambda: f64) -> f64 {
        let zeros = |curve: &Vec<(f64, f64)>| {
            curve.iter().find(|point| point.0 >= lambda).map_or(1.0, |point| point.1)
        };
        self.curves.iter().map(zeros).sum::<f64>() / self.curves.len() as f64
    }
}

/// tᵀx for the unit x along (t − γ)₊, from the moments of the t over γ.
fn score_norm([count, sum, squares]: [f64; 3], gamma: f64) -> f64 {
    let squared_length = squares - 2.0 * gamma * sum + gamma * gamma * count;
    if squared_length > 1e-12 * squares {
        (squares - gamma * sum) / squared_length.sqrt()
    } else {
        squares.sqrt()
    }
}
