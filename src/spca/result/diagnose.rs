//! Finds what may be wrong with a fit.

use super::{Fit, Warning, artefacts};
use crate::solver::Method;
use crate::spca::prepare::Description;

/// The share of a component's variance that may repeat earlier ones' without a warning.
const MOSTLY: f64 = 0.5;

/// The spread of the variances past which the paper's stopping rule deserves a warning.
const UNEVEN: f64 = 1e4;

/// The warnings about the components and the data. `variances` are the components' own, before
/// adjustment, and `variables` is n over all processes.
pub(super) fn diagnose(
    fit: &Fit,
    description: &Description,
    variances: &[f64],
    variables: usize,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let varying = variables - description.constant_variables;
    for (component, variance) in variances.iter().enumerate() {
        let share = 1.0 - fit.adjusted_variance[component] / variance;
        let is_penalised = fit.lambda.as_ref().is_some_and(|lambdas| lambdas[component] > 0.0);
        if is_penalised && fit.nonzeros[component] == 1 && varying > 1 {
            warnings.push(Warning::Collapsed { component });
        } else if share > MOSTLY {
            warnings.push(Warning::RepeatedScores { component, share });
        }
    }
    if let Some(scores) = &fit.scores {
        let totals = description.raw_totals.as_deref();
        warnings.extend(totals.and_then(|totals| artefacts::following_totals(scores, totals)));
        warnings.extend(artefacts::single_samples(scores));
    }
    let least = description.negative_eigenvalue;
    warnings.extend(least.map(|least| Warning::NegativeEigenvalue { least }));
    let count = description.constant_variables - description.rare_variables;
    warnings.extend((count > 0).then_some(Warning::ConstantVariables { count }));
    let ratio = fit.pca_variance[0] / fit.pca_variance[variances.len() - 1];
    let is_blind = fit.method != Method::Auto && ratio > UNEVEN;
    warnings.extend(is_blind.then_some(Warning::UnevenVariances { ratio }));
    warnings
}
