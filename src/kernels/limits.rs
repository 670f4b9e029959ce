//! The machine's limits, measured.

use std::time::{Duration, Instant};

use super::execution::Kernels;
use super::{Backend, Block, Engine, Execution, Split, tuned};
use crate::error::Result;
use crate::matrix::Memory;

/// How long each limit is tried for. The best try counts.
const TRIAL_TIME: Duration = Duration::from_millis(100);

/// Rounds of multiply-adds per thread and try: some milliseconds, like a product with a large A.
const ROUNDS: usize = 1 << 22;

/// The fastest that the chosen threads can compute and read, to hold a [`Ledger`](crate::Ledger)
/// against.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Double-precision flops per second, from multiply-adds on registers alone. Single precision
    /// can reach twice this.
    pub flops_per_second: f64,
    /// Bytes per second, from reading one array over and over.
    pub bytes_per_second: f64,
}

impl Limits {
    /// Measures both limits, reading an array of `bytes` bytes. Pass the size of the data, so that
    /// the array lies in the same level of cache or memory. It takes about a quarter of a second.
    ///
    /// # Errors
    /// [`Error::TooLarge`](crate::Error::TooLarge) if the array cannot be allocated, and the
    /// errors of an invalid `execution`.
    pub fn measure(execution: &Execution, bytes: usize) -> Result<Self> {
        let backend =
            if execution.backend == Backend::Blas { Backend::Tuned } else { execution.backend };
        let execution = Execution::new().backend(backend).threads(execution.threads);
        let instructions = Kernels::new(execution.backend)?.instructions;
        let memory = &mut Memory::default();
        let mut engine = Engine::new(memory, &execution, 0, 1)?;
        let mut array = memory.vector((bytes / 8).max(1024))?;
        array.fill(1.0);

        let rounds = Split::new(ROUNDS * engine.threads(), ROUNDS, 1 << 10, 0);
        let flops_per_second = best_rate(&mut engine, rounds, |block| {
            block.count(tuned::fused_multiply_adds(instructions, block.rows.len()), 0);
        });
        let pieces = Split::new(array.len(), array.len(), 1, 0);
        let bytes_per_second = best_rate(&mut engine, pieces, |block| {
            tuned::read(instructions, &array[block.rows.clone()]);
            block.count(0, 8 * block.rows.len());
        });
        Ok(Self { flops_per_second, bytes_per_second })
    }
}

/// The most that `body` counts per second in one sweep.
fn best_rate(engine: &mut Engine, split: Split, body: impl Fn(&Block<'_>) + Sync) -> f64 {
    let (began, mut best, mut tries) = (Instant::now(), 0.0_f64, 0);
    while tries < 3 || began.elapsed() < TRIAL_TIME {
        engine.accounts.ledger = Default::default();
        let start = Instant::now();
        engine.for_rows::<f64, 0>(split, [], |block, []| body(block));
        let (seconds, cost) = (start.elapsed().as_secs_f64(), engine.accounts.ledger.total());
        best = best.max((cost.flops + cost.bytes) as f64 / seconds.max(1e-9));
        tries += 1;
    }
    best
}
