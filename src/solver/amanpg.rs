//! AManPG: Algorithms 1 and 2 of Huang and Wei.

use std::mem::{replace, swap};

use super::problem::restart_multiplier;
use super::step::Step;
use super::{Algorithm, Finish, Monitor, Outcome, Problem, Status};
use crate::error::Result;
use crate::matrix::{MatMut, Matrix, Memory};
use crate::objective::Point;
use crate::prox::{Accuracy, Direction, Multiplier};
use crate::stiefel::{Momentum, symmetrise};

/// N: the safeguard and the stopping rule come every this many iterations.
const PERIOD: usize = 5;

/// Newton's residual relative to the step, on steps whose F nothing depends on.
const LOOSE: Accuracy = Accuracy::Share(0.1);

pub(super) struct Amanpg {
    y: Point,
    z: Point,
    /// xₖ while xₖ₊₁ is made, and otherwise free.
    previous: Point,
    y_multiplier: Multiplier,
    /// Its value one iteration ago.
    last_multiplier: Matrix,
    z_multiplier: Multiplier,
    momentum: Momentum,
    step: Step,
}

impl Algorithm for Amanpg {
    /// Algorithm 1.
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        let settings = monitor.settings;
        problem.differentiate(x, None)?;
        self.step.start(problem, settings, x)?;
        restart_multiplier(&mut self.y_multiplier, x);
        restart_multiplier(&mut self.z_multiplier, x);
        self.y.copy_from(&mut problem.engine, x);
        self.z.copy_from(&mut problem.engine, x);
        let (mut k, mut t, mut stationarity) = (0, 1.0_f64, f64::INFINITY);

        let status = loop {
            if k % PERIOD == 0 {
                let direction = self.step.tested_direction(
                    problem,
                    &mut self.z,
                    &mut self.z_multiplier,
                    settings.tolerance,
                )?;
                stationarity = direction.stationarity;
                if stationarity < settings.tolerance {
                    swap(x, &mut self.z);
                    break Status::Converged;
                }
                if settings.safeguard && self.safeguard(problem, x, direction)? {
                    t = 1.0;
                }
                self.z.copy_from(&mut problem.engine, x);
            }
            problem.offer(x.x.view(), x.value());
            if let Some(status) = monitor.check(problem, k, x.value(), stationarity) {
                if self.z.value() < x.value() {
                    swap(x, &mut self.z);
                }
                break status;
            }

            // xₖ₊₁ = R_y(η_y)
            swap(x, &mut self.previous);
            let accuracy = if (k + 1) % PERIOD == 0 { Accuracy::OfValue } else { LOOSE };
            self.proximal_step(problem, x, accuracy)?;

            // yₖ₊₁ = R_x((1 − tₖ)/tₖ₊₁ · R_x⁻¹(xₖ)), or a restart where there is no such point.
            let next_t = ((4.0 * t * t + 1.0).sqrt() + 1.0) / 2.0;
            t = if self.extrapolate(problem, x, (1.0 - t) / next_t)? { next_t } else { 1.0 };
            k += 1;
        };
        if status != Status::Converged {
            stationarity = self
                .step
                .tested_direction(problem, x, &mut self.z_multiplier, f64::INFINITY)?
                .stationarity;
        }
        Ok((Outcome { status, iterations: k, stationarity }, Finish::PolishProximalPoint))
    }
}

impl Amanpg {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        Ok(Self {
            y: problem.new_point(memory)?,
            z: problem.new_point(memory)?,
            previous: problem.new_point(memory)?,
            y_multiplier: problem.new_multiplier(memory)?,
            last_multiplier: memory.matrix(problem.components, problem.components)?,
            z_multiplier: problem.new_multiplier(memory)?,
            momentum: Momentum::new(memory, problem.components)?,
            step: Step::new(memory, problem)?,
        })
    }

    /// Algorithm 2: if one ManPG step from z beats x, restarts from there, and says so.
    fn safeguard(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        direction: Direction,
    ) -> Result<bool> {
        // Values are compared at one precision, and confirming the stopping rule may have raised z's.
        if self.z.is_exact && !x.is_exact && direction.stationarity < 1e-12 {
            problem.make_exact(x)?;
        }
        let safe = &mut self.previous;
        let takes_effect = problem.line_search(&self.z, direction, safe)?.is_some()
            && safe.value() < x.value() - x.noise();
        if takes_effect {
            problem.differentiate(safe, Some(&self.z))?;
            swap(x, safe);
            self.y.copy_from(&mut problem.engine, x);
        }
        Ok(takes_effect)
    }

    /// Sets x to R_y(η_y), evaluated.
    fn proximal_step(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        accuracy: Accuracy,
    ) -> Result<()> {
        let step = &mut self.step;
        loop {
            let direction =
                step.direction(problem, &mut self.y, &mut self.y_multiplier, accuracy)?;
            problem.retract(&mut x.x)?;
            problem.evaluate(x, Some(&self.previous))?;
            if !step.is_guess || step.fits_or_shrinks(&self.y, direction, x) {
                return Ok(());
            }
        }
    }

    /// Sets y to R_x(θ R_x⁻¹(previous)); or, if there is no such point, to x, and returns false.
    fn extrapolate(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        theta: f64,
    ) -> Result<bool> {
        let (y, previous) = (&mut self.y, &self.previous);
        // y is XS₁ + X′S₂. A linear gradient is the same combination of those at X and X′, so the
        // gradients at the iterates serve for y and for z, and an iteration reads A twice.
        let is_linear = problem.smooth.variance().is_some();
        if is_linear {
            problem.differentiate(x, Some(previous))?;
        }
        let engine = &mut problem.engine;
        let Some([of_x, of_previous]) =
            self.momentum.coefficients(engine, x.x.view(), previous.x.view(), theta)?
        else {
            y.copy_from(engine, x);
            return Ok(false);
        };
        // The multiplier moves with y, and the same momentum saves Newton a step.
        let last = &mut self.last_multiplier;
        self.y_multiplier
            .value
            .view_mut()
            .update(|i, j, now| now + theta * (replace(&mut last[(i, j)], now) - now));
        y.forget();
        let outputs = [y.x.view_mut(), y.gradient.view_mut()];
        engine.sum_over_variables(
            outputs,
            y.normal.view_mut(),
            |block, [mut y, mut slope], normal| {
                let combine = |mut out: MatMut<'_>, now: &Matrix, before: &Matrix| {
                    block.multiply(out.view_mut(), block.of(now.view()), of_x);
                    block.multiply_add(out, block.of(before.view()), of_previous);
                };
                combine(y.view_mut(), &x.x, &previous.x);
                if is_linear {
                    combine(slope.view_mut(), &x.gradient, &previous.gradient);
                    block.multiply_add(normal, y.view().transpose(), slope.view());
                }
            },
        );
        if is_linear {
            symmetrise(&mut y.normal);
            y.has_gradient = true;
        } else {
            problem.evaluate(y, None)?;
        }
        Ok(true)
    }
}
