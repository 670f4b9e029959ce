//! Runs another crate's parser so that a damaged file ends in a message, whatever the parser does.
//!
//! A panic can be caught, but a failed allocation aborts the process and a loop never returns. So
//! the parser gets a thread of its own, which is abandoned if it asks for too much memory or time.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::fs::File;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use anyhow::{Result, anyhow};
use indicatif::HumanBytes;

use super::dataset::Dataset;
use super::limits::FREE_MEMORY;
use super::options::InputOptions;

const THREAD: &str = "guarded reader";
/// Any file may ask for so much at once, and for `MAX_GROWTH` more for each of its bytes.
const ALLOWANCE: usize = 64 << 20;
/// Deflate's best ratio, for bytes that become doubles.
const MAX_GROWTH: u64 = 10_000;
/// Any file may take so long, and a second more for each `BYTES_PER_SECOND`.
const PATIENCE_SECONDS: u64 = 10;
const BYTES_PER_SECOND: u64 = 10_000;

thread_local! {
    /// The largest allocation that this thread may make.
    static BUDGET: Cell<usize> = const { Cell::new(usize::MAX) };
    static OUTCOME: Cell<Option<Sender<Result<Dataset>>>> = const { Cell::new(None) };
}

/// The outcome of `read(file, options)`, or an error if that does not come to one.
pub fn run(
    read: fn(File, &InputOptions) -> Result<Dataset>,
    file: File,
    options: &InputOptions,
) -> Result<Dataset> {
    silence_panics();
    let (length, options) = (file.metadata()?.len(), options.clone());
    let budget = length.saturating_mul(MAX_GROWTH).min(*FREE_MEMORY) as usize + ALLOWANCE;
    let (sender, outcome) = mpsc::channel();
    thread::Builder::new().name(THREAD.into()).spawn(move || {
        OUTCOME.set(Some(sender));
        BUDGET.set(budget);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| read(file, &options)));
        conclude(outcome.unwrap_or_else(|_| Err(anyhow!("it is damaged: its parts do not agree"))));
    })?;
    let seconds = PATIENCE_SECONDS + length / BYTES_PER_SECOND;
    let outcome = outcome.recv_timeout(Duration::from_secs(seconds));
    outcome.map_err(|_| anyhow!("it is damaged: reading it has not ended in {seconds} s"))?
}

fn conclude(outcome: Result<Dataset>) {
    // Nobody listens once the time is up.
    if let Some(sender) = OUTCOME.take() {
        let _ = sender.send(outcome);
    }
}

fn silence_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD) {
                report(panic);
            }
        }));
    });
}

/// Never returns if `bytes` are past this thread's budget, since an allocator may not unwind.
#[inline]
fn admit(bytes: usize) {
    if bytes > ALLOWANCE && bytes > BUDGET.get() {
        conclude(Err(anyhow!(
            "it is damaged or too large: a part of it claims {} of memory",
            HumanBytes(bytes as u64)
        )));
        loop {
            thread::park();
        }
    }
}

struct Budgeted;

#[global_allocator]
static ALLOCATOR: Budgeted = Budgeted;

// SAFETY: each call goes unchanged to the system's allocator, or never returns.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Budgeted {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        admit(layout.size());
        // SAFETY: the caller's promises are those that this call needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        admit(layout.size());
        // SAFETY: likewise.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, start: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        admit(size);
        // SAFETY: likewise.
        unsafe { System.realloc(start, layout, size) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(start, layout) }
    }
}
