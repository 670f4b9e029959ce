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
    header.require_within(max_bytes)?;
    check_memory(&header)?;

    let Header { element, data_offset, .. } = header;
    let end = header.end() as usize;
    let map = plain_file
        .filter(|_| element.is_native_float() && data_offset % element.size() == 0)
        .and_then(|(file, _)| map(&file, end).ok());
    let (mut dataset, surplus) = match map {
        Some(map) => {
            let cells = if element.is_single() {
                Cells::Single(Buffer::Mapped(map, data_offset..end))
            } else {
                Cells::Double(Buffer::Mapped(map, data_offset..end))
            };
            (dataset(&header, cells), max_bytes - end as u64)
        }
        None => (read_elements(&mut reader, &header)?, io::copy(&mut reader, &mut io::sink())?),
    };
    dataset.notices.extend(header.surplus_notice(surplus));
    Ok(dataset)
}

/// Copies the elements that `header` describes from a stream.
pub(super) fn read_elements(reader: &mut impl Read, header: &Header) -> Result<Dataset> {
    check_memory(header)?;
    let cells = if header.element.is_single() {
        Cells::Single(convert(reader, header, |x| x as f32)?)
    } else {
        Cells::Double(convert(reader, header, |x| x)?)
    };
    Ok(dataset(header, cells))
}

fn check_memory(header: &Header) -> Result<()> {
    let stored_size = if header.element.is_single() { 4 } else { 8 };
    limits::check_memory(header.rows as u128 * header.cols as u128 * stored_size)
}

fn dataset(header: &Header, cells: Cells) -> Dataset {
    let Header { rows, cols, element, fortran_order, .. } = *header;
    let (lanes, lane_length) = if fortran_order { (cols, rows) } else { (rows, cols) };
    let storage = Storage { lanes, lane_length, lanes_are_rows: !fortran_order, cells };
    let gaps = if element.is_float() { Gaps::Unknown } else { Gaps::None };
    Dataset::new(storage, gaps, Vec::new())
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
        ensure!(chunk.len() == wanted, header.cut_short());
        limits::grow(&mut values, wanted / header.element.size())?;
        header.element.decode(&chunk, &mut values, &store);
        remaining -= wanted as u128;
    }
    Ok(Buffer::Owned(values))
}
