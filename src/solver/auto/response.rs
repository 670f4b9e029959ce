//! The loadings' response to given scores: X that nearly minimises E(U, X), for one product with
//! Aᵀ and one with A.
//!
//! With a multiplier Λ, each row x of X minimises xᵀΛx − 2gᵀx + λ‖x‖₁, where g is its row of AᵀU.
//! One sweep takes a proximal step on all these small lassos, and measures what it does to XᵀX.
//! Nothing is retracted: Λ is corrected by that measure, so each step also mends what the last one
//! left, and X keeps its exact zeros.

use super::iterate::Iterate;
use super::loadings::{Loadings, Step};
use super::multiplier::Multiplier;
use super::weight::Weight;
use crate::error::Result;
use crate::kernels::{Engine, Operation};
use crate::matrix::{Matrix, Memory};
use crate::solver::Problem;
use crate::stiefel::identity;

/// The most proximal steps per gradient, and the most sweeps per step.
const MAX_STEPS: usize = 20;
const MAX_TRIES: usize = 8;

/// The error that may be left in X, relative to the last iterate's residual.
const ERROR_SHARE: f64 = 0.1;

/// The cost of the multiplier's error, under which a step is taken: relative to the step's gain,
/// plus relative to that residual. Steps diverge if the first is near 1.
const TOLERATED: [f64; 2] = [0.1, 0.02];

/// max |XᵀX − I|: after a step, at the end, and of loadings that have gone astray. Energies alone
/// would overlook a weak component.
const ROUGHLY: f64 = 0.1;
const NEARLY: f64 = 0.03;
const ASTRAY: f64 = 0.5;

/// The rate on a row's support is seldom as poor as that of the whole Hessian.
const WORST_RATE: f64 = 0.9;
const MOST_MOMENTUM: f64 = 0.8;

pub(super) struct Response {
    weight: Weight,
    multiplier: Multiplier,
    has_overlaps: bool,
    /// Steps since the momentum was last reset.
    streak: usize,
    /// UᵀU.
    gram: Matrix,
    sums: Matrix,
    correction: Matrix,
    /// AX.
    reached: Matrix,
}

/// What is known of a proximal step η.
struct Taken {
    /// ‖η‖²_W, which is about what it lowers the energy by.
    gain: f64,
    /// What the multiplier's error costs in energy.
    error: f64,
    /// ‖η‖².
    squared_length: f64,
    /// About max |XᵀX − I| after it.
    deviation: f64,
}

impl Response {
    pub fn new(memory: &mut Memory, m: usize, p: usize) -> Result<Self> {
        Ok(Self {
            weight: Weight::new(memory, p)?,
            multiplier: Multiplier::new(memory, p)?,
            has_overlaps: false,
            streak: 0,
            gram: memory.matrix(p, p)?,
            sums: memory.matrix(p, p + 2)?,
            correction: memory.matrix(p, p)?,
            reached: memory.matrix(m, p)?,
        })
    }

    /// For a new problem.
    pub fn forget(&mut self) {
        self.multiplier.forget();
    }

    /// Completes `next`, whose scores are set, by proximal steps from the loadings of `last`. Its
    /// energy is infinite if they went astray. A `caution` over 1 makes them that much shorter.
    pub fn respond(
        &mut self,
        problem: &mut Problem<'_>,
        loadings: &mut dyn Loadings,
        (last, next): (&Iterate, &mut Iterate),
        caution: f64,
    ) -> Result<()> {
        let scores = next.scores.view();
        loadings.begin(problem, scores);
        let engine = &mut problem.engine;
        engine.begin(Operation::QuasiNewton);
        engine.multiply(&mut self.gram, scores.transpose(), scores);
        difference(&mut self.multiplier.value, &self.gram, &last.shift);
        (self.streak, self.has_overlaps) = (0, false);

        let is_start = last.residual.is_infinite();
        let mut target = if is_start { 0.0 } else { last.residual };
        let (mut rate, mut undone, mut error) = (0.0, 0.0, 0.0);
        for count in 0..MAX_STEPS {
            // The multiplier hardly moves between steps, except from a fresh start.
            if count == 0 || is_start {
                let hessian = self.multiplier.value.view();
                rate = self.weight.set(engine, hessian, self.gram.view(), caution)?;
            }
            let has_momentum = rate > Weight::SLOW_RATE && caution == 1.0;
            let step = self.step(engine, loadings, has_momentum, target);
            if !step.error.is_finite() || step.squared_length > 4.0 * scores.cols() as f64 {
                next.energy = f64::INFINITY;
                return Ok(());
            }
            if count == 0 && is_start {
                target = 0.1 * step.gain;
            }
            // The steps still to come would gain a geometric series.
            let typical = rate.min(WORST_RATE);
            let left = step.gain * (typical * typical / (1.0 - typical) + step.squared_length);
            (undone, error) = (step.gain * rate * rate, step.error);
            if left + error <= ERROR_SHARE * target && step.deviation <= NEARLY {
                break;
            }
        }
        self.measure(problem, loadings, next);
        next.doubt = next.noise + error;
        next.residual += undone + error;
        Ok(())
    }

