//! L-BFGS with Powell's damping, started from one spectral gain for each part of a [`Frame`].

use super::frame::{Frame, Parts};
use crate::error::Result;
use crate::kernels::{Engine, Operation};
use crate::matrix::{Matrix, Memory};

const MEMORY: usize = 20;

/// The least curvature that a pair may record, relative to the model's.
const DAMPING: f64 = 0.2;

/// The weight of the past in the gains.
const FADE: f64 = 0.7;

const MAX_GAIN: f64 = 1e3;

/// A step, and the fall in the gap that came of it.
struct Pair {
    step: Matrix,
    fall: Matrix,
    curvature: f64,
}

pub(super) struct Lbfgs {
    /// The newest first.
    pairs: Vec<Pair>,
    count: usize,
    /// Fading sums of the squared parts of the steps, and of the falls.
    steps: Parts,
    falls: Parts,
}

impl Lbfgs {
    pub fn new(memory: &mut Memory, m: usize, p: usize) -> Result<Self> {
        let pair =
            |_| Ok(Pair { step: memory.matrix(m, p)?, fall: memory.matrix(m, p)?, curvature: 0.0 });
        let pairs = (0..MEMORY).map(pair).collect::<Result<_>>()?;
        Ok(Self { pairs, count: 0, steps: Parts::default(), falls: Parts::default() })
    }

    pub fn forget(&mut self) {
        (self.count, self.steps, self.falls) = (0, Parts::default(), Parts::default());
    }

    /// Writes the step that should close `gap`, by the two-loop recursion, and returns its length.
    pub fn direction(
        &self,
        engine: &mut Engine,
        frame: &mut Frame,
        gap: &Matrix,
        step: &mut Matrix,
    ) -> f64 {
        engine.begin(Operation::QuasiNewton);
        let (pairs, mut shares) = (&self.pairs[..self.count], [0.0; MEMORY]);
        step.flat_mut().copy_from_slice(gap.flat());
        for (pair, share) in pairs.iter().zip(&mut shares) {
            *share = engine.dot(pair.step.flat(), step.flat()) / pair.curvature;
            add_multiple(step, -*share, &pair.fall);
        }
        // A plain step, of gain 1, can never overshoot.
        let gain = |steps: f64, falls: f64| (steps / (falls + 1e-300)).sqrt().clamp(1.0, MAX_GAIN);
        let (rotation, outside) = (
            gain(self.steps.rotation, self.falls.rotation),
            gain(self.steps.outside, self.falls.outside),
        );
        frame.scale(engine, step, Parts { rotation, span: 1.0, outside });
        for (pair, share) in pairs.iter().zip(shares).rev() {
            let undone = engine.dot(pair.fall.flat(), step.flat()) / pair.curvature;
            add_multiple(step, share - undone, &pair.step);
        }
        engine.dot(step.flat(), step.flat()).sqrt()
    }

    /// Records that `step`, which was meant to close `share` of the gap, took it from `old` to `new`.
    pub fn learn(
        &mut self,
        engine: &mut Engine,
        step: &Matrix,
        share: f64,
        old: &Matrix,
        new: &Matrix,
    ) {
        let before = engine.dot(step.flat(), old.flat());
        let (seen, modelled) = (before - engine.dot(step.flat(), new.flat()), share * before);
        // Where E curves down, or hardly, lean towards the model so that it stays convex.
        let trust = if seen < DAMPING * modelled {
            (1.0 - DAMPING) * modelled / (modelled - seen)
        } else {
            1.0
        };
        let curvature = trust * seen + (1.0 - trust) * modelled;
        if curvature > 1e-290 {
            self.pairs.rotate_right(1);
            self.count = MEMORY.min(self.count + 1);
            let pair = &mut self.pairs[0];
            pair.curvature = curvature;
            pair.step.flat_mut().copy_from_slice(step.flat());
            pair.fall.view_mut().update(|i, j, _| {
                trust * (old[(i, j)] - new[(i, j)]) + (1.0 - trust) * share * old[(i, j)]
            });
        }
    }

    /// Lets the newest pair, split in the current frame, move the gains.
    pub fn refit(&mut self, engine: &mut Engine, frame: &mut Frame) {
        let Some(pair) = self.pairs[..self.count].first() else { return };
        for (sums, change) in [(&mut self.steps, &pair.step), (&mut self.falls, &pair.fall)] {
            let parts = frame.split(engine, change);
            sums.rotation = FADE * sums.rotation + parts.rotation / pair.curvature;
            sums.outside = FADE * sums.outside + parts.outside / pair.curvature;
        }
    }
}

fn add_multiple(sum: &mut Matrix, multiple: f64, term: &Matrix) {
    sum.flat_mut().iter_mut().zip(term.flat()).for_each(|(sum, term)| *sum += multiple * term);
}
