//! The kinds of compression, and what their errors mean for the user.

use std::io::{self, BufRead, ErrorKind, Read};

use super::gzip::Members;

type Decoder = fn(Box<dyn BufRead>) -> io::Result<Box<dyn Read>>;

/// A kind of compression.
pub struct Codec {
    pub name: &'static str,
    /// The most bytes that one byte can become.
    pub max_ratio: u64,
    pub decoder: Decoder,
}

/// Deflate spends at least two bits on a run of 258 bytes.
pub const GZIP: Codec =
    Codec { name: "gzip", max_ratio: 1032, decoder: |bytes| Ok(Box::new(Members::new(bytes))) };

#[cfg(feature = "archives")]
pub const ZSTD: Codec = Codec {
    name: "zstd",
    max_ratio: u64::MAX,
    decoder: |bytes| {
        let mut decoder = zstd::Decoder::with_buffer(bytes)?;
        // As much as `zstd --long` can ask for.
        decoder.window_log_max(31)?;
        Ok(Box::new(decoder))
    },
};

#[cfg(feature = "archives")]
pub const XZ: Codec = Codec {
    name: "xz",
    max_ratio: u64::MAX,
    // The limit, in KiB, admits the largest dictionary that xz writes.
    decoder: |bytes| Ok(Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, 1600 << 10))),
};

#[cfg(feature = "archives")]
pub const BZIP2: Codec = Codec {
    name: "bzip2",
    max_ratio: u64::MAX,
    decoder: |bytes| Ok(Box::new(bzip2::bufread::MultiBzDecoder::new(bytes))),
};

impl Codec {
    /// The compression of a stream that starts with `prefix`.
    pub fn of(prefix: &[u8]) -> Option<&'static Self> {
        match prefix {
            [0x1f, 0x8b, ..] => Some(&GZIP),
            // The second is a frame to be skipped, with which pzstd begins.
            #[cfg(feature = "archives")]
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(&ZSTD),
            #[cfg(feature = "archives")]
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(&XZ),
            #[cfg(feature = "archives")]
            [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, ..] => Some(&BZIP2),
            _ => None,
        }
    }
}

/// Says of an error from the decoder called `name` what it means for the user.
pub fn explain(error: io::Error, name: &str) -> io::Error {
    let is_explained = error.get_ref().is_some_and(|inner| inner.is::<Explained>());
    if is_explained || error.raw_os_error().is_some() {
        return error;
    }
    explained(match error.kind() {
        ErrorKind::UnexpectedEof => {
            format!("the {name} data is cut short; download or copy the file again")
        }
        _ => format!("the {name} data is damaged ({error})"),
    })
}

/// An error that outer layers of compression pass on as it is.
pub fn explained(message: impl Into<String>) -> io::Error {
    io::Error::other(Explained(message.into()))
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Explained(String);
