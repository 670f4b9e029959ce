//! The variance that a model explains in data.

use super::{Model, transform};
use crate::error::{Result, require_finite};
use crate::kernels::{Execution, Moments};
use crate::matrix::Matrix;
use crate::objective::Data;
use crate::spca::sparsity::adjusted_variances;

/// The variance that a [`Model`] explains. As in a [`Fit`](crate::Fit), variances are sums of
/// squares of the standardised data, not divided by m.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explained {
    /// R_jj² for each component, where AX = QR.
    pub adjusted_variance: Vec<f64>,
    /// ‖A‖_F².
    pub total_variance: f64,
    /// The sum of `adjusted_variance` over `total_variance`, or 0 if that is 0.
    pub variance_vs_total: f64,
}

impl Model {
    /// The variance that the components explain in m × n `data`, about the model's own means. For
    /// the data that was fitted, these are the fit's figures. It costs a
    /// [`transform`](Self::transform) and two passes over the data.
    ///
    /// # Errors
    /// As for [`transform`](Self::transform).
    pub fn explained_variance<'a>(
        &self,
        data: impl Into<Data<'a>>,
        execution: &Execution,
    ) -> Result<Explained> {
        let (mut engine, source) = self.normalised(data.into(), execution)?;
        let data = source.data();
        let scores = transform(data, self.loadings.view(), &self.means, &self.scales, execution)?;
        let (samples, p) = scores.shape();

        let moments = if samples > 0 { Moments::of(&mut engine, data.stored)? } else { Vec::new() };
        let squares = |(j, moments): (usize, &Moments)| {
            let offset = (moments.mean - self.means[j]) / self.scales[j];
            moments.scatter / self.scales[j] / self.scales[j] + samples as f64 * offset * offset
        };
        let kept =
            moments.iter().enumerate().filter(|(j, _)| self.left_out.binary_search(j).is_err());
        let total_variance = require_finite("the total variance", kept.map(squares).sum())?;

        let mut covariance = Matrix::zeros(p, p)?;
        engine.multiply(&mut covariance, scores.view().transpose(), scores.view());
        let adjusted = adjusted_variances(covariance.view(), true)?;
        let adjusted_variance: Vec<_> = adjusted.iter().map(|each| each.1).collect();
        let explained = require_finite("the variance", adjusted_variance.iter().sum())?;
        let variance_vs_total = if total_variance > 0.0 { explained / total_variance } else { 0.0 };
        Ok(Explained { adjusted_variance, total_variance, variance_vs_total })
    }
}
