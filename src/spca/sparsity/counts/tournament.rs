//! The next component: truncated power iteration (Yuan and Zhang, 2013) on the data without the
//! other components' scores, from many starts, of which fewer go on in each round.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::passes::{BATCH, Passes};
use super::truncation::{Column, Overlap, Truncation, inner, largest};
use crate::error::Result;
use crate::matrix::Matrix;

/// The iterations of each round, and the share of the starts, as a divisor, that take part.
const ROUNDS: [(usize, usize); 3] = [(3, 1), (4, 4), (16, 16)];

/// The vectors multiplied in all rounds, for each start.
pub(super) const PRODUCTS_PER_START: usize = 5;

/// A relative difference in variance that decides nothing.
const SAME: f64 = 1e-6;

pub(super) struct Tournament {
    starts: usize,
    /// Finalists that lost, and may suit a later component.
    runners_up: Vec<Column>,
    /// Seeded, so that every run gives the same answer.
    random: Pcg64,
}

struct Entrant {
    column: Column,
    /// The new variance of the vector before `column`, which has no less.
    variance: f64,
    has_settled: bool,
    /// A single variable ignores the constraints until its first step.
    is_feasible: bool,
}

impl Tournament {
    pub fn new(starts: usize) -> Self {
        Self { starts, runners_up: Vec::new(), random: Pcg64::seed_from_u64(0) }
    }

    /// The best component `j` found beside `others`, or none if they leave it no room. After a stop
    /// it makes no pass over the data.
    pub fn winner(
        &mut self,
        passes: &mut Passes<'_, '_, '_>,
        others: Vec<&Column>,
        (j, count): (usize, usize),
        overlap: Overlap,
    ) -> Result<Option<Column>> {
        let variables = passes.product.rows();
        let deflated = if passes.stopped.is_none() { &others[..] } else { &[] };
        let adjusted = passes.adjust(deflated, true)?;
        // Without the others' scores, AᵀA is AᵀA − ZZᵀ.
        let (mut z, objective) = (Matrix::zeros(variables, deflated.len())?, adjusted.objective());
        let mut weights = adjusted.combinations;
        weights.view_mut().update(|_, k, entry| match adjusted.variances[k].1 {
            0.0 => 0.0,
            variance => entry / variance.sqrt(),
        });
        passes.combine(&mut z, weights.view());

        let mut truncation = Truncation::new(others, variables, count, overlap);
        let mut entrants = self.entrants(passes, &mut truncation, &z, j);
        let fallback =
            entrants.first().filter(|first| first.is_feasible).map(|first| first.column.clone());
        for (iterations, divisor) in ROUNDS {
            if divisor > 1 {
                entrants.dedup_by(|a, b| (a.variance - b.variance).abs() <= SAME * b.variance);
                self.runners_up = entrants
                    .iter()
                    .skip(1)
                    .take(self.starts / 8)
                    .map(|each| each.column.clone())
                    .collect();
                entrants.truncate((self.starts / divisor).max(2));
            }
            for _ in 0..iterations {
                let mut moving: Vec<_> =
                    entrants.iter_mut().filter(|each| !each.has_settled).collect();
                if moving.is_empty() || !passes.may_iterate(objective, f64::INFINITY) {
                    break;
                }
                for batch in moving.chunks_mut(BATCH) {
                    power_step(passes, &mut truncation, &z, batch)?;
                }
            }
            entrants.retain(|each| each.is_feasible);
            entrants.sort_by(|a, b| b.variance.total_cmp(&a.variance));
        }
        Ok(entrants.into_iter().next().map(|best| best.column).or(fallback))
    }

    /// The solver's start from column `j` on, earlier runners-up, random directions, and single
    /// variables with much variance left.
    fn entrants(
        &mut self,
        passes: &mut Passes<'_, '_, '_>,
        truncation: &mut Truncation<'_>,
        z: &Matrix,
        j: usize,
    ) -> Vec<Entrant> {
        let start = &passes.started.solver.x.x;
        let (variables, p) = start.shape();
        let mut columns: Vec<_> = (0..p.min(self.starts / 4))
            .filter_map(|k| truncation.apply(start.col((j + k) % p), None))
            .collect();
        for column in self.runners_up.drain(..) {
            let mut direction = vec![0.0; variables];
            column.into_iter().for_each(|(i, loading)| direction[i] = loading);
            columns.extend(truncation.apply(&direction, None));
        }
        let mut left: Vec<_> =
            passes.started.parts().1.curvatures.iter().map(|curvature| -0.5 * curvature).collect();
        // If there is room for a component, a random direction finds it. More of them make up the
        // numbers where variables are few.
        for _ in 0..self.starts.saturating_sub(columns.len() + variables).clamp(1, 8 * variables) {
            let draw = |&norm: &f64| f64::from(norm > 0.0) * self.random.random_range(-1.0..1.0);
            columns.extend(truncation.apply(&Vec::from_iter(left.iter().map(draw)), None));
        }
        for k in 0..z.cols() {
            left.iter_mut().zip(z.col(k)).for_each(|(left, z)| *left -= z * z);
        }

        let feasible = columns.len();
        let drawn = self.starts.saturating_sub(feasible + 1);
        // The variable with most left is the answer for one non-zero. The rest are drawn.
        for (count, chance) in [(1, SAME), (drawn, 1.0)] {
            let merits: Vec<_> = left
                .iter()
                .map(|left| left * (1.0 - chance * self.random.random::<f64>()))
                .collect();
            let chosen = largest((0..variables).filter(|&i| left[i] > 0.0), count, |i| merits[i]);
            columns.extend(chosen.into_iter().map(|i| vec![(i, 1.0)]));
        }
        let entrant = |(k, column)| Entrant {
            column,
            variance: 0.0,
            has_settled: false,
            is_feasible: k < feasible,
        };
        columns.into_iter().enumerate().map(entrant).collect()
    }
}

fn power_step(
    passes: &mut Passes<'_, '_, '_>,
    truncation: &mut Truncation<'_>,
    z: &Matrix,
    batch: &mut [&mut Entrant],
) -> Result<()> {
    let columns: Vec<_> = batch.iter().map(|entrant| &entrant.column).collect();
    passes.multiply(&columns);
    passes.deflate(&columns, z)?;
    for (k, entrant) in batch.iter_mut().enumerate() {
        let direction = passes.product.col(k);
        if entrant.is_feasible {
            let variance = inner(&entrant.column, direction);
            entrant.has_settled = variance <= entrant.variance * (1.0 + SAME);
            entrant.variance = variance;
        }
        match truncation.apply(direction, entrant.is_feasible.then_some(&entrant.column)) {
            Some(column) => (entrant.column, entrant.is_feasible) = (column, true),
            None => entrant.has_settled = true,
        }
    }
    Ok(())
}
