//! f(X) = −‖AX‖², over dense, sparse and covariance data.

use super::{Operator, Point, Smooth};
use crate::error::{Result, require_finite};
use crate::kernels::{Engine, Increment, Mirror, Side};
use crate::matrix::{MatMut, MatRef};
use crate::prox::Curvature;
use crate::stiefel::symmetrise;

/// The objective of sparse PCA, on data scaled so that its columns have norm 1 on average.
pub(crate) struct Variance<'a> {
    pub operator: Operator<'a>,
    pub mirror: Option<Mirror>,
    /// −2‖aᵢ‖² for each variable.
    pub curvatures: Vec<f64>,
    /// Whether every variable that is not constant has norm 1.
    pub has_unit_norms: bool,
    /// max ‖aᵢ‖².
    pub largest_squared_norm: f64,
    /// ‖A‖₂².
    pub squared_spectral_norm: f64,
    /// The least of the p leading squared singular values.
    pub smallest_variance: f64,
    pub unit: f64,
}

impl Variance<'_> {
    /// `out` = −2AᵀU, perhaps from the same pair `near` it. Returns whether it is in full precision.
    pub fn gradient_for(
        &mut self,
        engine: &mut Engine,
        out: MatMut<'_>,
        scores: MatRef<'_>,
        near: Option<[MatRef<'_>; 2]>,
    ) -> bool {
        let (Some(mirror), Some([old, base])) = (&mut self.mirror, near) else {
            self.operator.backward(engine, out, scores, -2.0);
            return true;
        };
        let change = Increment { new: scores, old, multiple: -2.0, base: Some(base) };
        mirror.multiply(engine, self.operator.affine(), Side::Variables, out, change);
        false
    }

    /// A λ past which a component does best with a single variable.
    ///
    /// For a unit x with ‖x‖₁ = s and d = max ‖aᵢ‖², ‖Ax‖² ≤ min(ds², ‖A‖₂²). Its gain over d is
    /// therefore under λ(s − 1) once λ ≥ d + √(d‖A‖₂²).
    pub fn collapsing_lambda(&self) -> f64 {
        self.largest_squared_norm + (self.largest_squared_norm * self.squared_spectral_norm).sqrt()
    }
}

impl<'a> Smooth<'a> for Variance<'a> {
    fn evaluate(
        &mut self,
        engine: &mut Engine,
        point: &mut Point,
        near: Option<&Point>,
    ) -> Result<()> {
        let Point { x, scores, gradient, normal, .. } = point;
        let operator = &mut self.operator;
        if operator.data().is_covariance {
            operator.covariance(engine, gradient.view_mut(), x.view(), scores.view_mut(), -2.0);
            engine.inner_products(normal, x.view(), gradient.view());
        } else {
            if let (Some(mirror), Some(near)) = (&mut self.mirror, near) {
                let change =
                    Increment { new: x.view(), old: near.x.view(), multiple: 1.0, base: None };
                mirror.multiply(
                    engine,
                    operator.affine(),
                    Side::Samples,
                    scores.view_mut(),
                    change,
                );
                engine.ranks.sum(scores.view_mut());
                operator.centre(scores.view_mut());
                scores.view_mut().update(|i, j, change| near.scores[(i, j)] + change);
                point.is_exact = false;
            } else {
                operator.forward(engine, scores.view_mut(), x.view());
            }
            engine.multiply(normal, scores.view().transpose(), scores.view());
            normal.view_mut().update(|_, _, entry| -2.0 * entry);
        }
        symmetrise(normal);
        let trace: f64 = (0..normal.rows()).map(|j| normal[(j, j)]).sum();
        point.smooth = require_finite("the objective", 0.5 * trace)?;
        Ok(())
    }

    fn differentiate(
        &mut self,
        engine: &mut Engine,
        point: &mut Point,
        near: Option<&Point>,
    ) -> Result<()> {
        // For a covariance matrix the gradient came with the value.
        if !self.operator.data().is_covariance {
            let near = near.map(|near| [near.scores.view(), near.gradient.view()]);
            point.is_exact &=
                self.gradient_for(engine, point.gradient.view_mut(), point.scores.view(), near);
        }
        Ok(())
    }

    fn lipschitz(&self) -> Option<f64> {
        Some(2.0 * self.squared_spectral_norm)
    }

    fn curvature(&self) -> Option<Curvature<'_>> {
        // A constant variable's row of X is zero and stays so, whatever its weight.
        Some(if self.has_unit_norms {
            Curvature::Uniform(-2.0)
        } else {
            Curvature::PerVariable(&self.curvatures)
        })
    }

    fn unit(&self) -> f64 {
        self.unit
    }

    fn variance(&mut self) -> Option<&mut Variance<'a>> {
        Some(self)
    }
}
