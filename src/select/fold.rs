//! One fold: components from the training samples alone, each tried with every count.

use super::groups::{chance_share, strongest};
use super::jobs::Job;
use super::residual::{Loadings, Residual};
use crate::error::{Error, Result};
use crate::kernels::Engine;
use crate::matrix::{Matrix, Memory};
use crate::spca::varimax;

/// The truncated power steps that fit a component to a count.
const STEPS: usize = 3;

/// The share of a component's largest loading from which a variable belongs to its core.
const CORE: f64 = 0.4;

/// One component in one fold.
pub(super) struct Trial {
    /// Its leading variables, by which it is known in other folds.
    pub core: Loadings,
    /// The share of its variance that a variable can seem to have in common with it by chance.
    pub chance_share: f64,
    /// One for each count.
    pub sums: Vec<Sums>,
}

/// Sums of squares over held-out samples, for a component with one count.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// What its scores add to the other components'.
    pub added: f64,
    /// What they would add if its variables were independent.
    pub by_chance: f64,
    /// That of its variables.
    pub variables: f64,
}

/// Tries each component beside all the others. Beside only those before it, it would gain from
/// taking in any later group that chance has correlated with its own.
pub(super) fn trials(
    residual: &mut Residual<'_>,
    components: usize,
    candidates: &[usize],
    job: &Job<'_>,
) -> Result<Vec<Trial>> {
    let cores = cores(residual, components, job)?;
    let trial = |(j, core): (usize, &Loadings)| {
        residual.restore()?;
        for other in cores[..j].iter().chain(&cores[j + 1..]) {
            residual.deflate(residual.scores(other))?;
        }
        let first = residual.map(&[residual.scores(core)], |_, all| all.to_vec())?.concat();
        let mut fits: Vec<_> = candidates.iter().map(|&count| truncated(&first, count)).collect();
        for _ in 1..STEPS {
            let scores: Vec<_> = fits.iter().map(|fit| residual.scores(fit)).collect();
            fits = residual.map(&scores, |k, all| truncated(all, candidates[k]))?;
        }
        let (ratio, norms) = (residual.held_out_ratio(), &residual.norms);
        let sums = |fit: &Loadings| Sums {
            added: residual.held_out(&residual.scores(fit)),
            by_chance: ratio * fit.iter().map(|&(j, x)| x * x * norms[j]).sum::<f64>(),
            variables: ratio * fit.iter().map(|&(j, _)| norms[j]).sum::<f64>(),
        };
        let sums = fits.iter().map(sums).collect();
        Ok(Trial { core: core.clone(), chance_share: chance_share(residual), sums })
    };
    cores.iter().enumerate().map(trial).collect()
}

/// The strongest groups, rotated apart: two correlated ones are first found as their sum and their
/// difference.
fn cores(residual: &mut Residual<'_>, components: usize, job: &Job<'_>) -> Result<Vec<Loadings>> {
    let (mut random, largest) = (job.random(), residual.norms.iter().copied().fold(0.0, f64::max));
    let weights = vec![largest.recip(); residual.norms.len()];
    let (mut members, mut directions) = (Vec::new(), Vec::new());
    for rank in 0..components {
        let group = strongest(residual, &weights, &mut random)?;
        let group = group.ok_or(Error::RankTooSmall { components, rank })?;
        let scores = residual.scores(&group.loadings);
        directions.extend(residual.map(&[&scores], |_, all| all.to_vec())?);
        members.extend(group.loadings.iter().map(|entry| entry.0));
        residual.deflate(scores)?;
    }
    members.sort_unstable();
    members.dedup();

    let mut basis = Matrix::from_fn(members.len(), components, |i, j| directions[j][members[i]])?;
    orthonormalise(&mut basis);
    let mut engine = Engine::new(&mut Memory::default(), job.execution, members.len(), components)?;
    varimax(&mut engine, basis.view_mut())?;
    let core = |column: &[f64]| {
        let least = CORE * column.iter().fold(0.0, |largest, loading| loading.abs().max(largest));
        let entries = members.iter().copied().zip(column.iter().copied());
        unit(entries.filter(|entry| entry.1.abs() > least).collect())
    };
    Ok(basis.view().columns().map(core).collect())
}

fn orthonormalise(columns: &mut Matrix) {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for j in 0..columns.cols() {
        let mut column = columns.col(j).to_vec();
        for earlier in (0..j).map(|k| columns.col(k)) {
            let share = dot(earlier, &column);
            column.iter_mut().zip(earlier).for_each(|(entry, unit)| *entry -= share * unit);
        }
        let length = dot(&column, &column).sqrt().max(f64::MIN_POSITIVE);
        columns.col_mut(j).iter_mut().zip(column).for_each(|(to, from)| *to = from / length);
    }
}

/// The unit vector with at most `count` non-zeros that is nearest to `direction`.
fn truncated(direction: &[f64], count: usize) -> Loadings {
    // Magnitudes are ordered as their bits are, which compare faster.
    let key = |entry: &f64| entry.abs().to_bits();
    let mut keys: Vec<_> = direction.iter().map(key).collect();
    let (_, &mut least, larger) = keys.select_nth_unstable(direction.len().saturating_sub(count));
    let mut ties = 1 + larger.iter().filter(|&&key| key == least).count();
    let is_kept = |(_, entry): &(usize, f64)| {
        let is_tie_kept = key(entry) == least && ties > 0;
        ties -= usize::from(is_tie_kept);
        *entry != 0.0 && (is_tie_kept || key(entry) > least)
    };
    unit(direction.iter().copied().enumerate().filter(is_kept).collect())
}

fn unit(mut loadings: Loadings) -> Loadings {
    let length = loadings.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
    loadings.iter_mut().for_each(|entry| entry.1 /= length.max(f64::MIN_POSITIVE));
    loadings
}
