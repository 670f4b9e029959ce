//! The best of several solves at one λ: from other starts, and from beside a saddle point.

use super::saddle::{may_be_saddle, shake};
use super::tally::{ROUGH, Tally, is_cut_short};
use crate::error::Result;
use crate::matrix::Memory;
use crate::objective::Point;
use crate::solver::{Method, Report, Status};
use crate::spca::start::Started;

/// Two values of F are the same if they differ by less than this share of ‖AX‖².
const SAME: f64 = 1e-6;

/// The default takes no more starts once its first so many have all agreed.
const UNANIMOUS: usize = 5;

/// Decides whether the solver's solution may win.
pub(super) type Rule<'r> = &'r dyn Fn(&mut Started<'_>) -> Result<bool>;

pub(super) struct Standing {
    /// Of the winner's solve.
    pub report: Report,
    pub starts: usize,
    pub starts_at_best: usize,
    /// Whether another solution has displaced the first.
    pub has_changed: bool,
}

struct Contest<'c, 's, 'a, 'o> {
    tally: &'c mut Tally<'s, 'a, 'o>,
    lambdas: &'c [f64],
    rule: Rule<'c>,
    standing: Standing,
    best: Option<Point>,
}

/// Challenges the solver's solution, whose solve gave `report`, with up to `starts` − 1 others, and
/// leaves the winner in the solver.
pub(super) fn hold(
    tally: &mut Tally<'_, '_, '_>,
    (lambdas, report): (&[f64], Report),
    starts: usize,
    rule: Rule<'_>,
) -> Result<Standing> {
    let standing = Standing { report, starts: 1, starts_at_best: 1, has_changed: false };
    let mut contest = Contest { tally, lambdas, rule, standing, best: None };
    // Without a penalty every rotation is as good, and the principal components are wanted.
    if lambdas.iter().any(|&lambda| lambda > 0.0) {
        contest.try_starts(starts)?;
        contest.leave_saddles()?;
    }
    Ok(contest.standing)
}

impl Contest<'_, '_, '_, '_> {
    fn try_starts(&mut self, starts: usize) -> Result<()> {
        let is_asked = self.tally.started.options.count.is_some();
        for index in 1..starts {
            let status = self.standing.report.status;
            let is_settled = index == UNANIMOUS && self.standing.starts_at_best == index;
            if status == Status::Interrupted || !is_asked && (is_cut_short(status) || is_settled) {
                break;
            }
            if is_asked {
                self.tally.renew();
            }
            let (report, gain) = self.challenge(|started| started.start_again(index))?;
            if report.status == Status::Interrupted || !is_asked && is_cut_short(report.status) {
                break;
            }
            let Standing { starts, starts_at_best, .. } = &mut self.standing;
            *starts += 1;
            *starts_at_best =
                if gain > 1.0 { 1 } else { *starts_at_best + usize::from(gain >= -1.0) };
        }
        Ok(())
    }

    fn leave_saddles(&mut self) -> Result<()> {
        // Each escape breaks a symmetry, and a component has few to break.
        for round in 0..4 * self.lambdas.len() {
            let started = &mut *self.tally.started;
            if started.solver.settings.method != Method::Auto
                || self.standing.report.status != Status::Converged
                || !may_be_saddle(started)
                || self.challenge(|started| shake(started, round))?.1 <= 1.0
            {
                break;
            }
            self.standing.starts_at_best = 1;
        }
        Ok(())
    }

    /// Solves from where `begin` puts the solver, and keeps the better solution. Returns the solve's
    /// report, and by how many times the least difference that counts it lowered F.
    fn challenge(
        &mut self,
        begin: impl FnOnce(&mut Started<'_>) -> Result<()>,
    ) -> Result<(Report, f64)> {
        let solver = &mut self.tally.started.solver;
        let best = match &mut self.best {
            Some(best) => best,
            none => none.insert(solver.problem.new_point(&mut Memory::default())?),
        };
        best.copy_from(&mut solver.problem.engine, &solver.x);
        let entries = solver.problem.engine.ranks.total_variables() * self.lambdas.len();
        // A solve ends above its minimum by some tens of the tolerance for each entry.
        let unit = solver.problem.smooth.unit();
        let unfinished = |tolerance: f64| 30.0 * tolerance * entries as f64 * unit;
        let least = (SAME * unit * best.smooth.abs()).max(unfinished(solver.settings.tolerance));

        begin(self.tally.started)?;
        let hopeless = self.standing.report.objective + unfinished(ROUGH);
        self.tally.in_hand = self.standing.report.objective;
        let report = self.tally.solve_in_stages(self.lambdas, hopeless)?;
        self.tally.in_hand = f64::INFINITY;
        let leader = &mut self.standing.report;
        let is_fair = !is_cut_short(report.status) || is_cut_short(leader.status);
        let counts = is_fair && (self.rule)(self.tally.started)?;
        let gain = if counts { (leader.objective - report.objective) / least } else { f64::MIN };
        if gain > 1.0 {
            (*leader, self.standing.has_changed) = (report, true);
        } else {
            let solver = &mut self.tally.started.solver;
            solver.x.copy_from(&mut solver.problem.engine, best);
        }
        if report.status == Status::Interrupted {
            leader.status = report.status;
        }
        Ok((report, gain))
    }
}
