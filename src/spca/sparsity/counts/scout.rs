//! One component on its own: truncated power iteration (Yuan and Zhang, 2013) on the data without
//! the other components' scores. It ignores their loadings, which the ascent then respects.

use super::ascent::{boldness, list_length};
use super::passes::{BATCH, Component, Image, Passes};
use super::vector::{Sparse, add_multiple, dot, largest, normalised, plus};

/// A relative gain in variance that is not worth another step.
const SETTLED: f64 = 1e-4;

/// A component's scores, split into their coordinates in a basis and what is new.
#[derive(Clone)]
pub(super) struct Split {
    shares: Vec<f64>,
    whole: f64,
    pub new: f64,
}

impl Split {
    pub fn new(passes: &Passes<'_, '_, '_>, component: &Component, basis: &[Image]) -> Self {
        let shares = Vec::from_iter(basis.iter().map(|unit| passes.covariance(component, unit)));
        let whole = passes.covariance(component, &component.image);
        let new = whole - dot(&shares, &shares);
        Self { shares, whole, new: if new > 1e-12 * whole { new } else { 0.0 } }
    }
}

#[derive(Clone)]
pub(super) struct Scout {
    pub component: Component,
    pub split: Split,
    /// The latest gradient, on a short list.
    pub gradient: Sparse,
    pub has_settled: bool,
    is_bold: bool,
}

impl Scout {
    pub fn new(passes: &Passes<'_, '_, '_>, component: Component, basis: &[Image]) -> Self {
        let (split, gradient) = (Split::new(passes, &component, basis), component.loadings.clone());
        let is_bold = component.loadings.len() > 1;
        Self { component, split, gradient, has_settled: false, is_bold }
    }

    /// The covariance of what is new in the two scouts' scores.
    pub fn new_covariance(&self, passes: &Passes<'_, '_, '_>, other: &Self) -> f64 {
        let whole = passes.covariance(&self.component, &other.component.image);
        whole - dot(&self.split.shares, &other.split.shares)
    }

    /// Whether what is new in their scores has a correlation past `limit`.
    pub fn resembles(&self, passes: &Passes<'_, '_, '_>, other: &Self, limit: f64) -> bool {
        self.new_covariance(passes, other).abs() > limit * (self.split.new * other.split.new).sqrt()
    }

    fn new_image(&self, basis: &[Image]) -> Image {
        let mut image = self.component.image.clone();
        basis.iter().zip(&self.split.shares).for_each(|(q, s)| add_multiple(&mut image, -s, q));
        image
    }

    fn step(&self, norms: &[f64], count: usize) -> Sparse {
        let Split { whole, new, .. } = self.split;
        let bold = if self.is_bold { boldness(norms, &self.component, (new, whole)) } else { 0.0 };
        let direction = plus(&self.gradient, -bold, &self.component.loadings);
        normalised(largest(direction, count, norms.len()))
    }
}

/// Gives each scout that has not settled one pass over the data, and up to `steps` steps.
pub(super) fn advance(
    passes: &mut Passes<'_, '_, '_>,
    scouts: &mut [Scout],
    basis: &[Image],
    (count, steps): (usize, usize),
) {
    let mut moving = Vec::from_iter(scouts.iter_mut().filter(|scout| !scout.has_settled));
    for batch in moving.chunks_mut(BATCH) {
        let mut batch = Vec::from_iter(batch.iter_mut());
        for step in 0..steps {
            let images = Vec::from_iter(batch.iter().map(|scout| scout.new_image(basis)));
            let gradients = if step == 0 {
                passes.survey(&images, &vec![list_length(count); batch.len()], &Vec::new())
            } else {
                let mut lists =
                    Vec::from_iter(batch.iter_mut().map(|s| std::mem::take(&mut s.gradient)));
                passes.update(&images, &mut lists);
                lists
            };
            batch.iter_mut().zip(gradients).for_each(|(scout, gradient)| scout.gradient = gradient);
            let trials = batch.iter().map(|scout| scout.step(&passes.norms, count)).collect();
            let mut trials = passes.components(trials).into_iter();
            batch.retain_mut(|scout| {
                let Some(trial) = trials.next() else { return false };
                let split = Split::new(passes, &trial, basis);
                let gain = split.new / scout.split.new - 1.0;
                let was_bold = std::mem::replace(&mut scout.is_bold, gain > 1e-12);
                if gain > 1e-12 {
                    (scout.component, scout.split) = (trial, split);
                }
                let goes_on = gain > SETTLED || (was_bold && gain < -SETTLED);
                scout.has_settled = step == 0 && !goes_on;
                goes_on
            });
            if batch.is_empty() {
                break;
            }
        }
    }
}
