//! The weights of the ℓ1 term.

use crate::error::{Error, Result, require_non_negative, require_shape};
use crate::kernels::Field;
use crate::matrix::MatRef;

/// The weights λ of the term Σ λᵢⱼ|Xᵢⱼ|. None may be negative, and one of zero leaves its
/// entries free.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Penalty<'a> {
    /// The same for every entry.
    Uniform(f64),
    /// One for each of the p components.
    PerComponent(&'a [f64]),
    /// One for each of the n × p entries. A [`Solver`](crate::Solver) also takes infinite ones, and
    /// holds those entries at exactly zero; all other weights must be finite.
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

    /// The same, but an entry's weight may be infinite.
    pub(crate) fn validate_for_solve(self, shape: (usize, usize)) -> Result<()> {
        let Self::PerEntry(lambdas) = self else { return self.validate(shape) };
        require_shape("lambda", lambdas.shape(), shape)?;
        lambdas.entries().try_for_each(|(row, column, value)| match value {
            f64::INFINITY => Ok(()),
            _ if value.is_finite() => require_non_negative("lambda", value),
            _ => Err(Error::NonFinite { what: "lambda", row, column, value }),
        })
    }

    /// Writes λ/`unit` to `field`, with the weights of whole components held under `ceiling`.
    pub(crate) fn load(self, field: &mut Field, unit: f64, ceiling: f64) {
        match self {
            Self::Uniform(lambda) => field.set_columns(|_| (lambda / unit).min(ceiling)),
            Self::PerComponent(lambdas) => field.set_columns(|j| (lambdas[j] / unit).min(ceiling)),
            Self::PerEntry(lambdas) => {
                // Unlike ∞, the largest number times a zero entry is zero.
                let weight = |i, j, _| (lambdas[(i, j)] / unit).min(f64::MAX);
                field.set_entries().view_mut().update(weight)
            }
        }
    }
}
