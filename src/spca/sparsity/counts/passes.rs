//! All that the search asks of the data.
//!
//! The *image* of a vector x is its scores Ax, or AᵀAx if there is only a covariance matrix. From
//! it comes the gradient AᵀAx: on a short list of variables by reading their columns alone, or on
//! all by a pass over the data, which yields a new list. Every process gets the same images and
//! lists, so the search above need not know how the variables are shared.

use std::ops::Range;

use super::Goal;
use super::columns::Columns;
use super::effort::Effort;
use super::occupied::Occupied;
use super::vector::{Sparse, dot, largest, largest_in, plus};
use crate::error::Result;
use crate::kernels::{Operation, Stored};
use crate::matrix::{MatMut, Matrix, Memory};
use crate::solver::{Monitor, Observer, Status};
use crate::spca::start::Started;

/// Vectors per pass. By this width a product is bound by arithmetic, and more would save nothing.
pub(super) const BATCH: usize = 16;

pub(super) type Image = Vec<f64>;

#[derive(Clone)]
pub(super) struct Component {
    pub loadings: Sparse,
    pub image: Image,
}

pub(super) struct Passes<'s, 'a, 'o> {
    pub started: &'s mut Started<'a>,
    observer: &'s mut Observer<'o>,
    columns: Columns,
    images: Matrix,
    /// Room for a batch of vectors over this process's variables.
    gradients: Matrix,
    is_covariance: bool,
    /// The variables that this process holds.
    pub own: Range<usize>,
    /// ‖aᵢ‖² for the variables of all processes.
    pub norms: Vec<f64>,
    pub effort: Effort,
    pub iterations: usize,
    pub passes: usize,
    /// F at the best components so far, for the observer.
    pub objective: f64,
    /// Why no more iterations may be made.
    pub stopped: Option<Status>,
}

impl<'s, 'a, 'o> Passes<'s, 'a, 'o> {
    pub fn new(
        started: &'s mut Started<'a>,
        norms: Vec<f64>,
        goal: &Goal,
        observer: &'s mut Observer<'o>,
    ) -> Result<Self> {
        let (memory, width) = (&mut Memory::default(), started.components().max(BATCH));
        let original = started.original.as_ref().map(|operator| operator.data().stored);
        let (samples, size) = original.map(|stored| (stored.shape().0, stored.entries())).unzip();
        let (engine, variance) = started.parts();
        let (data, first) = (variance.operator.data(), engine.ranks.first_variable());
        let entries = engine.ranks.total(size.unwrap_or(data.stored.entries()) as f64);
        let effort = Effort::new(
            (samples.unwrap_or(data.stored.shape().0) as f64, entries),
            norms.len(),
            goal,
        );
        let occupied = Occupied::find(engine, data.stored, entries);
        let length = occupied.as_ref().map_or(data.stored.shape().0, Occupied::image_length);
        let is_covariance = data.is_covariance;
        let own = first..first + engine.variables();
        let room = variance
            .operator
            .set_width(memory, engine, width)
            .and_then(|()| Ok((memory.matrix(length, width)?, memory.matrix(own.len(), width)?)));
        let (images, gradients) = engine.ranks.agree(room)?;
        Ok(Self {
            started,
            observer,
            columns: Columns::new(own.len(), occupied),
            images,
            gradients,
            is_covariance,
            own,
            norms,
            effort,
            iterations: 0,
            passes: 0,
            objective: 0.0,
            stopped: None,
        })
    }

    /// Asks the observer and the iteration limit for one more iteration.
    pub fn may_iterate(&mut self, stationarity: f64) -> bool {
        if self.stopped.is_none() {
            let solver = &mut self.started.solver;
            // An offer that cannot win still tells when a checkpoint is due.
            solver.problem.offer(solver.x.x.view(), f64::INFINITY);
            solver.problem.gradients = self.passes;
            let mut monitor = Monitor::new(&solver.settings, self.observer);
            self.stopped =
                monitor.check(&mut solver.problem, self.iterations, self.objective, stationarity);
            self.iterations += usize::from(self.stopped.is_none());
        }
        self.stopped.is_none()
    }

