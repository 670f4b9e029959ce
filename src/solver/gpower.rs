//! Block GPower (Journée, Nesterov, Richtárik and Sepulchre, 2010), with equal weights.
//!
//! It alternates Z = polar(AS) with S = AᵀZ, thresholded. Z is never formed, because
//! AᵀZ = AᵀAS(SᵀAᵀAS)^(−1/2) serves every form of data. S is kept as XD, for loadings X of unit
//! length and a diagonal D.

use super::{Algorithm, Finish, Method, Monitor, Outcome, Problem, Status};
use crate::error::{Error, Result};
use crate::kernels::{Operand, Operation};
use crate::matrix::{Buffer, Matrix, Memory};
use crate::objective::Point;
use crate::prox::soft_threshold;
use crate::stiefel::InverseRoot;

/// A component keeps at least this share of its largest entry of AᵀZ. An empty one would leave its
/// column of Z undefined; this turns that column to a variable, from which it can grow again.
const FOOTHOLD: f64 = 1e-2;

/// How AᵀZ becomes S.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// ℓ1: entries move towards zero by γ.
    Soft,
    /// ℓ0: entries whose square is at most γ become zero.
    Hard,
    /// After ℓ1, to undo its shrinkage: the support stays, and columns have unit length.
    Refill,
}

pub(super) struct Gpower {
    /// AᵀZ.
    correlations: Matrix,
    /// The diagonal of D.
    lengths: Buffer<f64>,
    gram: Matrix,
    inverse_root: InverseRoot,
    /// The next S.
    next: Matrix,
    /// For each column: its old and new entries of D, and the reciprocal of its length.
    scalings: Matrix,
    sums: Matrix,
}

impl Algorithm for Gpower {
    /// The stopping measure is ‖ΔS‖²/‖S‖².
    fn run(
        &mut self,
        problem: &mut Problem<'_>,
        x: &mut Point,
        monitor: &mut Monitor<'_, '_>,
    ) -> Result<(Outcome, Finish)> {
        let method = monitor.settings.method;
        let largest_norm = largest_norm(problem, method)?;
        require_shares(problem.penalty.operand(), method)?;
        let mut rule = if method == Method::GpowerL1 { Rule::Soft } else { Rule::Hard };
        self.lengths.fill(1.0);

        let mut k = 0;
        let (status, stationarity) = loop {
            self.correlate(problem, x)?;
            self.threshold(problem, x, rule, largest_norm);
            let change = self.advance(problem, x, rule)?;
            if change < monitor.settings.tolerance {
                if rule != Rule::Soft {
                    break (Status::Converged, change);
                }
                rule = Rule::Refill;
                self.lengths.fill(1.0);
            }
            // f is not what this method minimises, and its latest point is its best.
            problem.offer(x.x.view(), -(k as f64));
            if let Some(status) = monitor.check(problem, k, x.smooth, change) {
                break (status, change);
            }
            k += 1;
        };
        Ok((Outcome { status, iterations: k, stationarity }, Finish::Done))
    }
}

impl Gpower {
    pub fn new(memory: &mut Memory, problem: &mut Problem<'_>) -> Result<Self> {
        let (n, p) = (problem.engine.variables(), problem.components);
        Ok(Self {
            correlations: memory.matrix(n, p)?,
            lengths: memory.vector(p)?,
            gram: memory.matrix(p, p)?,
            inverse_root: InverseRoot::new(memory, p)?,
            next: memory.matrix(n, p)?,
            scalings: memory.matrix(p, 3)?,
            sums: memory.matrix(p, 1)?,
        })
    }

    /// AᵀZ = −∇f · D(−2D Xᵀ∇f D)^(−1/2), since ∇f = −2AᵀAX.
    fn correlate(&mut self, problem: &mut Problem<'_>, x: &mut Point) -> Result<()> {
        problem.make_exact(x)?;
        problem.engine.begin(Operation::Other);
        let lengths = &self.lengths;
        self.gram.view_mut().update(|i, j, _| -2.0 * lengths[i] * x.normal[(i, j)] * lengths[j]);
        self.inverse_root.compute(&mut problem.engine, self.gram.view())?;
        let root = &self.inverse_root.root;
        self.gram.view_mut().update(|i, j, _| -lengths[i] * root[(i, j)]);
        problem.engine.combine(self.correlations.view_mut(), x.gradient.view(), self.gram.view());
        Ok(())
    }

