//! Tells a file's format and encoding from its first bytes. File names are never trusted.

use anyhow::{Result, bail, ensure};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::options::Format;
use super::source::Source;
#[cfg(feature = "archives")]
use super::source::zip;
use super::{libsvm, market, npy};

const EXPORT: &str = "export the matrix as CSV, .npy or Matrix Market";
const UNPACK: &str = "unpack it first";

const BINARY: &[(&[u8], Format)] = &[
    (npy::MAGIC, Format::Npy),
    (b"\x89HDF", Format::Hdf5),
    (b"\xd0\xcf\x11\xe0", Format::Workbook),
    (b"PAR1\x15", Format::Parquet),
];

/// What people give by mistake: its offset and signature, its name, and the way out.
const FOREIGN: &[(usize, &[u8], &str, &str)] = &[
    (0, b"MATLAB 5.0 MAT", "a MATLAB file", EXPORT),
    (0, b"MATLAB 7.3 MAT", "a MATLAB file", EXPORT),
    (0, b"ARROW1\0", "an Arrow or Feather file", EXPORT),
    (0, b"X\n\0\0", "an R .rds file", EXPORT),
    (4, b"\nX\n\0\0", "an R .RData file", EXPORT),
    (0, b"\x80\x04\x95", "a Python pickle", EXPORT),
    (0, b"\x80\x05\x95", "a Python pickle", EXPORT),
    (0, b"%PDF-", "a PDF document", EXPORT),
    (0, b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    // These four reach here only in a build without the feature `archives`.
    (0, b"PK\x03\x04", "a zip archive, as .npz and .xlsx files are", UNPACK),
    (4, b"1AY&SY", "compressed with bzip2", UNPACK),
    (0, b"\xfd7zXZ", "compressed with xz", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (0, b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

/// The format of a file that is not text. One that no reader here takes is refused by name.
pub fn binary_format(source: &Source) -> Result<Option<Format>> {
    let prefix = source.prefix();
    #[cfg(feature = "archives")]
    if let (true, Some((file, _))) = (prefix.starts_with(zip::MAGIC), &source.plain_file) {
        return Ok(zip::Archive::open(file.try_clone()?)?.format());
    }
    if let Some(&(_, format)) = BINARY.iter().find(|(magic, _)| prefix.starts_with(magic)) {
        return Ok(Some(format));
    }
    for (offset, signature, kind, advice) in FOREIGN {
        let rest = prefix.get(*offset..).unwrap_or_default();
        ensure!(!rest.starts_with(signature), "it is {kind}; {advice}");
    }
    Ok(None)
}

/// The encoding that a byte-order mark states, or that the zero bytes of UTF-16 give away.
pub fn encoding(prefix: &[u8]) -> Result<Option<&'static Encoding>> {
    if let Some((encoding, _)) = Encoding::for_bom(prefix) {
        return Ok(Some(encoding));
    }
    let Some(zero) = memchr::memchr(0, prefix) else {
        return Ok(None);
    };
    for (encoding, low) in [(UTF_16LE, 0), (UTF_16BE, 1)] {
        let is_ascii = |unit: &&[u8]| unit[1 - low] == 0 && (b'\t'..=b'~').contains(&unit[low]);
        if prefix.chunks_exact(2).filter(is_ascii).count() > prefix.len() / 4 {
            return Ok(Some(encoding));
        }
    }
    bail!(
        "it has a zero byte at offset {zero}, so is damaged or in an unknown binary format; {EXPORT}"
    )
}

/// The format of decoded text from its `head`, which may be the `whole` of it.
pub fn text_format(head: &[u8], whole: bool) -> Result<Format> {
    let text = head.trim_ascii_start();
    // A spreadsheet may have put the first cell in quotes.
    let text = text.strip_prefix(b"\"").unwrap_or(text);
    let start = String::from_utf8_lossy(&text[..text.len().min(64)]).to_ascii_lowercase();
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let first_cell = start.split(['\t', ',', ';', '"', '\r', '\n']).next();

    ensure!(
        !starts_with(&["<!doctype", "<html", "<?xml"]),
        "it is a web page or XML; if it was downloaded, check the address"
    );
    ensure!(!starts_with(&["{\"", "{\n", "{\r", "[{", "[["]), "it is JSON; {EXPORT}");
    ensure!(
        !starts_with(&["version https://git-lfs"]),
        "it is a Git LFS pointer; fetch the file with `git lfs pull`"
    );
    Ok(if starts_with(&["%%matrixmarket", "%matrixmarket"]) {
        Format::Mtx
    } else if matches!(first_cell.map(str::trim), Some("#1.2" | "#1.3")) {
        Format::Gct
    } else if starts_with(&["!series_", "!sample_"]) {
        Format::SeriesMatrix
    } else if starts_with(&["^data", "^series", "^platform", "^sample", "!dataset_"]) {
        Format::Soft
    } else if is_arff(head) {
        Format::Arff
    } else if libsvm::is_libsvm(head) {
        Format::Libsvm
    } else {
        ensure!(
            !market::lacks_only_banner(head, whole),
            "it looks like Matrix Market without its first line; add \"%%MatrixMarket matrix \
             coordinate real general\" above it, or use --format table"
        );
        Format::Table
    })
}

fn is_arff(head: &[u8]) -> bool {
    let mut lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let first = lines.find(|line| !matches!(line, [] | [b'%', ..]));
    first.and_then(|line| line.get(..9)).is_some_and(|word| word.eq_ignore_ascii_case(b"@relation"))
}
