//! SOC (Lai and Osher, 2014): ADMM on three copies of X.
//!
//! P carries f, Q the ℓ1 term and X the constraint. Λ and Γ are the scaled multipliers of P = Q and
//! P = X.

mod resolvent;

use self::resolvent::Resolvent;
pub(crate) use self::resolvent::require_small_side;
use super::problem::restart_multiplier;
use super::{Algorithm, Finish, Monitor, Outcome, Problem, Status};
use crate::error::{Error, Result};
use crate::kernels::Operation;
use crate::matrix::{Matrix, Memory};
use crate::objective::Point;
use crate::prox::{Accuracy, Multiplier, soft_threshold};

const NEEDS_DATA: Error = Error::Unsupported { what: "soc", reason: "for your own objective" };

pub(super) struct Soc {
    /// 2‖A‖₂². Huang and Wei print β = 2, with which the P step has no minimum.
    beta: f64,
    resolvent: Resolvent,
    p: Matrix,
    q: Matrix,
    lambda: Matrix,
    gamma: Matrix,
    /// Q + X of the last iteration.
    previous_sum: Matrix,
    /// (Q − Λ + X − Γ)/2, for the next P step.
    right_side: Matrix,
    residuals: Matrix,
    multiplier: Multiplier,
}

impl Algorithm for Soc {
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        // The multipliers start at zero, and would lead away from a start that is a solution.
        let mut stationarity = self.proximal_step(problem, x)?;
        self.reset(problem, x);
        let mut k = 0;
        let status = loop {
            if stationarity < monitor.settings.tolerance {
                break Status::Converged;
            }
            if let Some(status) = monitor.check(problem, k, x.value(), stationarity) {
                break status;
            }
            self.update_copies(problem, x)?;
            stationarity = self.update_multipliers(problem, x);
            problem.evaluate(x, None)?;
            k += 1;
        };
        // X has no zeros, and Q may be far from orthonormal. A proximal point can be polished.
        self.proximal_step(problem, x)?;
        Ok((Outcome { status, iterations: k, stationarity }, Finish::PolishProximalPoint))
    }
}

impl Soc {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let (n, p) = (problem.engine.variables(), problem.components);
        let variance = problem.smooth.variance().ok_or(NEEDS_DATA)?;
        let beta = 2.0 * variance.squared_spectral_norm;
        Ok(Self {
            beta,
            resolvent: Resolvent::new(memory, &mut problem.engine, &variance.operator, beta, p)?,
            p: memory.matrix(n, p)?,
            q: memory.matrix(n, p)?,
            lambda: memory.matrix(n, p)?,
            gamma: memory.matrix(n, p)?,
            previous_sum: memory.matrix(n, p)?,
            right_side: memory.matrix(n, p)?,
            residuals: memory.matrix(p, 1)?,
            multiplier: problem.new_multiplier(memory)?,
        })
    }

    /// Solves ManPG's proximal problem at `x`, and returns its stopping measure.
    fn proximal_step(&mut self, problem: &mut Problem<'_>, x: &mut Point) -> Result<f64> {
        problem.make_exact(x)?;
        problem.metric.set_uniform(1.0 / self.beta);
        restart_multiplier(&mut self.multiplier, x);
        Ok(problem.direction(x, &mut self.multiplier, Accuracy::OfValue)?.stationarity)
    }

    /// Q = X, and Λ = Γ = 0.
    fn reset(&mut self, problem: &mut Problem<'_>, x: &Point) {
        problem.engine.begin(Operation::Other);
        let outputs =
            [&mut self.lambda, &mut self.gamma, &mut self.previous_sum, &mut self.right_side];
        problem.engine.for_variables(outputs.map(Matrix::view_mut), |block, outputs| {
            block.map([block.operand(x.x.view())], outputs, |[x], outputs| {
                *outputs = [0.0, 0.0, 2.0 * x, x]
            });
        });
    }

    /// P = (I − AᵀA/β)⁻¹(Q − Λ + X − Γ)/2; Q = P + Λ, thresholded at λ/β; X = polar(P + Γ).
    fn update_copies(&mut self, problem: &mut Problem<'_>, x: &mut Point) -> Result<()> {
        let Problem { engine, smooth, penalty, retraction, gradients, .. } = problem;
        let operator = &mut smooth.variance().ok_or(NEEDS_DATA)?.operator;
        *gradients += self.resolvent.apply(engine, operator, &mut self.p, &self.right_side)?;

        let [p, lambda, gamma] = [&self.p, &self.lambda, &self.gamma].map(|it| it.view().into());
        let (inputs, step) = ([p, lambda, gamma, penalty.operand()], 1.0 / self.beta);
        engine.for_variables([self.q.view_mut(), x.x.view_mut()], |block, outputs| {
            let inputs = inputs.map(|input| block.operand(input));
            block.map(inputs, outputs, |[p, lambda, gamma, weight], outputs| {
                *outputs = [soft_threshold(p + lambda, step * weight), p + gamma]
            });
        });
        retraction.polar(engine, x.x.view_mut(), None)
    }

    /// Λ += P − Q and Γ += P − X. Returns β(‖P − Q‖² + ‖P − X‖² + ‖Δ(Q + X)‖²)/(np).
    ///
    /// βΔ(Q + X) is the dual residual, a gradient like η/μ. With μ = 1/β this is therefore on the
    /// scale of ManPG's measure ‖η‖²/(μnp), and one tolerance means the same for both.
    fn update_multipliers(&mut self, problem: &mut Problem<'_>, x: &Point) -> f64 {
        problem.engine.begin(Operation::Other);
        let inputs = [&self.p, &self.q, &x.x].map(Matrix::view);
        let outputs =
            [&mut self.lambda, &mut self.gamma, &mut self.previous_sum, &mut self.right_side];
        problem.engine.sum_over_variables(
            outputs.map(Matrix::view_mut),
            self.residuals.view_mut(),
            |block, outputs, sums| {
                let inputs = inputs.map(|input| block.operand(input));
                block.map_sum(inputs, outputs, sums, |[p, q, x], [lambda, gamma, sum, right]| {
                    let change = q + x - *sum;
                    (*lambda, *gamma, *sum) = (*lambda + (p - q), *gamma + (p - x), q + x);
                    *right = 0.5 * (*sum - *lambda - *gamma);
                    [(p - q) * (p - q) + (p - x) * (p - x) + change * change]
                });
            },
        );
        self.beta * self.residuals.col(0).iter().sum::<f64>() / (x.x.rows() * x.x.cols()) as f64
    }
}
