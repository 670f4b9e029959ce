//! Independent jobs side by side, each with random numbers of its own.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use crate::error::{Error, Result};
use crate::kernels::{Execution, Threads};
use crate::objective::Data;
use crate::spca::SparsePca;

/// The entries of data that the running jobs may hold between them. With larger data the threads
/// share one job at a time.
const MOST_ENTRIES: usize = 1 << 27;

/// How long the observer waits for a job before it is asked again.
const PATIENCE: Duration = Duration::from_millis(50);

/// How far a procedure has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The permutations, folds or subsamples that are finished.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

/// Sees a procedure's progress, on the calling thread, and can end it with
/// [`Error::Interrupted`]. It may see the same step many times.
pub type StepObserver<'a> = dyn FnMut(Step) -> ControlFlow<()> + 'a;

/// What one job runs with.
pub(super) struct Job<'j> {
    pub index: usize,
    pub execution: &'j Execution,
    seed: u64,
    should_stop: &'j dyn Fn() -> bool,
}

impl Job<'_> {
    /// Random numbers that depend on the seed and the index alone.
    pub fn random(&self) -> Pcg64 {
        let base = Pcg64::seed_from_u64(self.seed).next_u64();
        Pcg64::seed_from_u64(base.wrapping_add(self.index as u64))
    }

    /// Fails if the work is no longer wanted.
    pub fn proceed(&self) -> Result<()> {
        if (self.should_stop)() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// The same question, as a fit's observer answers it.
    pub fn flow(&self) -> ControlFlow<()> {
        if (self.should_stop)() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The runner of a procedure's jobs, which counts them for its observer.
pub(super) struct Jobs<'r, 'o> {
    model: &'r SparsePca,
    observer: &'r mut StepObserver<'o>,
    step: Step,
    lanes: usize,
}

impl<'r, 'o> Jobs<'r, 'o> {
    /// For `total` jobs in all, each of which may copy `data`.
    pub fn new(
        model: &'r SparsePca,
        data: Data<'_>,
        total: usize,
        observer: &'r mut StepObserver<'o>,
    ) -> Result<Self> {
        let threads = model.choices()?.execution.own_threads()?;
        let fits = threads.saturating_mul(data.stored.entries()) <= MOST_ENTRIES;
        Ok(Self {
            model,
            observer,
            step: Step { done: 0, total },
            lanes: if fits { threads } else { 1 },
        })
    }

    /// The results of the next `count` jobs, in order.
    pub fn collect<T: Send>(
        &mut self,
        count: usize,
        work: impl Fn(&Job<'_>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut results = Vec::new();
        self.for_each(count, |job| Ok((job.index, work(job)?)), |result| results.push(result))?;
        results.sort_by_key(|result| result.0);
        Ok(results.into_iter().map(|result| result.1).collect())
    }

    /// Runs the next `count` jobs, and hands over their results in any order.
    pub fn for_each<T: Send>(
        &mut self,
        count: usize,
        work: impl Fn(&Job<'_>) -> Result<T> + Sync,
        mut take: impl FnMut(T),
    ) -> Result<()> {
        let choices = self.model.choices()?;
        let (seed, indices) = (choices.seed, self.step.done..self.step.done + count);
        let lanes = self.lanes.min(count);
        self.report()?;
        if lanes <= 1 {
            for index in indices {
                let runner = RefCell::new(&mut *self);
                let should_stop = &|| runner.borrow_mut().report().is_err();
                take(work(&Job { index, execution: choices.execution, seed, should_stop })?);
                self.step.done += 1;
                self.report()?;
            }
            return Ok(());
        }

        let execution = &choices.execution.clone().threads(Threads::Count(self.lanes / lanes));
        let (next, is_over) = (AtomicUsize::new(indices.start), AtomicBool::new(false));
        thread::scope(|scope| {
            let (sender, receiver) = channel();
            for _ in 0..lanes {
                let (sender, work, next, is_over) = (sender.clone(), &work, &next, &is_over);
                scope.spawn(move || {
                    let should_stop = &|| is_over.load(Relaxed);
                    loop {
                        let index = next.fetch_add(1, Relaxed);
                        let job = Job { index, execution, seed, should_stop };
                        if index >= indices.end || should_stop() || sender.send(work(&job)).is_err()
                        {
                            break;
                        }
                    }
                });
            }
            drop(sender);
            let mut gather = || loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(result) => {
                        take(result?);
                        self.step.done += 1;
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
                self.report()?;
            };
            gather().inspect_err(|_| is_over.store(true, Relaxed))
        })
    }

    fn report(&mut self) -> Result<()> {
        let is_stopped = (self.observer)(self.step).is_break() || self.model.is_told_to_stop();
        if is_stopped { Err(Error::Interrupted) } else { Ok(()) }
    }
}
