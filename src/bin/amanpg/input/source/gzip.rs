//! The members of a gzip file as one stream, with checks on how the file ends.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use super::codec::explained;

pub struct Members<R> {
    /// None after the last.
    member: Option<GzDecoder<R>>,
    is_empty: bool,
}

impl<R: BufRead> Members<R> {
    pub fn new(bytes: R) -> Self {
        Self { member: Some(GzDecoder::new(bytes)), is_empty: true }
    }

    fn next_member(&mut self, finished: GzDecoder<R>) -> io::Result<()> {
        let extra = finished.header().and_then(|header| header.extra());
        let is_bgzf = extra.is_some_and(|extra| extra.starts_with(b"BC"));
        let mut bytes = finished.into_inner();
        if skip_padding(&mut bytes)? {
            *self = Self::new(bytes);
        } else if is_bgzf && !self.is_empty {
            // Each block is valid gzip, so only the empty one at the end shows that none is lost.
            return Err(explained(
                "BGZF's end marker is missing, so the file is cut short; download or copy it again",
            ));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.is_empty &= count == 0;
                return Ok(count);
            }
            self.member.take().map_or(Ok(()), |finished| self.next_member(finished))?;
        }
        Ok(0)
    }
}

/// Skips the zeros that fill up a tape block, and says whether anything follows them.
fn skip_padding(bytes: &mut impl BufRead) -> io::Result<bool> {
    let mut is_padded = false;
    loop {
        let buffered = bytes.fill_buf()?;
        match buffered.iter().take_while(|&&byte| byte == 0).count() {
            0 if buffered.is_empty() => return Ok(false),
            // A hole in a download may have swallowed whole members.
            0 if is_padded => return Err(io::Error::other("zeros lie between its parts")),
            0 => return Ok(true),
            zeros => bytes.consume(zeros),
        }
        is_padded = true;
    }
}
