//! Ψ(Λ), in one pass over the variables.

use super::Metric;
use crate::error::Result;
use crate::kernels::{Engine, Operand, Operation};
use crate::matrix::{MatRef, Matrix, Memory, Scalar};

/// The data of one proximal problem.
#[derive(Clone, Copy)]
pub(crate) struct Subproblem<'a> {
    pub x: MatRef<'a>,
    pub gradient: MatRef<'a>,
    /// The symmetric N for which grad f = `gradient` − XN. It joins the multiplier, so the
    /// Riemannian gradient is never formed.
    pub normal: MatRef<'a>,
    pub metric: &'a Metric,
    pub penalty: Operand<'a>,
}

/// Ψ at one multiplier, with all else that the same pass yields.
pub(crate) struct Psi {
    /// X + η, with its exact zeros.
    pub point: Matrix,
    /// Ψ = Xᵀη + ηᵀX.
    pub value: Matrix,
    /// ‖Ψ‖_F.
    pub residual: f64,
    /// The Lagrangian at η: the dual function, which is concave and has the gradient −Ψ.
    pub dual: f64,
    /// ‖η‖².
    pub squared_norm: f64,
    /// ‖η‖²_W/μ.
    pub weighted_norm: f64,
    shift: Matrix,
    sums: Matrix,
}

impl Psi {
    pub fn new(memory: &mut Memory, variables: usize, components: usize) -> Result<Self> {
        Ok(Self {
            point: memory.matrix(variables, components)?,
            value: memory.matrix(components, components)?,
            residual: 0.0,
            dual: 0.0,
            squared_norm: 0.0,
            weighted_norm: 0.0,
            shift: memory.matrix(components, components)?,
            sums: memory.matrix(components, components + 3)?,
        })
    }

    /// Evaluates everything at `multiplier`, in 4np² flops.
    pub fn evaluate(
        &mut self,
        engine: &mut Engine,
        problem: Subproblem<'_>,
        multiplier: MatRef<'_>,
    ) {
        engine.begin(Operation::Psi);
        self.sweep(engine, problem, multiplier, true);
    }

    /// Evaluates all but Ψ itself, in 2np² flops, and returns the dual value.
    pub fn threshold(
        &mut self,
        engine: &mut Engine,
        problem: Subproblem<'_>,
        multiplier: MatRef<'_>,
    ) -> f64 {
        self.sweep(engine, problem, multiplier, false);
        self.dual
    }

    fn sweep(
        &mut self,
        engine: &mut Engine,
        problem: Subproblem<'_>,
        multiplier: MatRef<'_>,
        with_psi: bool,
    ) {
        let Subproblem { x, gradient, normal, metric, penalty } = problem;
        let p = x.cols();
        self.shift.view_mut().update(|i, j, _| -normal[(i, j)] - 2.0 * multiplier[(i, j)]);
        let shift = self.shift.view();
        let inputs =
            [x.into(), gradient.into(), metric.step.operand(), metric.weight.operand(), penalty];

        let point = self.point.view_mut();
        engine.sum_over_variables([point], self.sums.view_mut(), |block, [point], sums| {
            let (tangency, scalars) = sums.split_cols(p);
            // This holds X · shift, and then η.
            let mut work = block.temporary(p);
            block.multiply(work.view_mut(), block.of(x), shift);
            block.map_sum_with_coefficients::<_, 2, 5, 2, 3>(
                inputs.map(|input| block.operand(input)),
                [point, work.view_mut()],
                scalars,
                |[x, gradient, step, weight, lambda], [point, work]| {
                    let slope = gradient + *work;
                    *point = soft_threshold(x - step * slope, step * lambda);
                    let eta = *point - x;
                    *work = eta;
                    [eta * slope + lambda * point.abs(), eta * eta, eta * eta * weight]
                },
            );
            if with_psi {
                block.multiply_add(tangency, block.of(x).transpose(), work.view());
            }
        });

        let sums = &self.sums;
        self.value.view_mut().update(|i, j, _| sums[(i, j)] + sums[(j, i)]);
        self.residual = self.value.view().norm();
        let [linear, squared, weighted] = [0, 1, 2].map(|k| sums.col(p + k).iter().sum::<f64>());
        (self.dual, self.squared_norm, self.weighted_norm) =
            (linear + 0.5 * weighted, squared, weighted);
    }
}

/// `value` moved towards zero by `threshold`, and no further.
#[inline(always)]
pub(crate) fn soft_threshold<T: Scalar>(value: T, threshold: T) -> T {
    // Unlike `clamp`, `min` and `max`, each of these is a single instruction.
    let capped = if value < threshold { value } else { threshold };
    value - if capped > -threshold { capped } else { -threshold }
}
