//! NumPy's .npy files: mapped where the bytes are usable as they are, and converted otherwise.

mod element;
mod header;

use std::fs::File;
use std::io::{self, Read};

use anyhow::{Result, ensure};
use memmap2::{MmapMut, MmapOptions};

pub use header::{Header, MAGIC};

use super::dataset::{Dataset, Gaps};
use super::limits;
use super::source::Source;
use super::storage::{Buffer, Cells, Storage};

/// A multiple of every element's size that stays in cache.
const CHUNK_BYTES: usize = 256 << 10;

/// Reads the array with its rows as samples. The values are not looked at.
pub(super) fn read(mut source: Source) -> Result<Dataset> {
    let (plain_file, max_bytes) = (source.plain_file.take(), source.max_bytes);
    let mut reader = source.into_reader();
    let header = Header::read(&mut reader)?;
    let Header { rows, cols, element, data_offset, .. } = header;
    let end = data_offset as u128 + header.data_bytes();
    ensure!(end <= max_bytes.into(), cut_short(&header));
    let stored_size = if element.is_single() { 4 } else { 8 };
    limits::check_memory(rows as u128 * cols as u128 * stored_size)?;

    let map = plain_file
        .filter(|_| element.is_native_float() && data_offset % element.size() == 0)
        .and_then(|(file, _)| map(&file, end as usize).ok());
    let surplus_if_mapped = map.as_ref().map(|_| max_bytes - end as u64);
    let data = data_offset..end as usize;
    let cells = match (map, element.is_single()) {
        (Some(map), true) => Cells::Single(Buffer::Mapped(map, data)),
        (Some(map), false) => Cells::Double(Buffer::Mapped(map, data)),
        (None, true) => Cells::Single(convert(&mut reader, &header, |x| x as f32)?),
        (None, false) => Cells::Double(convert(&mut reader, &header, |x| x)?),
    };
    let surplus = match surplus_if_mapped {
        Some(surplus) => surplus,
        None => io::copy(&mut reader, &mut io::sink())?,
    };

    let mut notices = Vec::new();
    if surplus > 0 {
        notices.push(format!("Ignored {surplus} bytes after the {rows} × {cols} array."));
    }
    let lanes_are_rows = !header.fortran_order;
    let (lanes, lane_length) = if lanes_are_rows { (rows, cols) } else { (cols, rows) };
    let storage = Storage { lanes, lane_length, lanes_are_rows, cells };
    let gaps = if element.is_float() { Gaps::Unknown } else { Gaps::None };
    Ok(Dataset::new(storage, gaps, notices))
}

/// Maps the first `length` bytes copy-on-write, so that filling a gap never reaches the file.
#[allow(unsafe_code)]
fn map(file: &File, length: usize) -> io::Result<MmapMut> {
    // SAFETY: the file is at least `length` bytes long, and every bit pattern is a valid float.
    // That no other program rewrites the file during the run is a documented condition of use.
    let map = unsafe { MmapOptions::new().len(length).map_copy(file)? };
    // One call is cheaper than a fault per page. Older kernels refuse it, and fault instead.
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::PopulateRead);
    Ok(map)
}

/// Memory grows with the bytes that arrive, not with the header's claim.
fn convert<T>(
    reader: &mut impl Read,
    header: &Header,
    store: impl Fn(f64) -> T,
) -> Result<Buffer<T>> {
    let mut values = Vec::new();
    let mut chunk = Vec::with_capacity(CHUNK_BYTES);
    let mut remaining = header.data_bytes();
    while remaining > 0 {
        let wanted = remaining.min(CHUNK_BYTES as u128) as usize;
        chunk.clear();
        reader.take(wanted as u64).read_to_end(&mut chunk)?;
        ensure!(chunk.len() == wanted, cut_short(header));
        limits::grow(&mut values, wanted / header.element.size())?;
        header.element.decode(&chunk, &mut values, &store);
        remaining -= wanted as u128;
    }
    Ok(Buffer::Owned(values))
}

fn cut_short(header: &Header) -> String {
    format!(
        "the header claims {} × {} values ({} bytes), more than the file holds; it is cut short or damaged",
        header.rows,
        header.cols,
        header.data_bytes()
    )
}
