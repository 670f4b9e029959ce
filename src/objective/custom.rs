//! The caller's own f.

use super::{Point, Smooth};
use crate::error::{Result, require_finite, require_positive, require_shape};
use crate::kernels::Engine;
use crate::matrix::{MatMut, MatRef};
use crate::prox::Curvature;
use crate::stiefel::symmetrise;

/// A smooth function f of an n × p matrix, for a [`Solver`](crate::Solver) to minimise with an ℓ1
/// term on the Stiefel manifold.
///
/// It is called on the thread that called the solver, with matrices whose columns are contiguous;
/// [`MatMut::raw_parts`] lends them to BLAS or to another crate. A value or gradient that is not finite ends
/// the solve with an error. f may have any scale: the solve stops when the proximal step η has
/// ‖η‖²/p under the [tolerance](crate::Settings::tolerance).
pub trait Objective {
    /// n, the number of rows of X.
    fn variables(&self) -> usize;

    /// f(X).
    fn value(&mut self, x: MatRef<'_>) -> f64;

    /// Overwrites every entry of the n × p `gradient` with the Euclidean gradient ∇f(X).
    fn gradient(&mut self, x: MatRef<'_>, gradient: MatMut<'_>);

    /// A Lipschitz constant L of ∇f, which caps the step at 1/L. The solver finds its step by
    /// backtracking either way, and L only saves it some trials.
    fn lipschitz(&self) -> Option<f64> {
        None
    }

    /// ∂²f/∂Xᵢⱼ² for each of the n rows i, where that is about the same for every column and every
    /// X. The methods with a diagonal weight need it.
    fn hessian_diagonal(&self) -> Option<&[f64]> {
        None
    }
}

/// An [`Objective`] whose claims have been checked.
pub(crate) struct Custom<O> {
    objective: O,
    lipschitz: Option<f64>,
    hessian_diagonal: Option<Vec<f64>>,
}

impl<O: Objective> Custom<O> {
    pub fn new(objective: O, variables: usize) -> Result<Self> {
        // A linear f has L = 0, which says nothing about the step.
        let lipschitz = objective.lipschitz().filter(|&constant| constant != 0.0);
        lipschitz
            .map_or(Ok(()), |constant| require_positive("the Lipschitz constant", constant))?;
        let hessian_diagonal = objective.hessian_diagonal().map(<[f64]>::to_vec);
        if let Some(diagonal) = &hessian_diagonal {
            require_shape("the Hessian's diagonal", (diagonal.len(), 1), (variables, 1))?;
            MatRef::col_major(diagonal, variables, 1)?.require_finite("the Hessian's diagonal")?;
        }
        Ok(Self { objective, lipschitz, hessian_diagonal })
    }
}

impl<O: Objective + Send> Smooth<'_> for Custom<O> {
    fn evaluate(&mut self, _: &mut Engine, point: &mut Point, _: Option<&Point>) -> Result<()> {
        point.smooth = require_finite("the objective", self.objective.value(point.x.view()))?;
        Ok(())
    }

    fn differentiate(
        &mut self,
        engine: &mut Engine,
        point: &mut Point,
        _: Option<&Point>,
    ) -> Result<()> {
        self.objective.gradient(point.x.view(), point.gradient.view_mut());
        engine.inner_products(&mut point.normal, point.x.view(), point.gradient.view());
        symmetrise(&mut point.normal);
        if !point.normal.view().norm().is_finite() {
            point.gradient.view().require_finite("the gradient")?;
        }
        require_finite("the gradient's norm", point.normal.view().norm()).map(drop)
    }

    fn lipschitz(&self) -> Option<f64> {
        self.lipschitz
    }

    fn curvature(&self) -> Option<Curvature<'_>> {
        self.hessian_diagonal.as_deref().map(Curvature::PerVariable)
    }
}
