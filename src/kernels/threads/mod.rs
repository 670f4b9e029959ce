//! Shares a sweep's parts among threads, and adds their sums in a fixed order.
#![allow(unsafe_code)]

mod team;

use std::array;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use self::team::Team;
use super::execution::Kernels;
use super::{Block, Split, Threads};
use crate::error::Result;
use crate::matrix::{Buffer, MatMut, Memory, Scalar, column_stride};

/// A worker's place in its own run of parts, and what it has counted.
///
/// Each takes two cache lines of its own, as processors fetch lines in pairs.
#[derive(Default)]
#[repr(align(128))]
struct Desk {
    next_part: AtomicUsize,
    flops: AtomicU64,
    bytes: AtomicU64,
}

enum Pool {
    Own(Team),
    #[cfg(feature = "rayon")]
    Callers,
}

/// Threads, with the memory that their sweeps need.
pub(super) struct Workers {
    pool: Pool,
    desks: Vec<Desk>,
    /// An equal share for each worker.
    scratch: Buffer<f64>,
    scratch_per_worker: usize,
    /// The sums of every part but the first.
    partial_sums: Buffer<f64>,
    partial_sums_reserved: usize,
}

impl Workers {
    pub fn new(memory: &Memory, threads: Threads, count: usize) -> Self {
        let pool = match threads {
            #[cfg(feature = "rayon")]
            Threads::CallerPool => Pool::Callers,
            Threads::AllCores | Threads::Count(_) => {
                Pool::Own(Team::new(if memory.is_dry_run() { 1 } else { count }))
            }
        };
        Self {
            pool,
            desks: (0..count).map(|_| Desk::default()).collect(),
            scratch: Buffer::default(),
            scratch_per_worker: 0,
            partial_sums: Buffer::default(),
            partial_sums_reserved: 0,
        }
    }

    pub fn reserve_scratch(
        &mut self,
        memory: &mut Memory,
        shapes: &[(usize, usize)],
    ) -> Result<()> {
        // A shorter block's columns can be padded to one more cache line than a full block's.
        let sizes = shapes
            .iter()
            .map(|&(rows, cols)| (column_stride::<f64>(rows) + 8).saturating_mul(cols));
        let needed = sizes.fold(0, usize::saturating_add);
        if needed > self.scratch_per_worker {
            self.scratch = memory.buffer(needed, self.desks.len())?;
            self.scratch_per_worker = needed;
        }
        Ok(())
    }

    pub fn reserve_sums(&mut self, memory: &mut Memory, slot: usize, slots: usize) -> Result<()> {
        if slot.saturating_mul(slots) > self.partial_sums_reserved {
            self.partial_sums = memory.buffer(slot, slots)?;
            self.partial_sums_reserved = slot * slots;
        }
        Ok(())
    }

    /// Runs `body` on every block, and returns the flops and bytes that the blocks counted.
    pub fn sweep<T: Scalar, const N: usize>(
        &mut self,
        kernels: Kernels,
        split: Split,
        outputs: [MatMut<'_, T>; N],
        mut sums: MatMut<'_>,
        body: impl Fn(&Block<'_>, [MatMut<'_, T>; N], MatMut<'_>) + Sync,
    ) -> (u64, u64) {
        assert!(outputs.iter().all(|output| output.rows() == split.rows));
        let (rows, cols) = sums.shape();
        let stride = column_stride::<f64>(rows);
        let slots = as_rows(&mut self.partial_sums, split.parts - 1, stride * cols);
        let scratch = as_rows(&mut self.scratch, self.desks.len(), self.scratch_per_worker);

        self.pool.share(&self.desks, split.parts, &|worker, part| {
            // SAFETY: `share` gives each part to one worker, and runs no worker twice at once. A
            // part has its own slot (the first has `sums`), and a worker its own scratch.
            let (mut slot, mut scratch) = unsafe {
                let slot = if part == 0 {
                    sums.claim_rows(0..rows)
                } else {
                    slots.claim_rows(part - 1..part)
                };
                (slot, scratch.claim_rows(worker..worker + 1).transpose())
            };
            if part > 0 {
                slot = MatMut::columns(slot.transpose().into_col(0), rows, cols, stride);
            }
            slot.fill(0.0);
            let mut counted = (0, 0);
            for range in split.blocks(part) {
                // SAFETY: the blocks of a split never overlap.
                let outputs = array::from_fn(|k| unsafe { outputs[k].claim_rows(range.clone()) });
                let block = Block::new(kernels, range, split.rows, scratch.col_mut(0));
                body(&block, outputs, slot.view_mut());
                counted = (counted.0 + block.counted().0, counted.1 + block.counted().1);
            }
            counted
        });

        for slot in slots.view().transpose().columns() {
            for (j, partial) in slot.chunks_exact(stride.max(1)).enumerate() {
                sums.col_mut(j).iter_mut().zip(partial).for_each(|(sum, term)| *sum += term);
            }
        }
        let take = |counter: &mut AtomicU64| std::mem::take(counter.get_mut());
        let counts =
            self.desks.iter_mut().map(|desk| (take(&mut desk.flops), take(&mut desk.bytes)));
        counts.fold((0, 0), |total, count| (total.0 + count.0, total.1 + count.1))
    }
}

/// The start of a buffer as `count` contiguous rows, for threads to claim one each.
fn as_rows(buffer: &mut [f64], count: usize, len: usize) -> MatMut<'_> {
    MatMut::columns(buffer, len, count, len).transpose()
}

impl Pool {
    /// Runs `task(worker, part)` once for every part, and adds what it counts to its worker's desk.
    ///
    /// A worker begins with the same run of parts in every sweep, which keeps their rows in its
    /// cache, and then helps the others; so a worker that never arrives delays nobody.
    fn share(
        &mut self,
        desks: &[Desk],
        parts: usize,
        task: &(dyn Fn(usize, usize) -> (u64, u64) + Sync),
    ) {
        let workers = desks.len().min(parts);
        let boundary = |worker: usize| worker * parts / workers;
        (0..workers).for_each(|worker| desks[worker].next_part.store(boundary(worker), Relaxed));
        let work = |worker: usize| {
            if worker >= workers {
                return;
            }
            let (mut flops, mut bytes) = (0, 0);
            for owner in (worker..workers).chain(0..worker) {
                let (next, end) = (&desks[owner].next_part, boundary(owner + 1));
                while let Ok(part) =
                    next.fetch_update(Relaxed, Relaxed, |part| (part < end).then_some(part + 1))
                {
                    let counted = task(worker, part);
                    (flops, bytes) = (flops + counted.0, bytes + counted.1);
                }
            }
            desks[worker].flops.store(flops, Relaxed);
            desks[worker].bytes.store(bytes, Relaxed);
        };
        match self {
            Self::Own(team) if workers > 1 => team.run(&work),
            #[cfg(feature = "rayon")]
            Self::Callers if rayon_core::current_thread_index().is_some() => {
                fork(0..workers, &work)
            }
            _ => work(0),
        }
    }
}

#[cfg(feature = "rayon")]
fn fork(workers: std::ops::Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if workers.len() == 1 {
        return work(workers.start);
    }
    let middle = workers.start + workers.len() / 2;
    rayon_core::join(|| fork(workers.start..middle, work), || fork(middle..workers.end, work));
}
