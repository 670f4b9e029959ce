//! The sizes past which input is refused, before the memory is taken.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Result, anyhow, ensure};
use indicatif::HumanBytes;

/// The most rows or columns of any matrix: BLAS counts in 32 bits.
pub const MAX_DIMENSION: u64 = i32::MAX as u64;
/// The most columns of a text table.
pub const MAX_TABLE_COLUMNS: usize = 5_000_000;
/// The longest line of text, in bytes.
pub const MAX_LINE_BYTES: usize = 128 << 20;

/// The free memory when reading began, so that what a reader has taken is not counted twice.
static FREE_MEMORY: LazyLock<u64> = LazyLock::new(|| {
    let limits = system_memory().into_iter().chain(control_group_memory());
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
