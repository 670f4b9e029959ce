//! Weights so heavy that they are meant to keep an entry at zero, infinite ones among them.
//!
//! A retraction leaves O(‖η‖²) in every entry, and a huge weight on that would swamp F. But an ℓ1
//! penalty is exact: once a weight holds its entry at zero, more changes nothing. So the methods see
//! the weights under a ceiling, which is raised only if it fails to hold one.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Observer, Outcome, Problem, Solver, Status, Support};
use crate::error::{Error, Result};
use crate::kernels::{Operand, Operation};
use crate::matrix::MatRef;

/// The ceiling over the largest entry of ∇f, the factor that raises it, and how often.
const HEADROOM: f64 = 2.0;
const RAISE: f64 = 4.0;
const MAX_RAISES: usize = 20;

/// Projections on the manifold and on the zeros, in turn, before each try at making both exact.
const PROJECTIONS: [usize; 6] = [0, 2, 4, 8, 16, 32];

/// A point that loses more than this of ‖X‖² with its heavy entries may lose rank too.
const MUCH: f64 = 0.25;

const NO_ROOM: Error = Error::Unsupported {
    what: "an orthonormal matrix",
    reason: "with a zero at every infinite weight; free more entries, or start from one",
};

/// Picks entries by their weight, and by that weight under the ceiling.
type Selection = fn(f64, f64) -> bool;
const HEAVY: Selection = |weight, capped| weight > capped;
const INFINITE: Selection = |weight, _| weight == f64::INFINITY;

