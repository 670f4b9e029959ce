//! All components together: ascent on their total adjusted variance V.
//!
//! Unlike a power step, V's gradient tells a component what it takes away from those after it.
//! Each column in turn steps along it, staying orthogonal to the rest, and a step that lowers V is
//! retried with more caution. One pass over the data lists the variables for several steps.

use super::Goal;
use super::forecast::forecast;
use super::passes::{Component, Passes};
use super::set::Set;
use super::truncation::{Overlap, Truncation};
use super::vector::{Sparse, largest, plus, squared_norm};
use crate::error::Result;
use crate::solver::Status;

/// A relative change in V that rounding could explain.
const NOISE: f64 = 1e-14;

/// Past the first of these dampings the forecast is to blame, and past the second rounding.
const FORECAST_DAMPING: f64 = 3.0;
const MOST_DAMPING: f64 = 1e6;

/// The steps between two passes, at first and once the supports have had time to settle.
const FIRST_STEPS: usize = 4;
const MOST_STEPS: usize = 32;

/// A bold step that fails is halved, down to this share.
const LEAST_DARING: f64 = 0.25;

/// Stands in for the mean square step until one is taken.
pub(super) const UNMEASURED: f64 = 1.0;

/// A mean square step that is all rounding.
const STILL: f64 = 1e-29;

/// The square step of a component, and the passes, at which an ascent is fit to be compared.
const ROUGH_STEP: f64 = 2e-6;
const ROUGH_PASSES: usize = 12;

/// Feasible components, and how their ascent ended.
pub(super) struct Summit {
    pub set: Set,
    /// The mean square, over the non-zeros, of the last step without its damping.
    pub stationarity: f64,
    pub status: Status,
}

#[derive(Clone, Copy)]
pub(super) enum Until {
    OnePass,
    /// Its total can be compared, or will not come to this.
    Compared {
        bar: f64,
    },
    Converged {
        tolerance: f64,
    },
}

/// The variables that a component of `count` may choose among between two passes.
pub(super) fn list_length(count: usize) -> usize {
    2 * count + 16
}

/// What to take off the diagonal of AᵀA for a bold step of this component.
///
/// A variable's gradient includes its own variance times its loading, so a plain step favours
/// those that are in, and stops where an exchange would still gain. Without that term, gradients
/// rank the variables by what it costs to leave them out.
pub(super) fn boldness(norms: &[f64], component: &Component, (new, whole): (f64, f64)) -> f64 {
    let own: f64 =
        component.loadings.iter().map(|&(i, loading)| norms[i] * loading * loading).sum();
    new * (own / whole).min(1.0 / 3.0)
}

pub(super) fn ascend(
    passes: &mut Passes<'_, '_, '_>,
    truncation: &mut Truncation,
    (set, goal): (Set, &Goal),
    until: Until,
) -> Result<Summit> {
    let nonzeros = set.components.iter().map(|each| each.loadings.len()).sum::<usize>() as f64;
    let rough = ROUGH_STEP * goal.counts.len() as f64 / nonzeros;
    let (tolerance, bar, most_passes) = match until {
        Until::Converged { tolerance } => (tolerance, 0.0, usize::MAX),
        Until::Compared { bar } => (rough, bar, ROUGH_PASSES),
        Until::OnePass => (rough, 0.0, 1),
    };
    let summit = Summit { set, stationarity: UNMEASURED, status: Status::MaxIterations };
    let mut ascent = Ascent { passes, truncation, goal, summit, damping: 0.0, forecasts: true };
    for pass in 0..most_passes {
        if pass > 0 {
            ascent.sort(true)?;
        }
        let before = ascent.summit.set.total();
        if !ascent.passes.may_iterate(ascent.summit.stationarity) {
            break;
        }
        if let Some(status) = ascent.climb(MOST_STEPS.min(FIRST_STEPS + 2 * pass), tolerance)? {
            ascent.summit.status = status;
            break;
        }
        let total = ascent.summit.set.total();
        if total + (total - before) < bar {
            break;
        }
    }
    ascent.sort(false)?;
    Ok(ascent.summit)
}

struct Ascent<'r, 's, 'a, 'o> {
    passes: &'r mut Passes<'s, 'a, 'o>,
    truncation: &'r mut Truncation,
    goal: &'r Goal,
    summit: Summit,
    damping: f64,
    forecasts: bool,
}

