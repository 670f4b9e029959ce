//! ManPG and ManPG-Ada (Chen, Ma, So and Zhang, 2020).

use std::mem::swap;

use super::problem::restart_multiplier;
use super::step::Step;
use super::{Algorithm, Finish, Method, Monitor, Outcome, Problem, Status};
use crate::error::Result;
use crate::matrix::Memory;
use crate::objective::Point;
use crate::prox::Multiplier;

/// ManPG-Ada lengthens μ by this factor after a full step, and shortens it after any other.
const ADAPTATION: f64 = 1.01;

pub(super) struct Manpg {
    next: Point,
    multiplier: Multiplier,
    step: Step,
}

impl Manpg {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        Ok(Self {
            next: problem.new_point(memory)?,
            multiplier: problem.new_multiplier(memory)?,
            step: Step::new(memory, problem)?,
        })
    }
}

impl Algorithm for Manpg {
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        let Self { next, multiplier, step } = self;
        let (tolerance, method) = (monitor.settings.tolerance, monitor.settings.method);
        problem.differentiate(x, None)?;
        restart_multiplier(multiplier, x);
        step.start(problem, monitor.settings, x)?;
        let least_mu = step.mu;

        let mut k = 0;
        let status = loop {
            let direction = step.tested_direction(problem, x, multiplier, tolerance)?;
            if direction.stationarity < tolerance {
                break Status::Converged;
            }
            problem.offer(x.x.view(), x.value());
            if let Some(status) = monitor.check(problem, k, x.value(), direction.stationarity) {
                break status;
            }
            if step.is_negligible(problem) {
                problem.retract(&mut next.x)?;
                problem.evaluate(next, None)?;
            } else {
                let Some(alpha) = problem.line_search(x, direction, next)? else {
                    break Status::Stalled;
                };
                if step.is_guess && alpha < 1.0 {
                    step.mu /= 2.0;
                } else if matches!(method, Method::ManpgAda | Method::ManpgAdaD) {
                    step.mu = if alpha == 1.0 {
                        step.mu * ADAPTATION
                    } else {
                        least_mu.max(step.mu / ADAPTATION)
                    };
                }
            }
            problem.differentiate(next, Some(x))?;
            swap(x, next);
            k += 1;
        };
        let stationarity =
            step.tested_direction(problem, x, multiplier, f64::INFINITY)?.stationarity;
        Ok((Outcome { status, iterations: k, stationarity }, Finish::PolishProximalPoint))
    }
}
