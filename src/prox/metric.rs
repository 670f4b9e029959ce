//! The diagonal metric W/μ of the proximal problem.

use crate::error::Result;
use crate::kernels::{Engine, Field, Operand, Operation};
use crate::matrix::{Buffer, MatRef, Matrix, Memory};

/// The diagonal of f's Euclidean Hessian, one value per variable.
#[derive(Clone, Copy)]
pub(crate) enum Curvature<'a> {
    Uniform(f64),
    PerVariable(&'a [f64]),
}

/// W/μ and its reciprocal, the step, so that the hot loops never divide.
pub(crate) struct Metric {
    pub weight: Field,
    pub step: Field,
    /// Each column's mean step.
    pub mean_steps: Matrix,
    offsets: Buffer<f64>,
    floors: Buffer<f64>,
}

impl Metric {
    pub fn new(memory: &mut Memory, variables: usize, components: usize) -> Result<Self> {
        Ok(Self {
            weight: Field::new(memory, variables, components)?,
            step: Field::new(memory, variables, components)?,
            mean_steps: memory.matrix(components, 1)?,
            offsets: memory.vector(components)?,
            floors: memory.vector(components)?,
        })
    }

    /// W = I.
    pub fn set_uniform(&mut self, mu: f64) {
        self.set_columns(|_| 1.0 / mu);
    }

    /// W/μ = `weight(j)` down column j.
    pub fn set_columns(&mut self, weight: impl Fn(usize) -> f64) {
        self.mean_steps.view_mut().update(|j, _, _| 1.0 / weight(j));
        self.step.set_columns(|j| self.mean_steps[(j, 0)]);
        self.weight.set_columns(weight);
    }

    /// Wᵢⱼ = max(curvatureᵢ + offsetⱼ, floorⱼ), where `column(j)` gives the offset and the floor.
    pub fn set_diagonal(
        &mut self,
        engine: &mut Engine,
        mu: f64,
        curvature: Curvature<'_>,
        column: impl Fn(usize) -> (f64, f64),
    ) {
        engine.begin(Operation::Weight);
        let weight = |curvature: f64, (offset, floor): (f64, f64)| {
            (if curvature + offset > floor { curvature + offset } else { floor }) / mu
        };
        match curvature {
            Curvature::Uniform(curvature) => self.set_columns(|j| weight(curvature, column(j))),
            Curvature::PerVariable(curvature) => {
                let Self { offsets, floors, .. } = self;
                (0..offsets.len()).for_each(|j| (offsets[j], floors[j]) = column(j));
                let inputs = [
                    Operand::PerRow(curvature),
                    Operand::PerColumn(offsets),
                    Operand::PerColumn(floors),
                ];
                let fields = [&mut self.weight, &mut self.step];
                fill(engine, fields, &mut self.mean_steps, inputs, |[c, o, f]| weight(c, (o, f)));
            }
        }
    }

    /// W as given, with contiguous columns.
    pub fn set_entries(&mut self, engine: &mut Engine, mu: f64, weight: MatRef<'_>) {
        let fields = [&mut self.weight, &mut self.step];
        fill(engine, fields, &mut self.mean_steps, [weight.into()], |[weight]| weight / mu);
    }
}

/// Sets the weight to `formula(inputs)` and the step to its reciprocal, and averages that.
fn fill<const I: usize>(
    engine: &mut Engine,
    fields: [&mut Field; 2],
    means: &mut Matrix,
    inputs: [Operand<'_>; I],
    formula: impl Fn([f64; I]) -> f64 + Sync,
) {
    let outputs = fields.map(|field| field.set_entries().view_mut());
    engine.sum_over_variables(outputs, means.view_mut(), |block, outputs, sums| {
        block.map_sum(
            inputs.map(|input| block.operand(input)),
            outputs,
            sums,
            |inputs, [weight, step]| {
                *weight = formula(inputs);
                *step = 1.0 / *weight;
                [*step]
            },
        );
    });
    let variables = engine.ranks.total_variables() as f64;
    means.view_mut().update(|_, _, sum| sum / variables);
}
