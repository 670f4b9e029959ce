//! From scores back to samples.

use super::{Model, Normalize};
use crate::error::{Result, require_finite, require_shape};
use crate::ffi::leading_eigenpairs;
use crate::kernels::{Engine, Execution, Threads};
use crate::matrix::{MatRef, Matrix, Memory};

impl Model {
    /// The m × n samples in the span of the loadings that have these m × p `scores`, in the units
    /// of the data. It costs 2mnp flops.
    ///
    /// A logarithm is undone, and what would then be negative is 0. A sample's own total is not in
    /// its scores, so counts come back at about the [`sample_total`](Self::sample_total).
    ///
    /// # Errors
    /// [`Error::ShapeMismatch`](crate::Error::ShapeMismatch);
    /// [`Error::NonFinite`](crate::Error::NonFinite); [`Error::Overflow`](crate::Error::Overflow);
    /// [`Error::TooLarge`](crate::Error::TooLarge).
    pub fn inverse_transform(&self, scores: MatRef<'_>) -> Result<Matrix> {
        let (m, (n, p)) = (scores.rows(), self.loadings.shape());
        require_shape("the scores", scores.shape(), (m, p))?;
        scores.require_finite("the scores")?;
        let execution = Execution::new().threads(Threads::Count(1));
        let mut engine = Engine::new(&mut Memory::default(), &execution, n, 1)?;

        let (mut coefficients, mut samples) = (Matrix::zeros(m, p)?, Matrix::zeros(m, n)?);
        let scores = Matrix::from_view(scores)?;
        let inverse = pseudo_inverse(self.loadings_gram()?)?;
        engine.multiply(&mut coefficients, scores.view(), inverse.view());
        engine.multiply(&mut samples, coefficients.view(), self.loadings.view().transpose());
        let mut overflow = Ok(0.0);
        samples.view_mut().update(|_, j, standardised| {
            let value = self.means[j] + self.scales[j] * standardised;
            let value = match self.normalize {
                Normalize::None => value,
                Normalize::Log1p | Normalize::Counts => value.exp_m1().clamp(0.0, f64::INFINITY),
            };
            if !value.is_finite() {
                overflow = require_finite("a reconstructed value", value);
            }
            value
        });
        overflow.map(|_| samples)
    }
}

/// Of a small semidefinite matrix.
fn pseudo_inverse(matrix: Matrix) -> Result<Matrix> {
    let size = matrix.rows();
    let (values, vectors) = leading_eigenpairs(matrix, size)?;
    let rank = values.iter().take_while(|&&value| value > 1e-12 * values[0]).count();
    Matrix::from_fn(size, size, |i, j| {
        (0..rank).map(|k| vectors[(i, k)] * vectors[(j, k)] / values[k]).sum()
    })
}
