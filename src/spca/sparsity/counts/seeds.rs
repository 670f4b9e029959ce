//! Variables to grow components from, drawn at random by their data and not by their place.

use super::passes::{Image, Passes, held};
use super::vector::{Sparse, ranked};

/// A fingerprint is rounded to this many steps per unit, far above the error in computing it.
const STEPS: f64 = (1 << 22) as f64;

pub(super) struct Seeds {
    /// For each of this process's variables, a number that no reordering of the data changes.
    fingerprints: Vec<u64>,
    /// How much of each the search has seen.
    visits: Vec<f64>,
}

impl Seeds {
    /// A variable's fingerprint is its norm, and its correlation with a sum of all variables.
    pub fn new(passes: &mut Passes<'_, '_, '_>) -> Self {
        let weights = passes.norms.iter().enumerate().filter(|each| *each.1 > 0.0);
        let sum = passes.components(vec![weights.map(|(i, norm)| (i, norm.sqrt())).collect()]);
        let scale = passes.covariance(&sum[0], &sum[0].image).max(1.0).sqrt();
        let norms = passes.norms[passes.own.clone()].to_vec();
        let gradient = passes.pass(&[sum[0].image.clone()]).col(0);
        let round = |value: f64| (value * STEPS).round() as i64 as u64;
        let fingerprint = |(covariance, norm): (&f64, &f64)| {
            mix(round(covariance / (scale * norm.sqrt()))) ^ round(norm.ln())
        };
        let fingerprints = gradient.iter().zip(&norms).map(fingerprint).collect();
        Self { fingerprints, visits: vec![0.0; norms.len()] }
    }

    /// The variable with most variance outside `basis`, which is the answer for one non-zero, and
    /// up to `count` more. Those with much left, and those seen least, are likelier.
    pub fn draw(
        &mut self,
        passes: &mut Passes<'_, '_, '_>,
        basis: &[Image],
        count: usize,
        salt: u64,
    ) -> Vec<usize> {
        let norms = passes.norms[passes.own.clone()].to_vec();
        let mut left = norms.clone();
        if !basis.is_empty() {
            for shares in passes.pass(basis).view().columns().take(basis.len()) {
                left.iter_mut().zip(shares).for_each(|(left, share)| *left -= share * share);
            }
        }
        let mut priorities = left.clone();
        for (i, (left, priority)) in left.iter_mut().zip(&mut priorities).enumerate() {
            let chance = f64::from((mix(self.fingerprints[i] ^ salt) >> 32) as u32) + 1.0;
            *left *= f64::from(*left > 1e-12 * norms[i]);
            *priority = *left * *left / (chance * (1.0 + self.visits[i]));
            // Among equals, as are all of unit norm at first, chance decides and not the place.
            *left *= 1.0 + 1e-2 / chance.sqrt();
        }
        let lists = passes.largest_of([&left[..], &priorities].into_iter(), &[1, count]);
        let mut seeds = Vec::from_iter(lists[0].iter().map(|entry| entry.0));
        for place in ranked(lists[1].iter().map(|entry| entry.1), count) {
            seeds.extend(Some(lists[1][place].0).filter(|seed| seeds.first() != Some(seed)));
        }
        for seed in seeds.iter().filter(|seed| passes.own.contains(seed)) {
            self.visits[seed - passes.own.start] += 16.0;
        }
        seeds
    }

    /// Notes that a seed among these variables would likely lead to a known component.
    pub fn visit(&mut self, passes: &Passes<'_, '_, '_>, loadings: &Sparse) {
        for (i, _) in &loadings[held(loadings, &passes.own)] {
            self.visits[i - passes.own.start] += 1.0;
        }
    }
}

/// The finaliser of SplitMix64, in which every bit changes every other.
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
