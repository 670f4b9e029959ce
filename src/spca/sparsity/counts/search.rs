//! Which starts are ascended from, in what order, and for how long.

use super::Goal;
use super::ascent::{Summit, Until, ascend};
use super::passes::Passes;
use super::set::Set;
use super::starts::{Renewal, Starts};
use crate::error::Result;
use crate::matrix::Matrix;
use crate::spca::start::varimax;

/// The starts that owe nothing to each other, and that the default search always makes.
const INDEPENDENT: usize = 3;

/// The default search ends after this many starts per component without a gain.
const PATIENCE: usize = 40;

/// Agreement says little before this many starts per component, since the first vary the best least.
const TRIED: usize = 4;

/// After this many starts per component without a gain, a walk begins elsewhere.
const ROUND: usize = 6;

/// Where the caller sets the number of starts, the seeds of a tournament for each of them.
const SEEDS_PER_START: usize = 8;

/// Shares of the best total. A summit this near is the same as far as a rough ascent can tell, is
/// worth exchanging variables in, or is one to go on from.
const SAME: f64 = 2e-5;
const CLOSE: f64 = 6e-4;
const NEAR: f64 = 1.5e-3;

/// A relative gain that rounding cannot have decided.
const GAIN: f64 = 1e-7;

/// The best summit, and the total that each start reached.
pub(super) struct Found {
    pub best: Summit,
    totals: Vec<f64>,
}

impl Found {
    pub fn starts(&self) -> usize {
        self.totals.len()
    }

    pub fn starts_at_best(&self) -> usize {
        let best = self.totals.iter().copied().fold(0.0, f64::max);
        self.totals.iter().filter(|&&total| total >= (1.0 - SAME) * best).count()
    }

    fn starts_since_best(&self) -> usize {
        let bar = (1.0 - SAME) * self.best.set.total();
        self.totals.iter().skip_while(|&&total| total < bar).count()
    }

    /// Whether the default search is over. The more starts agree, the sooner it is.
    fn is_enough(&self, passes: &mut Passes<'_, '_, '_>, goal: &Goal) -> bool {
        let (best, starts, p) =
            (self.best.set.total(), self.starts(), self.best.set.variances.len());
        let bound = passes.started.pca_variance.iter().sum::<f64>() / passes.started.parts().1.unit;
        let agreement = self.starts_at_best().saturating_sub(p) as f64 / starts as f64;
        let is_in_doubt = agreement == 0.0 || starts < INDEPENDENT + TRIED * p;
        best > (1.0 - 1e-9) * bound
            || passes.iterations > passes.started.solver.settings.max_iterations / 2
            || (starts >= INDEPENDENT
                && passes.effort.has_spent(1.0 - 0.5 * agreement, is_in_doubt))
            || self.starts_since_best() > PATIENCE * p * goal.difficulty()
    }
}

pub(super) fn search(passes: &mut Passes<'_, '_, '_>, goal: &Goal) -> Result<Found> {
    let (asked, p) = (passes.started.options.count, goal.counts.len());
    let converged = Until::Converged { tolerance: passes.started.solver.settings.tolerance };
    let seeds = asked.map_or(usize::MAX, |count| count.saturating_mul(SEEDS_PER_START));
    let afresh = |places| Renewal { places, seeds, likeness: None, chance: 0.0, pushes_in: false };

    let mut search = Search { starts: Starts::new(passes, goal), goal, refined: Vec::new() };
    let (first, mut second) = search.dense_starts()?;
    search.offer(&first);
    if asked == Some(1) {
        let best = search.ascend(first, converged)?;
        return Ok(Found { totals: vec![best.set.total()], best });
    }
    let best = search.ascend(first, Until::Compared { bar: 0.0 })?;
    let mut walk = Walk { base: best.set.clone(), peak: best.set.total(), stale: 0 };
    let mut found = Found { totals: vec![walk.peak], best };
    search.offer(&walk.base);

    while search.starts.passes.stopped.is_none()
        && asked.map_or_else(
            || !found.is_enough(search.starts.passes, goal),
            |count| found.starts() < count,
        )
    {
        if walk.stale > ROUND * p && found.starts() >= INDEPENDENT + p {
            (walk.peak, walk.stale) = (0.0, 0);
        }
        let (starts, best) = (&mut search.starts, &found.best.set);
        let start = match found.starts() {
            1 => starts.renewed(best, &afresh(Vec::from_iter(0..p)))?,
            2 if second.is_some() => second.take(),
            k if k < INDEPENDENT + p => {
                starts.renewed(best, &afresh(vec![(INDEPENDENT + p - 1 - k) % p]))?
            }
            _ if walk.peak == 0.0 => starts.scattered(&walk.base)?,
            k if goal.is_crowded && k > ROUND * p && k % 3 == 0 => starts.shaken(&walk.base)?,
            _ => starts.varied(&walk.base)?,
        };
        let Some(start) = start else {
            // A start that left some component no room still counts.
            found.totals.extend(starts.passes.stopped.is_none().then_some(0.0));
            continue;
        };
        let (best, bar) = (best.total(), (1.0 - NEAR) * walk.peak);
        let mut summit = search.ascend(start, Until::Compared { bar })?;
        if summit.set.total() > (1.0 - CLOSE) * best {
            summit = search.refine(summit)?;
        }
        let total = summit.set.total();
        found.totals.push(total);
        search.starts.remember(&summit.set);
        walk.note(&summit.set);
        if total > (1.0 + GAIN) * best {
            search.offer(&summit.set);
            found.best = summit;
        }
    }
    let mut best = search.refine(found.best)?;
    if search.starts.passes.stopped.is_none() {
        best = search.ascend(best.set, converged)?;
    }
    Ok(Found { best, ..found })
}

