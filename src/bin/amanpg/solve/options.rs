//! The options that all commands that fit share.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use amanpg::{Backend, Execution, Normalize, Scale, SparsePca, Threads};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::interrupt;
use crate::cluster;
use crate::input::InputOptions;

/// The data, how it is read and prepared, and the machine.
#[derive(clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ProblemOptions {
    /// The data: .npy, delimited text, GEO, GCT, Matrix Market or a 10x folder; - is standard input
    #[arg(help_heading = None)]
    pub input: PathBuf,

    /// Number of components, or auto to choose it against permuted data [default: 4, or fewer if
    /// the data has fewer]
    #[arg(short = 'p', long, value_name = "P|auto")]
    pub components: Option<Count>,

    /// What is done to each sample first: log1p takes log(1 + x), and counts scales the sample to
    /// the median total before that
    #[arg(long, default_value = "none")]
    #[arg(value_parser = by_name(Normalize::ALL, Normalize::name))]
    normalize: Normalize,

    /// Leave out the variables that are non-zero in fewer samples
    #[arg(long, value_name = "K", default_value_t = 0, conflicts_with = "covariance")]
    pub min_samples: usize,

    /// How to scale each variable
    #[arg(long, default_value = "unit-norm")]
    #[arg(value_parser = by_name(Scale::ALL, Scale::name))]
    pub scale: Scale,

    /// Do not subtract each variable's mean
    #[arg(long)]
    pub no_center: bool,

    /// Seeds all that is drawn at random
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,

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
    pub reading: InputOptions,
}

/// A whole number, or the request to choose it.
#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    Auto,
    Given(usize),
}

impl Count {
    pub fn given(self) -> Option<usize> {
        match self {
            Self::Auto => None,
            Self::Given(count) => Some(count),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Given(count) => count.fmt(formatter),
        }
    }
}

impl FromStr for Count {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "auto" => Ok(Self::Auto),
            _ => text.parse().map(Self::Given).map_err(|_| "expected a whole number, or auto"),
        }
    }
}

impl ProblemOptions {
    /// The library's model, without the sparsity, the solver and the execution.
    pub(super) fn model(&self) -> SparsePca {
        let model = SparsePca::new()
            .normalize(self.normalize)
            .min_samples(self.min_samples)
            .stop_when(interrupt::requested)
            .center(!self.no_center)
            .scale(self.scale)
            .seed(self.seed)
            .reduced_precision(!self.no_reduced_precision);
        self.components.and_then(Count::given).into_iter().fold(model, SparsePca::components)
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
}

/// Parses one of `values`, and lists their names in the help.
pub(super) fn by_name<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |given| {
        values.iter().copied().find(|&value| name(value) == given).ok_or("unknown name")
    })
}
