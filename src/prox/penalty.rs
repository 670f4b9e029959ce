//! The weights of the ℓ1 term.

use crate::error::{Result, require_non_negative, require_shape};
use crate::kernels::Field;
use crate::matrix::MatRef;

/// The weights λ of the term Σ λᵢⱼ|Xᵢⱼ|. Each must be finite and not negative.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Penalty<'a> {
    /// The same for every entry.
    Uniform(f64),
    /// One for each of the p components.
    PerComponent(&'a [f64]),
    /// One for each of the n × p entries.
    PerEntry(MatRef<'a>),
}

impl From<f64> for Penalty<'_> {
    fn from(lambda: f64) -> Self {
        Self::Uniform(lambda)
    }
}

impl Penalty<'_> {
    pub(crate) fn validate(self, (variables, components): (usize, usize)) -> Result<()> {
        let check = |lambda| require_non_negative("lambda", lambda);
        match self {
            Self::Uniform(lambda) => check(lambda),
            Self::PerComponent(lambdas) => {
                require_shape("the list of lambdas", (1, lambdas.len()), (1, components))?;
                lambdas.iter().copied().try_for_each(check)
            }
            Self::PerEntry(lambdas) => {
                require_shape("lambda", lambdas.shape(), (variables, components))?;
                lambdas.require_finite("lambda")?;
                lambdas.entries().try_for_each(|entry| check(entry.2))
            }
        }
    }

    /// Writes λ/`unit` to `field`, with the weights of whole components held under `ceiling`.
    pub(crate) fn load(self, field: &mut Field, unit: f64, ceiling: f64) {
        match self {
            Self::Uniform(lambda) => field.set_columns(|_| (lambda / unit).min(ceiling)),
            Self::PerComponent(lambdas) => field.set_columns(|j| (lambdas[j] / unit).min(ceiling)),
            Self::PerEntry(lambdas) => {
                field.set_entries().view_mut().update(|i, j, _| lambdas[(i, j)] / unit)
            }
        }
    }
}
