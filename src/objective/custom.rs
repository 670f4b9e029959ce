//! The caller's own f.

use std::any::Any;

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
/// the solve with an error. f may have any scale: the [tolerance](crate::Settings::tolerance) is
/// relative to its gradient, whatever the step.
pub trait Objective {
    /// n, the number of rows of X.
    fn variables(&self) -> usize;

    /// f(X).
    fn value(&mut self, x: MatRef<'_>) -> f64;

    /// Overwrites every entry of the n × p `gradient` with the Euclidean gradient ∇f(X).
    fn gradient(&mut self, x: MatRef<'_>, gradient: MatMut<'_>);

    /// A Lipschitz constant L of ∇f, which makes 1/L the first step. The solver backtracks either
    /// way, so L only saves it some trials, and one far above the curvature that it finds is ignored.
    fn lipschitz(&self) -> Option<f64> {
        None
    }

    /// ∂²f/∂Xᵢⱼ² for each of the n rows i, where that is about the same for every column and every
    /// X. The methods with a diagonal weight need it.
    fn hessian_diagonal(&self) -> Option<&[f64]> {
        None
    }
}

/// An [`Objective`] that stays its owner's.
pub(crate) struct Lent<'a, O: ?Sized>(pub &'a mut O);

impl<O: Objective + ?Sized> Objective for Lent<'_, O> {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn value(&mut self, x: MatRef<'_>) -> f64 {
        self.0.value(x)
    }

    fn gradient(&mut self, x: MatRef<'_>, gradient: MatMut<'_>) {
        self.0.gradient(x, gradient);
    }

    fn lipschitz(&self) -> Option<f64> {
        self.0.lipschitz()
    }

    fn hessian_diagonal(&self) -> Option<&[f64]> {
        self.0.hessian_diagonal()
    }
}

/// An [`Objective`] whose claims have been checked.
pub(crate) struct Custom<O> {
    objective: O,
    variables: usize,
    lipschitz: Option<f64>,
    /// Empty if there is none.
    hessian_diagonal: Vec<f64>,
}

impl<O: Objective + Send> Custom<O> {
    pub fn new(objective: O, variables: usize) -> Result<Self> {
        let mut custom = Self { objective, variables, lipschitz: None, hessian_diagonal: vec![] };
        custom.refresh().map(|()| custom)
    }
}

impl<'a, O: Objective + Send + 'a> Smooth<'a> for Custom<O> {
    fn refresh(&mut self) -> Result<()> {
        // A linear f has L = 0, which says nothing about the step.
        self.lipschitz = self.objective.lipschitz().filter(|&constant| constant != 0.0);
        if let Some(constant) = self.lipschitz {
            require_positive("the Lipschitz constant", constant)?;
        }
        self.hessian_diagonal.clear();
        if let Some(diagonal) = self.objective.hessian_diagonal() {
            let what = "the Hessian's diagonal";
            require_shape(what, (diagonal.len(), 1), (self.variables, 1))?;
            MatRef::col_major(diagonal, self.variables, 1)?.require_finite(what)?;
            self.hessian_diagonal.extend_from_slice(diagonal);
        }
        Ok(())
    }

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
        let diagonal = &self.hessian_diagonal;
        (!diagonal.is_empty()).then_some(Curvature::PerVariable(diagonal))
    }

    fn callers(&self) -> Option<&dyn Any>
    where
        'a: 'static,
    {
        Some(&self.objective)
    }

    fn callers_mut(&mut self) -> Option<&mut dyn Any>
    where
        'a: 'static,
    {
        Some(&mut self.objective)
    }

    fn into_callers(self: Box<Self>) -> Option<Box<dyn Any>>
    where
        'a: 'static,
    {
        Some(Box::new(self.objective))
    }
}
