//! The λ that gives a share of zeros.
//!
//! Rough solves close in on it, each from the last, and full ones finish. Only a solve that went
//! too far is never a start: a component that has collapsed would stay so at any λ.

use super::bracket::{Bracket, Sample};
use super::contest::{self, Standing};
use super::forecast::Forecast;
use super::reseat::reseat;
use super::tally::{Tally, is_cut_short};
use super::{Solved, count_zeros};
use crate::error::Result;
use crate::matrix::Memory;
use crate::objective::Point;
use crate::solver::{Observer, Report};
use crate::spca::start::Started;

/// How near the share of zeros must come.
const WITHIN: f64 = 0.01;

/// By this tolerance the share of zeros has nearly settled.
const ROUGH_TOLERANCE: f64 = 1e-7;

/// A solve that overshoots the share by more than this is no start for the next.
const TOO_FAR: f64 = 0.03;

/// A bound on the solves of each stage, which only sparsity that is far from monotone reaches.
const MAX_SOLVES: usize = 40;

/// How accurately one stage of the search works.
struct Stage {
    /// The least tolerance.
    tolerance: f64,
    /// How near the share of zeros must come.
    within: f64,
    /// The relative width of a bracket that is taken to hold a jump.
    resolution: f64,
}

struct Search<'s, 'a, 'o> {
    tally: Tally<'s, 'a, 'o>,
    share: f64,
    bracket: Bracket,
    /// The start, or the last solution that had too few zeros.
    anchor: Point,
    /// The solution of this stage that came nearest.
    nearest: Point,
}

pub(super) fn solve(
    started: &mut Started<'_>,
    share: f64,
    observer: &mut Observer<'_>,
) -> Result<Solved> {
    let (p, constants) = (started.components(), started.description.constant_variables);
    let variables = started.solver.problem.engine.ranks.total_variables();
    let floor = constants as f64 / variables as f64;
    // A share that the constant variables alone would fill is taken over the others.
    let is_of_varying = share > 0.0 && share <= floor;
    let (base, span) = if is_of_varying { (floor, 1.0 - floor) } else { (0.0, 1.0) };
    let (wanted, within) = (base + span * share, span * WITHIN);
    // Few loadings give coarse shares, and each component keeps a variable.
    let half_step = 0.5 / (variables * p) as f64 + f64::EPSILON;
    let reachable = wanted.min(1.0 - 1.0 / variables as f64).max(floor);

    let mut tally = Tally::new(started, observer);
    // Groups give one share over a wide range of λ. Aiming a little low finds its near end.
    let aim = (reachable > floor).then_some(reachable - 0.4 * within.min(reachable - floor));
    let (guess, ceiling) = first_guess(&mut tally, aim)?;
    let (solver, memory) = (&mut tally.started.solver, &mut Memory::default());
    let (mut anchor, nearest) =
        (solver.problem.new_point(memory)?, solver.problem.new_point(memory)?);
    anchor.copy_from(&mut solver.problem.engine, &solver.x);
    let bracket = Bracket::new(reachable, floor, ceiling);
    let mut search = Search { tally, share: reachable, bracket, anchor, nearest };

    let rough =
        Stage { tolerance: ROUGH_TOLERANCE, within: half_step.max(0.5 * within), resolution: 0.02 };
    let full = Stage {
        tolerance: 0.0,
        within: half_step.max(within - (wanted - reachable).abs()),
        resolution: 0.004,
    };
    let (mut sample, mut report) = search.close_in(guess, &rough)?;
    if !is_cut_short(report.status) {
        reseat(search.tally.started, &vec![sample.lambda; p])?;
        (sample, report) = search.close_in(sample.lambda, &full)?;
    }

    // A lower F is of no use with quite another share of zeros, or with the same by a collapse.
    let collapsed = |counts: &[usize]| counts.iter().filter(|&&count| count <= 1).count();
    let most_collapsed = collapsed(&count_zeros(search.tally.started)?.1);
    let allowed = (sample.sparsity - reachable).abs().max(span * TOO_FAR) + half_step;
    let rule = |started: &mut Started<'_>| {
        let (sparsity, counts) = count_zeros(started)?;
        Ok((sparsity - reachable).abs() <= allowed && collapsed(&counts) <= most_collapsed)
    };
    let planned = search.tally.started.planned;
    let Standing { mut report, starts, starts_at_best, has_changed } =
        contest::hold(&mut search.tally, (&vec![sample.lambda; p], report), planned, &rule)?;
    if has_changed {
        sample.sparsity = count_zeros(search.tally.started)?.0;
        if (sample.sparsity - reachable).abs() > full.within && !is_cut_short(report.status) {
            let solver = &mut search.tally.started.solver;
            search.anchor.copy_from(&mut solver.problem.engine, &solver.x);
            (sample, report) = search.close_in(sample.lambda, &full)?;
        }
    }

    let reached = (sample.sparsity - base) / span;
    Ok(Solved {
        starts,
        starts_at_best,
        missed_share: ((reached - share).abs() > WITHIN + f64::EPSILON).then_some((share, reached)),
        share_of_varying: is_of_varying.then_some((share, variables - constants)),
        ..Solved::new(search.tally.total(report), Some(vec![sample.lambda; p]))
    })
}

