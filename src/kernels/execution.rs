//! Where and how the kernels run.

#[cfg(feature = "mpi")]
use {super::ranks::Communicator, std::sync::Arc};

use super::ranks::Link;
use super::tuned::InstructionSet;
use crate::error::{Error, Result, require};
use crate::names::named;

/// The kernels that do the work on n rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The crate's own SIMD kernels, with the best instruction set that this processor has.
    #[default]
    Tuned,
    /// The tuned kernels on AVX-512.
    TunedAvx512,
    /// The tuned kernels on AVX2 with FMA.
    TunedAvx2,
    /// The tuned kernels in plain Rust, for any processor.
    TunedPortable,
    /// Direct `dgemm`, `dgesvd`, `dgees` and `dtrsyl` calls, made from the calling thread. The
    /// BLAS library's own setting decides how many threads it uses.
    Blas,
    /// The tuned kernels on 64-bit ARM's NEON.
    TunedNeon,
}

impl Backend {
    /// Every back end, whether or not this processor can run it.
    pub const ALL: &[Self] = &[
        Self::Tuned,
        Self::TunedAvx512,
        Self::TunedAvx2,
        Self::TunedNeon,
        Self::TunedPortable,
        Self::Blas,
    ];

    /// Its name on the command line, such as `tuned-avx2`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tuned => "tuned",
            Self::TunedAvx512 => "tuned-avx512",
            Self::TunedAvx2 => "tuned-avx2",
            Self::TunedNeon => "tuned-neon",
            Self::TunedPortable => "tuned-portable",
            Self::Blas => "blas",
        }
    }

    /// Whether this processor can run it.
    pub fn is_available(self) -> bool {
        Kernels::new(self).is_ok()
    }
}

named!(Backend, "back end");

/// A back end that this processor is known to run.
#[derive(Clone, Copy)]
pub(super) struct Kernels {
    pub backend: Backend,
    /// BLAS has no entrywise maps, so that back end needs an instruction set too.
    pub instructions: InstructionSet,
}

impl Kernels {
    pub fn new(backend: Backend) -> Result<Self> {
        let tuned =
            [Backend::TunedAvx512, Backend::TunedAvx2, Backend::TunedNeon, Backend::TunedPortable];
        let (found, instructions) = tuned
            .into_iter()
            .filter(|&each| each == backend || !tuned.contains(&backend))
            .find_map(|each| Some((each, InstructionSet::detect(each)?)))
            .ok_or(Error::Unsupported { what: backend.name(), reason: "on this processor" })?;
        Ok(Self { backend: if backend == Backend::Blas { backend } else { found }, instructions })
    }
}

/// The threads that the tuned kernels use. Their results are the same, bit for bit, with any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threads {
    /// One per core. They belong to the solver and end with it.
    #[default]
    AllCores,
    /// This many, the caller's included, and at most 64. `Count(1)` starts none.
    Count(usize),
    /// Those of the rayon pool in which set-up and the solves are called; outside any pool, the
    /// calling thread alone.
    #[cfg(feature = "rayon")]
    CallerPool,
}

/// Where and how the kernels run. By default: tuned, on all cores, untimed.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Execution {
    pub(super) backend: Backend,
    pub(super) threads: Threads,
    pub(super) timing: bool,
    #[cfg(feature = "mpi")]
    communicator: Option<Arc<Communicator>>,
}

impl Execution {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the kernels. One that this processor lacks gives [`Error::Unsupported`] at set-up.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Chooses the threads.
    pub fn threads(mut self, threads: Threads) -> Self {
        self.threads = threads;
        self
    }

    /// Adds times to the [`Ledger`](crate::Ledger), at the cost of a clock reading per operation.
    pub fn timing(mut self, timing: bool) -> Self {
        self.timing = timing;
        self
    }

    /// Splits the variables across the ranks of `communicator`, which this call duplicates.
    ///
    /// Every rank then makes the same [`SparsePca`](crate::SparsePca) calls with the same options,
    /// on this thread, each with all samples of its own run of variables, in rank order. A rank may
    /// have none. In its results, whatever has an entry per variable covers its own variables; all
    /// else is the same on every rank. Using it on another thread panics.
    #[cfg(feature = "mpi")]
    pub fn communicator(mut self, communicator: &impl mpi::traits::Communicator) -> Self {
        self.communicator = Some(Arc::new(Communicator::duplicate(communicator)));
        self
    }

    #[cfg(feature = "mpi")]
    pub(super) fn link(&self) -> Option<Link> {
        self.communicator.clone().map(Link::new)
    }

    #[cfg(not(feature = "mpi"))]
    pub(super) fn link(&self) -> Option<Link> {
        None
    }

    /// Fails if the variables are split across processes.
    pub(crate) fn require_one_process(&self, what: &'static str) -> Result<()> {
        #[cfg(feature = "mpi")]
        let is_split = self.communicator.is_some();
        #[cfg(not(feature = "mpi"))]
        let is_split = false;
        if is_split { Err(Error::Unsupported { what, reason: "across MPI ranks" }) } else { Ok(()) }
    }

    /// How many threads of the crate's own may each run a solve: 1 where the work must stay on the
    /// caller's.
    pub(crate) fn own_threads(&self) -> Result<usize> {
        let is_own = matches!(self.threads, Threads::AllCores | Threads::Count(_));
        if is_own && self.backend != Backend::Blas { self.thread_count() } else { Ok(1) }
    }

    /// The most threads that may work at once.
    pub(super) fn thread_count(&self) -> Result<usize> {
        let count = match self.threads {
            Threads::Count(count) => count,
            #[cfg(feature = "rayon")]
            // Asking for the pool's size from outside any pool would start the global one.
            Threads::CallerPool => {
                rayon_core::current_thread_index().map_or(1, |_| rayon_core::current_num_threads())
            }
            Threads::AllCores => std::thread::available_parallelism().map_or(1, usize::from),
        };
        require(count > 0, "the number of threads", 0.0, "at least 1")?;
        Ok(count.min(super::split::MAX_PARTS))
    }
}
