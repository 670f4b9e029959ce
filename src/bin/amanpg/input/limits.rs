//! The sizes past which input is refused, before the memory is taken.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Result, anyhow, ensure};
use indicatif::HumanBytes;
use rustix::process::{Resource, getrlimit};

/// The most rows or columns of any matrix: BLAS counts in 32 bits.
pub const MAX_DIMENSION: u64 = i32::MAX as u64;
/// The most columns of a text table.
pub const MAX_TABLE_COLUMNS: usize = 5_000_000;
/// The longest line of text, in bytes.
pub const MAX_LINE_BYTES: usize = 128 << 20;
/// The least that a fit keeps per sample and per variable, however few the entries.
const BYTES_PER_LANE: u128 = 256;

/// The free memory when reading began, so that what a reader has taken is not counted twice.
pub static FREE_MEMORY: LazyLock<u64> = LazyLock::new(|| {
    let limits = system_memory().into_iter().chain(control_group_memory());
    let limits = limits.chain(getrlimit(Resource::As).current);
    limits.fold(isize::MAX as u64, u64::min)
});

/// Checks the shape that a header states.
pub fn check_shape(rows: u64, cols: u64) -> Result<(usize, usize)> {
    ensure!(rows > 0 && cols > 0, "the matrix is empty: {rows} × {cols}");
    ensure!(
        rows.max(cols) <= MAX_DIMENSION,
        "the matrix is {rows} × {cols}, past the limit of {MAX_DIMENSION} rows or columns"
    );
    Ok((rows as usize, cols as usize))
}

/// Refuses a matrix that takes `bytes` if they are not free.
pub fn check_memory(bytes: u128) -> Result<()> {
    ensure!(
        bytes <= u128::from(*FREE_MEMORY),
        "the matrix needs at least {} of memory, and {} is free",
        HumanBytes(u64::try_from(bytes).unwrap_or(u64::MAX)),
        HumanBytes(*FREE_MEMORY)
    );
    Ok(())
}

/// Checks the size of a sparse matrix whose `entries` take `entry_bytes` each.
pub fn check_sparse(rows: usize, cols: usize, entries: u64, entry_bytes: u128) -> Result<()> {
    check_memory(u128::from(entries) * entry_bytes + (rows + cols) as u128 * BYTES_PER_LANE)?;
    // A fit takes time for every row and column, so a mistyped size would look like a hang.
    let side = rows.max(cols) as u64;
    ensure!(
        side < 1_000_000 || entries >= side / 10_000,
        "the matrix is {rows} × {cols} but has only {entries} entries; check its size, or leave \
         out the empty rows and columns"
    );
    Ok(())
}

/// Makes room for `more` items, or fails where the allocator would abort.
pub fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    let bytes = (items.len() as u128 + more as u128) * size_of::<T>() as u128;
    check_memory(bytes)?;
    // Doubling may overshoot a limit on address space that a smaller step respects.
    items
        .try_reserve(more)
        .or_else(|_| items.try_reserve_exact(more))
        .map_err(|_| anyhow!("out of memory at {}", HumanBytes(bytes as u64)))
}

/// An empty vector with room for `len` items. Memory is taken only as they are written.
pub fn reserve<T>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    grow(&mut items, len)?;
    #[cfg(target_os = "linux")]
    prefer_huge_pages(items.spare_capacity_mut());
    Ok(items)
}

/// Faults on small pages would take longer than reading the file.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_huge_pages<T>(room: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = room.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = size_of_val(room).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        let advice = rustix::mm::Advice::LinuxHugepage;
        // SAFETY: the range lies in `room`, and this advice changes no contents.
        let _ = unsafe { rustix::mm::madvise(start.add(skipped).cast(), length, advice) };
    }
}

/// A vector of `len` zeros, or an error where the allocator would abort.
pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    grow(&mut items, len)?;
    items.resize(len, T::default());
    Ok(items)
}

fn system_memory() -> Option<u64> {
    let report = fs::read_to_string("/proc/meminfo").ok()?;
    let (_, rest) = report.split_once("MemAvailable:")?;
    let kibibytes: u64 = rest.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
}

/// The tightest limit of a container or a batch job, under either version of cgroups.
fn control_group_memory() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (root, file, group) = match line.split_once(":memory:") {
            Some((_, group)) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            None => ("/sys/fs/cgroup", "memory.max", line.strip_prefix("0::")?),
        };
        let limit_of = |group: &Path| {
            let text = fs::read_to_string(Path::new(root).join(group).join(file)).ok()?;
            text.trim().parse::<u64>().ok()
        };
        let group = Path::new(group.trim_start_matches('/'));
        group.ancestors().filter_map(limit_of).min()
    });
    limits.min()
}
