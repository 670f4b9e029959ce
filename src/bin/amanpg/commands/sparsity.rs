//! The three ways to ask `fit` for sparsity.

use amanpg::Method;
use amanpg::select::CrossValidation;
use anyhow::{Context, Result};
use clap::ArgAction;

use super::WrongUsage;
use super::tune::DEFAULT_FOLDS;
use crate::solve::{Count, Problem};

/// The share of zeros when nothing is asked for.
const DEFAULT_SPARSITY: f64 = 0.5;

#[derive(clap::Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Sparsity (choose one)")]
pub struct SparsityOptions {
    /// The weight of the ℓ1 penalty, or one per component
    #[arg(long, value_name = "L[,L…]", value_delimiter = ',', allow_hyphen_values = true)]
    // By default a repeated option would lengthen the list, and so set the number of components.
    #[arg(action = ArgAction::Set)]
    lambda: Vec<f64>,

    /// The number of non-zero loadings in each component, or one per component, or auto to choose
    /// them by cross-validation
    #[arg(long, value_name = "K[,K…]|auto", value_delimiter = ',', action = ArgAction::Set)]
    nonzeros: Vec<Count>,

    /// The share of loadings that are zero, from 0 to under 1 [default: 0.5]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    sparsity: Option<f64>,
}

impl SparsityOptions {
    /// Whether a list gives one value per component, and so their number. It must agree with `-p`.
    pub fn is_per_component(&self, components: Option<Count>) -> Result<bool, WrongUsage> {
        if self.nonzeros.len() > 1 && self.nonzeros.contains(&Count::Auto) {
            return Err(WrongUsage("--nonzeros takes auto alone, for all components".into()));
        }
        let lists = [("--lambda", self.lambda.len()), ("--nonzeros", self.nonzeros.len())];
        match (lists.into_iter().find(|&(_, length)| length > 1), components) {
            (Some((option, length)), Some(components)) if components != Count::Given(length) => {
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

    /// Sets the sparsity of the problem's model, and says what was chosen for the user.
    pub fn apply(&self, problem: &mut Problem) -> Result<()> {
        let counts: Option<Vec<_>> = self.nonzeros.iter().map(|count| count.given()).collect();
        let model = problem.model.clone();
        match (&self.lambda[..], counts.as_deref(), self.sparsity) {
            (_, None, _) => {
                let folds = DEFAULT_FOLDS.min(problem.dataset.samples()).max(2);
                let tuned = problem
                    .choose_nonzeros(&CrossValidation::new().folds(folds))
                    .context("--nonzeros auto")?;
                problem.note(format!("Chose --nonzeros {} by cross-validation.", tuned.argument()));
                problem.tuned = Some(tuned);
            }
            (_, _, Some(share)) => problem.model = model.sparsity(share),
            ([], Some([]), _) => {
                problem.model = model.sparsity(DEFAULT_SPARSITY);
                let others = "--nonzeros and --lambda are the other ways to set it";
                problem.note(format!("Chose --sparsity {DEFAULT_SPARSITY}; {others}."));
            }
            ([], Some(counts), _) => problem.model = model.nonzeros(counts),
            (lambdas, ..) => problem.model = model.lambdas(lambdas),
        }
        Ok(())
    }
}
