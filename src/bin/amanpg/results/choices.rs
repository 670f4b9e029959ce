//! The evidence for what was chosen, and the JSON object and the table of `tune`.

use std::io::{self, Write};

use amanpg::select::{ComponentChoice, Tuning};
use serde::Serialize;

use super::Subject;
use super::table::write_number;

/// What `tune` found. docs/results.md explains each key.
#[derive(Serialize)]
pub struct TuneSummary {
    #[serde(flatten)]
    pub subject: Subject,
    pub seed: u64,
    pub parallel_analysis: Option<Permuted>,
    #[serde(flatten)]
    pub tuned: Tuned,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// How the data compares with permuted copies of it.
#[derive(Clone, Serialize)]
pub struct Permuted {
    pub variances: Vec<f64>,
    pub threshold: f64,
    pub noise: bool,
}

/// The result of cross-validation. The lists but `curve` have one entry per component.
#[derive(Clone, Serialize)]
pub struct Tuned {
    pub folds: usize,
    pub nonzeros: Vec<usize>,
    pub best: Vec<usize>,
    pub noise: Vec<bool>,
    /// By component, and then by count.
    pub curve: Vec<Trial>,
}

/// How one component fares with one count.
#[derive(Clone, Serialize)]
pub struct Trial {
    /// From 1.
    pub component: usize,
    pub nonzeros: usize,
    pub net_variance: f64,
    pub standard_error: f64,
}

impl From<ComponentChoice> for Permuted {
    fn from(choice: ComponentChoice) -> Self {
        Self { variances: choice.variances, threshold: choice.threshold, noise: choice.is_noise }
    }
}

impl Tuned {
    pub fn new(tuning: &Tuning) -> Self {
        let trials = tuning.curves.iter().zip(1..).flat_map(|(curve, component)| {
            tuning.candidates.iter().enumerate().map(move |(at, &nonzeros)| Trial {
                component,
                nonzeros,
                net_variance: curve.means[at],
                standard_error: curve.standard_errors[at],
            })
        });
        Self {
            folds: tuning.folds,
            nonzeros: tuning.nonzeros.clone(),
            best: tuning.curves.iter().map(|curve| curve.best).collect(),
            noise: tuning.curves.iter().map(|curve| curve.is_noise).collect(),
            curve: trials.collect(),
        }
    }

    /// Each component's trials.
    pub fn curves(&self) -> impl Iterator<Item = &[Trial]> {
        self.curve.chunk_by(|a, b| a.component == b.component)
    }

    /// The choice, as the value of `--nonzeros`.
    pub fn argument(&self) -> String {
        self.nonzeros.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
    }

    /// Writes one line per component and count.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "component,nonzeros,net_variance,standard_error,chosen")?;
        for trial in &self.curve {
            write!(out, "{},{},", trial.component, trial.nonzeros)?;
            for value in [trial.net_variance, trial.standard_error] {
                write_number(out, value)?;
                out.write_all(b",")?;
            }
            writeln!(out, "{}", u8::from(trial.nonzeros == self.nonzeros[trial.component - 1]))?;
        }
        Ok(())
    }
}
