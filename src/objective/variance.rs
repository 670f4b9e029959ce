//! f(X) = −‖AX‖², over dense, sparse and covariance data.

use super::{Operator, Point, Smooth};
use crate::error::{Result, require_finite};
use crate::kernels::{Engine, Increment, Mirror, Precision, Side};
use crate::matrix::{MatMut, MatRef, Scalar};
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
    /// `scores` = the increment's product with A, in single precision. There must be a mirror.
    fn rough_forward<S: Scalar>(
        &mut self,
        engine: &mut Engine,
        mut scores: MatMut<'_>,
        increment: Increment<'_, S>,
    ) {
        self.rough(engine, Side::Samples, scores.view_mut(), increment);
        engine.ranks.sum(scores.view_mut());
        self.operator.centre(scores);
    }

    fn rough<S: Scalar, T: Scalar>(
        &mut self,
        engine: &mut Engine,
        result: Side,
        out: MatMut<'_, T>,
        increment: Increment<'_, S>,
    ) {
        let mirror = self.mirror.as_mut().expect("the data has a mirror");
        mirror.multiply(engine, self.operator.affine(), result, out, increment);
    }

    /// A λ past which a component does best with a single variable.
    ///
    /// For a unit x with ‖x‖₁ = s and d = max ‖aᵢ‖², ‖Ax‖² ≤ min(ds², ‖A‖₂²). Its gain over d is
    /// therefore under λ(s − 1) once λ ≥ d + √(d‖A‖₂²).
    pub fn collapsing_lambda(&self) -> f64 {
        self.largest_squared_norm + (self.largest_squared_norm * self.squared_spectral_norm).sqrt()
    }
}

/// A precision in which loadings meet the data. Single precision needs the mirror.
pub(crate) trait Multiplied: Precision {
    /// `scores` = AX.
    fn forward(f: &mut Variance<'_>, engine: &mut Engine, scores: MatMut<'_>, x: MatRef<'_, Self>);

    /// `out` = AᵀU.
    fn backward(f: &mut Variance<'_>, engine: &mut Engine, out: MatMut<'_, Self>, u: MatRef<'_>);
}

impl Multiplied for f64 {
    fn forward(f: &mut Variance<'_>, engine: &mut Engine, scores: MatMut<'_>, x: MatRef<'_>) {
        f.operator.forward(engine, scores, x);
    }

    fn backward(f: &mut Variance<'_>, engine: &mut Engine, out: MatMut<'_>, u: MatRef<'_>) {
        f.operator.backward(engine, out, u, 1.0);
    }
}

impl Multiplied for f32 {
    fn forward(f: &mut Variance<'_>, engine: &mut Engine, scores: MatMut<'_>, x: MatRef<'_, f32>) {
        f.rough_forward(engine, scores, Increment::of(x));
    }

    fn backward(f: &mut Variance<'_>, engine: &mut Engine, out: MatMut<'_, f32>, u: MatRef<'_>) {
        f.rough(engine, Side::Variables, out, Increment::of(u));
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
        if self.operator.data().is_covariance {
            self.operator.covariance(
                engine,
                gradient.view_mut(),
                x.view(),
                scores.view_mut(),
                -2.0,
            );
            engine.inner_products(normal, x.view(), gradient.view());
        } else {
            if let Some(near) = near.filter(|_| self.mirror.is_some()) {
                let change = Increment { old: Some(near.x.view()), ..Increment::of(x.view()) };
                self.rough_forward(engine, scores.view_mut(), change);
                scores.view_mut().update(|i, j, change| near.scores[(i, j)] + change);
                point.is_exact = false;
            } else {
                self.operator.forward(engine, scores.view_mut(), x.view());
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
        let (out, new) = (point.gradient.view_mut(), point.scores.view());
        match near.filter(|_| self.mirror.is_some()) {
            // For a covariance matrix the gradient came with the value.
            _ if self.operator.data().is_covariance => {}
            Some(near) => {
                let (old, base) = (Some(near.scores.view()), Some(near.gradient.view()));
                self.rough(
                    engine,
                    Side::Variables,
                    out,
                    Increment { new, old, multiple: -2.0, base },
                );
                point.is_exact = false;
            }
            None => self.operator.backward(engine, out, new, -2.0),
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
