//! Reductions across MPI ranks.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::thread::{self, ThreadId};

use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator as _, CommunicatorCollectives, Root};

use super::Reduction;
use crate::error::{Error, Result};
use crate::matrix::MatMut;

/// Entries per message. Larger sums go in pieces, so that the buffers never grow.
const PIECE: usize = 1 << 18;

/// The all-reduces that one rank took part in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AllReduces {
    /// How many.
    pub calls: u64,
    /// The bytes that the rank contributed to them.
    pub bytes: u64,
}

/// Our duplicate of the caller's communicator, usable on the thread that made it.
pub(crate) struct Communicator {
    handle: ManuallyDrop<SimpleCommunicator>,
    owner: ThreadId,
}

// SAFETY: the handle is touched only on the thread that owns it.
unsafe impl Send for Communicator {}
// SAFETY: as above.
unsafe impl Sync for Communicator {}

impl Communicator {
    pub fn duplicate(original: &impl mpi::traits::Communicator) -> Self {
        Self { handle: ManuallyDrop::new(original.duplicate()), owner: thread::current().id() }
    }

    fn get(&self) -> &SimpleCommunicator {
        assert_eq!(self.owner, thread::current().id(), "a communicator was used on another thread");
        &self.handle
    }
}

impl Drop for Communicator {
    fn drop(&mut self) {
        if self.owner == thread::current().id() && !mpi::is_finalized() {
            // SAFETY: the handle is not used again.
            unsafe { ManuallyDrop::drop(&mut self.handle) }
        }
    }
}

impl std::fmt::Debug for Communicator {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Communicator")
    }
}

pub(crate) struct Link {
    communicator: Arc<Communicator>,
    sent: Vec<f64>,
    received: Vec<f64>,
    pub traffic: AllReduces,
}

impl Link {
    pub fn new(communicator: Arc<Communicator>) -> Self {
        Self {
            communicator,
            sent: vec![0.0; PIECE],
            received: vec![0.0; PIECE],
            traffic: AllReduces::default(),
        }
    }

    /// The variables on lower ranks, and on all.
    pub(super) fn place(&mut self, variables: usize) -> (usize, usize) {
        let world = self.communicator.get();
        let mut counts = vec![0_usize; world.size() as usize];
        world.all_gather_into(&variables, &mut counts[..]);
        (counts[..world.rank() as usize].iter().sum(), counts.iter().sum())
    }

    pub(super) fn reduce(&mut self, mut values: MatMut<'_>, reduction: Reduction) {
        let (rows, cols) = values.shape();
        let piece_rows = rows.clamp(1, PIECE);
        let piece_cols = PIECE / piece_rows;
        for left in (0..cols).step_by(piece_cols) {
            for top in (0..rows).step_by(piece_rows) {
                let piece = values.view_mut().row_range(top..rows.min(top + piece_rows));
                self.reduce_piece(piece.col_range(left..cols.min(left + piece_cols)), reduction);
            }
        }
    }

    fn reduce_piece(&mut self, mut piece: MatMut<'_>, reduction: Reduction) {
        let (rows, cols) = piece.shape();
        let (sent, received) = (&mut self.sent[..rows * cols], &mut self.received[..rows * cols]);
        MatMut::columns(sent, rows, cols, rows).copy_from(piece.view());
        let operation = match reduction {
            Reduction::Sum => SystemOperation::sum(),
            Reduction::Max => SystemOperation::max(),
        };
        self.communicator.get().all_reduce_into(&*sent, &mut *received, operation);
        piece.copy_from(MatMut::columns(received, rows, cols, rows).view());
        self.traffic.calls += 1;
        self.traffic.bytes += size_of_val(sent) as u64;
    }

    /// If any rank failed, the lowest that did keeps its error and the others get its message.
    pub(super) fn agree<T>(&mut self, outcome: Result<T>) -> Result<T> {
        let world = self.communicator.get();
        let (own, mut first) = (if outcome.is_err() { world.rank() } else { i32::MAX }, 0);
        world.all_reduce_into(&own, &mut first, SystemOperation::min());
        self.traffic.calls += 1;
        self.traffic.bytes += size_of_val(&own) as u64;
        if first == i32::MAX {
            return outcome;
        }
        let mut message =
            outcome.as_ref().err().map(|error| error.to_string().into_bytes()).unwrap_or_default();
        let (sender, mut length) = (world.process_at_rank(first), message.len());
        sender.broadcast_into(&mut length);
        message.resize(length, 0);
        sender.broadcast_into(&mut message[..]);
        let message = String::from_utf8_lossy(&message).into_owned();
        if first == own {
            outcome
        } else {
            Err(Error::OnAnotherRank { rank: first as usize, message })
        }
    }
}
