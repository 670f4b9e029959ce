//! HDF5's datasets as numbers or as text.

use anyhow::{Context, Result, bail};
use hdf5_pure::{Dataset, Datatype, DatatypeByteOrder, Group};

use crate::input::limits;
use crate::input::npy::array::{Array, CHUNK_BYTES};
use crate::input::npy::element::Element;

/// About how much of a dataset is read at a time.
const WINDOW_BYTES: u64 = CHUNK_BYTES as u64;
/// Deflate, shuffle, Fletcher's checksum, scale-offset and LZF.
const FILTERS: [u16; 5] = [1, 2, 3, 6, 32000];

/// The names of the groups and datasets in `group`, in order.
pub fn children(group: &Group) -> Result<Vec<String>> {
    let mut names = [group.groups()?, group.datasets()?].concat();
    names.sort();
    Ok(names)
}

pub fn text_attribute(group: &Group, name: &str) -> Result<Option<String>> {
    Ok(group.attrs()?.get(name).and_then(|value| value.as_strings()?.first().cloned()))
}

/// The numbers of the dataset at `path`, row after row.
pub fn array(group: &Group, path: &str) -> Result<Array<'static>> {
    let open = || numbers(group.dataset(path)?);
    open().with_context(|| path.to_owned())
}

fn numbers(dataset: Dataset) -> Result<Array<'static>> {
    if let Some(filter) = dataset.filters().iter().find(|filter| !FILTERS.contains(filter)) {
        bail!("it is compressed by HDF5's filter {filter}; save it with gzip, lzf or none");
    }
    let (element, shape) = (element(&dataset.datatype()?)?, dataset.shape()?);
    let product = |sides: &[u64]| sides.iter().fold(1_u64, |all, &side| all.saturating_mul(side));
    let row_bytes =
        product(shape.get(1..).unwrap_or_default()).saturating_mul(element.size() as u64);
    // Whole chunks, so that each is decompressed once.
    let chunk_rows = dataset.chunk_shape()?.and_then(|sides| sides.first().copied()).unwrap_or(1);
    let window = (WINDOW_BYTES / row_bytes.max(1)).max(1).next_multiple_of(chunk_rows.max(1));
    let mut next_row = 0;
    let refill = move |chunk: &mut Vec<u8>| {
        *chunk = Vec::new();
        *chunk = dataset.read_raw_rows(next_row, window).context("the HDF5 file is damaged")?;
        next_row += window;
        Ok(())
    };
    Ok(Array { element, len: product(&shape) as usize, refill: Box::new(refill) })
}

fn element(datatype: &Datatype) -> Result<Element> {
    let (class, size, order) = match datatype {
        Datatype::FloatingPoint { size, byte_order, .. } => ('f', size, byte_order),
        Datatype::FixedPoint { size, byte_order, layout } => {
            (if layout.signed { 'i' } else { 'u' }, size, byte_order)
        }
        // As h5py stores booleans.
        Datatype::Enumeration { base_type, .. } => return element(base_type),
        _ => bail!("it does not hold real numbers"),
    };
    let order = if matches!(order, DatatypeByteOrder::BigEndian) { '>' } else { '<' };
    Element::parse(&format!("{order}{class}{size}"))
}

/// The elements of the dataset at `path` as they would be printed, with NaN as nothing.
pub fn texts(group: &Group, path: &str) -> Result<Vec<String>> {
    let read = || -> Result<Vec<String>> {
        let dataset = group.dataset(path)?;
        check_length(&dataset)?;
        match dataset.datatype()? {
            Datatype::String { .. } | Datatype::VariableLength { .. } => Ok(dataset.read_string()?),
            Datatype::Enumeration { .. } => {
                numbers(dataset)?.collect(|x| if x == 0.0 { "False" } else { "True" }.to_owned())
            }
            _ => {
                let array = numbers(dataset)?;
                let is_single = array.element.is_single();
                array.collect(|x| match (x.is_nan(), is_single) {
                    (true, _) => String::new(),
                    (_, true) => (x as f32).to_string(),
                    _ => x.to_string(),
                })
            }
        }
    };
    read().with_context(|| path.to_owned())
}

/// The field `name` of each record in a dataset of them, if there is such a field.
pub fn field(records: &Dataset, name: &str) -> Result<Option<Vec<String>>> {
    let Datatype::Compound { size, members } = records.datatype()? else {
        bail!("it does not hold records");
    };
    let Some(member) = members.iter().find(|member| member.name == name) else {
        return Ok(None);
    };
    check_length(records)?;
    let (start, length) = (member.byte_offset as usize, member.datatype.type_size() as usize);
    let mut texts = Vec::new();
    for record in records.read_raw()?.chunks_exact((size as usize).max(1)) {
        let bytes =
            record.get(start..).and_then(|rest| rest.get(..length)).context("it is damaged")?;
        match &member.datatype {
            Datatype::String { .. } => {
                texts.push(String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned())
            }
            other => element(other)?.decode(bytes, &mut texts, |x| x.to_string()),
        }
    }
    Ok(Some(texts))
}

fn check_length(texts: &Dataset) -> Result<()> {
    let length = texts.shape()?.first().map_or(1, |&length| u128::from(length));
    limits::check_memory(length * (u128::from(texts.element_size()?) + size_of::<String>() as u128))
}
