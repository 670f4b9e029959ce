//! NumPy's .npy files: mapped where the bytes are usable as they are, and converted otherwise.

pub mod array;
pub mod element;
mod header;
#[cfg(feature = "archives")]
pub mod npz;
#[cfg(any(feature = "archives", feature = "hdf5"))]
pub mod sparse;

use std::fs::File;
use std::io::{self, Read};

use anyhow::Result;
use memmap2::{MmapMut, MmapOptions};

use array::Array;
pub use header::{Header, MAGIC};

use super::dataset::{Dataset, Gaps};
use super::limits;
use super::source::Source;
use super::storage::{Buffer, Storage, Values};

/// Reads the array with its rows as samples. The values are not looked at.
pub(super) fn read(mut source: Source) -> Result<Dataset> {
    let (plain_file, max_bytes) = (source.plain_file.take(), source.extent.max_bytes);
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
            let values = if element.is_single() {
                Values::Single(Buffer::Mapped(map, data_offset..end))
            } else {
                Values::Double(Buffer::Mapped(map, data_offset..end))
            };
            (dataset(&header, values), max_bytes - end as u64)
        }
        None => (read_elements(&mut reader, &header)?, io::copy(&mut reader, &mut io::sink())?),
    };
    dataset.notices.extend(header.surplus_notice(surplus));
    Ok(dataset)
}

/// Copies the elements that `header` describes from a stream.
pub(super) fn read_elements(reader: &mut impl Read, header: &Header) -> Result<Dataset> {
    Ok(dataset(header, Array::after(*header, reader).values()?))
}

fn check_memory(header: &Header) -> Result<()> {
    let stored_size = if header.element.is_single() { 4 } else { 8 };
    limits::check_memory(header.rows as u128 * header.cols as u128 * stored_size)
}

fn dataset(header: &Header, values: Values) -> Dataset {
    let Header { rows, cols, element, fortran_order, .. } = *header;
    let (lanes, lane_length) = if fortran_order { (cols, rows) } else { (rows, cols) };
    let storage =
        Storage { lanes, lane_length, lanes_are_rows: !fortran_order, values, pattern: None };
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
