//! Zeroed, aligned storage.
#![allow(unsafe_code)]

use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::Pod;

pub(crate) const CACHE_LINE: usize = 64;
pub(super) const HUGE_PAGE: usize = 2 << 20;

/// One allocation, which lives as long as any buffer that was cut from it.
struct Allocation {
    start: NonNull<u8>,
    layout: Layout,
}

// SAFETY: it is only a claim on memory, which it never reads or writes.
unsafe impl Send for Allocation {}
// SAFETY: as above.
unsafe impl Sync for Allocation {}

impl Drop for Allocation {
    fn drop(&mut self) {
        // SAFETY: `Region::new` allocated it with this layout, and no buffer is left.
        unsafe { dealloc(self.start.as_ptr(), self.layout) }
    }
}

/// Zeroed bytes to cut buffers from. Pages that are never written cost no memory.
pub(super) struct Region {
    allocation: Arc<Allocation>,
    used: usize,
}

impl Region {
    /// Room for `bytes` bytes, from an address that is a multiple of `alignment`.
    pub fn new(bytes: usize, alignment: usize) -> Option<Self> {
        // Asking the allocator for the alignment would make it write the zeros.
        let layout = Layout::from_size_align(bytes.checked_add(alignment)?, 1).ok()?;
        // SAFETY: an alignment is never 0, so neither is the size.
        let start = NonNull::new(unsafe { alloc_zeroed(layout) })?;
        let skipped = |alignment: usize| start.addr().get().wrapping_neg() % alignment;
        if let Some(rest) = layout.size().checked_sub(skipped(HUGE_PAGE)) {
            prefer_huge_pages(
                start.as_ptr().wrapping_add(skipped(HUGE_PAGE)),
                rest / HUGE_PAGE * HUGE_PAGE,
            );
        }
        Some(Self { allocation: Arc::new(Allocation { start, layout }), used: skipped(alignment) })
    }

    /// The next `len` entries, from a cache line on, if there is room.
    pub fn cut<T: Pod>(&mut self, len: usize) -> Option<Buffer<T>> {
        let end = self.used.checked_add(len.checked_mul(size_of::<T>())?)?;
        if end > self.allocation.layout.size() {
            return None;
        }
        // SAFETY: `used` lies within the allocation.
        let first = unsafe { self.allocation.start.add(self.used) }.cast::<T>();
        assert!(first.is_aligned());
        self.used += (end - self.used).next_multiple_of(CACHE_LINE);
        Some(Buffer { first, len, _allocation: Some(Arc::clone(&self.allocation)) })
    }
}

/// Huge pages spare a solve most of its page faults and TLB misses.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(start: *mut u8, bytes: usize) {
    if bytes > 0 {
        // SAFETY: the range is ours, and this advice changes no contents. Its failure is harmless.
        unsafe { libc::madvise(start.cast(), bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: *mut u8, _: usize) {}

/// An owned array that starts on a cache line.
pub(crate) struct Buffer<T> {
    // These entries belong to this buffer alone, and any bytes are a valid `T`.
    first: NonNull<T>,
    len: usize,
    _allocation: Option<Arc<Allocation>>,
}

// SAFETY: the buffer owns its `T`s, like a `Box<[T]>`.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self { first: NonNull::dangling(), len: 0, _allocation: None }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: see the fields.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: see the fields.
        unsafe { std::slice::from_raw_parts_mut(self.first.as_ptr(), self.len) }
    }
}
