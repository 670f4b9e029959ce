//! A .npy file whose variables are divided among processes, each of which reads only its own.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use anyhow::{Context, Result};

use crate::input::dataset::{Dataset, Share};
use crate::input::npy::{self, Header};
use crate::input::options::{Format, InputOptions};
use crate::input::source::Source;
use crate::input::{cannot_read, missing};

/// An open file, of which only the header has been read.
pub struct NpyFile<'a> {
    path: &'a Path,
    options: &'a InputOptions,
    file: File,
    length: u64,
    header: Header,
}

impl<'a> NpyFile<'a> {
    /// Opens a regular file, if it is an uncompressed .npy one.
    pub fn open(path: &'a Path, options: &'a InputOptions) -> Result<Option<Self>> {
        let mut source = Source::open(path)?;
        let is_npy = source.prefix().starts_with(npy::MAGIC)
            && options.format.is_none_or(|format| format == Format::Npy);
        let Some((file, length)) = source.plain_file.take().filter(|_| is_npy) else {
            return Ok(None);
        };
        options.check_apply_to(Format::Npy)?;
        let header = Header::read(&mut source.into_reader())?;
        header.require_within(length)?;
        Ok(Some(Self { path, options, file, length, header }))
    }

    /// The number of all variables.
    pub fn variables(&self) -> usize {
        if self.options.variables_in_rows { self.header.rows } else { self.header.cols }
    }

    /// What must be equal in all processes, if they have opened the same file.
    pub fn describe(&self) -> String {
        let Header { rows, cols, element, fortran_order, .. } = self.header;
        let order = if fortran_order { "Fortran" } else { "C" };
        format!("{rows} × {cols} values of {} bytes in {order} order", element.size())
    }

    /// Reads the variables `held`, and applies `--missing`. Every process must call it.
    pub(super) fn read(&self, held: Range<usize>, share: Share) -> Result<Dataset> {
        let attempt = || -> Result<Dataset> {
            let (part, mut bytes) = self.part(&held);
            let mut dataset = npy::read_elements(&mut bytes, &part)?;
            let surplus = self.length - self.header.end() as u64;
            dataset.notices.extend(self.header.surplus_notice(surplus));
            dataset = dataset.transposed_if(self.options.variables_in_rows);
            dataset.share = Some(share);
            missing::apply(&mut dataset, self.options.missing)?;
            Ok(dataset)
        };
        attempt().with_context(|| cannot_read(self.path))
    }

    /// The header and the bytes that a file of these variables alone would have.
    fn part(&self, held: &Range<usize>) -> (Header, Stretches<'_>) {
        let whole = self.header;
        let (part, samples) = if self.options.variables_in_rows {
            (Header { rows: held.len(), ..whole }, whole.cols)
        } else {
            (Header { cols: held.len(), ..whole }, whole.rows)
        };
        // Either each variable is contiguous, and one stretch has them all, or each sample is.
        let is_by_variable = whole.fortran_order != self.options.variables_in_rows;
        let unit = whole.element.size() as u64 * if is_by_variable { samples as u64 } else { 1 };
        let stretches = Stretches {
            file: &self.file,
            start: whole.data_offset as u64 + held.start as u64 * unit,
            length: held.len() as u64 * unit,
            stride: self.variables() as u64 * unit,
            position: 0,
        };
        (part, stretches)
    }
}

/// Equal stretches of a file, `stride` bytes apart, as one stream.
struct Stretches<'a> {
    file: &'a File,
    start: u64,
    length: u64,
    stride: u64,
    position: u64,
}

impl Read for Stretches<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(stretch) = self.position.checked_div(self.length) else {
            return Ok(0);
        };
        let within = self.position % self.length;
        let wanted = (self.length - within).min(buffer.len() as u64) as usize;
        let offset = self.start + stretch * self.stride + within;
        let count = self.file.read_at(&mut buffer[..wanted], offset)?;
        self.position += count as u64;
        Ok(count)
    }
}
