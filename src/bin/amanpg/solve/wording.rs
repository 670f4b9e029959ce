//! The library's warnings and errors, in the terms of the user's file and options.

use amanpg::{Error, Warning};
use anyhow::anyhow;

use super::Problem;
use crate::input::Dataset;
use crate::results::Names;
use crate::text::{count, shorten, some_of};

/// What the library's errors call each option.
const FLAGS: [(&str, &str); 9] = [
    ("lambda", "--lambda"),
    ("the sparsity", "--sparsity"),
    ("the number of non-zeros", "--nonzeros"),
    ("the tolerance", "--tol"),
    ("the step", "--step"),
    ("min_samples", "--min-samples"),
    ("the number of folds", "--folds"),
    ("the number of subsamples", "--stability"),
    ("normalising", "--normalize"),
];

fn flag(name: &'static str) -> &'static str {
    FLAGS.iter().find(|entry| entry.0 == name).map_or(name, |entry| entry.1)
}

fn spell(setting: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", setting.replace('_', "-"));
    value.into_iter().fold(flag, |flag, value| format!("{flag} {value}"))
}

impl Problem<'_> {
    /// The text of a warning, unless a note has said it all.
    pub fn word(&self, warning: &Warning) -> Option<String> {
        match *warning {
            Warning::ConstantVariables { count } => {
                // The variables that `--missing` dropped are zeros, and so rare if any are.
                let is_counted = self.options.min_samples == 0;
                let dropped = if is_counted { self.dataset.dropped.len() } else { 0 };
                (count > dropped)
                    .then(|| Warning::ConstantVariables { count: count - dropped }.describe(spell))
            }
            Warning::OneSample { sample, .. } => {
                let number = format!("number {}", sample + 1);
                Some(warning.describe(spell).replacen(&number, &self.sample_name(sample), 1))
            }
            _ => Some(warning.describe(spell)),
        }
    }

    pub(super) fn explain(&self, error: Error) -> anyhow::Error {
        let advice = match error {
            Error::RankTooSmall { rank: 0, .. } => "no variable varies between the samples".into(),
            Error::RankTooSmall { rank, .. } => format!("use -p {rank} or less"),
            Error::ShapeMismatch { what: "the start", expected, found } => {
                let (found, expected) = (count(found.1, "component"), expected.1);
                return anyhow!("--init has {found}, and the fit asks for {expected}");
            }
            Error::NotOrthonormal { .. } if self.start.is_some() => {
                "--init takes the loadings of a fit with the same variables and -p".into()
            }
            Error::OutOfRange { variable, .. } if self.dataset.variable_names.is_some() => {
                let name = Names::variables(self.dataset.variable_names.as_deref()).get(variable);
                format!("its name is {}", some_of(&[name]))
            }
            _ => return translate(error, &self.dataset),
        };
        anyhow!("{error}; {advice}")
    }

    fn sample_name(&self, sample: usize) -> String {
        shorten(&Names::samples(self.dataset.sample_names.as_deref()).get(sample), 40)
    }
}

/// Puts flags for settings, and names for the numbers of rows and columns.
pub fn translate(error: Error, dataset: &Dataset) -> anyhow::Error {
    match error {
        Error::InvalidValue { name, value, requirement } => {
            Error::InvalidValue { name: flag(name), value, requirement }.into()
        }
        Error::Unsupported { what, reason } => {
            Error::Unsupported { what: flag(what), reason }.into()
        }
        Error::Negative { row, column, value } => anyhow!(
            "--normalize takes no negative values, and sample {} has {value} for {}; the data may be normalised already",
            shorten(&Names::samples(dataset.sample_names.as_deref()).get(row), 40),
            shorten(&Names::variables(dataset.variable_names.as_deref()).get(column), 40),
        ),
        _ => error.into(),
    }
}