    /// Makes the next S, with its columns' squared lengths in `sums`.
    fn threshold(&mut self, problem: &mut Problem<'_>, x: &Point, rule: Rule, largest_norm: f64) {
        match rule {
            Rule::Soft => {
                self.fill(problem, x, |t, share, _| soft_threshold(t, share * largest_norm))
            }
            Rule::Hard => self.fill(problem, x, |t, share, _| {
                if t * t > share * largest_norm * largest_norm { t } else { 0.0 }
            }),
            Rule::Refill => return self.fill(problem, x, |t, _, x| if x == 0.0 { 0.0 } else { t }),
        }
        for j in 0..x.x.cols() {
            if self.sums[(j, 0)].sqrt() >= FOOTHOLD * largest_norm {
                continue;
            }
            let sizes = self.correlations.col(j).iter().map(|t| t.abs());
            if let Some(i) = problem.engine.ranks.locate_max(sizes) {
                let (least, kept) = (FOOTHOLD * self.correlations[(i, j)], self.next[(i, j)]);
                if kept.abs() < least.abs() {
                    self.next[(i, j)] = least;
                    self.sums[(j, 0)] += least * least - kept * kept;
                }
            }
        }
    }

    /// Sets each entry of the next S to `formula(that of AᵀZ, of λ, of X)`.
    fn fill(
        &mut self,
        problem: &mut Problem<'_>,
        x: &Point,
        formula: impl Fn(f64, f64, f64) -> f64 + Sync,
    ) {
        let inputs =
            [self.correlations.view().into(), problem.penalty.operand(), x.x.view().into()];
        let (next, sums) = (self.next.view_mut(), self.sums.view_mut());
        problem.engine.sum_over_variables([next], sums, |block, next, sums| {
            let inputs = inputs.map(|input| block.operand(input));
            block.map_sum(inputs, next, sums, |[t, share, x], [s]| {
                *s = formula(t, share, x);
                [*s * *s]
            });
        });
    }

    /// Moves X and D to the next S, evaluates X, and returns ‖ΔS‖²/‖S‖².
    fn advance(&mut self, problem: &mut Problem<'_>, x: &mut Point, rule: Rule) -> Result<f64> {
        let [old, new, reciprocals] = [0, 1, 2];
        for j in 0..x.x.cols() {
            // Only a start in the null space of A leaves a column empty.
            let length = self.sums[(j, 0)].sqrt();
            self.scalings[(j, reciprocals)] = if length > 0.0 { 1.0 / length } else { 0.0 };
            self.scalings[(j, old)] = self.lengths[j];
            self.lengths[j] = if rule == Rule::Refill { 1.0 } else { length };
            self.scalings[(j, new)] = self.lengths[j];
        }
        let column = |k| Operand::PerColumn(self.scalings.col(k));
        let inputs = [self.next.view().into(), column(reciprocals), column(old), column(new)];
        problem.engine.sum_over_variables(
            [x.x.view_mut()],
            self.sums.view_mut(),
            |block, x, sums| {
                let inputs = inputs.map(|input| block.operand(input));
                block.map_sum(inputs, x, sums, |[s, reciprocal, old, new], [x]| {
                    let change = new * (s * reciprocal) - old * *x;
                    *x = s * reciprocal;
                    [change * change]
                });
            },
        );
        problem.evaluate(x, None)?;
        let size: f64 = self.lengths.iter().map(|length| length * length).sum();
        Ok(self.sums.col(0).iter().sum::<f64>() / size.max(f64::MIN_POSITIVE))
    }
}

/// max ‖aᵢ‖, if the method can serve this problem.
fn largest_norm(problem: &mut Problem<'_>, method: Method) -> Result<f64> {
    let unsupported = |reason| Error::Unsupported { what: method.name(), reason };
    let variance = problem.smooth.variance().ok_or(unsupported("for your own objective"))?;
    Ok(variance.largest_squared_norm.sqrt())
}

fn require_shares(shares: Operand<'_>, method: Method) -> Result<()> {
    let check = |&share| method.require_lambda(share);
    match shares {
        Operand::Entries(shares) => shares.columns().flatten().try_for_each(check),
        Operand::PerColumn(shares) | Operand::PerRow(shares) => shares.iter().try_for_each(check),
    }
}
