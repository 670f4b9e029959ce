//! The processes that share the variables. Without MPI there is just this one.
//!
//! Every method here is collective: all processes must call it, in the same order.

#[cfg(feature = "mpi")]
mod mpi;

#[cfg(feature = "mpi")]
pub use self::mpi::AllReduces;
#[cfg(feature = "mpi")]
pub(super) use self::mpi::{Communicator, Link};
use crate::error::Result;
use crate::matrix::MatMut;

#[derive(Clone, Copy)]
enum Reduction {
    Sum,
    Max,
}

/// Without MPI there can be no link to other processes.
#[cfg(not(feature = "mpi"))]
pub(super) enum Link {}

#[cfg(not(feature = "mpi"))]
impl Link {
    fn place(&mut self, _: usize) -> (usize, usize) {
        match *self {}
    }

    fn reduce(&mut self, _: MatMut<'_>, _: Reduction) {
        match *self {}
    }

    fn agree<T>(&mut self, _: Result<T>) -> Result<T> {
        match *self {}
    }
}

/// Where this process's variables lie among all of them, and the sums that cross processes.
pub(crate) struct Ranks {
    link: Option<Link>,
    first_variable: usize,
    total_variables: usize,
}

impl Ranks {
    pub(super) fn new(mut link: Option<Link>, variables: usize) -> Self {
        let (first_variable, total_variables) =
            link.as_mut().map_or((0, variables), |link| link.place(variables));
        Self { link, first_variable, total_variables }
    }

    pub fn is_distributed(&self) -> bool {
        self.link.is_some()
    }

    pub fn total_variables(&self) -> usize {
        self.total_variables
    }

    pub fn first_variable(&self) -> usize {
        self.first_variable
    }

    /// The values of all processes, in the order of their ranks.
    pub fn gather(&mut self, own: Vec<f64>) -> Vec<f64> {
        let Some(link) = &mut self.link else { return own };
        let (first, length) = link.place(own.len());
        let mut all = vec![0.0; length];
        all[first..first + own.len()].copy_from_slice(&own);
        link.reduce(MatMut::columns(&mut all, length, 1, length), Reduction::Sum);
        all
    }

    /// Replaces each entry by its sum over the processes.
    pub fn sum(&mut self, sums: MatMut<'_>) {
        if let Some(link) = &mut self.link {
            link.reduce(sums, Reduction::Sum);
        }
    }

    /// The sum of `value` over the processes.
    pub fn total(&mut self, value: f64) -> f64 {
        self.reduced(value, Reduction::Sum)
    }

    /// The largest `value` among the processes.
    pub fn max(&mut self, value: f64) -> f64 {
        self.reduced(value, Reduction::Max)
    }

    /// Whether `holds` in any process.
    pub fn any(&mut self, holds: bool) -> bool {
        self.max(f64::from(holds)) > 0.0
    }

    /// Given a value for each of this process's variables, the place of the first largest among
    /// all variables, if it is here.
    pub fn locate_max(&mut self, values: impl Iterator<Item = f64>) -> Option<usize> {
        const NONE: f64 = f64::NEG_INFINITY;
        let (place, best) = values
            .enumerate()
            .fold((0, NONE), |best, each| if each.1 > best.1 { each } else { best });
        let claim =
            if best == self.max(best) { -((self.first_variable + place) as f64) } else { NONE };
        (claim == self.max(claim) && best > NONE).then_some(place)
    }

    /// Makes a failure in any process a failure in all, so that none waits for one that has left.
    pub fn agree<T>(&mut self, outcome: Result<T>) -> Result<T> {
        let outcome = outcome.map_err(|error| error.among_variables_from(self.first_variable));
        match &mut self.link {
            Some(link) => link.agree(outcome),
            None => outcome,
        }
    }

    #[cfg(feature = "mpi")]
    pub fn all_reduces(&self) -> AllReduces {
        self.link.as_ref().map(|link| link.traffic).unwrap_or_default()
    }

    fn reduced(&mut self, value: f64, reduction: Reduction) -> f64 {
        let mut cell = [value];
        if let Some(link) = &mut self.link {
            link.reduce(MatMut::columns(&mut cell, 1, 1, 1), reduction);
        }
        cell[0]
    }
}
