//! A fixed team of threads for jobs that last microseconds.
//!
//! A general pool lets its workers sleep between such jobs, moves rows between caches, and
//! allocates when entered from outside. These workers spin while a solve runs and sleep after it.
//!
//! A forked child inherits a team without its threads. A job waits only for helpers that joined
//! it, so the child works alone.

use std::cell::UnsafeCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::{self, JoinHandle};

type Job<'a> = dyn Fn(usize) + Sync + 'a;

// The state word: the job's number, whether helpers may still join it, and how many are inside.
const NEXT_JOB: u64 = 1 << 16;
const OPEN: u64 = 1 << 15;
const INSIDE: u64 = OPEN - 1;

/// A waiting thread spins this often, then yields its core, and after `YIELDS` turns sleeps.
const SPINS: u32 = 1 << 10;
const YIELDS: u32 = 1 << 12;

#[repr(align(128))]
struct Board {
    state: AtomicU64,
    job: UnsafeCell<*const Job<'static>>,
    panicked: AtomicBool,
    dismissed: AtomicBool,
}

// SAFETY: the leader writes `job` only while no helper is inside, and helpers read it only inside.
unsafe impl Sync for Board {}
// SAFETY: the job that the pointer leads to is `Sync`.
unsafe impl Send for Board {}

pub(super) struct Team {
    board: Arc<Board>,
    helpers: Vec<JoinHandle<()>>,
    /// The process that the helpers run in.
    process: u32,
}

impl Team {
    /// A team of the caller and `size` − 1 helpers, or as many as the system grants.
    pub fn new(size: usize) -> Self {
        let board = Arc::new(Board {
            state: AtomicU64::new(0),
            job: UnsafeCell::new(&|_| ()),
            panicked: AtomicBool::new(false),
            dismissed: AtomicBool::new(false),
        });
        let spawn = |worker| {
            let board = Arc::clone(&board);
            thread::Builder::new().spawn(move || board.serve(worker)).ok()
        };
        let helpers: Vec<_> = (1..size).map_while(spawn).collect();
        // A starting thread allocates, which belongs in set-up: wait until each has signed in.
        wait_until(|| board.state.load(Acquire) == helpers.len() as u64 * NEXT_JOB);
        Self { board, helpers, process: std::process::id() }
    }

    /// Runs `job(0)` here and `job(worker)` on every helper that arrives before that ends.
    pub fn run(&mut self, job: &Job<'_>) {
        let board = &*self.board;
        // SAFETY: no helper is inside between runs. The borrow outlives its use, because this
        // function waits below, even after a panic, until every helper has left.
        unsafe {
            *board.job.get() = std::mem::transmute::<*const Job<'_>, *const Job<'static>>(job)
        };
        board.state.fetch_add(NEXT_JOB + OPEN, Release);
        self.helpers.iter().for_each(|helper| helper.thread().unpark());

        let outcome = catch_unwind(AssertUnwindSafe(|| job(0)));
        board.state.fetch_and(!OPEN, Relaxed);
        wait_until(|| board.state.load(Acquire) & INSIDE == 0);
        outcome.unwrap_or_else(|panic| resume_unwind(panic));
        assert!(!board.panicked.load(Relaxed), "a kernel thread panicked");
    }
}

impl Drop for Team {
    fn drop(&mut self) {
        if std::process::id() != self.process {
            // Even dropping a handle would touch a thread that is not there.
            return self.helpers.drain(..).for_each(std::mem::forget);
        }
        self.board.dismissed.store(true, Relaxed);
        for helper in self.helpers.drain(..) {
            helper.thread().unpark();
            // `serve` catches the panics of jobs, so joining cannot fail.
            let _ = helper.join();
        }
    }
}

impl Board {
    fn serve(&self, worker: usize) {
        self.state.fetch_add(NEXT_JOB, Release);
        let (mut last_job, mut waited) = (0, 0);
        while !self.dismissed.load(Relaxed) {
            let state = self.state.load(Relaxed);
            if state / NEXT_JOB == last_job {
                if waited < YIELDS { pause(&mut waited) } else { thread::park() }
            } else if state & OPEN == 0 {
                // Too late for this one, but more are likely to follow.
                (last_job, waited) = (state / NEXT_JOB, 0);
            } else if self.state.compare_exchange_weak(state, state + 1, Acquire, Relaxed).is_ok() {
                // SAFETY: we entered an open job, which its leader keeps alive until we leave.
                let job = unsafe { &**self.job.get() };
                if catch_unwind(AssertUnwindSafe(|| job(worker))).is_err() {
                    self.panicked.store(true, Relaxed);
                }
                self.state.fetch_sub(1, Release);
                (last_job, waited) = (state / NEXT_JOB, 0);
            }
        }
    }
}

fn wait_until(done: impl Fn() -> bool) {
    let mut waited = 0;
    while !done() {
        pause(&mut waited);
    }
}

fn pause(waited: &mut u32) {
    if *waited < SPINS {
        std::hint::spin_loop()
    } else {
        thread::yield_now()
    }
    *waited = waited.saturating_add(1);
}
