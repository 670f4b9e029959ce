//! Zip archives: a wrapper around one file, or the container of a workbook or of NumPy's arrays.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use anyhow::{Context, Result, bail, ensure};
use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use zip::ZipArchive;

use super::codec::{self, Codec, explained};
use super::{Extent, Source};
use crate::input::names::{cite, decode};
use crate::input::options::Format;
use crate::text::list;

pub const MAGIC: &[u8] = b"PK\x03\x04";

const STORED: Codec = Codec { name: "zip", max_ratio: 1, decoder: |bytes| Ok(Box::new(bytes)) };
const DEFLATED: Codec =
    Codec { name: "zip", decoder: |bytes| Ok(Box::new(DeflateDecoder::new(bytes))), ..codec::GZIP };

pub struct Archive {
    directory: ZipArchive<BufReader<File>>,
    file: File,
    /// Each file's name and place in the directory, without folders and what macOS adds.
    members: Vec<(String, usize)>,
}

/// The one file in an archive, or the archive itself if it is a format of its own.
pub(super) fn unwrap(source: Source) -> Result<Source> {
    let mut archive = Archive::open(source.into_file()?)?;
    if archive.format().is_some() {
        archive.file.rewind()?;
        return Ok(Source::from_file(archive.file)?);
    }
    match &archive.members.clone()[..] {
        [(name, _)] => archive.member(name),
        [] => bail!("it is a zip archive with no file in it"),
        _ => bail!(
            "it is a zip archive of several files ({}); unpack it first",
            list(archive.names().map(cite))
        ),
    }
}

impl Archive {
    pub fn open(file: File) -> Result<Self> {
        let directory = ZipArchive::new(BufReader::new(file.try_clone()?))
            .context("the zip archive is cut short or damaged")?;
        let is_content = |name: &str| {
            !name.ends_with('/') && !name.starts_with("__MACOSX/") && !name.ends_with(".DS_Store")
        };
        let names = directory.file_names_raw().map(|name| decode(name).into_owned());
        let members = names.zip(0..).filter(|(name, _)| is_content(name)).collect();
        Ok(Self { directory, file, members })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|(name, _)| name.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    /// The format whose container this is.
    pub fn format(&self) -> Option<Format> {
        if self.has("[Content_Types].xml") || self.has("content.xml") {
            return Some(Format::Workbook);
        }
        let is_npz = !self.members.is_empty() && self.names().all(|name| name.ends_with(".npy"));
        is_npz.then_some(Format::Npz)
    }

    /// The size that the directory states for all files together.
    #[cfg(feature = "workbooks")]
    pub fn unpacked_bytes(&mut self) -> Result<u128> {
        let size = |&(_, at): &(_, usize)| Ok(u128::from(self.directory.by_index_raw(at)?.size()));
        self.members.iter().map(size).sum()
    }

    /// One file, decompressed. Members share a position, so read each before asking for the next.
    pub fn member(&mut self, name: &str) -> Result<Source> {
        let found = self.members.iter().find(|(own, _)| own == name);
        let &(_, at) = found.with_context(|| format!("it has no {}", cite(name)))?;
        let entry = self.directory.by_index_raw(at).context("the zip archive is damaged")?;
        ensure!(!entry.encrypted(), "the zip archive has a password; unpack it first");
        // Without their own decoders, the crate knows the methods by number only.
        #[allow(deprecated)]
        let codec = match entry.compression().to_u16() {
            0 => &STORED,
            8 => &DEFLATED,
            12 => &codec::BZIP2,
            93 => &codec::ZSTD,
            95 => &codec::XZ,
            method => bail!("the zip archive uses compression method {method}; unpack it first"),
        };
        let mut file = self.file.try_clone()?;
        file.seek(SeekFrom::Start(entry.data_start().context("the zip archive is damaged")?))?;
        let packed = entry.compressed_size().min(file.metadata()?.len());
        let mut extent = Extent::new(Some(packed));
        let bytes = CrcReader::new(extent.expand(file.take(packed), codec)?);
        extent.max_bytes = extent.max_bytes.min(entry.size());
        Ok(Source::new(Checked { bytes, checksum: entry.crc32() }, extent)?)
    }
}

/// Fails at the end of a member that does not have its checksum.
struct Checked<R> {
    bytes: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.bytes.crc().sum() != self.checksum {
            return Err(explained("the zip data is damaged (the checksum is wrong)"));
        }
        Ok(count)
    }
}
