//! SOC (Lai and Osher, 2014): ADMM on three copies of X.
//!
//! P carries f, Q the ℓ1 term and X the constraint. Λ and Γ are the scaled multipliers of P = Q and
//! P = X, whose penalties add up to 2β.
//!
//! With equal penalties, P swings about X along a direction of variance s‖A‖₂², and the swing's
//! square shrinks by 1/(2 − s) an iteration. As λ nears 0, s nears 1 and it never dies. Giving Q
//! half its penalty and X the rest halves that factor, and needs no new factorisation.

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

/// Every so many iterations, Q's penalty is halved if s is over this.
const PERIOD: usize = 100;
const UNDAMPED: f64 = 0.99;

pub(super) struct Soc {
    /// 2‖A‖₂². Huang and Wei print β = 2, with which the P step has no minimum.
    beta: f64,
    /// Q's penalty over 2β.
    share: f64,
    resolvent: Resolvent,
    p: Matrix,
    q: Matrix,
    lambda: Matrix,
    gamma: Matrix,
    /// Q + X of the last iteration.
    previous_sum: Matrix,
    /// The mean of Q − Λ and X − Γ, weighted by their penalties, for the next P step.
    right_side: Matrix,
    residuals: Matrix,
    /// Two vectors for the power method.
    powers: Matrix,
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
        self.reset(problem, x, 0.5);
        let mut k = 0;
        let status = loop {
            if stationarity < monitor.settings.tolerance {
                break Status::Converged;
            }
            problem.offer(x.x.view(), x.value());
            if let Some(status) = monitor.check(problem, k, x.value(), stationarity) {
                break status;
            }
            self.update_copies(problem, x)?;
            stationarity = self.update_multipliers(problem, x);
            problem.evaluate(x, None)?;
            k += 1;
            if k % PERIOD == 0 && self.share == 0.5 && self.leading_share(x) > UNDAMPED {
                self.reset(problem, x, 0.25);
            }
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
            share: 0.5,
            resolvent: Resolvent::new(memory, &mut problem.engine, &variance.operator, beta, p)?,
            p: memory.matrix(n, p)?,
            q: memory.matrix(n, p)?,
            lambda: memory.matrix(n, p)?,
            gamma: memory.matrix(n, p)?,
            previous_sum: memory.matrix(n, p)?,
            right_side: memory.matrix(n, p)?,
            residuals: memory.matrix(p, 1)?,
            powers: memory.matrix(p, 2)?,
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

    /// s: the largest variance in the span of an evaluated X, over ‖A‖₂².
    fn leading_share(&mut self, x: &Point) -> f64 {
        const STEPS: usize = 200;
        let (p, powers) = (x.x.cols(), &mut self.powers);
        powers.view_mut().update(|i, _, _| 1.0 / (1.0 + i as f64).sqrt());
        let mut growth = 0.0;
        for (from, to) in (0..STEPS).map(|step| (step % 2, 1 - step % 2)) {
            let length = powers.view().col_range(from..from + 1).norm().max(f64::MIN_POSITIVE);
            for i in 0..p {
                let terms = x.normal.col(i).iter().zip(powers.col(from));
                powers[(i, to)] = terms.map(|(n, v)| n * v).sum::<f64>() / length;
            }
            growth = length;
        }
        growth / self.beta
    }

    /// Q = X, and Λ = Γ = 0.
    fn reset(&mut self, problem: &mut Problem<'_>, x: &Point, share: f64) {
        self.share = share;
        problem.engine.begin(Operation::Other);
        let outputs =
            [&mut self.lambda, &mut self.gamma, &mut self.previous_sum, &mut self.right_side];
        problem.engine.for_variables(outputs.map(Matrix::view_mut), |block, outputs| {
            block.map([block.operand(x.x.view())], outputs, |[x], outputs| {
                *outputs = [0.0, 0.0, 2.0 * x, x]
            });
        });
    }

    /// P = (I − AᵀA/β)⁻¹ · right side; Q = P + Λ, thresholded at λ over its penalty;
    /// X = polar(P + Γ).
    fn update_copies(&mut self, problem: &mut Problem<'_>, x: &mut Point) -> Result<()> {
        let Problem { engine, smooth, penalty, retraction, gradients, .. } = problem;
        let operator = &mut smooth.variance().ok_or(NEEDS_DATA)?.operator;
        *gradients += self.resolvent.apply(engine, operator, &mut self.p, &self.right_side)?;

        let [p, lambda, gamma] = [&self.p, &self.lambda, &self.gamma].map(|it| it.view().into());
        let (inputs, step) =
            ([p, lambda, gamma, penalty.operand()], 0.5 / (self.share * self.beta));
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
        let (inputs, share) = ([&self.p, &self.q, &x.x].map(Matrix::view), self.share);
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
                    *right = share * (q - *lambda) + (1.0 - share) * (x - *gamma);
                    [(p - q) * (p - q) + (p - x) * (p - x) + change * change]
                });
            },
        );
        self.beta * self.residuals.col(0).iter().sum::<f64>() / (x.x.rows() * x.x.cols()) as f64
    }
}
