//! Standardised copies of the columns of the data that the search has touched.
//!
//! A component reads K columns of n. From a copy each is one run of memory, however the caller
//! laid the data out.

use super::occupied::Occupied;
use super::vector::{add_multiple, dot};
use crate::kernels::Stored;
use crate::matrix::MatMut;
use crate::objective::{Centring, Operator};

/// Copies of dense columns are dropped once they hold this many entries, and a quarter of the data.
const AMPLE: usize = 1 << 23;

/// A sparse column is scaled but not centred. A dense one is both, and has no `rows`.
#[derive(Default)]
pub(super) struct Column {
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Column {
    pub fn entries(&self) -> usize {
        self.values.len()
    }

    pub fn dot(&self, dense: &[f64]) -> f64 {
        if self.rows.is_empty() {
            return dot(&self.values, dense);
        }
        let ((rows, last_rows), (values, last_values)) =
            (self.rows.as_chunks::<4>(), self.values.as_chunks::<4>());
        let mut chains = [0.0; 4];
        for (rows, values) in rows.iter().zip(values) {
            (0..4).for_each(|k| chains[k] += values[k] * dense[rows[k] as usize]);
        }
        let rest = last_rows.iter().zip(last_values).map(|(&i, value)| value * dense[i as usize]);
        rest.chain(chains).sum()
    }

    pub fn add_to(&self, dense: &mut [f64], multiple: f64) {
        if self.rows.is_empty() {
            return add_multiple(dense, multiple, &self.values);
        }
        let entries = self.rows.iter().zip(&self.values);
        entries.for_each(|(&i, value)| dense[i as usize] += multiple * value);
    }
}

/// This process's columns, each copied when it is first asked for.
pub(super) struct Columns {
    copies: Vec<Option<Box<Column>>>,
    dense_entries: usize,
    pub occupied: Option<Occupied>,
}

impl Columns {
    pub fn new(variables: usize, occupied: Option<Occupied>) -> Self {
        Self { copies: Vec::from_iter((0..variables).map(|_| None)), dense_entries: 0, occupied }
    }

    #[inline]
    pub fn get(&mut self, operator: &Operator<'_>, variable: usize) -> &Column {
        if self.copies[variable].is_none() {
            self.copy(operator, variable);
        }
        self.copies[variable].get_or_insert_default()
    }

    /// Takes the mean out of each image, if the data is centred.
    pub fn centre(&self, operator: &Operator<'_>, mut images: MatMut<'_>) {
        match &self.occupied {
            Some(occupied) if operator.standardisation.centring != Centring::None => {
                (0..images.cols()).for_each(|j| occupied.centre(images.col_mut(j)));
            }
            _ => operator.centre(images),
        }
    }

    #[cold]
    fn copy(&mut self, operator: &Operator<'_>, variable: usize) {
        let (stored, factors) = (operator.data().stored, &operator.standardisation.factors);
        match stored {
            Stored::Double(a) => self.copy_dense(operator, variable, |i| a[(i, variable)]),
            Stored::Single(a) => self.copy_dense(operator, variable, |i| a[(i, variable)].into()),
            Stored::Implicit(a) => {
                let mut column = vec![0.0; stored.shape().0];
                a.visit(false, variable..variable + 1, |i, _, value| column[i] = value);
                self.copy_dense(operator, variable, |i| column[i]);
            }
            Stored::Sparse(matrix) => {
                // Stored by rows, one column costs nearly as much to find as all.
                let (samples, all) = stored.shape();
                let wanted =
                    if matrix.lanes_are_columns() { variable..variable + 1 } else { 0..all };
                let mut lengths = vec![0; wanted.len()];
                matrix.visit(0..samples, wanted.clone(), |_, j, _| lengths[j - wanted.start] += 1);
                let mut columns = Vec::from_iter(lengths.into_iter().map(|length| Column {
                    rows: Vec::with_capacity(length),
                    values: Vec::with_capacity(length),
                }));
                matrix.visit(0..samples, wanted.clone(), |i, j, value| {
                    columns[j - wanted.start]
                        .rows
                        .push(self.occupied.as_ref().map_or(i as u32, |o| o.places[i]));
                    columns[j - wanted.start].values.push(value * factors[j]);
                });
                for (j, column) in wanted.zip(columns).filter(|each| factors[each.0] != 0.0) {
                    self.copies[j] = Some(Box::new(column));
                }
            }
        }
    }

    fn copy_dense(&mut self, operator: &Operator<'_>, j: usize, stored: impl Fn(usize) -> f64) {
        let (rows, cols) = operator.data().stored.shape();
        if self.dense_entries > AMPLE.max(rows.saturating_mul(cols) / 4) {
            *self = Self::new(self.copies.len(), None);
        }
        let (means, factors) = (&operator.standardisation.means, &operator.standardisation.factors);
        let entry = |i: usize| (stored(i) - means[j]) * factors[j];
        let mut values = Vec::from_iter((0..rows).map(entry));
        if operator.data().is_covariance {
            values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
        }
        self.dense_entries += values.len();
        self.copies[j] = Some(Box::new(Column { rows: Vec::new(), values }));
    }
}