    /// Makes these columns the solver's point.
    pub fn place(&mut self, columns: &[Sparse]) {
        spread(self.started.solver.x.x.view_mut(), columns, &self.own);
    }

    /// xᵀAᵀAy, given the image of y.
    pub fn covariance(&self, x: &Component, image: &[f64]) -> f64 {
        if self.is_covariance {
            x.loadings.iter().map(|&(i, loading)| loading * image[i]).sum()
        } else {
            dot(&x.image, image)
        }
    }

    /// These vectors with their images. There may be up to p of them, or [`BATCH`].
    pub fn components(&mut self, vectors: Vec<Sparse>) -> Vec<Component> {
        let (width, own) = (0..vectors.len(), self.own.clone());
        let by_pass = self.prefers_pass(&vectors);
        let (engine, variance) = self.started.parts();
        let operator = &mut variance.operator;
        let mut images = self.images.view_mut().col_range(width.clone());
        engine.begin(Operation::Objective);
        if by_pass {
            let mut x = self.gradients.view_mut().col_range(width.clone());
            spread(x.view_mut(), &vectors, &own);
            if self.is_covariance {
                let no_scores = MatMut::columns(&mut [], 0, width.end, 0);
                operator.covariance(engine, images, x.view(), no_scores, 1.0);
            } else {
                operator.forward(engine, images, x.view());
            }
        } else {
            let mut entries = 0;
            for (j, vector) in vectors.iter().enumerate() {
                let image = images.col_mut(j);
                image.fill(0.0);
                for &(i, loading) in &vector[held(vector, &own)] {
                    let column = self.columns.get(operator, i - own.start);
                    column.add_to(image, loading);
                    entries += column.entries() as u64;
                }
            }
            engine.accounts.charge(2 * entries, 8 * entries);
            engine.ranks.sum(images.view_mut());
            self.columns.centre(operator, images);
        }
        engine.begin(Operation::Other);
        let images = width.map(|j| self.images.col(j).to_vec());
        vectors
            .into_iter()
            .zip(images)
            .map(|(loadings, image)| Component { loadings, image })
            .collect()
    }

    /// Sets the values of each list to the gradient for its image.
    pub fn update(&mut self, images: &[Image], lists: &mut [Sparse]) {
        let (by_pass, own) = (self.prefers_pass(lists), self.own.clone());
        if self.is_covariance {
            for (image, list) in images.iter().zip(lists) {
                list.iter_mut().for_each(|(i, value)| *value = image[*i]);
            }
            return;
        }
        if by_pass {
            self.multiply(images);
        }
        let (engine, variance) = self.started.parts();
        engine.begin(Operation::Gradient);
        let (mut values, mut entries) = (Vec::new(), 0);
        for (j, (image, list)) in images.iter().zip(&*lists).enumerate() {
            let first = values.len();
            values.resize(first + list.len(), 0.0);
            for place in held(list, &own) {
                let i = list[place].0 - own.start;
                values[first + place] = if by_pass {
                    self.gradients[(i, j)]
                } else {
                    let column = self.columns.get(&variance.operator, i);
                    entries += column.entries() as u64;
                    column.dot(image)
                };
            }
        }
        engine.accounts.charge(2 * entries, 8 * entries);
        engine.begin(Operation::Other);
        let length = values.len();
        engine.ranks.sum(MatMut::columns(&mut values, length, 1, length));
        lists.iter_mut().flatten().zip(values).for_each(|(entry, value)| entry.1 = value);
    }

    /// The gradient for each image, over this process's variables.
    pub fn pass(&mut self, images: &[Image]) -> &Matrix {
        self.effort.count_pass(images.len());
        self.multiply(images);
        &self.gradients
    }

    fn prefers_pass(&mut self, lists: &[Sparse]) -> bool {
        let is_cheaper = self.effort.count_lists(lists) && self.columns.occupied.is_none();
        // Of data that is given as products, each column costs one.
        is_cheaper || matches!(self.started.parts().1.operator.data().stored, Stored::Implicit(_))
    }

