//! Runs a call on a thread of its own, since a host can be asked about Ctrl-C only on the caller's.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use amanpg::Error;

use crate::{Arguments, Failure, Input, Record, Result, operations};

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// As on a main thread, which is what BLAS libraries are tested on.
const STACK_BYTES: usize = 8 << 20;

/// Runs `fit`, `path`, `tune`, `stability`, `transform`, `inverse_transform` or `explained`.
/// Meanwhile it asks `is_interrupted`, on this thread, until that says yes.
///
/// # Errors
/// [`Error::Interrupted`] if it did, and whatever the arguments or the library give.
pub fn call(
    operation: &str,
    data: Input<'_>,
    arguments: &Arguments,
    mut is_interrupted: impl FnMut() -> bool,
) -> Result<Record> {
    let stop = Arc::new(AtomicBool::new(false));
    let (running, ended) = mpsc::channel::<()>();
    let outcome = thread::scope(|scope| {
        let work = || {
            let _until_return_or_panic = running;
            operations::run(operation, data, arguments, Arc::clone(&stop))
        };
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let worker = worker.map_err(Failure::Thread)?;
        while ended.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if is_interrupted() {
                stop.store(true, Ordering::Relaxed);
                break;
            }
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    if stop.load(Ordering::Relaxed) { Err(Error::Interrupted.into()) } else { outcome }
}
