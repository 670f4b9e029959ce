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
    pub mean_step: f64,
    offsets: Buffer<f64>,
    floors: Buffer<f64>,
    sums: Matrix,
}

impl Metric {
    pub fn new(memory: &mut Memory, variables: usize, components: usize) -> Result<Self> {
        Ok(Self {
            weight: Field::new(memory, variables, components)?,
            step: Field::new(memory, variables, components)?,
            mean_step: 0.0,
            offsets: memory.vector(components)?,
            floors: memory.vector(components)?,
            sums: memory.matrix(components, 1)?,
        })
    }

    /// W = I.
    pub fn set_uniform(&mut self, mu: f64) {
        self.weight.set_columns(|_| 1.0 / mu);
        self.step.set_columns(|_| mu);
        self.mean_step = mu;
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
        let components = self.offsets.len();
        (0..components).for_each(|j| (self.offsets[j], self.floors[j]) = column(j));
        let (offsets, floors) = (&*self.offsets, &*self.floors);
        let weight = |curvature: f64, offset: f64, floor: f64| {
            (if curvature + offset > floor { curvature + offset } else { floor }) / mu
        };
        match curvature {
            Curvature::Uniform(curvature) => {
                let weight = |j: usize| weight(curvature, offsets[j], floors[j]);
                self.weight.set_columns(weight);
                self.step.set_columns(|j| 1.0 / weight(j));
                self.mean_step =
                    (0..components).map(|j| 1.0 / weight(j)).sum::<f64>() / components as f64;
            }
            Curvature::PerVariable(curvature) => {
                let inputs = [
                    Operand::PerRow(curvature),
                    Operand::PerColumn(offsets),
                    Operand::PerColumn(floors),
                ];
                let fields = [&mut self.weight, &mut self.step];
                self.mean_step =
                    fill(engine, fields, &mut self.sums, inputs, |[c, o, f]| weight(c, o, f));
            }
        }
    }

    /// W as given, with contiguous columns.
    pub fn set_entries(&mut self, engine: &mut Engine, mu: f64, weight: MatRef<'_>) {
        let fields = [&mut self.weight, &mut self.step];
        self.mean_step =
            fill(engine, fields, &mut self.sums, [weight.into()], |[weight]| weight / mu);
    }
}

/// Sets the weight to `formula(inputs)` and the step to its reciprocal, whose mean it returns.
fn fill<const I: usize>(
    engine: &mut Engine,
    fields: [&mut Field; 2],
    sums: &mut Matrix,
    inputs: [Operand<'_>; I],
    formula: impl Fn([f64; I]) -> f64 + Sync,
) -> f64 {
    let outputs = fields.map(|field| field.set_entries().view_mut());
    engine.sum_over_variables(outputs, sums.view_mut(), |block, outputs, sums| {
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
    sums.col(0).iter().sum::<f64>() / (engine.ranks.total_variables() * sums.rows()) as f64
}
