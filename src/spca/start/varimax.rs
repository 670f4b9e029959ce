//! The varimax rotation, which for orthonormal columns maximises Σ Zᵢⱼ⁴.
//!
//! Turning two columns by θ changes that sum by a sinusoid in 4θ, whose peak is known. Each round
//! turns all pairs to their peaks at once, so it is made of matrix products; and unlike a gradient
//! step it leaves a start that is exactly symmetric.

use crate::error::Result;
use crate::kernels::Engine;
use crate::matrix::{MatMut, Matrix, Memory};
use crate::stiefel::{InverseRoot, identity};

/// The share of the sum that the pairs must still promise. The solver does the rest.
const TOLERANCE: f64 = 2e-3;

const MAX_ROUNDS: usize = 20;

/// Rotates the orthonormal n × q `columns`, in 6nq² flops a round. The engine must take q columns.
pub(crate) fn varimax(engine: &mut Engine, mut columns: MatMut<'_>) -> Result<()> {
    let q = columns.cols();
    let (mut moments, mut rotation) = (Matrix::zeros(q, 2 * q)?, Matrix::zeros(q, q)?);
    let (mut spin, mut inverse_root) =
        (rotation.clone(), InverseRoot::new(&mut Memory::default(), q)?);
    let (mut last_sum, mut damping) = (0.0, 1.0);
    for _ in 0..MAX_ROUNDS {
        // Σ Zᵢⱼ²Zᵢₖ² beside Σ Zᵢⱼ³Zᵢₖ.
        engine.sum_over_variables([], moments.view_mut(), |block, [], sums| {
            let (z, (even, odd)) = (block.of(columns.view()), sums.split_cols(q));
            let (mut squares, mut cubes) = (block.temporary(q), block.temporary(q));
            block.map([z.into()], [squares.view_mut(), cubes.view_mut()], |[z], [square, cube]| {
                (*square, *cube) = (z * z, z * z * z);
            });
            block.multiply_add(even, squares.view().transpose(), squares.view());
            block.multiply_add(odd, cubes.view().transpose(), z);
        });
        let sum: f64 = (0..q).map(|j| moments[(j, j)]).sum();
        if sum < last_sum {
            damping /= 2.0;
        }

        let mut promise = 0.0;
        spin.view_mut().update(|j, k, _| identity(j, k));
        for (j, k) in (0..q).flat_map(|k| (0..k).map(move |j| (j, k))) {
            let sine = 4.0 * (moments[(j, q + k)] - moments[(k, q + j)]);
            let cosine = moments[(j, j)] + moments[(k, k)] - 6.0 * moments[(j, k)];
            promise += 0.25 * (sine.hypot(cosine) - cosine);
            spin[(k, j)] = (0.25 * damping * sine.atan2(cosine)).tan();
            spin[(j, k)] = -spin[(k, j)];
        }
        if promise <= TOLERANCE * sum {
            break;
        }
        inverse_root.polar(engine, &spin, &mut rotation)?;
        engine.combine_in_place(columns.view_mut(), rotation.view());
        last_sum = sum;
    }
    Ok(())
}
