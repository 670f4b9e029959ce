//! Divides each machine's cores among the ranks on it.

use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use super::exchange::concatenate;

/// The threads that every rank can run at once.
///
/// All get the same number, because OpenBLAS rounds differently with another, and ranks take the
/// same branches only if they round alike.
pub fn per_rank(world: &SimpleCommunicator) -> usize {
    let usable = std::thread::available_parallelism().map_or(1, usize::from);
    let own = affinity_mask();
    let masks = concatenate(&world.split_shared(0), &own);
    let mut least = 0;
    world.all_reduce_into(&share(usable, &own, &masks), &mut least, SystemOperation::min());
    least
}

/// A rank's part of its `usable` cores, given its own mask and those of the machine's ranks.
fn share(usable: usize, own: &[u32], masks: &[u32]) -> usize {
    let bound_to: usize = own.iter().map(|word| word.count_ones() as usize).sum();
    // Fewer usable cores than bound ones mean a container's quota, which all ranks draw on.
    let is_rival =
        |other: &&[u32]| usable < bound_to || own.iter().zip(*other).any(|(a, b)| a & b != 0);
    (usable / masks.chunks(own.len()).filter(is_rival).count().max(1)).max(1)
}

/// A bit for each core that the launcher lets this process use. If unknown, one that all share.
fn affinity_mask() -> Vec<u32> {
    let read = || -> Option<Vec<u32>> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let words = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed:"))?;
        words.trim().split(',').map(|word| u32::from_str_radix(word, 16).ok()).collect()
    };
    read().unwrap_or_else(|| vec![1])
}

#[cfg(test)]
mod tests {
    use super::share;

    #[test]
    fn ranks_divide_the_cores_that_they_have_in_common() {
        assert_eq!(share(8, &[0xff], &[0xff, 0xff, 0xff]), 2, "unbound");
        assert_eq!(share(4, &[0x0f], &[0x0f, 0xf0, 0x0f, 0xf0]), 2, "bound to sockets");
        assert_eq!(share(4, &[0, 0xf], &[0, 0xf, 0xf, 0]), 4, "bound to cores of their own");
        assert_eq!(share(2, &[0x0f], &[0x0f, 0xf0]), 1, "under a quota");
        assert_eq!(share(2, &[3], &[3; 5]), 1, "more ranks than cores");
    }
}
