//! All components together: ascent on their total adjusted variance V.
//!
//! Each adjusted variance is a least-squares residual ‖AXt‖², so ∇V = 2AᵀAXTTᵀ. Unlike a power
//! step, it tells a component what it takes away from those after it. Each column in turn steps
//! along it, staying orthogonal to the rest, and a step that lowers V is retried with more damping.

use super::passes::{Adjusted, Passes};
use super::truncation::{Column, Overlap, Truncation};
use crate::error::Result;
use crate::matrix::Matrix;
use crate::solver::Status;

/// A relative fall in V that rounding could explain.
const NOISE: f64 = 16.0 * f64::EPSILON;

/// A step that lowers V under this much damping does so by rounding.
const MOST_DAMPING: f64 = 1e6;

/// Feasible components, and how their ascent ended.
pub(super) struct Summit {
    pub columns: Vec<Column>,
    pub adjusted: Adjusted,
    /// The mean square, over the non-zeros, of the last step without its damping.
    pub stationarity: f64,
    pub status: Status,
}

pub(super) fn ascend(
    passes: &mut Passes<'_, '_, '_>,
    mut columns: Vec<Column>,
    (counts, keep_order): (&[usize], bool),
    tolerance: f64,
) -> Result<Summit> {
    let (variables, p) = (passes.product.rows(), columns.len());
    let (mut gradient, mut weights) = (Matrix::zeros(variables, p)?, Matrix::zeros(p, p)?);
    let mut adjusted = passes.adjust(&Vec::from_iter(&columns), keep_order)?;
    let (mut damping, mut has_moved) = (0.0, true);
    let (status, stationarity) = loop {
        if has_moved {
            let t = adjusted.combinations.view();
            passes.started.parts().0.multiply(&mut weights, t, t.transpose());
            passes.combine(&mut gradient, weights.view());
        }
        let mut trial = columns.clone();
        let mut squared_step = 0.0;
        for (j, &count) in counts.iter().enumerate() {
            let shift = damping * adjusted.covariance[(j, j)];
            squared_step += step(&mut trial, j, count, gradient.col(j), shift);
        }
        let nonzeros: usize = columns.iter().map(Vec::len).sum();
        let stationarity = squared_step * (1.0 + damping) * (1.0 + damping) / nonzeros as f64;
        if stationarity < tolerance {
            break (Status::Converged, stationarity);
        }
        if damping > MOST_DAMPING || !passes.may_iterate(adjusted.objective(), stationarity) {
            break (passes.stopped.unwrap_or(Status::Stalled), stationarity);
        }

        let reached = passes.adjust(&Vec::from_iter(&trial), keep_order)?;
        has_moved = reached.total() > (1.0 - NOISE) * adjusted.total();
        if has_moved {
            (columns, adjusted) = (trial, reached);
            damping *= 0.8;
        } else {
            damping = 2.0 * damping + 0.25;
        }
    };
    Ok(Summit { columns, adjusted, stationarity, status })
}

/// Moves column `j` along gradient + shift · itself, and returns the square of the distance.
fn step(columns: &mut [Column], j: usize, count: usize, gradient: &[f64], shift: f64) -> f64 {
    let mut direction = gradient.to_vec();
    columns[j].iter().for_each(|&(i, loading)| direction[i] += shift * loading);
    let mut truncation = Truncation::new(all_but(columns, j), gradient.len(), count, Overlap::Free);
    let Some(moved) = truncation.apply(&direction, Some(&columns[j])) else { return 0.0 };
    let mut change = vec![0.0; gradient.len()];
    moved.iter().for_each(|&(i, loading)| change[i] = loading);
    columns[j].iter().for_each(|&(i, loading)| change[i] -= loading);
    columns[j] = moved;
    change.iter().map(|change| change * change).sum()
}

pub(super) fn all_but(columns: &[Column], j: usize) -> Vec<&Column> {
    columns[..j].iter().chain(&columns[j + 1..]).collect()
}
