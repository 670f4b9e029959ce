//! The descent on E: quasi-Newton steps on the scores, each with the loadings' response.

use std::mem::swap;

use super::frame::Frame;
use super::iterate::Iterate;
use super::lbfgs::Lbfgs;
use super::loadings::Loadings;
use super::response::Response;
use crate::error::Result;
use crate::matrix::{Matrix, Memory};
use crate::objective::Point;
use crate::solver::Problem;

/// Rejected quasi-Newton steps before a plain one.
const TRIALS: usize = 3;

/// The longest step, relative to the scores.
const LONGEST: f64 = 0.3;

/// Steps in a row that lower neither the energy nor the residual, before the descent is stuck.
const PATIENCE: usize = 25;

pub(super) struct Descent {
    pub now: Iterate,
    trial: Iterate,
    response: Response,
    frame: Frame,
    model: Lbfgs,
    /// The gaps of `now` and `trial`, and the step between them, in the frame's coordinates.
    gap: Matrix,
    trial_gap: Matrix,
    step: Matrix,
    radius: f64,
    /// The lowest energy and residual so far, and the steps since either fell.
    records: [f64; 2],
    idle_steps: usize,
}

impl Descent {
    pub fn new(memory: &mut Memory, m: usize, p: usize) -> Result<Self> {
        Ok(Self {
            now: Iterate::new(memory, m, p)?,
            trial: Iterate::new(memory, m, p)?,
            response: Response::new(memory, m, p)?,
            frame: Frame::new(memory, m, p)?,
            model: Lbfgs::new(memory, m, p)?,
            gap: memory.matrix(m, p)?,
            trial_gap: memory.matrix(m, p)?,
            step: memory.matrix(m, p)?,
            radius: f64::INFINITY,
            records: [f64::INFINITY; 2],
            idle_steps: 0,
        })
    }

    /// Begins at an evaluated X, with a plain step. Returns whether that served.
    pub fn start(
        &mut self,
        problem: &mut Problem<'_>,
        loadings: &mut dyn Loadings,
        x: &Point,
    ) -> Result<bool> {
        self.now.start_at(x);
        self.response.forget();
        self.forget_records();
        loadings.load(problem, x.x.view());
        self.plain_step(problem, loadings)
    }

    pub fn forget_records(&mut self) {
        (self.records, self.idle_steps) = ([f64::INFINITY; 2], 0);
    }

    /// ‖U‖².
    pub fn squared_norm(&self) -> f64 {
        self.frame.squared_norm()
    }

    pub fn is_stuck(&self) -> bool {
        self.idle_steps >= PATIENCE
    }

    /// Takes a step, from which the model `learns` or not. Returns whether any served.
    pub fn step(
        &mut self,
        problem: &mut Problem<'_>,
        loadings: &mut dyn Loadings,
        learns: bool,
    ) -> Result<bool> {
        let has_moved = self.quasi_newton_step(problem, loadings, learns)?
            || self.plain_step(problem, loadings)?;
        let Iterate { energy, doubt, residual, .. } = self.now;
        self.idle_steps += 1;
        for (record, (value, margin)) in
            self.records.iter_mut().zip([(energy, doubt), (residual, residual)])
        {
            if value + margin < *record {
                (*record, self.idle_steps) = (value, 0);
            }
        }
        Ok(has_moved)
    }

    /// Moves the scores as L-BFGS says, within a radius that shrinks until E falls.
    fn quasi_newton_step(
        &mut self,
        problem: &mut Problem<'_>,
        loadings: &mut dyn Loadings,
        learns: bool,
    ) -> Result<bool> {
        let Self { now, trial, response, frame, model, gap, trial_gap, step, radius, .. } = self;
        *radius = radius.min(LONGEST * frame.squared_norm().sqrt());
        for attempt in 0..TRIALS {
            let engine = &mut problem.engine;
            let full_length = model.direction(engine, frame, gap, step);
            let share = if full_length > *radius { *radius / full_length } else { 1.0 };
            step.view_mut().update(|_, _, entry| share * entry);
            frame.propose(engine, step, &mut trial.scores)?;

            response.respond(problem, loadings, (now, trial), 1.0)?;
            if trial.energy.is_finite() {
                let engine = &mut problem.engine;
                frame.align_proposed(engine, &trial.gap, trial_gap);
                if learns {
                    model.learn(engine, step, share, gap, trial_gap);
                }
                // Where the energies are too close to call, the trapezoid rule on the slopes decides.
                let fall = [&*gap, trial_gap].map(|gap| engine.dot(step.flat(), gap.flat()));
                let doubt = now.doubt + trial.doubt;
                let margin = if fall[0] + fall[1] > 0.0 { doubt } else { -doubt };
                if trial.energy <= now.energy + margin {
                    if attempt == 0 && share < 1.0 {
                        *radius *= 2.0;
                    }
                    swap(now, trial);
                    swap(gap, trial_gap);
                    loadings.accept();
                    frame.accept(engine)?;
                    model.refit(engine, frame);
                    return Ok(true);
                }
            }
            *radius = 0.5 * share * full_length;
        }
        Ok(false)
    }

    /// Sets U = AX, where E(U, ·) touches F at X and lies above it elsewhere, and forgets the past.
    fn plain_step(
        &mut self,
        problem: &mut Problem<'_>,
        loadings: &mut dyn Loadings,
    ) -> Result<bool> {
        let Self { now, trial, response, .. } = self;
        trial.scores.view_mut().update(|i, j, _| now.scores[(i, j)] + now.gap[(i, j)]);
        for caution in [1.0, 4.0, 16.0] {
            response.respond(problem, loadings, (now, trial), caution)?;
            if trial.energy.is_finite() {
                break;
            }
        }
        if !trial.energy.is_finite() {
            return Ok(false);
        }
        swap(now, trial);
        loadings.accept();
        self.gap.view_mut().copy_from(self.now.gap.view());
        self.model.forget();
        self.radius = f64::INFINITY;
        self.frame.reset(&mut problem.engine, &self.now.scores)?;
        Ok(true)
    }
}
