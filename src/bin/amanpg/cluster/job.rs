//! An MPI job of several ranks: its start, its stages and its end.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{env, panic, process, thread};

use amanpg::{Execution, Fit, Matrix};
use anyhow::{Result, anyhow, ensure};
use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};

use super::cores;
use super::exchange::{broadcast, collect, concatenate};
use crate::input::{self, Dataset, InputOptions};
use crate::results::Traffic;
use crate::terminal;

/// What Open MPI's `mpirun`, and launchers that speak PMIx or PMI, set for each process.
const LAUNCHER_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

/// How long a rank whose library call failed waits for the others to return from theirs.
const PATIENCE: Duration = Duration::from_secs(10);

/// The exit status.
const WRONG_USAGE: u8 = 2;

static JOB: OnceLock<Job> = OnceLock::new();

/// This process's place in the job. Its collective calls belong on the main thread.
pub struct Job {
    pub(super) rank: usize,
    ranks: usize,
    pub(super) cores: usize,
    /// Whether all ranks know of a failure, and so will make no more calls together.
    has_failed: AtomicBool,
}

impl Job {
    /// The job, if this process is one of several ranks.
    pub fn current() -> Option<&'static Self> {
        JOB.get()
    }

    pub fn traffic(&self, fit: &Fit) -> Traffic {
        let all_reduces = [("calls", fit.all_reduces.calls), ("bytes", fit.all_reduces.bytes)];
        Traffic { ranks: self.ranks, all_reduces: all_reduces.into() }
    }

    pub(super) fn is_launched() -> bool {
        LAUNCHER_VARIABLES.iter().any(|name| env::var_os(name).is_some())
    }

    /// Starts MPI, runs `command`, and returns the leader's exit status.
    pub(super) fn run(command: fn() -> u8) -> u8 {
        let (universe, _) =
            mpi::initialize_with_threading(Threading::Funneled).expect("nothing else starts MPI");
        let world = universe.world();
        let (rank, ranks) = (world.rank() as usize, world.size() as usize);
        if ranks == 1 {
            return command();
        }
        abort_on_panic();
        if rank > 0 {
            terminal::mute();
        }
        let cores = cores::per_rank(&world);
        let job = JOB.get_or_init(|| Self { rank, ranks, cores, has_failed: false.into() });

        let arguments = format!("{:?}", env::args_os().skip(1).collect::<Vec<_>>());
        let mut status = match job.require_same("the arguments", &arguments) {
            Ok(()) => command(),
            Err(error) => {
                terminal::error(error);
                WRONG_USAGE
            }
        };
        // No rank ends before the leader has printed, as the launcher may then kill the rest.
        world.process_at_rank(0).broadcast_into(&mut status);
        status
    }

    /// If any rank failed, the lowest that did keeps its error and the others get its message.
    ///
    /// Every exchange begins with this call, and the command ends with it. So the last call of a
    /// rank that gives up meets the next call of the others, whichever that is.
    pub(super) fn agree<T>(&self, outcome: Result<T>) -> Result<T> {
        if self.has_failed.load(Relaxed) {
            return outcome;
        }
        let failures = concatenate(&world(), &[outcome.is_err()]);
        let Some(first) = failures.iter().position(|&failed| failed) else {
            return outcome;
        };
        self.has_failed.store(true, Relaxed);
        let own = outcome.as_ref().err().map(|error| format!("{error:#}")).unwrap_or_default();
        let message = broadcast(&world(), first, &own);
        if first == self.rank { outcome } else { Err(anyhow!("on rank {first}: {message}")) }
    }

    /// The communicator, unless a rank has failed.
    fn meet(&self) -> Result<SimpleCommunicator> {
        self.agree(Ok(world()))
    }

    fn require_same(&self, what: &str, own: &str) -> Result<()> {
        let leaders = broadcast(&self.meet()?, 0, own);
        let compare = || {
            ensure!(own == leaders, "{what} must be as on rank 0, {leaders}, not {own}");
            Ok(())
        };
        self.agree(compare())
    }

    pub(super) fn read(&self, path: &Path, options: &InputOptions) -> Result<Dataset> {
        let file = self.agree(input::SharedFile::open(path, options))?;
        self.require_same("the input", &file.describe())?;
        // The first ranks get the spare variables, so that the leader always has some.
        let boundary = |rank: usize| (rank * file.variables()).div_ceil(self.ranks);
        let held = boundary(self.rank)..boundary(self.rank + 1);
        let mut dataset = file.read(held, |own| {
            let job = Self::current().expect("a job is reading");
            Ok(concatenate(&job.meet()?, own))
        })?;
        dataset.notices.push(format!("Split the variables across {} ranks.", self.ranks));
        Ok(dataset)
    }

    pub(super) fn solve<T>(
        &self,
        execution: Execution,
        call: impl FnOnce(Execution) -> amanpg::Result<T>,
    ) -> Result<amanpg::Result<T>> {
        let world = self.meet()?;
        let outcome = call(execution.communicator(&world));
        // The library shares its errors, but a small allocation can fail on one rank alone, and
        // leave the others waiting in a sum.
        let (began, mut barrier) = (Instant::now(), world.immediate_barrier());
        while let Err(pending) = barrier.test() {
            barrier = pending;
            if let Some(error) = outcome.as_ref().err().filter(|_| began.elapsed() > PATIENCE) {
                eprintln!("error: on rank {}: {error}", self.rank);
                world.abort(1);
            }
            thread::yield_now();
        }
        Ok(outcome)
    }

    pub(super) fn gather(&self, mut fit: Fit) -> Result<Fit> {
        let world = self.meet()?;
        fit.means = collect(&world, &fit.means);
        fit.scales = collect(&world, &fit.scales);
        let mut loadings =
            self.agree(Matrix::zeros(fit.means.len(), fit.loadings.cols()).map_err(Into::into))?;
        for j in 0..loadings.cols() {
            loadings.col_mut(j).copy_from_slice(&collect(&world, fit.loadings.col(j)));
        }
        fit.loadings = loadings;
        Ok(fit)
    }
}

fn world() -> SimpleCommunicator {
    SimpleCommunicator::world()
}

/// Unwinding would wait for the other ranks to end MPI. The launcher ends them if this one dies.
fn abort_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        report(panic);
        process::abort();
    }));
}
