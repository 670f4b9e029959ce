//! The n × p arrays of the default method, in either precision, and every sweep over them.

use std::mem::swap;

use crate::error::Result;
use crate::kernels::{Block, Engine, Field, Operand, Operation, Precision};
use crate::matrix::{Buffer, MatMut, MatRef, Matrix, Memory, Scalar};
use crate::objective::Multiplied;
use crate::prox::soft_threshold;
use crate::solver::Problem;

/// One proximal step from Y = X + β(X − X′), where X′ is X one step earlier. It leads to
///
/// P = soft(G + Y(W − Λ), λ/2) W⁻¹, with G = AᵀU.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    /// β.
    pub momentum: f64,
    /// Λ.
    pub multiplier: MatRef<'a>,
    /// The diagonal of W.
    pub weights: &'a [f64],
}

/// The accepted X, and a trial that proximal steps move.
pub(super) trait Loadings: Send {
    /// The relative rounding error of one operation.
    fn epsilon(&self) -> f64;

    /// Accepts `x`, and takes in the problem's penalty.
    fn load(&mut self, problem: &mut Problem<'_>, x: MatRef<'_>);

    /// Writes the accepted X.
    fn store(&self, engine: &mut Engine, out: MatMut<'_>);

    /// Begins a trial at the accepted X, for these scores, in 2mnp flops.
    fn begin(&mut self, problem: &mut Problem<'_>, scores: MatRef<'_>);

    /// Finds P, in about 3np² flops. With η = P − Y, `sums` gets the lower triangle of PᵀP, and then
    /// for each column ‖η‖² and ⟨η, P − X⟩.
    fn propose(&mut self, engine: &mut Engine, step: Step<'_>, sums: &mut Matrix);

    /// Entry (j, k) of `out` = how much of ‖xⱼ‖² lies on the support of pₖ, in 2np² flops.
    fn overlaps(&self, engine: &mut Engine, out: &mut Matrix);

    /// Moves the trial to P.
    fn advance(&mut self);

    /// Writes the trial's AX, and to `sums` XᵀX and then half of each column's penalty, in
    /// 2mnp + 2np² flops.
    fn evaluate(&mut self, problem: &mut Problem<'_>, scores: MatMut<'_>, sums: &mut Matrix);

    fn accept(&mut self);
}

pub(super) struct Arrays<T> {
    accepted: Matrix<T>,
    /// X and X′.
    trial: [Matrix<T>; 2],
    /// How many of those the trial has written. It reads the accepted X for the rest.
    steps: usize,
    proposal: Matrix<T>,
    target: Matrix<T>,
    /// λ/2.
    thresholds: Field<T>,
    /// W − Λ and W⁻¹.
    coefficients: Matrix<T>,
    lengths: Buffer<T>,
}

impl<T: Multiplied> Arrays<T> {
    pub fn new(memory: &mut Memory, engine: &mut Engine, p: usize) -> Result<Self> {
        let n = engine.variables();
        engine.reserve_temporaries(memory, p, (p, p))?;
        Ok(Self {
            accepted: memory.matrix(n, p)?,
            trial: [memory.matrix(n, p)?, memory.matrix(n, p)?],
            steps: 0,
            proposal: memory.matrix(n, p)?,
            target: memory.matrix(n, p)?,
            coefficients: memory.matrix(p, p)?,
            lengths: memory.buffer(p, 1)?,
            thresholds: Field::new(memory, n, p)?,
        })
    }
}

/// The trial's X and X′.
fn latest<'a, T: Scalar>(
    accepted: &'a Matrix<T>,
    trial: &'a [Matrix<T>; 2],
    steps: usize,
) -> [MatRef<'a, T>; 2] {
    [0, 1].map(|age| if age < steps { trial[age].view() } else { accepted.view() })
}

impl<T: Multiplied> Loadings for Arrays<T> {
    fn epsilon(&self) -> f64 {
        T::EPSILON
    }

    fn load(&mut self, problem: &mut Problem<'_>, x: MatRef<'_>) {
        let engine = &mut problem.engine;
        convert(engine, self.accepted.view_mut(), x, 1.0);
        match problem.penalty.operand() {
            Operand::Entries(lambdas) => {
                convert(engine, self.thresholds.set_entries().view_mut(), lambdas, 0.5);
            }
            lambdas => self.thresholds.set_columns(|j| 0.5 * lambdas.at(0, j)),
        }
    }

    fn store(&self, engine: &mut Engine, out: MatMut<'_>) {
        convert(engine, out, self.accepted.view(), 1.0);
    }

    fn begin(&mut self, problem: &mut Problem<'_>, scores: MatRef<'_>) {
        let (variance, engine) = problem.variance();
        engine.begin(Operation::Gradient);
        T::backward(variance, engine, self.target.view_mut(), scores);
        problem.gradients += 1;
        self.steps = 0;
    }

