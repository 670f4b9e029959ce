//! The bytes of a file or of standard input, decompressed.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, IsTerminal, Read};
use std::path::Path;

use anyhow::{Result, ensure};
use flate2::read::MultiGzDecoder;

/// Enough to tell any format by.
const PREFIX_BYTES: u64 = 4096;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// Deflate spends at least two bits on a run of 258 bytes.
const GZIP_MAX_RATIO: u64 = 1032;
/// A web server may compress a .gz file once more.
const GZIP_MAX_LAYERS: usize = 2;

/// A stream whose first bytes can be looked at before it is read.
pub struct Source {
    prefix: Vec<u8>,
    rest: Box<dyn Read>,
    /// The file and its length, if it is a regular one and not compressed.
    pub plain_file: Option<(File, u64)>,
    /// The stream is no longer than this.
    pub max_bytes: u64,
}

impl Source {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let mut source = if path == Path::new("-") {
            ensure!(!io::stdin().is_terminal(), "nothing is piped into it");
            Self::new(Box::new(io::stdin()), u64::MAX)?
        } else {
            Self::from_file(File::open(path)?)?
        };
        for _ in 0..GZIP_MAX_LAYERS {
            if source.prefix.starts_with(GZIP_MAGIC) {
                let max_bytes = source.max_bytes.saturating_mul(GZIP_MAX_RATIO);
                let decoder = MultiGzDecoder::new(source.into_reader());
                source = Self::new(Box::new(Gunzip(decoder)), max_bytes)?;
            }
        }
        ensure!(!source.prefix.is_empty(), "it is empty");
        Ok(source)
    }

    fn from_file(file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Self::new(Box::new(file), u64::MAX);
        }
        let mut source = Self::new(Box::new(file.try_clone()?), metadata.len())?;
        source.plain_file = Some((file, metadata.len()));
        Ok(source)
    }

    fn new(mut rest: Box<dyn Read>, max_bytes: u64) -> io::Result<Self> {
        let mut prefix = Vec::new();
        rest.by_ref().take(PREFIX_BYTES).read_to_end(&mut prefix)?;
        Ok(Self { prefix, rest, plain_file: None, max_bytes })
    }

    /// The first few thousand bytes.
    pub fn prefix(&self) -> &[u8] {
        &self.prefix
    }

    /// The whole stream, prefix included.
    pub fn into_reader(self) -> impl Read {
        Cursor::new(self.prefix).chain(self.rest)
    }
}

/// Says of the decoder's errors what they mean for the user.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => {
                io::Error::other("the gzip data is cut short; download or copy the file again")
            }
            ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged ({error})"))
            }
            _ => error,
        })
    }
}
