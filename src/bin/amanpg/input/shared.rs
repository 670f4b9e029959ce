//! A .npy file whose variables are divided among processes, each of which reads only its own.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::dataset::{Dataset, Pool, Share};
use super::lines::Lines;
use super::npy::{self, Header};
use super::options::{Format, InputOptions};
use super::source::Source;
use super::{cannot_read, detect, missing, tenx};

/// An open file, of which only the header has been read.
pub struct SharedFile<'a> {
    path: &'a Path,
    options: &'a InputOptions,
    file: File,
    length: u64,
    header: Header,
}

impl<'a> SharedFile<'a> {
    /// Opens an uncompressed .npy file, and refuses any other input by name.
    pub fn open(path: &'a Path, options: &'a InputOptions) -> Result<Self> {
        ensure!(!options.covariance, "--covariance is not available across ranks");
        ensure!(path != Path::new("-"), refusal("standard input"));
        Self::open_file(path, options).with_context(|| cannot_read(path))
    }

    fn open_file(path: &'a Path, options: &'a InputOptions) -> Result<Self> {
        ensure!(tenx::Folder::find(path)?.is_none(), refusal("a 10x folder"));
        // Before opening it, which for a named pipe waits for a writer.
        ensure!(path.metadata()?.is_file(), refusal("a pipe or device"));
        let mut source = Source::open(path)?;
        let format = match options
            .format
            .map_or_else(|| detect::binary_format(&source), |format| Ok(Some(format)))?
        {
            Some(format) => format,
            None => {
                let mut lines = Lines::decode(source, options.encoding)?;
                let (head, is_whole) = lines.head()?;
                bail!(refusal(detect::text_format(head, is_whole)?.description()));
            }
        };
        let plain_file = source.plain_file.take();
        ensure!(format == Format::Npy, refusal(format.description()));
        options.check_apply_to(format)?;
        let (file, length) = plain_file.with_context(|| refusal("a compressed file"))?;
        let header = Header::read(&mut source.into_reader())?;
        header.require_within(length)?;
        Ok(Self { path, options, file, length, header })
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
    pub fn read(&self, held: Range<usize>, pool: Pool) -> Result<Dataset> {
        let attempt = || -> Result<Dataset> {
            let (part, mut bytes) = self.part(&held);
            let mut dataset = npy::read_elements(&mut bytes, &part)?;
            let surplus = self.length - self.header.end() as u64;
            dataset.notices.extend(self.header.surplus_notice(surplus));
            dataset = dataset.transposed_if(self.options.variables_in_rows);
            dataset.share = Some(Share { first: held.start, variables: self.variables(), pool });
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

fn refusal(what: &str) -> String {
    format!("{what} cannot be split across ranks; give an uncompressed .npy file")
}
