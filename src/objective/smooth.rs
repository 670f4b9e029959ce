//! What a solver asks of f.

use std::any::Any;

use super::Variance;
use crate::error::Result;
use crate::kernels::Engine;
use crate::matrix::{Matrix, Memory};
use crate::prox::Curvature;
use crate::stiefel::identity;

/// A point on the manifold, with what is known of F there.
pub(crate) struct Point {
    pub x: Matrix,
    /// f(X), if `has_value`.
    pub smooth: f64,
    /// AX, if `has_value` and there is such a thing.
    pub scores: Matrix,
    /// ∇f(X), if `has_gradient`.
    pub gradient: Matrix,
    /// sym(Xᵀ∇f), if `has_gradient`. For sparse PCA it is −2XᵀAᵀAX, and comes with the value.
    pub normal: Matrix,
    /// Each column's term of the penalty.
    pub penalties: Matrix,
    pub has_value: bool,
    pub has_gradient: bool,
    /// Whether all of this was computed in full precision.
    pub is_exact: bool,
}

impl Point {
    pub fn new(
        memory: &mut Memory,
        samples: usize,
        variables: usize,
        components: usize,
    ) -> Result<Self> {
        Ok(Self {
            x: memory.matrix(variables, components)?,
            smooth: 0.0,
            scores: memory.matrix(samples, components)?,
            gradient: memory.matrix(variables, components)?,
            normal: memory.matrix(components, components)?,
            penalties: memory.matrix(components, 1)?,
            has_value: false,
            has_gradient: false,
            is_exact: true,
        })
    }

    /// F(X).
    pub fn value(&self) -> f64 {
        self.smooth + self.penalty()
    }

    pub fn penalty(&self) -> f64 {
        self.penalties.col(0).iter().sum()
    }

    /// A difference in F that rounding alone could explain.
    pub fn noise(&self) -> f64 {
        64.0 * f64::EPSILON * (self.smooth.abs() + self.penalty())
    }

    /// Writes a guess at the multiplier of X's constraint. Its diagonal is right at a solution
    /// with any support.
    pub fn guess_multiplier(&self, multiplier: &mut Matrix) {
        multiplier.view_mut().update(|i, j, _| 0.5 * identity(i, j) * self.penalties[(j, 0)]);
    }

    /// Marks everything but X as out of date.
    pub fn forget(&mut self) {
        (self.has_value, self.has_gradient, self.is_exact) = (false, false, true);
    }

    pub fn copy_from(&mut self, engine: &mut Engine, source: &Self) {
        let (x, gradient) = (source.x.view(), source.gradient.view());
        engine.for_variables(
            [self.x.view_mut(), self.gradient.view_mut()],
            |block, [mut to_x, mut to_gradient]| {
                to_x.copy_from(block.of(x));
                to_gradient.copy_from(block.of(gradient));
            },
        );
        self.scores.view_mut().copy_from(source.scores.view());
        self.normal.view_mut().copy_from(source.normal.view());
        self.penalties.view_mut().copy_from(source.penalties.view());
        (self.smooth, self.has_value) = (source.smooth, source.has_value);
        (self.has_gradient, self.is_exact) = (source.has_gradient, source.is_exact);
    }
}

/// A smooth function of X, in units of [`unit`](Self::unit).
///
/// Given a fully evaluated point `near`, an implementation may work from the difference in reduced
/// precision. It then clears `is_exact`.
pub(crate) trait Smooth<'a>: Send {
    /// Sets `smooth`.
    fn evaluate(
        &mut self,
        engine: &mut Engine,
        point: &mut Point,
        near: Option<&Point>,
    ) -> Result<()>;

    /// Sets `gradient` and `normal`, at a point that has its value.
    fn differentiate(
        &mut self,
        engine: &mut Engine,
        point: &mut Point,
        near: Option<&Point>,
    ) -> Result<()>;

    /// A Lipschitz constant of ∇f, if one is known.
    fn lipschitz(&self) -> Option<f64>;

    fn curvature(&self) -> Option<Curvature<'_>>;

    /// The caller's F is this times ours. Tolerances and constants assume unit-norm columns, and
    /// this is what makes them mean the same on data of any scale.
    fn unit(&self) -> f64 {
        1.0
    }

    /// Takes note of whatever has changed in f since the last solve.
    fn refresh(&mut self) -> Result<()> {
        Ok(())
    }

    /// The caller's own objective, if this is one.
    fn callers(&self) -> Option<&dyn Any>
    where
        'a: 'static,
    {
        None
    }

    fn callers_mut(&mut self) -> Option<&mut dyn Any>
    where
        'a: 'static,
    {
        None
    }

    fn into_callers(self: Box<Self>) -> Option<Box<dyn Any>>
    where
        'a: 'static,
    {
        None
    }

    /// This f as −‖AX‖², if that is what it is. Its gradient is then linear in X.
    fn variance(&mut self) -> Option<&mut Variance<'a>> {
        None
    }
}
