//! The three ways to ask `fit` for sparsity.

use amanpg::{Method, SparsePca};
use clap::ArgAction;

use super::WrongUsage;

/// The share of zeros when nothing is asked for.
pub const DEFAULT_SPARSITY: f64 = 0.5;

#[derive(clap::Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Sparsity (choose one)")]
pub struct SparsityOptions {
    /// The weight of the ℓ1 penalty, or one per component
    #[arg(long, value_name = "L[,L…]", value_delimiter = ',', allow_hyphen_values = true)]
    // By default a repeated option would lengthen the list, and so set the number of components.
    #[arg(action = ArgAction::Set)]
    lambda: Vec<f64>,

    /// The number of non-zero loadings in each component, or one per component
    #[arg(long, value_name = "K[,K…]", value_delimiter = ',', action = ArgAction::Set)]
    nonzeros: Vec<usize>,

    /// The share of loadings that are zero, from 0 to under 1 [default: 0.5]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    sparsity: Option<f64>,
}

impl SparsityOptions {
    pub fn is_default(&self) -> bool {
        self.lambda.is_empty() && self.nonzeros.is_empty() && self.sparsity.is_none()
    }

    /// Whether a list gives one value per component, and so their number. It must agree with `-p`.
    pub fn is_per_component(&self, components: Option<usize>) -> Result<bool, WrongUsage> {
        let lists = [("--lambda", self.lambda.len()), ("--nonzeros", self.nonzeros.len())];
        match (lists.into_iter().find(|&(_, length)| length > 1), components) {
            (Some((option, length)), Some(components)) if length != components => {
                Err(WrongUsage(format!(
                    "{option} has {length} values, but -p is {components}; give one value, or one per component"
                )))
            }
            (list, _) => Ok(list.is_some()),
        }
    }

    /// The method that runs when `asked` is given. A number of non-zeros has one algorithm.
    pub fn method(&self, asked: Method) -> Method {
        if self.nonzeros.is_empty() { asked } else { Method::Auto }
    }

    pub fn apply(&self, model: SparsePca) -> SparsePca {
        match (&self.lambda[..], &self.nonzeros[..]) {
            ([], []) => model.sparsity(self.sparsity.unwrap_or(DEFAULT_SPARSITY)),
            ([], nonzeros) => model.nonzeros(nonzeros),
            (lambdas, _) => model.lambdas(lambdas),
        }
    }
}
