//! F = f + g on the manifold: the operations that every method is written in.

use super::best::SharedBest;
use crate::error::Result;
use crate::kernels::{Engine, Field, Operation};
use crate::matrix::{MatRef, Matrix, Memory};
use crate::objective::{Point, Smooth, Variance};
use crate::prox::{Accuracy, Direction, Metric, Multiplier, Newton, Subproblem};
use crate::stiefel::Retraction;

pub(crate) struct Problem<'a> {
    pub engine: Engine,
    pub smooth: Box<dyn Smooth<'a> + 'a>,
    /// λ, in the units of `smooth`.
    pub penalty: Field,
    /// The metric of the next proximal problem.
    pub metric: Metric,
    pub newton: Newton,
    pub retraction: Retraction,
    /// Gradients computed in this solve.
    pub gradients: usize,
    pub components: usize,
    /// Where the best point so far is kept, if anyone wants it.
    pub(super) best: Option<SharedBest>,
}

impl<'a> Problem<'a> {
    pub fn new(
        memory: &mut Memory,
        engine: Engine,
        smooth: Box<dyn Smooth<'a> + 'a>,
        components: usize,
    ) -> Result<Self> {
        let variables = engine.variables();
        Ok(Self {
            engine,
            smooth,
            penalty: Field::new(memory, variables, components)?,
            metric: Metric::new(memory, variables, components)?,
            newton: Newton::new(memory, variables, components)?,
            retraction: Retraction::new(memory, components)?,
            gradients: 0,
            components,
            best: None,
        })
    }

    /// The objective, for a method that has made sure that it is −‖AX‖², and the engine.
    pub fn variance(&mut self) -> (&mut Variance<'a>, &mut Engine) {
        (self.smooth.variance().expect("this is sparse PCA"), &mut self.engine)
    }

    pub fn new_point(&mut self, memory: &mut Memory) -> Result<Point> {
        let samples = self.smooth.variance().map_or(0, |variance| variance.operator.samples());
        Point::new(memory, samples, self.engine.variables(), self.components)
    }

    pub fn new_multiplier(&mut self, memory: &mut Memory) -> Result<Multiplier> {
        Multiplier::new(memory, &mut self.engine, self.components)
    }

    /// Computes F at a new X. A differentiated point `near` it allows reduced precision.
    pub fn evaluate(&mut self, point: &mut Point, near: Option<&Point>) -> Result<()> {
        point.forget();
        self.engine.begin(Operation::Objective);
        self.smooth.evaluate(&mut self.engine, point, near.filter(|near| near.has_value))?;
        point.has_value = true;
        self.weigh(point);
        Ok(())
    }

    /// Computes the penalty.
    pub fn weigh(&mut self, point: &mut Point) {
        self.engine.begin(Operation::Penalty);
        let inputs = [point.x.view().into(), self.penalty.operand()];
        self.engine.sum_over_variables([], point.penalties.view_mut(), |block, [], sums| {
            block.map_sum(inputs.map(|input| block.operand(input)), [], sums, |[x, lambda], []| {
                [lambda * x.abs()]
            });
        });
    }

    /// Computes ∇f at an evaluated point, unless it is known.
    pub fn differentiate(&mut self, point: &mut Point, near: Option<&Point>) -> Result<()> {
        if !point.has_gradient {
            self.engine.begin(Operation::Gradient);
            let near = near.filter(|near| near.has_value && near.has_gradient);
            self.smooth.differentiate(&mut self.engine, point, near)?;
            point.has_gradient = true;
            self.gradients += 1;
        }
        Ok(())
    }

    /// Makes sure of F and ∇f in full precision.
    pub fn make_exact(&mut self, point: &mut Point) -> Result<()> {
        if !(point.has_value && point.is_exact) {
            self.evaluate(point, None)?;
        }
        self.differentiate(point, None)
    }

    /// Solves the proximal problem at a differentiated point, in the current metric.
    pub fn direction(
        &mut self,
        at: &Point,
        multiplier: &mut Multiplier,
        accuracy: Accuracy,
    ) -> Result<Direction> {
        self.direction_for(
            [at.x.view(), at.gradient.view(), at.normal.view()],
            multiplier,
            accuracy,
        )
    }

    /// The same for any X, Euclidean gradient, and normal part.
    pub fn direction_for(
        &mut self,
        [x, gradient, normal]: [MatRef<'_>; 3],
        multiplier: &mut Multiplier,
        accuracy: Accuracy,
    ) -> Result<Direction> {
        let subproblem = Subproblem {
            x,
            gradient,
            normal,
            metric: &self.metric,
            penalty: self.penalty.operand(),
        };
        self.newton.solve(&mut self.engine, subproblem, multiplier, accuracy)
    }

    /// `out` = R_X(η) for the last direction.
    pub fn retract(&mut self, out: &mut Matrix) -> Result<()> {
        self.retraction.polar(&mut self.engine, out.view_mut(), Some(self.newton.psi.point.view()))
    }

    /// `out` = R_X(αη) for the last direction, which was found at `x`.
    pub fn retract_partly(&mut self, x: MatRef<'_>, alpha: f64, out: &mut Matrix) -> Result<()> {
        let ends = [x, self.newton.psi.point.view()];
        self.retraction.polar_of_blend(&mut self.engine, out.view_mut(), ends, [1.0 - alpha, alpha])
    }

    /// Armijo's rule along the last direction. It leaves R_X(αη), evaluated, in `trial` and returns
    /// α, or none if no step lowers F.
    pub fn line_search(
        &mut self,
        from: &Point,
        direction: Direction,
        trial: &mut Point,
    ) -> Result<Option<f64>> {
        const SIGMA: f64 = 1e-4;
        const NU: f64 = 0.5;
        let mut alpha = 1.0;
        self.retract(&mut trial.x)?;
        while alpha > 1e-10 {
            self.evaluate(trial, Some(from))?;
            if trial.value() <= from.value() - SIGMA * alpha * direction.squared_norm + from.noise()
            {
                return Ok(Some(alpha));
            }
            alpha *= NU;
            self.retract_partly(from.x.view(), alpha, &mut trial.x)?;
        }
        Ok(None)
    }
}

/// Starts a multiplier afresh at a point.
pub(super) fn restart_multiplier(multiplier: &mut Multiplier, at: &Point) {
    at.guess_multiplier(&mut multiplier.value);
    multiplier.system.forget_factor();
}
