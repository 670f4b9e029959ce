//! A test of the curvature at a solution.
//!
//! A descent ends at a saddle point only if a symmetry holds it there: copies of a variable, equal
//! correlations, or equal blocks. A solve from a shaken copy of the solution then amplifies any
//! direction of negative curvature, as the power method would, and follows it downhill. From a
//! minimum it just returns.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::error::Result;
use crate::matrix::Matrix;
use crate::spca::start::Started;
use crate::stiefel::identity;

/// How many of each column's largest loadings are compared. Among all of them, chance makes ties.
const COMPARED: usize = 4;

/// The relative difference under which two loadings are tied.
const TIED: f64 = 1e-6;

/// The size of the shake: far over the stopping rule's reach, and too small to leave a basin.
const SHAKE: f64 = 0.02;

/// Whether the solution shows a symmetry, or a column whose multiplier is negative, which makes F
/// concave along any change of its support's loadings.
pub(super) fn may_be_saddle(started: &mut Started<'_>) -> bool {
    let (point, ranks) = (&started.solver.x, &mut started.solver.problem.engine.ranks);
    let is_tied = |pair: &[f64]| pair[1] > 0.0 && pair[0] - pair[1] < TIED * pair[0];
    let larger_first = |left: &f64, right: &f64| right.total_cmp(left);
    let (mut peaks, mut is_suspect) = (Vec::new(), false);
    for j in 0..point.x.cols() {
        let mut own = [0.0; COMPARED];
        for size in point.x.col(j).iter().map(|entry| entry.abs()) {
            if size > own[COMPARED - 1] {
                own[COMPARED - 1] = size;
                own.sort_by(larger_first);
            }
        }
        let mut largest = ranks.gather(own.to_vec());
        largest.sort_by(larger_first);
        // A column that has collapsed has nowhere to curve.
        if largest[1] > 0.0 {
            let is_concave = point.penalties[(j, 0)] > -point.normal[(j, j)];
            is_suspect |= is_concave || largest[..COMPARED].windows(2).any(is_tied);
            peaks.push(largest[0]);
        }
    }
    peaks.sort_by(larger_first);
    is_suspect || peaks.windows(2).any(is_tied)
}

/// Moves the solver's point a little: each loading by itself, and the columns into each other.
pub(super) fn shake(started: &mut Started<'_>, round: usize) -> Result<()> {
    let generator = &mut Pcg64::seed_from_u64(started.options.seed ^ round as u64);
    let (solver, mut draw) = (&mut started.solver, || generator.random_range(-SHAKE..SHAKE));
    let (n, p) = solver.x.x.shape();
    let (draws, mut shaken) = (Matrix::from_fn(p, p, |_, _| draw())?, Matrix::zeros(n, p)?);
    let spread = (p as f64).sqrt();
    let turn =
        Matrix::from_fn(p, p, |j, k| identity(j, k) + (draws[(j, k)] - draws[(k, j)]) / spread)?;
    solver.problem.engine.combine(shaken.view_mut(), solver.x.x.view(), turn.view());
    // Processes draw the same numbers, and must not shake copies alike.
    let offset = solver.problem.engine.ranks.first_variable();
    for j in 0..p {
        let generator = &mut Pcg64::seed_from_u64(generator.random());
        generator.advance(offset as u128);
        let mut draw = || SHAKE * (2.0 * generator.random::<f64>() - 1.0);
        shaken.col_mut(j).iter_mut().for_each(|entry| *entry *= 1.0 + draw());
    }
    solver.set_start(shaken.view())
}
