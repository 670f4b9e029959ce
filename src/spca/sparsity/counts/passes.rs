//! Passes over the data, shared by many sparse vectors, and the decision to stop making them.

use super::truncation::{Column, inner};
use crate::error::Result;
use crate::kernels::Operation;
use crate::matrix::{MatRef, Matrix, Memory};
use crate::solver::{Monitor, Observer, Status};
use crate::spca::sparsity::adjusted_variances;
use crate::spca::start::Started;

/// Vectors per pass. By this width a product is bound by arithmetic, and more would save nothing.
pub(super) const BATCH: usize = 16;

pub(super) struct Passes<'s, 'a, 'o> {
    pub started: &'s mut Started<'a>,
    observer: &'s mut Observer<'o>,
    operand: Matrix,
    scores: Matrix,
    /// AᵀAX for the last X.
    pub product: Matrix,
    pub iterations: usize,
    pub gradients: usize,
    /// The vectors multiplied so far.
    pub vectors: usize,
    /// Why no more iterations may be made.
    pub stopped: Option<Status>,
}

/// Components whose scores have been made orthogonal, in order: TᵀXᵀAᵀAXT is diagonal.
pub(super) struct Adjusted {
    /// The components in order, each with its entry of that diagonal.
    pub variances: Vec<(usize, f64)>,
    /// T, with a column for each entry of `variances`.
    pub combinations: Matrix,
    /// XᵀAᵀAX.
    pub covariance: Matrix,
}

impl Adjusted {
    pub fn total(&self) -> f64 {
        self.variances.iter().map(|entry| entry.1).sum()
    }

    /// F = −‖AX‖².
    pub fn objective(&self) -> f64 {
        -(0..self.covariance.rows()).map(|j| self.covariance[(j, j)]).sum::<f64>()
    }
}

impl<'s, 'a, 'o> Passes<'s, 'a, 'o> {
    pub fn new(started: &'s mut Started<'a>, observer: &'s mut Observer<'o>) -> Result<Self> {
        let (memory, width) = (&mut Memory::default(), started.components().max(BATCH));
        let (engine, variance) = started.parts();
        variance.operator.set_width(memory, engine, width)?;
        Ok(Self {
            operand: memory.matrix(engine.variables(), width)?,
            scores: memory.matrix(variance.operator.samples(), width)?,
            product: memory.matrix(engine.variables(), width)?,
            started,
            observer,
            iterations: 0,
            gradients: 0,
            vectors: 0,
            stopped: None,
        })
    }

    /// Asks the observer and the iteration limit for one more iteration.
    pub fn may_iterate(&mut self, objective: f64, stationarity: f64) -> bool {
        if self.stopped.is_none() {
            let solver = &mut self.started.solver;
            solver.problem.gradients = self.gradients;
            let mut monitor = Monitor::new(&solver.settings, self.observer);
            self.stopped =
                monitor.check(&mut solver.problem, self.iterations, objective, stationarity);
            self.iterations += usize::from(self.stopped.is_none());
        }
        self.stopped.is_none()
    }

    /// Sets the first columns of `product`, for up to p or [`BATCH`] vectors.
    pub fn multiply(&mut self, columns: &[&Column]) {
        let width = 0..columns.len();
        for (j, column) in columns.iter().enumerate() {
            column.iter().for_each(|&(i, loading)| self.operand[(i, j)] = loading);
        }
        let (engine, variance) = self.started.parts();
        engine.begin(Operation::Gradient);
        variance.operator.covariance(
            engine,
            self.product.view_mut().col_range(width.clone()),
            self.operand.view().col_range(width.clone()),
            self.scores.view_mut().col_range(width),
            1.0,
        );
        engine.begin(Operation::Other);
        for (j, column) in columns.iter().enumerate() {
            column.iter().for_each(|&(i, _)| self.operand[(i, j)] = 0.0);
        }
        self.gradients += 1;
        self.vectors += columns.len();
    }

    /// The adjusted variances of these components, which leaves their product in `product`.
    pub fn adjust(&mut self, columns: &[&Column], keep_order: bool) -> Result<Adjusted> {
        let p = columns.len();
        if p > 0 {
            self.multiply(columns);
        }
        let entry = |i: usize, j: usize| inner(columns[i.min(j)], self.product.col(i.max(j)));
        let covariance = Matrix::from_fn(p, p, entry)?;
        let variances = adjusted_variances(covariance.view(), keep_order)?;
        let mut combinations = Matrix::zeros(p, p)?;
        for (k, &(component, _)) in variances.iter().enumerate() {
            combinations[(component, k)] = 1.0;
            for (earlier, &(_, variance)) in variances[..k].iter().enumerate() {
                let terms = combinations.col(earlier).iter().zip(covariance.col(component));
                let shared: f64 = terms.map(|(a, b)| a * b).sum();
                let share = if variance > 0.0 { shared / variance } else { 0.0 };
                (0..p).for_each(|i| combinations[(i, k)] -= share * combinations[(i, earlier)]);
            }
        }
        Ok(Adjusted { variances, combinations, covariance })
    }

    /// `out` = the last product times a matrix of coefficients.
    pub fn combine(&mut self, out: &mut Matrix, coefficients: MatRef<'_>) {
        let product = self.product.view().col_range(0..coefficients.rows());
        if coefficients.rows() > 0 {
            self.started.parts().0.combine(out.view_mut(), product, coefficients);
        }
    }

    /// Takes ZZᵀX out of the product AᵀAX of these vectors.
    pub fn deflate(&mut self, columns: &[&Column], z: &Matrix) -> Result<()> {
        let shares = Matrix::from_fn(z.cols(), columns.len(), |k, j| -inner(columns[j], z.col(k)))?;
        let product = self.product.view_mut().col_range(0..columns.len());
        if z.cols() > 0 {
            self.started.parts().0.for_variables([product], |block, [product]| {
                block.multiply_add(product, block.of(z.view()), shares.view());
            });
        }
        Ok(())
    }
}