    fn propose(&mut self, engine: &mut Engine, step: Step<'_>, sums: &mut Matrix) {
        engine.begin(Operation::Psi);
        let Step { momentum, multiplier, weights } = step;
        self.coefficients.view_mut().update(|i, j, _| {
            T::rounded(if i == j { weights[j] } else { 0.0 } - multiplier[(i, j)])
        });
        self.lengths.iter_mut().zip(weights).for_each(|(to, w)| *to = T::rounded(w.recip()));
        let [x, earlier] = latest(&self.accepted, &self.trial, self.steps);
        let (coefficients, p, beta) = (self.coefficients.view(), x.cols(), T::rounded(momentum));
        let [target, lengths, thresholds] = [
            self.target.view().into(),
            Operand::PerColumn(&self.lengths),
            self.thresholds.operand(),
        ];

        let outputs = [self.proposal.view_mut()];
        engine.sum_over_variables_in(outputs, sums.view_mut(), |block, [mut proposal], sums| {
            let (x, [mut ahead, mut work]) = (block.of(x), temporaries(block, p));
            if momentum != 0.0 {
                let inputs = [x.into(), block.operand(earlier)];
                block.map(inputs, [ahead.view_mut()], |[x, earlier], [y]| {
                    *y = x + beta * (x - earlier);
                });
            }
            let y = if momentum == 0.0 { x } else { ahead.view() };
            let (gram, scalars) = sums.split_cols(p);
            T::multiply(block, work.view_mut(), y, coefficients);
            let (target, thresholds) = (block.operand(target), block.operand(thresholds));
            block.map_sum_with_coefficients::<T, 4, 6, 1, 2>(
                [x.into(), y.into(), target, work.view().into(), lengths, thresholds],
                [proposal.view_mut()],
                scalars,
                |[x, y, target, work, length, threshold], [proposal]| {
                    *proposal = soft_threshold(target + work, threshold) * length;
                    let eta = *proposal - y;
                    [eta * eta, eta * (*proposal - x)]
                },
            );
            accumulate_lower(block, gram, proposal.view());
        });
    }

    fn overlaps(&self, engine: &mut Engine, out: &mut Matrix) {
        engine.begin(Operation::NewtonSystem);
        let [x, _] = latest(&self.accepted, &self.trial, self.steps);
        let [huge, one] = [1e30, 1.0].map(T::rounded);
        engine.sum_over_variables([], out.view_mut(), |block, [], sums| {
            let [mut squares, mut support] = temporaries(block, x.cols());
            let inputs = [block.operand(x), block.operand(self.proposal.view())];
            let outputs = [squares.view_mut(), support.view_mut()];
            block.map(inputs, outputs, |[x, proposal], [square, support]| {
                // Unlike a comparison with zero, this keeps to the SIMD lanes.
                let size = proposal * proposal * huge;
                (*square, *support) = (x * x, if size < one { size } else { one });
            });
            T::accumulate(block, sums, squares.view().transpose(), support.view());
        });
    }

    fn advance(&mut self) {
        self.trial.swap(0, 1);
        swap(&mut self.trial[0], &mut self.proposal);
        self.steps += 1;
    }

    fn evaluate(&mut self, problem: &mut Problem<'_>, scores: MatMut<'_>, sums: &mut Matrix) {
        let ((variance, engine), x) = (problem.variance(), self.trial[0].view());
        engine.begin(Operation::Objective);
        T::forward(variance, engine, scores, x);
        engine.begin(Operation::Penalty);
        engine.sum_over_variables([], sums.view_mut(), |block, [], sums| {
            let ((gram, penalties), x) = (sums.split_cols(x.cols()), block.of(x));
            T::accumulate(block, gram, x.transpose(), x);
            let inputs = [x.into(), block.operand(self.thresholds.operand())];
            block.map_sum_with_coefficients::<T, 1, 2, 0, 1>(
                inputs,
                [],
                penalties,
                |[x, h], []| [h * if x > -x { x } else { -x }],
            );
        });
    }

    fn accept(&mut self) {
        swap(&mut self.accepted, &mut self.trial[0]);
    }
}

/// `sums` += XᵀX, on and below the diagonal at least.
fn accumulate_lower<T: Precision>(block: &Block<'_>, mut sums: MatMut<'_>, x: MatRef<'_, T>) {
    /// A whole number of tiles on every instruction set.
    const STRIP: usize = 6;
    let p = x.cols();
    for first in (0..p).step_by(STRIP) {
        let (below, strip) = (first..p, first..p.min(first + STRIP));
        let sums = sums.view_mut().row_range(below.clone()).col_range(strip.clone());
        T::accumulate(block, sums, x.col_range(below).transpose(), x.col_range(strip));
    }
}

fn temporaries<'a, T: Scalar>(block: &Block<'a>, cols: usize) -> [MatMut<'a, T>; 2] {
    [(); 2].map(|()| block.scratch(block.rows.len(), cols))
}

/// `out` = `multiple` · `source`, in another precision.
fn convert<S: Scalar, T: Scalar>(
    engine: &mut Engine,
    out: MatMut<'_, T>,
    source: MatRef<'_, S>,
    multiple: f64,
) {
    engine.begin(Operation::Other);
    engine.for_variables([out], |block, [mut out]| {
        for (j, column) in block.of(source).columns().enumerate() {
            let pairs = out.col_mut(j).iter_mut().zip(column);
            pairs.for_each(|(to, &from)| *to = T::rounded(multiple * from.into()));
        }
    });
}
