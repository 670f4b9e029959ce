//! What a user should know about a result, and what to do about it.

use std::fmt;

/// A caveat about a [`Fit`](crate::Fit). Its `Display` says what to do. Components are counted
/// from 0 in the fields, and from 1 in the text.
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
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Collapsed { component } => write!(
                formatter,
                "component {} collapsed to one variable; lower lambda, or set --nonzeros to choose a small number of variables",
                component + 1
            ),
            Self::RepeatedScores { component, share } => write!(
                formatter,
                "{:.0}% of component {}'s scores repeat earlier components'; ask for fewer components, or set --nonzeros, which rewards only new variance",
                100.0 * share,
                component + 1
            ),
            Self::ConstantVariables { count } => {
                write!(formatter, "{count} constant variable(s) have zero loadings")
            }
            Self::SparsityNotReached { requested, reached } => write!(
                formatter,
                "no lambda was found that gives sparsity {requested}; the nearest gives {reached:.3}. Set --nonzeros to fix the number of non-zeros"
            ),
            Self::UnevenVariances { ratio } => write!(
                formatter,
                "the components' variances differ by a factor of {ratio:.0e}, so this method may stop before the small ones converge; use --method auto, or scale the variables"
            ),
            Self::InexactZeros => write!(
                formatter,
                "the solve stopped too early for exact zeros, so the loadings are only small there; allow more iterations"
            ),
        }
    }
}
