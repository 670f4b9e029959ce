//! The samples that have entries, in data so sparse that many have none.
//!
//! All empty samples have the same score, so one entry of an image stands for them: that score
//! times the root of their number. Inner products are kept, and cost follows the stored entries.

use crate::kernels::{Engine, Stored};
use crate::matrix::MatMut;

pub(super) struct Occupied {
    /// Each sample's entry of an image.
    pub places: Vec<u32>,
    count: usize,
}

impl Occupied {
    /// None unless there are under two `entries` per sample, over all processes.
    pub fn find(engine: &mut Engine, stored: Stored<'_>, entries: f64) -> Option<Self> {
        let (samples, variables) = stored.shape();
        let Stored::Sparse(matrix) = stored else { return None };
        if entries >= 2.0 * samples as f64 {
            return None;
        }
        let mut marks = vec![0.0; samples];
        matrix.visit(0..samples, 0..variables, |i, _, _| marks[i] = 1.0);
        engine.ranks.sum(MatMut::columns(&mut marks, samples, 1, samples));
        let (mut places, mut count) = (Vec::with_capacity(samples), 0);
        for mark in marks {
            places.push(count as u32);
            count += usize::from(mark > 0.0);
        }
        Some(Self { places, count })
    }

    pub fn image_length(&self) -> usize {
        self.count + 1
    }

    /// Centres scores in which the empty samples have 0.
    pub fn centre(&self, image: &mut [f64]) {
        let mean = image.iter().sum::<f64>() / self.places.len() as f64;
        image.iter_mut().for_each(|score| *score -= mean);
        image[self.count] *= ((self.places.len() - self.count) as f64).sqrt();
    }
}
