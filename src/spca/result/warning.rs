//! What a user should know about a result, and what to do about it.

use std::fmt;

use crate::error::figure;

/// A caveat about a [`Fit`](crate::Fit). Its `Display` says what to do, in terms of the
/// library's settings. Components and samples are counted from 0 in the fields, and from 1 in the
/// text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// λ left a component with one variable.
    Collapsed {
        /// Which component.
        component: usize,
    },
    /// Most of a component's scores are explained by earlier components'.
    RepeatedScores {
        /// Which component.
        component: usize,
        /// The share of its variance that is not new.
        share: f64,
    },
    /// Some variables never vary, and have zero loadings.
    ConstantVariables {
        /// How many.
        count: usize,
    },
    /// No λ was found that gives the sparsity asked for.
    SparsityNotReached {
        /// The share of zeros asked for.
        requested: f64,
        /// The nearest found, which was returned.
        reached: f64,
    },
    /// The components' variances differ so much that the method's stopping rule, which the largest
    /// sets, says little about the smallest.
    UnevenVariances {
        /// The largest over the smallest.
        ratio: f64,
    },
    /// The solve stopped too early for its zeros to be made exact.
    InexactZeros,
    /// The data looks like raw counts, and a component follows the samples' totals.
    FollowsTotals {
        /// The component that follows them most closely.
        component: usize,
        /// Between its scores and the totals.
        correlation: f64,
    },
    /// One sample carries most of a component.
    OneSample {
        /// Which component.
        component: usize,
        /// Which sample.
        sample: usize,
        /// Its share of the component's squared scores.
        share: f64,
    },
    /// A covariance matrix is a little further from semidefinite than rounding explains.
    NegativeEigenvalue {
        /// Its least eigenvalue, after any scaling to unit norm.
        least: f64,
    },
    /// The variables that were left out would alone have given the sparsity asked for, so it was
    /// taken as a share of the others' loadings.
    SparsityOfVarying {
        /// The share of zeros asked for.
        requested: f64,
        /// The number of variables that it was taken over.
        varying: usize,
    },
}

impl Warning {
    /// The text, with each setting that it names spelt by `spell(setting, value)`, for a program
    /// whose users know them by other names.
    ///
    /// A setting has the name of its method on [`SparsePca`](crate::SparsePca) or
    /// [`Settings`](crate::Settings), and a value, if one is advised, its `name()`.
    ///
    /// ```
    /// let warning = amanpg::Warning::UnevenVariances { ratio: 1e6 };
    /// let flag = |setting: &str, value: Option<&str>| format!("--{setting} {}", value.unwrap_or("N"));
    /// assert!(warning.describe(flag).contains("use --method auto"));
    /// ```
    pub fn describe(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        let nonzeros = || spell("nonzeros", None);
        match *self {
            Self::Collapsed { component } => format!(
                "component {} collapsed to one variable; lower {}, or set {} to choose a small number of variables",
                component + 1,
                spell("lambda", None),
                nonzeros()
            ),
            Self::RepeatedScores { component, share } => format!(
                "{:.0}% of component {}'s scores repeat earlier components'; ask for fewer components, or set {}, which rewards only new variance",
                100.0 * share,
                component + 1,
                nonzeros()
            ),
            Self::ConstantVariables { count } => {
                format!("{count} constant variable(s) have zero loadings")
            }
            Self::SparsityNotReached { requested, reached } => format!(
                "no lambda was found that gives sparsity {requested}; the nearest gives {reached:.3}. Set {} to fix the number of non-zeros",
                nonzeros()
            ),
            Self::UnevenVariances { ratio } => format!(
                "the components' variances differ by a factor of {ratio:.0e}, so this method may stop before the small ones converge; use {}, or scale the variables",
                spell("method", Some("auto"))
            ),
            Self::InexactZeros => String::from(
                "the solve stopped too early for exact zeros, so the loadings are only small there; allow more iterations",
            ),
            Self::FollowsTotals { component, correlation } => format!(
                "the data looks like raw counts, and component {} follows the samples' totals (r = {correlation:.2}), such as their sequencing depth; use {} to take them out",
                component + 1,
                spell("normalize", Some("counts"))
            ),
            Self::OneSample { component, sample, share } => format!(
                "one sample, number {}, carries {:.0}% of component {}; check whether it is an outlier, or set {} to leave out variables that few samples have",
                sample + 1,
                100.0 * share,
                component + 1,
                spell("min_samples", None)
            ),
            Self::NegativeEigenvalue { least } => format!(
                "the covariance matrix has a negative eigenvalue of {}, as pairwise deletion of missing values can give; variances are uncertain by about that much",
                figure(least)
            ),
            Self::SparsityOfVarying { requested, varying } => format!(
                "constant variables alone would give sparsity {requested}, so that share was taken over the {varying} that vary"
            ),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.describe(|setting, value| match value {
            Some(value) => format!("`{setting}` = {value}"),
            None => format!("`{setting}`"),
        }))
    }
}
