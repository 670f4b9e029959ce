//! Least-squares scores from some of the variables.
//!
//! Let Y be the rows of X for the variables that a sample z has. Putting means in its gaps gives
//! the scores Yᵀz. The nearest point of the loadings' span is Xt, where YᵀYt = Yᵀz, and that point
//! has the scores XᵀXt.

use super::Model;
use crate::error::Result;
use crate::ffi::{PackedCholesky, packed_index};
use crate::matrix::{Matrix, Memory};

/// Turns `scores` with means in the gaps into least-squares scores. Every sample lacks the `absent`
/// variables, and each its own `missing` ones. Returns the samples that have too little left.
pub(super) fn project(
    model: &Model,
    scores: &mut Matrix,
    absent: &[usize],
    missing: &[Vec<usize>],
) -> Result<Vec<usize>> {
    let (x, p, gram) = (model.loadings(), model.components(), model.loadings_gram()?);
    let triangle = || (0..p).flat_map(|j| (0..=j).map(move |i| (i, j)));
    let remove = |packed: &mut [f64], variables: &[usize]| {
        for &variable in variables {
            for (entry, (i, j)) in packed.iter_mut().zip(triangle()) {
                *entry -= x[(variable, i)] * x[(variable, j)];
            }
        }
    };
    // GPower can leave a component empty, which needs no variables.
    let entry = |(i, j)| if i == j && gram[(j, j)] == 0.0 { 1.0 } else { gram[(i, j)] };
    let mut common: Vec<_> = triangle().map(entry).collect();
    remove(&mut common, absent);
    // Σx⁴/Σx² is the x² of a component's typical variable: 1/k, if it has k equal ones.
    let typical = |j| x.col(j).iter().map(|x| x.powi(4)).sum::<f64>() / entry((j, j));
    let needed: Vec<_> = (0..p).map(|j| 0.5 * typical(j)).collect();

    let memory = &mut Memory::default();
    let (mut system, mut spare) =
        (PackedCholesky::new(memory, p)?, PackedCholesky::new(memory, p)?);
    let mut unscored = Vec::new();
    for (sample, missing) in missing.iter().enumerate() {
        if absent.is_empty() && missing.is_empty() {
            continue;
        }
        system.entries().copy_from_slice(&common);
        remove(system.entries(), missing);
        spare.entries().copy_from_slice(system.entries());
        (0..p).for_each(|j| spare.entries()[packed_index(j, j)] -= needed[j]);

        let mut t: Vec<_> = (0..p).map(|j| scores[(sample, j)]).collect();
        // A factor exists just if the matrix is positive definite.
        if spare.factor().and_then(|()| system.factor()).is_ok() {
            system.solve(&mut t)?;
        } else {
            t.fill(f64::NAN);
            unscored.push(sample);
        }
        (0..p).for_each(|j| scores[(sample, j)] = (0..p).map(|k| gram[(j, k)] * t[k]).sum());
    }
    Ok(unscored)
}