    /// Takes one proximal step, as soon as the multiplier is good enough for it.
    fn step(
        &mut self,
        engine: &mut Engine,
        loadings: &mut dyn Loadings,
        has_momentum: bool,
        target: f64,
    ) -> Taken {
        let Self { weight, multiplier, has_overlaps, sums, streak, .. } = self;
        let (weights, p) = (&*weight.diagonal, sums.rows());
        let nesterov = streak.saturating_sub(1) as f64 / (*streak + 2) as f64;
        let momentum = if has_momentum { nesterov.min(MOST_MOMENTUM) } else { 0.0 };
        let mut tries = 0;
        loop {
            tries += 1;
            let step = Step { momentum, multiplier: multiplier.value.view(), weights };
            loadings.propose(engine, step, sums);
            if (2..MAX_TRIES).contains(&tries) && multiplier.backs_off(sums) {
                *has_overlaps = false;
                continue;
            }
            // Overlaps serve for a whole response, unless the multiplier is slow to settle.
            if !*has_overlaps || tries > 3 {
                loadings.overlaps(engine, &mut multiplier.overlaps);
                *has_overlaps = true;
            }
            let (error, excess) = multiplier.improve(sums, weights);
            let [gain, agreement] = [p, p + 1]
                .map(|k| sums.col(k).iter().zip(weights).map(|(sum, w)| sum * w).sum::<f64>());
            let is_good = error <= TOLERATED[0] * gain + TOLERATED[1] * target && excess <= ROUGHLY;
            if is_good || tries == MAX_TRIES {
                loadings.advance();
                // O'Donoghue and Candès's test of whether the momentum has overshot.
                *streak = if has_momentum && agreement > 0.0 { *streak + 1 } else { 0 };
                let deviation = excess + sums.col(p).iter().copied().fold(0.0, f64::max);
                return Taken { gain, error, squared_length: sums.col(p).iter().sum(), deviation };
            }
        }
    }

    /// Fills in `next` as it would be if X were orthonormal. The Lagrangian gives its energy, to
    /// second order.
    fn measure(
        &mut self,
        problem: &mut Problem<'_>,
        loadings: &mut dyn Loadings,
        next: &mut Iterate,
    ) {
        let Self { multiplier, gram, sums, correction, reached, .. } = self;
        let p = gram.cols();
        loadings.evaluate(problem, reached.view_mut(), sums);
        let engine = &mut problem.engine;
        engine.begin(Operation::QuasiNewton);
        let (mut owed, mut deviation) = (0.0, 0.0_f64);
        correction.view_mut().update(|i, j, _| {
            let excess = sums[(i, j)] - identity(i, j);
            owed += multiplier.value[(i, j)] * excess;
            deviation = deviation.max(excess.abs());
            identity(i, j) - 0.5 * excess
        });
        engine.multiply(&mut next.gap, reached.view(), correction.view());
        let pairs = next.gap.flat_mut().iter_mut().zip(next.scores.flat());
        pairs.for_each(|(gap, wanted)| *gap -= wanted);
        difference(&mut next.shift, gram, &multiplier.value);

        let size: f64 = (0..p).map(|j| gram[(j, j)]).sum();
        let penalty = 2.0 * sums.col(p).iter().sum::<f64>();
        let energy = size - 2.0 * engine.dot(next.scores.flat(), reached.flat()) + penalty + owed;
        next.energy = if deviation < ASTRAY { energy } else { f64::INFINITY };
        next.noise = (4.0 * loadings.epsilon() + 64.0 * f64::EPSILON) * (size + penalty);
        next.residual = engine.dot(next.gap.flat(), next.gap.flat());
        next.objective = next.energy - next.residual;
    }
}

fn difference(out: &mut Matrix, left: &Matrix, right: &Matrix) {
    out.view_mut().update(|i, j, _| left[(i, j)] - right[(i, j)]);
}
