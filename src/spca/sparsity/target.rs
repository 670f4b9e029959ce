//! What the caller asks for.

use crate::error::{Result, require};
use crate::solver::Method;

/// What decides how sparse the loadings are. A list of one value serves every component.
#[derive(Clone, Debug)]
pub(in crate::spca) enum Target {
    Lambda(Vec<f64>),
    Sparsity(f64),
    Nonzeros(Vec<usize>),
}

impl Default for Target {
    fn default() -> Self {
        Self::Sparsity(0.5)
    }
}

impl Target {
    /// Whether the principal components are themselves the answer.
    pub fn is_pca(&self) -> bool {
        match self {
            Self::Lambda(lambdas) => lambdas.iter().all(|&lambda| lambda == 0.0),
            Self::Sparsity(share) => *share == 0.0,
            Self::Nonzeros(_) => false,
        }
    }

    /// The length of the list, if it is per component.
    pub fn listed(&self) -> Option<usize> {
        let length = match self {
            Self::Lambda(lambdas) => lambdas.len(),
            Self::Nonzeros(counts) => counts.len(),
            Self::Sparsity(_) => 1,
        };
        (length != 1).then_some(length)
    }

    /// Checks the values, for the method that will run.
    pub fn validate(&self, method: Method) -> Result<()> {
        match self {
            Self::Lambda(lambdas) => {
                lambdas.iter().try_for_each(|&lambda| method.require_lambda(lambda))
            }
            Self::Sparsity(share) => require(
                (0.0..1.0).contains(share),
                "the sparsity",
                *share,
                "at least 0 and under 1",
            ),
            Self::Nonzeros(counts) => {
                require(!counts.contains(&0), "the number of non-zeros", 0.0, "at least 1")
            }
        }
    }
}
