//! Newton's linear system, by whichever way suits p.

use super::Jacobian;
use super::cholesky::Cholesky;
use super::conjugate_gradients::ConjugateGradients;
use crate::error::Result;
use crate::kernels::{Engine, Operation};
use crate::matrix::{MatRef, Matrix, Memory};

/// The largest p at which the Jacobian is formed. Past it, that would break the O(np²) bound.
const LARGEST_FACTORED: usize = 16;

enum Method {
    Factored(Cholesky),
    Iterative(ConjugateGradients),
}

pub(crate) struct System {
    method: Method,
    has_factor: bool,
}

impl System {
    pub fn new(memory: &mut Memory, engine: &mut Engine, components: usize) -> Result<Self> {
        let method = if components <= LARGEST_FACTORED {
            Method::Factored(Cholesky::new(memory, engine, components)?)
        } else {
            Method::Iterative(ConjugateGradients::new(memory, components)?)
        };
        Ok(Self { method, has_factor: false })
    }

    /// Whether the next solve will use the factor of an earlier Jacobian. The support changes so
    /// slowly that one factor usually serves for many iterations.
    pub fn reuses_factor(&self) -> bool {
        self.has_factor
    }

    pub fn forget_factor(&mut self) {
        self.has_factor = false;
    }

    /// Solves (J + shift)d = −residual, if iteratively then to within `target`.
    pub fn solve(
        &mut self,
        engine: &mut Engine,
        jacobian: Jacobian<'_>,
        shift: f64,
        residual: MatRef<'_>,
        target: f64,
        d: &mut Matrix,
    ) -> Result<()> {
        engine.begin(Operation::NewtonSystem);
        match &mut self.method {
            Method::Factored(cholesky) => {
                if !self.has_factor {
                    cholesky.factor(engine, jacobian, shift)?;
                    self.has_factor = true;
                }
                cholesky.solve(engine, residual, d)
            }
            Method::Iterative(iteration) => {
                iteration.solve(engine, jacobian, shift, residual, target, d);
                Ok(())
            }
        }
    }
}
