//! The paper's test data, from a seed. Each matrix has a sample per row, and costs O(mn).

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

use crate::error::Result;
use crate::matrix::Matrix;

/// `samples` × `variables` independent standard normal entries.
///
/// # Errors
/// [`Error::TooLarge`](crate::Error::TooLarge).
pub fn random(samples: usize, variables: usize, seed: u64) -> Result<Matrix> {
    let mut generator = Pcg64::seed_from_u64(seed);
    Matrix::from_fn(samples, variables, |_, _| generator.sample(StandardNormal))
}

/// Each of the five [`synthetic_components`] in a fifth of the rows, plus normal noise of standard
/// deviation 0.5. The paper scales this data but does not centre it.
///
/// # Errors
/// [`Error::TooLarge`](crate::Error::TooLarge).
pub fn synthetic(samples: usize, variables: usize, seed: u64) -> Result<Matrix> {
    let (mut data, components) =
        (random(samples, variables, seed)?, synthetic_components(variables)?);
    data.view_mut().update(|i, j, noise| components[(j, 5 * i / samples)] + 0.5 * noise);
    Ok(data)
}

/// The `variables` × 5 true components of [`synthetic`] data: two boxes, a bump, and two pairs of
/// narrow bumps.
///
/// # Errors
/// [`Error::TooLarge`](crate::Error::TooLarge).
pub fn synthetic_components(variables: usize) -> Result<Matrix> {
    Matrix::from_fn(variables, 5, |i, component| {
        let t = i as f64 / (variables - 1).max(1) as f64;
        let bump = |centre: f64, width: f64| (-(t - centre).powi(2) / width).exp();
        match component {
            0 => 0.5 * f64::from(t > 0.6 && t < 0.8),
            1 => 0.5 * f64::from(t > 0.2 && t < 0.4),
            2 => 0.8 * bump(0.5, 0.005),
            3 => 0.4 * (bump(0.15, 0.001) + bump(0.85, 0.001)),
            _ => 0.4 * (bump(0.05, 0.001) - bump(0.95, 0.001)),
        }
    })
}
