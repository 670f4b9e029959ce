//! The extrapolation R_X(θ R_X⁻¹(Y)), reduced to p × p work.

use super::{InverseRetraction, InverseRoot, identity};
use crate::error::Result;
use crate::kernels::{Engine, Operation};
use crate::matrix::{MatRef, Matrix, Memory};

/// Nearer than this to having no inverse retraction, two points give no useful direction.
const MARGIN: f64 = 1e-3;

pub(crate) struct Momentum {
    inverse_retraction: InverseRetraction,
    inverse_root: InverseRoot,
    of_x: Matrix,
    of_y: Matrix,
}

impl Momentum {
    pub fn new(memory: &mut Memory, components: usize) -> Result<Self> {
        Ok(Self {
            inverse_retraction: InverseRetraction::new(memory, components)?,
            inverse_root: InverseRoot::new(memory, components)?,
            of_x: memory.matrix(components, components)?,
            of_y: memory.matrix(components, components)?,
        })
    }

    /// S₁ and S₂ such that R_X(θ R_X⁻¹(Y)) = XS₁ + YS₂, unless X and Y are too far apart.
    pub fn coefficients(
        &mut self,
        engine: &mut Engine,
        x: MatRef<'_>,
        y: MatRef<'_>,
        theta: f64,
    ) -> Result<Option<[MatRef<'_>; 2]>> {
        let Some(stretch) = self.inverse_retraction.stretch(engine, x, y, MARGIN)? else {
            return Ok(None);
        };
        engine.begin(Operation::Momentum);
        // By the Lyapunov equation, (1 − θ)X + θYS has the Gram matrix I + θ²(S² − I).
        let gram = &mut self.of_x;
        engine.multiply(gram, stretch, stretch);
        gram.view_mut()
            .update(|i, j, entry| identity(i, j) + theta * theta * (entry - identity(i, j)));
        self.inverse_root.compute(engine, gram.view())?;

        let root = self.inverse_root.root.view();
        self.of_x.view_mut().update(|i, j, _| (1.0 - theta) * root[(i, j)]);
        engine.multiply(&mut self.of_y, stretch, root);
        self.of_y.view_mut().update(|_, _, entry| theta * entry);
        Ok(Some([self.of_x.view(), self.of_y.view()]))
    }
}
