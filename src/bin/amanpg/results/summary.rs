//! The JSON object of `fit`. Scripts rely on its keys: add to them, never rename them.

use std::collections::BTreeMap;

use amanpg::Normalize;
use serde::{Deserialize, Serialize};

use super::{Permuted, Subject, Tuned};
use crate::text::setting;

/// Everything about a fit but its matrices. docs/results.md explains each key.
#[derive(Clone, Serialize)]
pub struct Summary {
    #[serde(flatten)]
    pub subject: Subject,
    pub named_variables: bool,
    #[serde(flatten)]
    pub normalizing: Normalizing,
    pub min_samples: usize,
    pub center: bool,
    pub scale: String,
    pub seed: u64,
    pub method: String,
    pub kernels: String,
    pub threads: usize,
    #[cfg(feature = "mpi")]
    #[serde(flatten)]
    pub job: Option<Traffic>,
    pub lambda: Option<Vec<f64>>,
    pub status: String,
    pub iterations: usize,
    pub gradients: usize,
    pub starts: usize,
    pub starts_at_best: usize,
    pub objective: f64,
    pub stationarity: f64,
    pub orthogonality_error: f64,
    pub sparsity: f64,
    pub nonzeros: Vec<usize>,
    pub adjusted_variance: Vec<f64>,
    pub pca_variance: Vec<f64>,
    pub variance_vs_pca: f64,
    pub variance_vs_total: f64,
    pub parallel_analysis: Option<Permuted>,
    pub cross_validation: Option<Tuned>,
    /// The number of subsamples.
    pub stability: Option<usize>,
    pub seconds: Seconds,
    pub flops: BTreeMap<String, u64>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// What is done to a sample before its scores are taken.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Normalizing {
    pub normalize: Normalize,
    pub sample_total: Option<f64>,
    /// Those that `--missing` dropped, if totals matter.
    pub uncounted_variables: Vec<usize>,
}

impl Normalizing {
    /// A reader of version 1 would score the samples as they are.
    pub fn format_version(&self) -> u64 {
        if self.normalize == Normalize::None { 1 } else { 2 }
    }
}

/// The keys that an MPI job adds.
#[cfg(feature = "mpi")]
#[derive(Clone, Serialize)]
pub struct Traffic {
    pub ranks: usize,
    pub all_reduces: BTreeMap<&'static str, u64>,
}

/// Wall time of each stage.
#[derive(Clone, Serialize)]
pub struct Seconds {
    pub read: f64,
    pub start: f64,
    pub solve: f64,
    pub write: f64,
}

impl Summary {
    /// What made the loadings sparse, in words.
    pub fn penalty(&self) -> String {
        match self.lambda.as_deref() {
            Some([first, rest @ ..]) if rest.iter().all(|other| other == first) => {
                format!("at λ = {}", setting(*first))
            }
            Some(_) => "with one λ each".into(),
            None => "with a set number of non-zeros".into(),
        }
    }

    /// What ran, in words.
    pub fn algorithm(&self) -> &str {
        if self.lambda.is_some() { &self.method } else { "truncated power search" }
    }

    /// How many starts agree, in words.
    pub fn agreement(&self) -> String {
        format!("{} of {} starts reached the best F", self.starts_at_best, self.starts)
    }

    /// A component's adjusted variance as a share of the total variance.
    pub fn share_of_total(&self, component: usize) -> f64 {
        let sum: f64 = self.adjusted_variance.iter().sum();
        if sum > 0.0 {
            self.adjusted_variance[component] / sum * self.variance_vs_total
        } else {
            0.0
        }
    }
}
