//! The bytes of a file or of standard input, decompressed.

mod codec;
mod extent;
mod gzip;
#[cfg(feature = "archives")]
pub mod zip;

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use anyhow::{Result, ensure};

use codec::Codec;
pub use extent::Extent;

/// How the names of compressed files end.
pub const SUFFIXES: &[&str] = &[".gz", ".bgz", ".zst", ".xz", ".bz2", ".zip"];
/// Enough to tell any format by.
const PREFIX_BYTES: u64 = 4096;
/// A web server may compress a compressed file once more, and a mail program zip that.
const MAX_LAYERS: usize = 3;
/// A compressed pipe is read this far ahead, in the hope of learning its length.
const READ_AHEAD_BYTES: u64 = 64 << 20;

/// A stream whose first bytes can be looked at before it is read.
pub struct Source {
    prefix: Vec<u8>,
    rest: Box<dyn Read>,
    /// The file and its length, if it is a regular one and not compressed.
    pub plain_file: Option<(File, u64)>,
    pub extent: Extent,
}

impl Source {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let mut source = if path == Path::new("-") {
            ensure!(!io::stdin().is_terminal(), "nothing is piped into it");
            Self::from_pipe(io::stdin())?
        } else {
            Self::from_file(File::open(path)?)?
        };
        for _ in 0..MAX_LAYERS {
            if let Some(codec) = Codec::of(&source.prefix) {
                let extent = source.extent.clone();
                source = Self::decompress(source.into_reader(), extent, codec)?;
            }
            #[cfg(feature = "archives")]
            if source.prefix.starts_with(zip::MAGIC) {
                source = zip::unwrap(source)?;
            }
        }
        ensure!(!source.prefix.is_empty(), "it is empty");
        Ok(source)
    }

    fn from_file(file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Self::from_pipe(file);
        }
        let mut extent = Extent::new(Some(metadata.len()));
        let mut source = Self::new(extent.count(file.try_clone()?), extent)?;
        source.plain_file = Some((file, metadata.len()));
        Ok(source)
    }

    fn from_pipe(pipe: impl Read + 'static) -> io::Result<Self> {
        let Self { mut prefix, mut rest, .. } = Self::new(pipe, Extent::new(None))?;
        let is_short = Codec::of(&prefix).is_some()
            && (rest.by_ref().take(READ_AHEAD_BYTES).read_to_end(&mut prefix)? as u64)
                < READ_AHEAD_BYTES;
        let extent = Extent::new(is_short.then_some(prefix.len() as u64));
        Self::new(Cursor::new(prefix).chain(rest), extent)
    }

    fn decompress(packed: impl Read + 'static, mut extent: Extent, codec: &Codec) -> Result<Self> {
        let unpacked = extent.expand(packed, codec)?;
        Ok(Self::new(unpacked, extent)?)
    }

    fn new(mut rest: impl Read + 'static, extent: Extent) -> io::Result<Self> {
        let mut prefix = Vec::new();
        rest.by_ref().take(PREFIX_BYTES).read_to_end(&mut prefix)?;
        Ok(Self { prefix, rest: Box::new(rest), plain_file: None, extent })
    }

    /// The first few thousand bytes.
    pub fn prefix(&self) -> &[u8] {
        &self.prefix
    }

    /// The whole stream, prefix included.
    pub fn into_reader(self) -> impl Read {
        Cursor::new(self.prefix).chain(self.rest)
    }

    /// The whole stream, for a format that is read out of order. Unless it is a plain file, it is
    /// copied to a temporary one.
    #[cfg(any(feature = "archives", feature = "hdf5", feature = "parquet"))]
    pub fn into_file(mut self) -> Result<File> {
        use anyhow::Context;
        use std::io::Seek;

        let mut file = match self.plain_file.take() {
            Some((file, _)) => file,
            None => {
                let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
                let (extent, mut reader) = (self.extent.clone(), self.into_reader());
                while io::copy(&mut reader.by_ref().take(1 << 20), &mut file)? > 0 {
                    extent.check_forecast(file.stream_position()? as usize)?;
                }
                file
            }
        };
        file.rewind()?;
        Ok(file)
    }
}
