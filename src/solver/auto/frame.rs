//! The scores as U = ŨQ, with Q a rotation, and the three kinds of change in them.
//!
//! f ignores a rotation of the components, so only the ℓ1 term resists one, and good steps along it
//! are long. They are taken exactly, by turning Q. All else happens in Ũ's coordinates, where the
//! quasi-Newton history stays valid however far Q turns.

use std::mem::swap;

use crate::error::Result;
use crate::ffi::Svd;
use crate::kernels::{Engine, Operation};
use crate::matrix::{Buffer, Matrix, Memory};
use crate::stiefel::{InverseRoot, identity};

/// A value for each of three orthogonal parts of a change in Ũ, whose curvatures differ widely.
#[derive(Clone, Copy, Default)]
pub(super) struct Parts {
    /// ŨS for a skew S.
    pub rotation: f64,
    /// The rest of Ũ's span, where the curvature is near 1.
    pub span: f64,
    /// Everything outside that span.
    pub outside: f64,
}

pub(super) struct Frame {
    scores: Matrix,
    rotation: Matrix,
    proposed_scores: Matrix,
    proposed_rotation: Matrix,
    /// The eigenvectors V of ŨᵀŨ, and its eigenvalues, kept positive.
    svd: Svd,
    values: Buffer<f64>,
    /// VᵀŨᵀDV for the last change D.
    overlap: Matrix,
    square: [Matrix; 2],
    inverse_root: InverseRoot,
}

impl Frame {
    pub fn new(memory: &mut Memory, m: usize, p: usize) -> Result<Self> {
        Ok(Self {
            scores: memory.matrix(m, p)?,
            rotation: memory.matrix(p, p)?,
            proposed_scores: memory.matrix(m, p)?,
            proposed_rotation: memory.matrix(p, p)?,
            svd: Svd::new(memory, p)?,
            values: memory.vector(p)?,
            overlap: memory.matrix(p, p)?,
            square: [memory.matrix(p, p)?, memory.matrix(p, p)?],
            inverse_root: InverseRoot::new(memory, p)?,
        })
    }

    /// ‖U‖².
    pub fn squared_norm(&self) -> f64 {
        self.values.iter().sum()
    }

    /// Starts afresh with Ũ = `scores` and Q = I.
    pub fn reset(&mut self, engine: &mut Engine, scores: &Matrix) -> Result<()> {
        self.proposed_scores.view_mut().copy_from(scores.view());
        self.proposed_rotation.view_mut().update(|i, j, _| identity(i, j));
        self.accept(engine)
    }

    /// Writes the U that `change` leads to, with the rotation in it made exact.
    pub fn propose(
        &mut self,
        engine: &mut Engine,
        change: &Matrix,
        scores: &mut Matrix,
    ) -> Result<()> {
        self.measure(engine, change);
        self.in_eigenbasis(engine, |spin, _| spin);
        let [spin, turn] = &mut self.square;
        engine.multiply(&mut self.proposed_scores, self.scores.view(), spin.view());
        self.proposed_scores
            .view_mut()
            .update(|i, j, turned| self.scores[(i, j)] + change[(i, j)] - turned);

        // The polar factor of I + S is a rotation, and agrees with exp(S) to second order.
        spin.view_mut().update(|i, j, entry| identity(i, j) + entry);
        self.inverse_root.polar(engine, spin, turn)?;
        engine.multiply(&mut self.proposed_rotation, turn.view(), self.rotation.view());
        engine.multiply(scores, self.proposed_scores.view(), self.proposed_rotation.view());
        Ok(())
    }

    /// Moves to the last proposal.
    pub fn accept(&mut self, engine: &mut Engine) -> Result<()> {
        engine.begin(Operation::QuasiNewton);
        swap(&mut self.scores, &mut self.proposed_scores);
        swap(&mut self.rotation, &mut self.proposed_rotation);
        engine.multiply(&mut self.overlap, self.scores.view().transpose(), self.scores.view());
        self.svd.compute(self.overlap.view())?;
        engine.accounts.charge_cubic(Svd::COST, self.values.len());
        let floor = 1e-12 * self.svd.values[0] + 1e-300;
        self.values
            .iter_mut()
            .zip(self.svd.values.iter())
            .for_each(|(value, exact)| *value = exact + floor);
        Ok(())
    }

    /// `out` = `matrix` · Qᵀ: something that lives beside the last proposal, in Ũ's coordinates.
    pub fn align_proposed(&self, engine: &mut Engine, matrix: &Matrix, out: &mut Matrix) {
        engine.begin(Operation::QuasiNewton);
        engine.multiply(out, matrix.view(), self.proposed_rotation.view().transpose());
    }

    /// The squared norm of each part of `change`.
    pub fn split(&mut self, engine: &mut Engine, change: &Matrix) -> Parts {
        self.measure(engine, change);
        let (mut rotation, mut within) = (0.0, 0.0);
        for (i, j, overlap) in self.overlap.view().entries() {
            rotation += self.values[i] * spin(&self.overlap, &self.values, i, j).powi(2);
            within += overlap * overlap / self.values[i];
        }
        let total = engine.dot(change.flat(), change.flat());
        Parts { rotation, span: (within - rotation).max(0.0), outside: (total - within).max(0.0) }
    }

    /// Multiplies each part of `change` by its gain.
    pub fn scale(&mut self, engine: &mut Engine, change: &mut Matrix, gains: Parts) {
        self.measure(engine, change);
        self.in_eigenbasis(engine, |spin, within| {
            (gains.rotation - gains.span) * spin + (gains.span - gains.outside) * within
        });
        let correction = &mut self.proposed_scores;
        engine.multiply(correction, self.scores.view(), self.square[0].view());
        change.view_mut().update(|i, j, entry| gains.outside * entry + correction[(i, j)]);
    }

    fn measure(&mut self, engine: &mut Engine, change: &Matrix) {
        let (vectors, [first, second]) = (self.svd.left.view(), &mut self.square);
        engine.multiply(first, self.scores.view().transpose(), change.view());
        engine.multiply(second, vectors.transpose(), first.view());
        engine.multiply(&mut self.overlap, second.view(), vectors);
    }

    /// Sets the first square to `blend(S, B)`, where ŨS is the last change's rotation and ŨB all of
    /// it that lies within Ũ's span.
    fn in_eigenbasis(&mut self, engine: &mut Engine, blend: impl Fn(f64, f64) -> f64) {
        let (vectors, [first, second]) = (self.svd.left.view(), &mut self.square);
        let (overlap, values) = (&self.overlap, &*self.values);
        first
            .view_mut()
            .update(|i, j, _| blend(spin(overlap, values, i, j), overlap[(i, j)] / values[i]));
        engine.multiply(second, vectors, first.view());
        engine.multiply(first, second.view(), vectors.transpose());
    }
}

/// In the eigenbasis, the skew S for which ŨS is nearest to the change.
fn spin(overlap: &Matrix, values: &[f64], i: usize, j: usize) -> f64 {
    (overlap[(i, j)] - overlap[(j, i)]) / (values[i] + values[j])
}
