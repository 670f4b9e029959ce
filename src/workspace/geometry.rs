//! The kernels of the Stiefel manifold. Every matrix here is n × p.

use super::{Workspace, contiguous, require_finite_result, write};
use crate::error::{Error, Result};
use crate::matrix::{MatMut, MatRef};
use crate::stiefel;

impl Workspace {
    /// Writes V − X sym(XᵀV), the projection of V on the tangent space at X. It costs 4np² flops.
    ///
    /// # Errors
    /// Those of every kernel.
    pub fn projection(&mut self, x: MatRef<'_>, v: MatRef<'_>, out: MatMut<'_>) -> Result<()> {
        self.checked(&[("X", x), ("V", v)], |this| {
            let [first, second] = &mut this.inputs;
            let (x, v) = (contiguous("X", x, first)?, contiguous("V", v, second)?);
            write(out, &mut this.result, |mut out| {
                this.engine.copy(out.view_mut(), v);
                stiefel::project(&mut this.engine, x, out.view_mut(), &mut this.square);
                require_finite_result(&mut this.engine, out.view(), &mut this.sums)
            })
        })
    }

    /// Writes the polar retraction R_X(η), the orthonormal matrix nearest to X + η. It costs
    /// 4np² + O(p³) flops, and twice that if X + η is ill-conditioned. The result is always
    /// orthonormal to rounding, and within about εκ² of the polar factor, for X + η of condition κ.
    ///
    /// # Errors
    /// Those of every kernel, and [`Error::RankTooSmall`] if X + η has no full rank, which no
    /// tangent η can cause.
    pub fn retraction(&mut self, x: MatRef<'_>, eta: MatRef<'_>, out: MatMut<'_>) -> Result<()> {
        self.checked(&[("X", x), ("eta", eta)], |this| {
            let [first, second] = &mut this.inputs;
            let inputs = [contiguous("X", x, first)?, contiguous("eta", eta, second)?];
            write(out, &mut this.result, |out| {
                this.retraction.polar_of_blend(&mut this.engine, out, inputs, [1.0, 1.0])
            })
        })
    }

    /// Writes R_X⁻¹(Y), the tangent η at X whose retraction is Y, by the Bartels–Stewart algorithm.
    /// It costs 4np² + O(p³) flops.
    ///
    /// # Errors
    /// Those of every kernel, and [`Error::NoInverseRetraction`] if X and Y are too far apart.
    pub fn inverse_retraction(
        &mut self,
        x: MatRef<'_>,
        y: MatRef<'_>,
        out: MatMut<'_>,
    ) -> Result<()> {
        self.checked(&[("X", x), ("Y", y)], |this| {
            let [first, second] = &mut this.inputs;
            let (x, y) = (contiguous("X", x, first)?, contiguous("Y", y, second)?);
            write(out, &mut this.result, |mut out| {
                let stretch = this.inverse_retraction.stretch(&mut this.engine, x, y, 0.0)?;
                let stretch = stretch.ok_or(Error::NoInverseRetraction)?;
                this.engine.for_variables([out.view_mut()], |block, [mut out]| {
                    block.multiply(out.view_mut(), block.of(y), stretch);
                    block.map([block.operand(x)], [out], |[x], [out]| *out -= x);
                });
                require_finite_result(&mut this.engine, out.view(), &mut this.sums)
            })
        })
    }
}
