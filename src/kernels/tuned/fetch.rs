//! Asking memory for an operand ahead of its use, so that reading overlaps arithmetic.

use crate::matrix::CACHE_LINE;

/// Where a matrix lies between two sweeps over it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    /// Fetching ahead only costs time.
    OwnCache,
    SharedCache,
    Memory,
}

impl Source {
    /// Typical sizes and not this processor's, so that every machine adds in the same order.
    #[inline]
    pub fn of(bytes: usize) -> Self {
        const MEBIBYTE: usize = 1 << 20;
        if bytes <= 2 * MEBIBYTE {
            Self::OwnCache
        } else if bytes <= 24 * MEBIBYTE {
            Self::SharedCache
        } else {
            Self::Memory
        }
    }
}

/// When a tile fetches, and from how far ahead. Tiles that read the same entries take turns, so
/// that requests flow evenly: the same requests in bursts cost half as much time again.
#[derive(Clone, Copy)]
pub(super) struct Fetch {
    /// The distance in entries, modulo 2⁶⁴.
    ahead: usize,
    period: usize,
    /// Steps until this tile's turn.
    wait: usize,
}

impl Fetch {
    /// At every step whose number is `turn` modulo `period`; or never, unless it `is_wanted`.
    #[inline(always)]
    pub fn new(is_wanted: bool, ahead: usize, period: usize, turn: usize) -> Self {
        Self { ahead, period, wait: if is_wanted { turn } else { usize::MAX } }
    }

    /// Takes one step, and if it is this tile's turn calls `fetch` with the offset that lies
    /// ahead of `here`.
    #[inline(always)]
    pub fn step(&mut self, here: usize, fetch: impl FnOnce(usize)) {
        if self.wait == 0 {
            fetch(here.wrapping_add(self.ahead));
            self.wait = self.period;
        }
        self.wait -= 1;
    }
}

/// Whether runs of `len` entries, `stride` apart, have little between them.
#[inline(always)]
pub(super) fn are_adjacent(len: usize, stride: usize) -> bool {
    stride < 2 * len
}

/// The distance from a block of `count` runs of `len` entries, `stride` apart, to the block that a
/// sweep takes next: more runs if these are whole, and otherwise more of each.
#[inline(always)]
pub(super) fn next_block(count: usize, len: usize, stride: usize) -> usize {
    if are_adjacent(len, stride) { count * stride } else { len }
}

/// The distance from the piece at `start` to the next, where `total` entries that lie `stride`
/// apart are taken `piece` at a time; after the last piece, to the `next_block`.
#[inline(always)]
pub(super) fn next_piece(
    start: usize,
    piece: usize,
    total: usize,
    stride: usize,
    next_block: usize,
) -> usize {
    if start + piece < total { piece * stride } else { next_block.wrapping_sub(start * stride) }
}

/// Asks for the `len` entries from `first` on.
#[inline(always)]
pub(super) fn prefetch_run<T>(first: *const T, len: usize) {
    for line in 0..(len * size_of::<T>()).div_ceil(CACHE_LINE) {
        prefetch(first.wrapping_byte_add(line * CACHE_LINE));
    }
}

/// Asks for the cache line at `address`, which need not be valid, in the second-level cache.
#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    prefetch_to::<T, false>(address);
}

/// The same in the first-level cache if `FIRST`. That suits a few streams only: many can crowd
/// into a few of its sets, and the product then takes half as long again.
#[inline(always)]
pub(super) fn prefetch_to<T, const FIRST: bool>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        if FIRST {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        } else {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, and changes no register and no memory.
    unsafe {
        use std::arch::asm;
        if FIRST {
            asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        } else {
            asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        }
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}
