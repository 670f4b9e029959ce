//! The options that choose the algorithm, its start and its end.

use std::path::PathBuf;

use amanpg::{Method, Settings, SparsePca, Start};

use super::options::by_name;

/// How `fit`, `path` and `profile` solve.
#[derive(clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverOptions {
    /// The algorithm; --nonzeros has only auto
    #[arg(long, default_value = "auto", value_parser = by_name(Method::ALL, Method::name))]
    pub method: Method,

    /// Stop when the stationarity measure is under this
    #[arg(long, default_value = "1e-10", allow_hyphen_values = true)]
    pub(super) tol: f64,

    /// Stop after this many iterations
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    pub(super) max_iter: usize,

    /// Start from the principal components, or from a sparse rotation of them [default: auto
    /// chooses, and other methods take pca]
    #[arg(long, value_parser = by_name(Start::ALL, Start::name))]
    start: Option<Start>,

    /// Start from these loadings: a result folder, loadings.npy or loadings.csv
    #[arg(long, value_name = "FILE")]
    pub init: Option<PathBuf>,

    /// The step size of the manpg and amanpg methods [default: the method's own]
    #[arg(long, value_name = "MU", allow_hyphen_values = true)]
    step: Option<f64>,

    /// Run AManPG without its safeguard, and so without a guarantee of convergence
    #[arg(long)]
    no_safeguard: bool,
}

impl SolverOptions {
    /// Sets all but the loadings of `--init`.
    pub(super) fn apply(&self, model: SparsePca) -> SparsePca {
        let settings = Settings::new()
            .method(self.method)
            .tolerance(self.tol)
            .max_iterations(self.max_iter)
            .safeguard(!self.no_safeguard);
        let model = model.settings(self.step.into_iter().fold(settings, Settings::step));
        self.start.into_iter().fold(model, SparsePca::start_from)
    }

    /// A sentence for each given option that is not meant for `method`, the one that runs.
    pub fn misplaced(&self, method: Method) -> impl Iterator<Item = String> {
        use Method::{Amanpg, AmanpgD, Manpg, ManpgAda, ManpgAdaD, ManpgD};
        let has_safeguard = matches!(method, Amanpg | AmanpgD);
        let has_step = has_safeguard || matches!(method, Manpg | ManpgD | ManpgAda | ManpgAdaD);
        [
            (self.method != method, "--method is for --lambda and --sparsity"),
            (self.step.is_some() && !has_step, "--step is for the manpg and amanpg methods"),
            (self.no_safeguard && !has_safeguard, "--no-safeguard is for amanpg and amanpg-d"),
        ]
        .into_iter()
        .filter(|&(is_misplaced, _)| is_misplaced)
        .map(move |(_, purpose)| format!("{purpose}; this run's method is {method}."))
    }
}
