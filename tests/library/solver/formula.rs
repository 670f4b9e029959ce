//! Objectives written as closures, and the one that most of these tests use.

use amanpg::{Backend, MatMut, MatRef, Matrix, Method, Objective, Settings, Solver};

use crate::support::*;

pub const N: usize = 30;
pub const P: usize = 3;

/// f and ∇f from one function of X.
pub struct Formula<F> {
    pub evaluate: F,
    pub lipschitz: Option<f64>,
    diagonal: Vec<f64>,
}

impl<F: FnMut(&Matrix) -> (f64, Matrix) + Send> Formula<F> {
    pub fn new(evaluate: F) -> Self {
        Self { evaluate, lipschitz: None, diagonal: vec![0.0; N] }
    }

    /// A solver at its default start, the first columns of the identity.
    pub fn solver<'a>(self, method: Method) -> Solver<'a>
    where
        F: 'a,
    {
        Solver::new(self, P, &Settings::new().method(method), &serial(Backend::Tuned)).unwrap()
    }
}

impl<F: FnMut(&Matrix) -> (f64, Matrix)> Objective for Formula<F> {
    fn variables(&self) -> usize {
        N
    }

    fn value(&mut self, x: MatRef<'_>) -> f64 {
        (self.evaluate)(&owned(x)).0
    }

    fn gradient(&mut self, x: MatRef<'_>, mut gradient: MatMut<'_>) {
        let slope = (self.evaluate)(&owned(x)).1;
        (0..P).for_each(|j| (0..N).for_each(|i| gradient[(i, j)] = slope[(i, j)]));
    }

    fn lipschitz(&self) -> Option<f64> {
        self.lipschitz
    }

    fn hessian_diagonal(&self) -> Option<&[f64]> {
        Some(&self.diagonal)
    }
}

/// Data with three clear components.
pub fn data() -> Matrix {
    standardised(&structured(40, N, 1))
}

/// −‖AX‖² for that data.
pub fn variance() -> impl Fn(&Matrix) -> (f64, Matrix) + Send {
    let covariance = scatter(&data());
    move |x| {
        let gradient = scaled(&product(&covariance, x), -2.0);
        (0.5 * (0..P).map(|j| dot(x.col(j), gradient.col(j))).sum::<f64>(), gradient)
    }
}
