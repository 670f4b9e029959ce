//! The polar retraction.

use super::InverseRoot;
use crate::error::{Error, Result};
use crate::kernels::{Engine, Operation};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};

/// One round leaves XᵀX off by about ε times the Gram matrix's condition number.
const WELL_CONDITIONED: f64 = 100.0;

/// Each round takes a factor of up to 1e15 off that number.
const MAX_ROUNDS: usize = 4;

pub(crate) struct Retraction {
    gram: Matrix,
    inverse_root: InverseRoot,
}

impl Retraction {
    pub fn new(memory: &mut Memory, components: usize) -> Result<Self> {
        let gram = memory.matrix(components, components)?;
        Ok(Self { gram, inverse_root: InverseRoot::new(memory, components)? })
    }

    /// `out` = Y(YᵀY)^(−1/2), the orthonormal matrix nearest to Y, in 4np² + O(p³) flops.
    ///
    /// With Y = X + η this is R_X(η). Without `source`, Y is `out` itself. The Gram matrix is that
    /// of Y as it is, not I + ηᵀη, so rounding errors never build up from step to step.
    pub fn polar(
        &mut self,
        engine: &mut Engine,
        mut out: MatMut<'_>,
        mut source: Option<MatRef<'_>>,
    ) -> Result<()> {
        engine.begin(Operation::Retraction);
        // A round keeps the singular vectors, so an ill-conditioned Y is cured by repeating it.
        for _ in 0..MAX_ROUNDS {
            let y = source.unwrap_or(out.view());
            engine.inner_products(&mut self.gram, y, y);
            let condition = self.inverse_root.compute(engine, self.gram.view())?;
            let root = self.inverse_root.root.view();
            match source.take() {
                Some(y) => engine.combine(out.view_mut(), y, root),
                None => engine.combine_in_place(out.view_mut(), root),
            }
            if condition <= WELL_CONDITIONED {
                return Ok(());
            }
        }
        let components = out.cols();
        let rank = (0..components).map(|j| self.gram[(j, j)]).sum::<f64>().round() as usize;
        Err(Error::RankTooSmall { components, rank: rank.min(components - 1) })
    }

    /// `out` = the polar factor of aX + bY.
    pub fn polar_of_blend(
        &mut self,
        engine: &mut Engine,
        mut out: MatMut<'_>,
        ends: [MatRef<'_>; 2],
        [a, b]: [f64; 2],
    ) -> Result<()> {
        engine.for_variables([out.view_mut()], |block, out| {
            block
                .map(ends.map(|end| block.operand(end)), out, |[x, y], [out]| *out = a * x + b * y);
        });
        self.polar(engine, out, None)
    }

    /// max |XᵀX − I|.
    pub fn deviation(&mut self, engine: &mut Engine, x: MatRef<'_>) -> f64 {
        engine.inner_products(&mut self.gram, x, x);
        super::deviation_from_identity(self.gram.view())
    }
}