/// A walk among summits that are nearly as high as its highest.
struct Walk {
    /// The one that the next start is a variation of.
    base: Set,
    peak: f64,
    /// The summits since the peak last rose.
    stale: usize,
}

impl Walk {
    fn note(&mut self, summit: &Set) {
        let total = summit.total();
        self.stale = if total > (1.0 + 10.0 * SAME) * self.peak { 0 } else { self.stale + 1 };
        self.peak = self.peak.max(total);
        if total > (1.0 - NEAR) * self.peak {
            self.base = summit.clone();
        }
    }
}

struct Search<'r, 's, 'a, 'o> {
    starts: Starts<'r, 's, 'a, 'o>,
    goal: &'r Goal,
    /// The totals of the summits in which no exchange helps.
    refined: Vec<f64>,
}

impl Search<'_, '_, '_, '_> {
    /// The truncations of the solver's start and of its varimax rotation. The caller's choice comes
    /// alone, and otherwise the better comes first.
    fn dense_starts(&mut self) -> Result<(Set, Option<Set>)> {
        let started = &mut *self.starts.passes.started;
        let loadings = Matrix::from_view(started.solver.x.x.view());
        let mut loadings = started.parts().0.ranks.agree(loadings)?;
        let is_chosen = started.options.loadings.is_some() || started.options.first.is_some();
        let given = self.starts.truncated(&loadings)?;
        if is_chosen || loadings.cols() == 1 {
            return Ok((given, None));
        }
        varimax(self.starts.passes.started.parts().0, loadings.view_mut())?;
        let rotated = self.starts.truncated(&loadings)?;
        let is_better = rotated.total() > (1.0 + SAME) * given.total();
        Ok(if is_better { (rotated, Some(given)) } else { (given, Some(rotated)) })
    }

    fn ascend(&mut self, start: Set, until: Until) -> Result<Summit> {
        ascend(self.starts.passes, &mut self.starts.truncation, (start, self.goal), until)
    }

    /// Exchanges variables for as long as that leads higher.
    fn refine(&mut self, mut summit: Summit) -> Result<Summit> {
        loop {
            let total = summit.set.total();
            let is_known =
                self.refined.iter().any(|known| (known - total).abs() < 0.1 * SAME * total);
            if is_known || !self.starts.passes.may_iterate(summit.stationarity) {
                return Ok(summit);
            }
            let start = self.starts.exchanged(&summit.set)?;
            match start.map(|start| self.ascend(start, Until::OnePass)).transpose()? {
                Some(rival) if rival.set.total() > (1.0 + 0.1 * SAME) * total => summit = rival,
                _ => self.refined.push(total),
            }
        }
    }

    /// Shows the best components so far to the observer and to checkpoints.
    fn offer(&mut self, set: &Set) {
        let passes = &mut *self.starts.passes;
        passes.objective = set.objective();
        passes.place(&set.loadings());
        let solver = &mut passes.started.solver;
        solver.problem.offer(solver.x.x.view(), -set.total());
    }
}
