//! The inverse of the polar retraction.
//!
//! R_X⁻¹(Y) = YS − X, where the symmetric S solves the Lyapunov equation (XᵀY)S + S(YᵀX) = 2I.

use super::square::{distance_from_identity, identity, series_terms, symmetrise};
use crate::error::Result;
use crate::ffi::{Schur, solve_triangular_lyapunov};
use crate::kernels::{Engine, Operation};
use crate::matrix::{MatRef, Matrix, Memory};

pub(crate) struct InverseRetraction {
    overlap: Matrix,
    stretch: Matrix,
    spare: Matrix,
    schur: Schur,
}

impl InverseRetraction {
    pub fn new(memory: &mut Memory, components: usize) -> Result<Self> {
        Ok(Self {
            overlap: memory.matrix(components, components)?,
            stretch: memory.matrix(components, components)?,
            spare: memory.matrix(components, components)?,
            schur: Schur::new(memory, components)?,
        })
    }

    /// S, in 2np² + O(p³) flops; or none, unless the real part of every eigenvalue of XᵀY is over
    /// `margin`. S is positive definite just when they are all positive.
    pub fn stretch(
        &mut self,
        engine: &mut Engine,
        x: MatRef<'_>,
        y: MatRef<'_>,
        margin: f64,
    ) -> Result<Option<MatRef<'_>>> {
        engine.begin(Operation::InverseRetraction);
        engine.inner_products(&mut self.overlap, x, y);
        let terms = series_terms(distance_from_identity(self.overlap.view()));
        let exists = match terms.filter(|_| engine.is_tuned()) {
            Some(terms) => {
                self.by_series(engine, terms);
                true
            }
            None => self.by_bartels_stewart(engine, margin)?,
        };
        Ok(exists.then(|| self.stretch.view()))
    }

    /// With XᵀY = I + E, iterates S ← I − sym(ES), which gains a factor of ‖E‖ each time.
    fn by_series(&mut self, engine: &mut Engine, terms: usize) {
        self.overlap.view_mut().update(|i, j, entry| entry - identity(i, j));
        self.stretch.view_mut().update(|i, j, _| identity(i, j));
        for _ in 0..terms {
            engine.multiply(&mut self.spare, self.overlap.view(), self.stretch.view());
            let product = self.spare.view();
            self.stretch
                .view_mut()
                .update(|i, j, _| identity(i, j) - 0.5 * (product[(i, j)] + product[(j, i)]));
        }
    }

    fn by_bartels_stewart(&mut self, engine: &mut Engine, margin: f64) -> Result<bool> {
        self.schur.compute(self.overlap.view())?;
        engine.accounts.charge_cubic(25.0, self.overlap.rows());
        if self.schur.real.iter().any(|&real| real <= margin) {
            return Ok(false);
        }
        // The right side, 2I, is the same in the Schur basis.
        self.stretch.view_mut().update(|i, j, _| 2.0 * identity(i, j));
        engine.accounts.charge_cubic(2.0, self.overlap.rows());
        if solve_triangular_lyapunov(&self.schur.triangle, &mut self.stretch).is_err() {
            return Ok(false);
        }
        let basis = self.schur.vectors.view();
        engine.multiply(&mut self.spare, basis, self.stretch.view());
        engine.multiply(&mut self.stretch, self.spare.view(), basis.transpose());
        symmetrise(&mut self.stretch);
        Ok(true)
    }
}
