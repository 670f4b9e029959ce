//! The options that `fit`, `path` and `profile` share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use amanpg::{Backend, Execution, Method, Scale, Settings, SparsePca, Threads};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cluster;
use crate::input::InputOptions;

/// What to solve and how, apart from the choice of sparsity.
#[derive(clap::Args)]
pub struct SolveOptions {
    /// The data: .npy, delimited text, GEO, GCT, Matrix Market or a 10x folder; - is standard input
    #[arg(help_heading = None)]
    pub input: PathBuf,

    /// Number of components [default: 4, or fewer if the data has fewer]
    #[arg(short = 'p', long, value_name = "P")]
    pub components: Option<usize>,

    /// How to scale each variable
    #[arg(long, default_value = "unit-norm")]
    #[arg(value_parser = by_name(&[Scale::UnitNorm, Scale::None], scale_name))]
    scale: Scale,

    /// Do not subtract each variable's mean
    #[arg(long)]
    pub no_center: bool,

    /// The algorithm; --nonzeros has only auto
    #[arg(long, help_heading = "Solver", default_value = "auto")]
    #[arg(value_parser = by_name(Method::ALL, Method::name))]
    pub method: Method,

    /// Stop when the stationarity measure is under this
    #[arg(long, help_heading = "Solver", default_value = "1e-10", allow_hyphen_values = true)]
    pub(super) tol: f64,

    /// Stop after this many iterations
    #[arg(long, help_heading = "Solver", value_name = "N", default_value_t = 10_000)]
    pub(super) max_iter: usize,

    /// Start from these loadings: a result folder, loadings.npy or loadings.csv [default: PCA's]
    #[arg(long, help_heading = "Solver", value_name = "FILE")]
    pub(super) init: Option<PathBuf>,

    /// The step size of the manpg and amanpg methods [default: the method's own]
    #[arg(long, help_heading = "Solver", value_name = "MU", allow_hyphen_values = true)]
    step: Option<f64>,

    /// Run AManPG without its safeguard, and so without a guarantee of convergence
    #[arg(long, help_heading = "Solver")]
    no_safeguard: bool,

    /// The crate's own SIMD kernels, or direct BLAS calls
    #[arg(long, help_heading = "Machine", default_value = "tuned")]
    #[arg(value_parser = by_name(Backend::ALL, Backend::name))]
    kernels: Backend,

    /// Number of threads [default: all cores]
    #[arg(long, help_heading = "Machine", value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Iterate in double precision, without a single-precision copy of the data
    #[arg(long, help_heading = "Machine")]
    no_reduced_precision: bool,

    #[command(flatten)]
    pub(super) reading: InputOptions,
}

impl SolveOptions {
    fn settings(&self) -> Settings {
        let settings = Settings::new()
            .method(self.method)
            .tolerance(self.tol)
            .max_iterations(self.max_iter)
            .safeguard(!self.no_safeguard);
        match self.step {
            Some(step) => settings.step(step),
            None => settings,
        }
    }

    /// The library's model, without the sparsity, the start and the execution.
    pub fn model(&self) -> SparsePca {
        let model = SparsePca::new()
            .settings(self.settings())
            .center(!self.no_center)
            .scale(self.scale)
            .reduced_precision(!self.no_reduced_precision);
        match self.components {
            Some(components) => model.components(components),
            None => model,
        }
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

    pub fn execution(&self) -> Execution {
        Execution::new().backend(self.kernels).threads(Threads::Count(self.thread_count()))
    }

    fn thread_count(&self) -> usize {
        self.threads.map_or_else(cluster::cores, usize::from)
    }

    /// OpenBLAS's idle threads would spin against those of the tuned kernels.
    pub fn blas_threads(&self) -> usize {
        if self.kernels == Backend::Blas { self.thread_count() } else { 1 }
    }

    pub fn scale_name(&self) -> &'static str {
        scale_name(self.scale)
    }
}

fn scale_name(scale: Scale) -> &'static str {
    if scale == Scale::None { "none" } else { "unit-norm" }
}

/// Parses one of `values`, and lists their names in the help.
fn by_name<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |given| {
        values.iter().copied().find(|&value| name(value) == given).ok_or("unknown name")
    })
}
