//! The strongest group of variables that move together, whatever its size.
//!
//! Over unit scores u, it maximises the *excess* Σ wⱼ max(0, (aⱼᵀu)² − τ²‖aⱼ‖²): the variance that u
//! explains beyond a correlation τ that few variables reach by chance. That is convex in u, so a
//! power step on the variables past τ raises it (Journée, Nesterov, Richtárik and Sepulchre, 2010).

use rand::Rng;
use rand::seq::SliceRandom;

use super::residual::{Loadings, Residual};
use crate::error::Result;

/// The multiply-adds that one search may spend on trying single variables as scores.
const EFFORT: usize = 1_000_000_000;

/// Variables tried at a time, and the fewest in all.
const SEEDS: usize = 64;

/// How many members of a better group the variables tried are expected to include.
const HITS: f64 = 5.0;

/// The starts that go on in each round, and their most steps.
const ROUNDS: [(usize, usize); 2] = [(16, 3), (2, 30)];

/// Plain power steps that lead to a group too wide and weak for one variable to show.
const WIDE_STEPS: usize = 5;

/// A relative rise in the excess that is not worth another step.
const SETTLED: f64 = 1e-3;

pub(super) struct Group {
    pub loadings: Loadings,
    pub excess: f64,
}

/// The excess, for one residual.
struct Criterion<'w> {
    weights: &'w [f64],
    /// τ²‖aⱼ‖², or infinity where nothing is left of aⱼ.
    bars: Vec<f64>,
}

/// τ²: the share of their variance that given scores explain in a handful of independent variables.
pub(super) fn chance_share(residual: &Residual<'_>) -> f64 {
    let varying = residual.norms.iter().filter(|&&norm| norm > 0.0).count();
    let deviance = (2.0 * (varying as f64 / 20.0).ln()).max(4.0);
    1.0 - (-deviance / residual.freedom().max(1.0)).exp()
}

/// The best group found with these weights wⱼ, or none if nothing is left of the data.
pub(super) fn strongest(
    residual: &mut Residual<'_>,
    weights: &[f64],
    random: &mut impl Rng,
) -> Result<Option<Group>> {
    let mut seeds: Vec<_> = (0..weights.len()).filter(|&j| residual.norms[j] > 0.0).collect();
    if seeds.is_empty() {
        return Ok(None);
    }
    let cut = chance_share(residual);
    let bar = |&norm: &f64| if norm > 0.0 { cut * norm } else { f64::INFINITY };
    let criterion = Criterion { weights, bars: residual.norms.iter().map(bar).collect() };

    let mut wide: Loadings =
        seeds.iter().map(|&j| (j, weights[j].sqrt() * random.random_range(-1.0..1.0))).collect();
    for _ in 0..WIDE_STEPS {
        residual.map(&[residual.scores(&wide)], |_, covariances| {
            wide.iter_mut().for_each(|(j, loading)| *loading = weights[*j] * covariances[*j]);
        })?;
    }
    let mut groups = vec![Group { loadings: wide, excess: 0.0 }];
    criterion.climb(residual, &mut groups, ROUNDS[0].1)?;

    // A group that beats the best so far has at least best / heaviest members, so the better that
    // is, the fewer variables need be tried to meet one of them.
    let heaviest = seeds.iter().map(|&j| weights[j] * residual.norms[j]).fold(0.0, f64::max);
    let (all, mut best) = (seeds.len() as f64, groups[0].excess);
    let affordable = EFFORT / (residual.entries() + 16 * weights.len());
    let mut singles = Vec::new();
    for batch in seeds.partial_shuffle(random, affordable.max(SEEDS)).0.chunks(SEEDS) {
        let scores: Vec<_> = batch.iter().map(|&j| residual.scores(&[(j, 1.0)])).collect();
        singles.extend(residual.map(&scores, |k, covariances| {
            let excess = criterion.excess(covariances);
            best = best.max(excess);
            Group { loadings: vec![(batch[k], 1.0)], excess }
        })?);
        if singles.len() as f64 * best >= HITS * all * heaviest {
            break;
        }
    }
    keep_best(&mut singles, ROUNDS[0].0 - 1);
    groups.append(&mut singles);
    for (count, steps) in ROUNDS {
        keep_best(&mut groups, count);
        criterion.climb(residual, &mut groups, steps)?;
    }
    keep_best(&mut groups, 1);
    Ok(groups.pop())
}

fn keep_best(groups: &mut Vec<Group>, count: usize) {
    groups.sort_by(|a, b| b.excess.total_cmp(&a.excess));
    groups.truncate(count);
}

impl Criterion<'_> {
    fn excess(&self, covariances: &[f64]) -> f64 {
        let mut sum = 0.0;
        for ((covariance, bar), weight) in covariances.iter().zip(&self.bars).zip(self.weights) {
            if covariance * covariance > *bar {
                sum += weight * (covariance * covariance - bar);
            }
        }
        sum
    }

    /// Takes up to `steps` power steps from each group.
    fn climb(&self, residual: &mut Residual<'_>, groups: &mut [Group], steps: usize) -> Result<()> {
        for step in 0..steps {
            let scores: Vec<_> =
                groups.iter().map(|group| residual.scores(&group.loadings)).collect();
            let rose = residual.map(&scores, |k, covariances| {
                let members = covariances.iter().enumerate().filter(|&(j, c)| c * c > self.bars[j]);
                let loadings = members.map(|(j, c)| (j, self.weights[j] * c)).collect();
                let (before, excess) = (groups[k].excess, self.excess(covariances));
                groups[k] = Group { loadings, excess };
                excess > (1.0 + SETTLED) * before
            })?;
            if step > 0 && !rose.contains(&true) {
                break;
            }
        }
        Ok(())
    }
}