impl Ascent<'_, '_, '_, '_> {
    /// Puts the components in the order that the result will have, if they may change places.
    fn sort(&mut self, only_to_gain: bool) -> Result<()> {
        let set = &mut self.summit.set;
        if !self.goal.keeps_order
            && let Some(sorted) = set.sorted(self.passes)?
            && (!only_to_gain || sorted.total() >= set.total())
        {
            *set = sorted;
        }
        Ok(())
    }

    /// One pass and up to `steps` steps. Returns a status if none was left to take.
    fn climb(&mut self, steps: usize, tolerance: f64) -> Result<Option<Status>> {
        let (set, counts) = (&self.summit.set, &self.goal.counts);
        let spare = Vec::from_iter(counts.iter().map(|&count| list_length(count) - count));
        let mut gradients = self.passes.survey(&set.gradient_images(), &spare, &set.used());
        let (mut taken, mut daring) = (0, 1.0);
        loop {
            let (trial, is_plain) = self.step(&gradients, daring);
            let (total, components) = (self.summit.set.total(), &self.summit.set.components);
            let changes =
                trial.iter().zip(components).map(|(new, old)| plus(new, -1.0, &old.loadings));
            let squared_step: f64 = changes.map(|change| squared_norm(&change)).sum();
            let nonzeros: usize = trial.iter().map(Vec::len).sum();
            let stationarity = squared_step * (1.0 + self.damping).powi(2) / nonzeros as f64;
            if stationarity < tolerance.max(STILL) || self.damping > MOST_DAMPING {
                if std::mem::take(&mut daring) > 0.0 {
                    continue;
                }
                self.summit.stationarity = stationarity;
                let status =
                    if stationarity < tolerance { Status::Converged } else { Status::Stalled };
                return Ok((taken == 0).then_some(status));
            }

            let trial = self.passes.components(trial);
            let reached = Set::new(self.passes, trial)?;
            // Only a plain step is sure to lead somewhere. Others could swap copies for ever.
            if reached.total() > total * if is_plain { 1.0 - NOISE } else { 1.0 + NOISE } {
                (self.summit.set, self.summit.stationarity) = (reached, stationarity);
                (self.damping, taken) = (0.8 * self.damping, taken + 1);
                if taken == steps {
                    return Ok(None);
                }
                self.shorten(&mut gradients);
                self.passes.update(&self.summit.set.gradient_images(), &mut gradients);
            } else if daring > 0.0 {
                daring = if daring > LEAST_DARING { 0.5 * daring } else { 0.0 };
            } else if !is_plain && self.damping > FORECAST_DAMPING {
                (self.forecasts, self.damping) = (false, 0.0);
            } else {
                self.damping = 2.0 * self.damping + 0.25;
            }
        }
    }

    /// The columns after a step of each, and whether that was neither bold nor forecast.
    fn step(&mut self, gradients: &[Sparse], daring: f64) -> (Vec<Sparse>, bool) {
        let set = &self.summit.set;
        let mut columns = set.loadings();
        let directions = Vec::from_iter(set.components.iter().enumerate().map(|(j, component)| {
            let variances = (set.variances[j], set.covariance[(j, j)]);
            let bold = daring * boldness(&self.passes.norms, component, variances);
            plus(&gradients[j], self.damping * variances.1 - bold, &component.loadings)
        }));
        let mut moved = |columns: &[Sparse], j: usize| {
            let others = columns[..j].iter().chain(&columns[j + 1..]);
            let limits = (self.goal.counts[j], Overlap::Free);
            self.truncation.apply(&directions[j], Some(&columns[j]), others, limits)
        };
        if self.forecasts
            && let Some(mut ahead) = forecast(&columns, &directions)
        {
            // Only once all have moved are they orthogonal again.
            if (0..ahead.len()).all(|j| moved(&ahead, j).map(|column| ahead[j] = column).is_some())
            {
                return (ahead, false);
            }
        }
        for j in 0..columns.len() {
            if let Some(column) = moved(&columns, j) {
                columns[j] = column;
            }
        }
        (columns, daring == 0.0)
    }

    /// Cuts each list to its component's variables and those that may soon join them.
    fn shorten(&self, lists: &mut [Sparse]) {
        let components = self.summit.set.components.iter().zip(&self.goal.counts);
        for (list, (component, &count)) in lists.iter_mut().zip(components) {
            if list.len() > list_length(count) + count {
                let best =
                    largest(std::mem::take(list), list_length(count), self.passes.norms.len());
                *list = plus(&best, 0.0, &component.loadings);
            }
        }
    }
}