/// The λ that is forecast to give this share of zeros, and one past which nothing changes. It
/// leaves the solver at the start that suits the first.
fn first_guess(tally: &mut Tally<'_, '_, '_>, share: Option<f64>) -> Result<(f64, f64)> {
    let forecast = |tally: &mut Tally<'_, '_, '_>| {
        tally.gradients += 1;
        let forecast = Forecast::new(tally.started)?;
        Ok((share.map_or(0.0, |share| forecast.lambda(share)), forecast.ceiling))
    };
    let principal: Result<_> = forecast(tally);
    let (guess, ceiling) = principal?;
    if !tally.started.chooses_start() || guess == 0.0 {
        return Ok((guess, ceiling));
    }
    tally.started.start_for(&vec![guess; tally.started.components()])?;
    forecast(tally)
}

impl Search<'_, '_, '_> {
    /// Searches from this λ, and leaves the nearest solution in the solver.
    fn close_in(&mut self, lambda: f64, stage: &Stage) -> Result<(Sample, Report)> {
        self.bracket.forget();
        let (mut sample, mut report) = self.trial(lambda, stage)?;
        let mut best = (sample, report);
        for solves in 1.. {
            let miss = sample.sparsity - self.share;
            let (engine, x) =
                (&mut self.tally.started.solver.problem.engine, &mut self.tally.started.solver.x);
            if miss.abs() <= (best.0.sparsity - self.share).abs() {
                best = (sample, report);
                self.nearest.copy_from(engine, x);
            }
            let is_over =
                miss.abs() <= stage.within || is_cut_short(report.status) || solves == MAX_SOLVES;
            let Some(lambda) = self.bracket.next(sample, stage.resolution).filter(|_| !is_over)
            else {
                x.copy_from(engine, &self.nearest);
                break;
            };
            if miss < 0.0 {
                self.anchor.copy_from(engine, x);
            } else if miss > TOO_FAR || self.has_collapsed()? {
                let solver = &mut self.tally.started.solver;
                solver.x.copy_from(&mut solver.problem.engine, &self.anchor);
            }
            (sample, report) = self.trial(lambda, stage)?;
        }
        if is_cut_short(report.status) {
            best.1.status = report.status;
        }
        Ok(best)
    }

    fn has_collapsed(&mut self) -> Result<bool> {
        Ok(count_zeros(self.tally.started)?.1.iter().any(|&count| count <= 1))
    }

    fn trial(&mut self, lambda: f64, stage: &Stage) -> Result<(Sample, Report)> {
        let lambdas = vec![lambda; self.tally.started.components()];
        let report = self.tally.solve(&lambdas, stage.tolerance)?;
        Ok((Sample { lambda, sparsity: count_zeros(self.tally.started)?.0 }, report))
    }
}
