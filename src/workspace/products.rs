//! The kernels of f(X) = −‖AX‖².

use super::{Workspace, contiguous, require_finite_result, write};
use crate::error::{Error, Result, require_finite, require_positive, require_shape};
use crate::kernels::{Operation, Side, Stored};
use crate::matrix::{MatMut, MatRef};
use crate::objective::Data;
use crate::prox::Curvature;

impl Workspace {
    /// Returns f(X) = −‖AX‖², and writes AX to the m × p `scores`. It costs 2mnp flops.
    ///
    /// A is a dense matrix of `f64` or `f32`, and is neither centred nor scaled.
    ///
    /// # Errors
    /// Those of every kernel, and [`Error::Unsupported`] for sparse or covariance data.
    pub fn objective<'a>(
        &mut self,
        a: impl Into<Data<'a>>,
        x: MatRef<'_>,
        scores: MatMut<'_>,
    ) -> Result<f64> {
        let a = self.dense(a.into())?;
        let outcome = self.checked(&[("X", x)], |this| {
            let Self { engine, products, inputs, sums, .. } = this;
            engine.begin(Operation::Objective);
            let x = contiguous("X", x, &mut inputs[0])?;
            write(scores, &mut this.scores, |mut scores| {
                products.multiply(engine, a.into(), Side::Samples, scores.view_mut(), x);
                require_finite("the objective", -products.squared_norm(engine, scores.view(), sums))
            })
        });
        blame_data(a, outcome)
    }

    /// Writes ∇f = −2AᵀU to the n × p `gradient`, given the `scores` U = AX that
    /// [`objective`](Self::objective) wrote. It costs 2mnp flops.
    ///
    /// # Errors
    /// As for [`objective`](Self::objective).
    pub fn gradient<'a>(
        &mut self,
        a: impl Into<Data<'a>>,
        scores: MatRef<'_>,
        gradient: MatMut<'_>,
    ) -> Result<()> {
        let a = self.dense(a.into())?;
        let outcome = self.checked(&[("the scores", scores)], |this| {
            let Self { engine, products, sums, .. } = this;
            engine.begin(Operation::Gradient);
            let scores = contiguous("the scores", scores, &mut this.scores)?;
            write(gradient, &mut this.result, |mut gradient| {
                products.multiply(engine, a.into(), Side::Variables, gradient.view_mut(), scores);
                engine.sum_over_variables([gradient], sums.view_mut(), |block, gradient, sums| {
                    block.map_sum([], gradient, sums, |[], [entry]| {
                        *entry *= -2.0;
                        [0.0 * *entry]
                    });
                });
                require_finite("the gradient", sums.col(0).iter().sum()).map(drop)
            })
        });
        blame_data(a, outcome)
    }

    /// Writes the n × p diagonal weight Wᵢⱼ = max(2(‖Uⱼ‖² − ‖aᵢ‖²), `floor`), from the n
    /// `squared_norms` ‖aᵢ‖² and the m × p `scores` U = AX. It costs O((m + n)p). The paper's floor
    /// is 0.1.
    ///
    /// # Errors
    /// Those of every kernel, and [`Error::InvalidValue`] unless the floor is positive.
    pub fn diagonal_weight(
        &mut self,
        squared_norms: &[f64],
        scores: MatRef<'_>,
        floor: f64,
        weight: MatMut<'_>,
    ) -> Result<()> {
        require_positive("the floor", floor)?;
        require_shape(
            "the list of squared norms",
            (squared_norms.len(), 1),
            (self.result.rows(), 1),
        )?;
        MatRef::col_major(squared_norms, squared_norms.len(), 1)?
            .require_finite("the list of squared norms")?;
        self.checked(&[("the scores", scores)], |this| {
            let scores = contiguous("the scores", scores, &mut this.scores)?;
            let (variances, curvatures) = (this.square.col_mut(0), this.inputs[0].col_mut(0));
            for (variance, column) in variances.iter_mut().zip(scores.columns()) {
                *variance =
                    require_finite("a variance", column.iter().map(|score| score * score).sum())?;
            }
            curvatures
                .iter_mut()
                .zip(squared_norms)
                .for_each(|(curvature, norm)| *curvature = -2.0 * norm);
            let (metric, curvature) =
                (&mut this.proximal.metric, Curvature::PerVariable(curvatures));
            metric.set_diagonal(&mut this.engine, 1.0, curvature, |j| (2.0 * variances[j], floor));
            write(weight, &mut this.result, |mut weight| {
                this.engine.copy(weight.view_mut(), metric.weight.set_entries().view());
                require_finite_result(&mut this.engine, weight.view(), &mut this.sums)
            })
        })
    }

    fn dense<'a>(&self, a: Data<'a>) -> Result<Stored<'a>> {
        if a.is_covariance || !a.stored.is_dense() {
            return Err(Error::Unsupported {
                what: "this kernel",
                reason: "for sparse or covariance data",
            });
        }
        require_shape("A", a.stored.shape(), (self.scores.rows(), self.result.rows()))?;
        Ok(a.stored)
    }
}

/// Replaces an overflow by the NaN or infinity in A that caused it, if one did.
fn blame_data<T>(a: Stored<'_>, outcome: Result<T>) -> Result<T> {
    if let Err(Error::Overflow { .. }) = outcome {
        a.require_finite(0..a.shape().1)?;
    }
    outcome
}
