//! The header of a .npy file, which says where every element is.
//!
//! It is a Python dictionary of three keys. They are picked out here, not by a general parser of
//! literals, so that a damaged header costs no more than its length and cannot overflow.

use std::io::{ErrorKind, Read};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::element::Element;
use crate::input::limits;
use crate::input::names::cite;
use crate::text::list;

/// The first bytes of every .npy file.
pub const MAGIC: &[u8] = b"\x93NUMPY";
/// The most that version 1 can state, and far more than a matrix needs.
const MAX_HEADER_BYTES: u32 = u16::MAX as u32;

/// The shape, type and place of a matrix. A vector is one row.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub rows: usize,
    pub cols: usize,
    pub element: Element,
    /// Whether columns, not rows, are contiguous.
    pub fortran_order: bool,
    /// Where the first element is, in bytes from the start of the file.
    pub data_offset: usize,
}

impl Header {
    /// Reads the header, and leaves `reader` at the first element.
    pub fn read(reader: &mut impl Read) -> Result<Self> {
        let (flat, shape) = Self::read_flat(reader)?;
        let (rows, cols) = match shape[..] {
            [cols] => limits::check_shape(1, cols)?,
            [rows, cols] => limits::check_shape(rows, cols)?,
            _ => {
                let shape = list(shape.iter().map(u64::to_string));
                bail!("the array has shape ({shape}); reshape it to samples × variables")
            }
        };
        Ok(Self { rows, cols, ..flat })
    }

    /// The same for an array of any shape, as one row. Returns the shape too.
    pub fn read_flat(reader: &mut impl Read) -> Result<(Self, Vec<u64>)> {
        let mut read = |bytes: &mut [u8]| {
            reader.read_exact(bytes).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => anyhow!("the .npy header is cut short"),
                _ => error.into(),
            })
        };
        let mut start = [0; 8];
        read(&mut start)?;
        ensure!(start.starts_with(MAGIC), "it is not a .npy file");
        let length_bytes = match start[MAGIC.len()] {
            1 => 2,
            2 | 3 => 4,
            version => bail!("version {version} of the .npy format is unknown"),
        };
        let mut length = [0; 4];
        read(&mut length[..length_bytes])?;
        let length = u32::from_le_bytes(length);
        ensure!(length <= MAX_HEADER_BYTES, "the .npy header claims to be {length} bytes long");
        let mut text = vec![0; length as usize];
        read(&mut text)?;
        let data_offset = start.len() + length_bytes + text.len();
        Self::parse(&String::from_utf8_lossy(&text), data_offset)
    }

    /// The size of all the elements.
    pub fn data_bytes(&self) -> u128 {
        self.rows as u128 * self.cols as u128 * self.element.size() as u128
    }

    /// Where the last element ends, in bytes from the start of the file.
    pub fn end(&self) -> u128 {
        self.data_offset as u128 + self.data_bytes()
    }

    /// Fails unless a file of this length has all the elements.
    pub fn require_within(&self, length: u64) -> Result<()> {
        ensure!(self.end() <= length.into(), self.cut_short());
        Ok(())
    }

    pub(super) fn cut_short(&self) -> String {
        format!(
            "the header claims {} × {} values ({} bytes), more than the file holds; it is cut short or damaged",
            self.rows,
            self.cols,
            self.data_bytes()
        )
    }

    /// What to say of the bytes that follow the elements, if there are any.
    pub fn surplus_notice(&self, bytes: u64) -> Option<String> {
        let Self { rows, cols, .. } = self;
        (bytes > 0).then(|| format!("Ignored {bytes} bytes after the {rows} × {cols} array."))
    }

    fn parse(text: &str, data_offset: usize) -> Result<(Self, Vec<u64>)> {
        let text = text.replace(char::is_whitespace, "").replace('"', "'");
        let damaged = || format!("the .npy header is damaged: {}", cite(&text));
        let between =
            |start: &str, end: &[char]| Some(text.split_once(start)?.1.split_once(end)?.0);

        ensure!(
            !text.contains("'descr':["),
            "the array has named fields; save a plain array of numbers"
        );
        let element = Element::parse(between("'descr':'", &['\'']).with_context(damaged)?)?;
        let fortran_order = match between("'fortran_order':", &[',', '}']) {
            Some("True") => true,
            Some("False") => false,
            _ => bail!(damaged()),
        };
        let shape = between("'shape':(", &[')']).with_context(damaged)?;
        // Python 2 wrote long integers as 3L.
        let lengths =
            shape.split_terminator(',').map(|length| length.trim_end_matches('L').parse().ok());
        let shape = lengths.collect::<Option<Vec<u64>>>().with_context(damaged)?;
        let cols = shape.iter().fold(1_usize, |cells, &side| cells.saturating_mul(side as usize));
        Ok((Self { rows: 1, cols, element, fortran_order, data_offset }, shape))
    }
}