    fn multiply(&mut self, images: &[Image]) {
        let (width, (engine, variance)) = (0..images.len(), self.started.parts());
        let mut out = self.gradients.view_mut().col_range(width.clone());
        let copy = |to: &mut MatMut<'_>| {
            images.iter().enumerate().for_each(|(j, image)| to.col_mut(j).copy_from_slice(image));
        };
        engine.begin(Operation::Gradient);
        if self.is_covariance {
            copy(&mut out);
        } else if self.columns.occupied.is_some() {
            out.fill(0.0);
            for i in (0..self.own.len()).filter(|i| self.norms[self.own.start + i] > 0.0) {
                let column = self.columns.get(&variance.operator, i);
                images.iter().enumerate().for_each(|(j, image)| out[(i, j)] = column.dot(image));
                let entries = (column.entries() * images.len()) as u64;
                engine.accounts.charge(2 * entries, 8 * entries);
            }
        } else {
            copy(&mut self.images.view_mut());
            variance.operator.backward(engine, out, self.images.view().col_range(width), 1.0);
        }
        engine.begin(Operation::Other);
        self.passes += 1;
    }

    /// The gradient for each image, on the `required` variables and the `lengths` largest others.
    pub fn survey(
        &mut self,
        images: &[Image],
        lengths: &[usize],
        required: &Sparse,
    ) -> Vec<Sparse> {
        self.pass(images);
        let (required, first) = (&required[held(required, &self.own)], self.own.start);
        let mut take = |j: usize, i: usize| std::mem::take(&mut self.gradients[(i - first, j)]);
        let taken = Vec::from_iter(
            (0..images.len()).map(|j| required.iter().map(|&(i, _)| (i, take(j, i))).collect()),
        );
        let (taken, rest) = (self.share(taken), self.shortlists(lengths));
        taken.iter().zip(&rest).map(|(taken, rest)| plus(taken, 1.0, rest)).collect()
    }

    /// The largest entries of vectors that each process has its own rows of.
    pub fn largest_of<'v>(
        &mut self,
        vectors: impl Iterator<Item = &'v [f64]>,
        lengths: &[usize],
    ) -> Vec<Sparse> {
        vectors.enumerate().for_each(|(j, own)| self.gradients.col_mut(j).copy_from_slice(own));
        self.shortlists(lengths)
    }

    fn shortlists(&mut self, lengths: &[usize]) -> Vec<Sparse> {
        let bound = self.norms.len();
        let own =
            Vec::from_iter(lengths.iter().enumerate().map(|(j, &length)| {
                largest_in(self.gradients.col(j), self.own.start, length, bound)
            }));
        let cut = |(list, &length): (Sparse, &usize)| largest(list, length, bound);
        self.share(own).into_iter().zip(lengths).map(cut).collect()
    }

    /// Joins each of this process's lists to the same list of the others.
    fn share(&mut self, mut lists: Vec<Sparse>) -> Vec<Sparse> {
        let ranks = &mut self.started.parts().0.ranks;
        if ranks.is_distributed() {
            let mut own = Vec::new();
            for (j, list) in lists.iter_mut().enumerate() {
                own.extend(list.drain(..).flat_map(|(i, value)| [j as f64, i as f64, value]));
            }
            for &[j, i, value] in ranks.gather(own).as_chunks().0 {
                lists[j as usize].push((i as usize, value));
            }
        }
        lists
    }
}

/// Writes these variables' rows of the vectors to `dense`.
fn spread(mut dense: MatMut<'_>, vectors: &[Sparse], variables: &Range<usize>) {
    dense.fill(0.0);
    for (j, vector) in vectors.iter().enumerate() {
        let entries = vector[held(vector, variables)].iter();
        entries.for_each(|&(i, value)| dense[(i - variables.start, j)] = value);
    }
}

/// The places of a vector's entries that lie among these variables.
pub(super) fn held(vector: &Sparse, variables: &Range<usize>) -> Range<usize> {
    let place = |variable| vector.partition_point(|entry| entry.0 < variable);
    place(variables.start)..place(variables.end)
}
