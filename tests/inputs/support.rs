//! Writing small files, and reading them back.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Parser;
use flate2::{Compression, write::GzEncoder};
use proptest::test_runner::{Config, RngSeed};

use crate::input::{self, Dataset, InputOptions};

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: InputOptions,
    #[arg(long)]
    group: Option<String>,
}

pub fn options(flags: &str) -> InputOptions {
    let flags =
        Flags::try_parse_from(["test"].into_iter().chain(flags.split_whitespace())).unwrap();
    InputOptions { label_column: flags.group, ..flags.options }
}

/// One of the small files that once went wrong.
pub fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/files").join(name)
}

pub fn case_bytes(name: &str) -> Vec<u8> {
    std::fs::read(case(name)).unwrap()
}

/// The names of the samples and of the variables.
pub fn names(dataset: &Dataset) -> [String; 2] {
    [joined(&dataset.sample_names), joined(&dataset.variable_names)]
}

pub fn file(bytes: impl AsRef<[u8]>) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

/// The data, or the message that the user would see.
pub fn try_path(path: &Path, flags: &str) -> Result<Dataset, String> {
    let checked = |dataset: Dataset| input::check_finite(&dataset).map(|()| dataset);
    input::read(path, &options(flags)).and_then(checked).map_err(|error| format!("{error:#}"))
}

pub fn try_read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<Dataset, String> {
    try_path(file(bytes).path(), flags)
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Dataset {
    match try_read(&bytes, flags) {
        Ok(dataset) => dataset,
        Err(message) => panic!("{:.300?}: {message}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

/// Asserts that the file is refused with a message that has all of `parts`.
#[track_caller]
pub fn refused(bytes: impl AsRef<[u8]>, flags: &str, parts: &[&str]) {
    let text = String::from_utf8_lossy(bytes.as_ref());
    match try_read(&bytes, flags) {
        Ok(dataset) => panic!("{text:?} was read: {:?}", dataset.notices),
        Err(message) => {
            assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} not in: {message}")
        }
    }
}

#[track_caller]
pub fn assert_notice(dataset: &Dataset, part: &str) {
    let notices = &dataset.notices;
    assert!(notices.iter().any(|notice| notice.contains(part)), "{part:?} not in {notices:?}");
}

/// One row per sample.
pub fn rows(dataset: &Dataset) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; dataset.variables()]; dataset.samples()];
    dataset.for_each(|sample, variable, value| rows[sample][variable] = value);
    rows
}

/// The names joined by `|`, or nothing if there are none.
pub fn joined(names: &Option<Vec<String>>) -> String {
    names.as_deref().unwrap_or_default().join("|")
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// A .npy file of version 1.
pub fn npy(
    descr: &str,
    fortran_order: bool,
    shape: &str,
    data: impl IntoIterator<Item = u8>,
) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    let start = format!("NUMPY\x01\0\x76\0{header:117}\n");
    [0x93].into_iter().chain(start.bytes()).chain(data).collect()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
