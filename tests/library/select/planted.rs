//! Data with groups of variables that follow factors, and how well a result finds them.

use std::ops::RangeInclusive;

use amanpg::Matrix;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{StandardNormal, StudentT};
use rand_pcg::Pcg64;

/// Every variable has noise of variance 1. What has a range is drawn evenly from it.
#[derive(Clone)]
pub struct Design {
    /// Samples and variables.
    pub shape: (usize, usize),
    pub groups: RangeInclusive<usize>,
    pub sizes: RangeInclusive<usize>,
    /// The correlation within a group, between variables of full loading.
    pub correlations: RangeInclusive<f64>,
    /// The least share of a full loading that a member has. Signs are random.
    pub least_loading: f64,
    /// The correlation between the groups' factors.
    pub between: f64,
    /// The mean loading of all variables on a further factor.
    pub dominant: f64,
    /// Whether the noise is Student's t with 3 degrees of freedom.
    pub has_heavy_tails: bool,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            shape: (100, 2000),
            groups: 3..=6,
            sizes: 10..=50,
            correlations: 0.5..=0.5,
            least_loading: 1.0,
            between: 0.0,
            dominant: 0.0,
            has_heavy_tails: false,
        }
    }
}

pub struct Planted {
    pub data: Matrix,
    pub groups: Vec<Vec<usize>>,
    /// The groups, and the dominant factor if there is one.
    pub factors: usize,
}

impl Design {
    pub fn plant(&self, seed: u64) -> Planted {
        let (random, (samples, variables)) = (&mut Pcg64::seed_from_u64(seed), self.shape);
        let factor = |random: &mut Pcg64| -> Vec<f64> {
            random.sample_iter(StandardNormal).take(samples).collect()
        };
        let noise = |_, _| match self.has_heavy_tails {
            true => random.sample(StudentT::new(3.0).unwrap()) / 3f64.sqrt(),
            false => random.sample(StandardNormal),
        };
        let mut data = Matrix::from_fn(samples, variables, noise).unwrap();
        let mut add = |j: usize, loading: f64, factor: &[f64]| {
            data.col_mut(j).iter_mut().zip(factor).for_each(|(entry, z)| *entry += loading * z);
        };
        let (shared, dominant) = (factor(random), factor(random));
        let mut unused = Vec::from_iter(0..variables);
        unused.shuffle(random);

        let mut groups = Vec::new();
        for _ in 0..random.random_range(self.groups.clone()) {
            let members = unused.split_off(unused.len() - random.random_range(self.sizes.clone()));
            let (own, correlation) =
                (factor(random), random.random_range(self.correlations.clone()));
            for &j in &members {
                let full = (correlation / (1.0 - correlation)).sqrt()
                    * if random.random() { 1.0 } else { -1.0 };
                let loading = full * random.random_range(self.least_loading..=1.0);
                add(j, loading * (1.0 - self.between).sqrt(), &own);
                add(j, loading * self.between.sqrt(), &shared);
            }
            groups.push(members);
        }
        (0..variables)
            .for_each(|j| add(j, self.dominant * random.random_range(0.5..1.5), &dominant));
        Planted { data, factors: groups.len() + usize::from(self.dominant > 0.0), groups }
    }
}

impl Planted {
    /// The component with the best F1 score for a group, and that score.
    fn finder(group: &[usize], loadings: &Matrix) -> (usize, f64) {
        let score = |k: usize| {
            let chosen = loadings.col(k).iter().filter(|&&loading| loading != 0.0).count();
            let right = group.iter().filter(|&&j| loadings[(j, k)] != 0.0).count();
            (k, 2.0 * right as f64 / (chosen + group.len()) as f64)
        };
        (0..loadings.cols()).map(score).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    }

    /// The groups' mean F1 score.
    pub fn f1(&self, loadings: &Matrix) -> f64 {
        let scores = self.groups.iter().map(|group| Self::finder(group, loadings).1);
        scores.sum::<f64>() / self.groups.len() as f64
    }

    /// In the components that found the groups, the least frequency of a member and the greatest of
    /// any other variable. Without groups, the latter is over all components.
    pub fn margin(&self, loadings: &Matrix, frequencies: &Matrix) -> (f64, f64) {
        let pairs: Vec<(&[usize], usize)> = match self.groups.len() {
            0 => (0..loadings.cols()).map(|k| (&[][..], k)).collect(),
            _ => self
                .groups
                .iter()
                .map(|group| (&group[..], Self::finder(group, loadings).0))
                .collect(),
        };
        let (mut least, mut greatest) = (f64::NAN, f64::NAN);
        for (group, k) in pairs {
            for (j, &frequency) in frequencies.col(k).iter().enumerate() {
                if group.contains(&j) {
                    least = least.min(frequency);
                } else {
                    greatest = greatest.max(frequency);
                }
            }
        }
        (least, greatest)
    }
}