impl Solver<'_> {
    /// Like [`descend`](Self::descend), for a weight per entry.
    pub(super) fn descend_under_ceiling(
        &mut self,
        weights: MatRef<'_>,
        observer: &mut Observer<'_>,
    ) -> Result<(Outcome, bool)> {
        let (mut headroom, mut spent, mut raises) = (0.0, 0, 0);
        loop {
            headroom = (HEADROOM * self.steepest()?).max(RAISE * headroom);
            // A constant f gives no scale, and any will do.
            headroom = if headroom > 0.0 { headroom } else { 1.0 };
            self.load_under_ceiling(weights, headroom)?;
            self.leave_heavy_entries(weights)?;
            let (mut outcome, has_exact_zeros) = self.descend(spent, observer)?;
            if self.mass(weights, HEAVY) == 0.0 {
                return Ok((outcome, has_exact_zeros));
            }
            if outcome.status == Status::Converged && raises == MAX_RAISES {
                outcome.status = Status::Stalled;
            }
            if outcome.status != Status::Converged {
                self.leave_heavy_entries(weights)?;
                return Ok((outcome, has_exact_zeros));
            }
            (spent, raises) = (outcome.iterations, raises + 1);
        }
    }

    /// The largest magnitude in ∇f.
    fn steepest(&mut self) -> Result<f64> {
        self.problem.make_exact(&mut self.x)?;
        let entries = self.x.gradient.view().columns().flatten();
        Ok(self.problem.engine.ranks.max(entries.fold(0.0, |peak, entry| entry.abs().max(peak))))
    }

    fn load_under_ceiling(&mut self, weights: MatRef<'_>, headroom: f64) -> Result<()> {
        let Problem { engine, smooth, penalty, .. } = &mut self.problem;
        let (unit, capped) = (smooth.unit(), penalty.set_entries());
        for j in 0..weights.cols() {
            let column = || (0..weights.rows()).map(|i| weights[(i, j)] / unit);
            let least = -engine.ranks.max(-column().fold(f64::INFINITY, f64::min));
            if least == f64::INFINITY {
                return Err(NO_ROOM);
            }
            let ceiling = HEADROOM * least + headroom;
            capped.col_mut(j).iter_mut().zip(column()).for_each(|(to, w)| *to = w.min(ceiling));
        }
        Ok(())
    }

    /// Moves X off its heavy entries, if that lowers F, and off the infinite ones in any case.
    ///
    /// No method would: a column that is a single entry is stationary, whatever its weight.
    fn leave_heavy_entries(&mut self, weights: MatRef<'_>) -> Result<()> {
        for selection in [HEAVY, INFINITE] {
            if self.mass(weights, selection) == 0.0 {
                return Ok(());
            }
            self.keep_point();
            let before = self.true_value(weights)?;
            if self.clear(weights, selection)? && self.true_value(weights)? < before {
                return Ok(());
            }
            self.restore_point();
        }
        Err(NO_ROOM)
    }

    /// Looks near X for an orthonormal matrix that is zero at the selected entries.
    fn clear(&mut self, weights: MatRef<'_>, selection: Selection) -> Result<bool> {
        if self.mass(weights, selection) > MUCH {
            self.nudge()?;
        }
        for projections in PROJECTIONS {
            for _ in 0..projections {
                self.mask(weights, selection);
                match self.problem.retract(&mut self.x.x) {
                    Err(Error::RankTooSmall { .. }) => return Ok(false),
                    outcome => outcome?,
                }
            }
            self.mask(weights, selection);
            match self.polish.finish(&mut self.problem, &mut self.x, Support::Kept) {
                Ok(false) => {}
                Err(Error::RankTooSmall { .. }) => return Ok(false),
                outcome => return outcome,
            }
        }
        Ok(false)
    }

    /// Gives every entry a little, mostly downhill, from which an emptied column can grow.
    fn nudge(&mut self) -> Result<()> {
        let steepest = self.steepest()?.max(f64::MIN_POSITIVE);
        let size = 0.01 / (self.problem.engine.ranks.total_variables() as f64).sqrt();
        let (mut draws, gradient) = (Pcg64Mcg::seed_from_u64(0), &self.x.gradient);
        self.x.x.view_mut().update(|i, j, x| {
            x + size * (draws.random_range(-0.1..0.1) - gradient[(i, j)] / steepest)
        });
        self.x.forget();
        Ok(())
    }

    /// Makes the proximal point X without the selected entries.
    fn mask(&mut self, weights: MatRef<'_>, selection: Selection) {
        let Problem { engine, smooth, penalty, newton, .. } = &mut self.problem;
        engine.begin(Operation::Other);
        let is_selected = selected(weights, smooth.unit(), penalty.operand(), selection);
        let x = &self.x.x;
        newton
            .psi
            .point
            .view_mut()
            .update(|i, j, _| if is_selected(i, j) { 0.0 } else { x[(i, j)] });
    }

    /// The share of ‖X‖² at the selected entries: zero only if they all are.
    fn mass(&mut self, weights: MatRef<'_>, selection: Selection) -> f64 {
        let Problem { engine, smooth, penalty, .. } = &mut self.problem;
        let is_selected = selected(weights, smooth.unit(), penalty.operand(), selection);
        let entries = self.x.x.view().entries().filter(|&(i, j, x)| x != 0.0 && is_selected(i, j));
        engine.ranks.total(entries.map(|(.., x)| (x * x).max(f64::MIN_POSITIVE)).sum())
    }

    /// F with the caller's weights.
    fn true_value(&mut self, weights: MatRef<'_>) -> Result<f64> {
        if !self.x.has_value {
            self.problem.evaluate(&mut self.x, None)?;
        }
        let entries = self.x.x.view().entries().filter(|entry| entry.2 != 0.0);
        let penalty = entries.map(|(i, j, x)| weights[(i, j)] * x.abs()).sum();
        Ok(self.x.smooth + self.problem.engine.ranks.total(penalty) / self.problem.smooth.unit())
    }
}

fn selected<'a>(
    weights: MatRef<'a>,
    unit: f64,
    capped: Operand<'a>,
    selection: Selection,
) -> impl Fn(usize, usize) -> bool + 'a {
    move |i, j| selection(weights[(i, j)] / unit, capped.at(i, j))
}
