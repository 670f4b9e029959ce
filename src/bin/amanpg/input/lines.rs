//! Numbered lines of text, with any line ends, borrowed from one buffer.

use std::io::{self, ErrorKind, Read};

use anyhow::{Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use indicatif::HumanBytes;

use super::detect;
use super::limits::MAX_LINE_BYTES;
use super::source::{Extent, Source};

/// Small enough to stay in cache between the read and the parse.
const BUFFER_BYTES: usize = 256 << 10;
/// About how much text guesses are made from.
const HEAD_BYTES: usize = 2 << 20;
/// A quoted cell that spans more lines than this was never closed.
const MAX_QUOTED_LINES: usize = 32;

/// A line without its end.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a [u8],
}

/// A reader of lines in UTF-8, or in any encoding that agrees with ASCII.
pub struct Lines<'a> {
    pub extent: Extent,
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// `buffer[start..end]` is read and not yet returned. Offsets below count from `start`.
    start: usize,
    end: usize,
    exhausted: bool,
    lines_read: usize,
}

impl<'a> Lines<'a> {
    /// Decodes `source` from the `stated` encoding, or else from the one that it shows.
    pub fn decode(source: Source, stated: Option<&'static Encoding>) -> Result<Self> {
        let encoding = match stated {
            None => detect::encoding(source.prefix())?,
            stated => stated,
        };
        let extent = source.extent.clone();
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(encoding.filter(|&encoding| encoding != UTF_8))
            .utf8_passthru(true)
            .bom_override(true)
            .strip_bom(true)
            .build(source.into_reader());
        Ok(Self { extent, ..Self::new(decoder, 0) })
    }

    /// Reads text that follows `lines_read` lines.
    pub fn new(reader: impl Read + 'a, lines_read: usize) -> Self {
        Self {
            extent: Extent::new(None),
            reader: Box::new(reader),
            buffer: vec![0; BUFFER_BYTES],
            start: 0,
            end: 0,
            exhausted: false,
            lines_read,
        }
    }

    pub fn lines_read(&self) -> usize {
        self.lines_read
    }

    pub fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        self.next_record(|_| false)
    }

    /// The next line or, if it `ends_in_quotes`, all the lines up to the closing quote.
    pub fn next_record(
        &mut self,
        ends_in_quotes: impl Fn(&[u8]) -> bool,
    ) -> Result<Option<Line<'_>>> {
        let Some((mut end, mut next)) = self.find_line(0)? else {
            return Ok(None);
        };
        let number = self.lines_read + 1;
        let mut span = 1;
        let mut open = ends_in_quotes(&self.unread()[..end]);
        while open {
            let Some(line) = self.find_line(next)?.filter(|_| span < MAX_QUOTED_LINES) else {
                bail!("line {number} opens a quote that is never closed");
            };
            open =
                memchr::memchr_iter(b'"', &self.unread()[next..line.0]).count().is_multiple_of(2);
            (end, next) = line;
            span += 1;
        }
        let text = &self.buffer[self.start..][..end];
        self.start += next;
        self.lines_read += span;
        Ok(Some(Line { number, text }))
    }

    /// The next few megabytes, left unread, and whether they are all there is.
    ///
    /// They are whole lines: at least four, however long, and not too many short ones.
    pub fn head(&mut self) -> Result<(&[u8], bool)> {
        let (mut length, mut weight) = (0, 0);
        while weight < HEAD_BYTES {
            let Some((_, next)) = self.find_line(length)? else {
                return Ok((self.unread(), true));
            };
            weight += (next - length).clamp(128, HEAD_BYTES / 4);
            length = next;
        }
        Ok((&self.unread()[..length], false))
    }

    /// Reads to the end, which is where compressed data has its checksum.
    pub fn finish(mut self) -> Result<()> {
        io::copy(&mut self.reader, &mut io::sink())?;
        Ok(())
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Where the line that begins at `from` ends, and where the next begins.
    fn find_line(&mut self, from: usize) -> Result<Option<(usize, usize)>> {
        let mut end = from;
        loop {
            let unread = self.unread();
            end = memchr::memchr2(b'\n', b'\r', &unread[end..]).map_or(unread.len(), |at| end + at);
            ensure!(
                end - from <= MAX_LINE_BYTES,
                "a line is longer than the limit of {}; save so wide a matrix as .npy",
                HumanBytes(MAX_LINE_BYTES as u64)
            );
            match unread[end..] {
                // A line feed may yet follow a carriage return.
                [] | [b'\r'] if !self.exhausted => self.fill()?,
                [] => return Ok((end > from).then_some((end, end))),
                [b'\r', b'\n', ..] => return Ok(Some((end, end + 2))),
                _ => return Ok(Some((end, end + 1))),
            }
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + BUFFER_BYTES {
            self.buffer.resize(self.end + BUFFER_BYTES, 0);
        }
        match self.reader.read(&mut self.buffer[self.end..][..BUFFER_BYTES]) {
            Ok(0) => self.exhausted = true,
            Ok(count) => self.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
