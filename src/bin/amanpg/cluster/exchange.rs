//! Collective calls on lists whose lengths differ between ranks.

use mpi::Count;
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Equivalence, Root};

/// Every rank's items, in rank order, on every rank.
pub fn concatenate<T: Equivalence + Copy + Default>(
    ranks: &SimpleCommunicator,
    own: &[T],
) -> Vec<T> {
    let (lengths, starts) = places(ranks, own.len());
    let mut all = vec![T::default(); lengths.iter().sum::<Count>() as usize];
    ranks.all_gather_varcount_into(own, &mut PartitionMut::new(&mut all[..], lengths, starts));
    all
}

/// Every rank's items, in rank order, on rank 0. The others get none.
pub fn collect(ranks: &SimpleCommunicator, own: &[f64]) -> Vec<f64> {
    let (lengths, starts) = places(ranks, own.len());
    let leader = ranks.process_at_rank(0);
    if ranks.rank() > 0 {
        leader.gather_varcount_into(own);
        return Vec::new();
    }
    let mut all = vec![0.0; lengths.iter().sum::<Count>() as usize];
    leader.gather_varcount_into_root(own, &mut PartitionMut::new(&mut all[..], lengths, starts));
    all
}

/// The text of rank `sender`, on every rank.
pub fn broadcast(ranks: &SimpleCommunicator, sender: usize, own: &str) -> String {
    let sent = if ranks.rank() as usize == sender { own } else { "" };
    String::from_utf8_lossy(&concatenate(ranks, sent.as_bytes())).into_owned()
}

/// The length and the start of each rank's items. The readers' limit on the number of variables
/// keeps both within MPI's 32 bits.
fn places(ranks: &SimpleCommunicator, length: usize) -> (Vec<Count>, Vec<Count>) {
    let mut lengths = vec![0; ranks.size() as usize];
    ranks.all_gather_into(&(length as Count), &mut lengths[..]);
    let starts = lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length)));
    let starts = starts.collect();
    (lengths, starts)
}
