//! Damaged binary files, and those that unpack to more than any memory.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::damage::assert_refused_or_sound;
use crate::formats::{CELLS, fixture, zipped};
use crate::support::*;

/// Checksums cover all that these hold.
const CHECKED: &[&str] = &[
    "book.xlsx",
    "book.ods",
    "one.npz",
    "csr.npz",
    "bsr.npz",
    "table.csv.zst",
    "table.csv.xz",
    "table.csv.bz2",
    "table.csv.zip",
];
const UNCHECKED: &[&str] = &[
    "csr.h5ad",
    "csc-lzf.h5ad",
    "dense-gzip.h5ad",
    "before-0.7.h5ad",
    "10x-v2.h5",
    "10x-v3.h5",
    "book.xls",
    "pandas.parquet",
    "polars.parquet",
    "types.parquet",
];

/// Changes bytes beside those that are not zero, as much of an HDF5 file is padding.
fn corrupted(mut bytes: Vec<u8>, edits: &[(Index, usize, u8)]) -> Vec<u8> {
    let used: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at] != 0).collect();
    for &(place, shift, byte) in edits {
        let at = (used[place.index(used.len())] + shift).min(bytes.len() - 1);
        bytes[at] = byte;
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(Index, usize, u8)>> {
    vec(
        (any::<Index>(), 0..4_usize, prop_oneof![any::<u8>(), Just(0), Just(0x7f), Just(0xff)]),
        1..4,
    )
}

/// `PROPTEST_CASES` asks for a longer search.
fn cases() -> u32 {
    std::env::var("PROPTEST_CASES").map_or(1000, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded(cases()))]

    #[test]
    fn a_file_with_checksums_is_refused_or_right(name in select(CHECKED), edits in edits()) {
        if let Ok(dataset) = try_read(corrupted(fixture(name), &edits), "") {
            prop_assert_eq!(rows(&dataset), CELLS);
        }
    }

    #[test]
    fn any_other_is_refused_or_sound(name in select(UNCHECKED), edits in edits()) {
        let flags = if name.contains("10x") || name.contains("types") { "--missing mean" } else { "--group kind" };
        assert_refused_or_sound(&corrupted(fixture(name), &edits), flags);
    }

    #[test]
    fn sparse_arrays_may_disagree(kind in select(&["csr", "coo", "dia", "bsr"][..]), part: Index, edits in edits()) {
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(fixture(&format!("{kind}.npz")))).unwrap();
        let mut files = Vec::new();
        for at in 0..archive.len() {
            let (mut file, mut bytes) = (archive.by_index(at).unwrap(), Vec::new());
            std::io::copy(&mut file, &mut bytes).unwrap();
            files.push((file.name().unwrap().into_owned(), bytes));
        }
        let bytes = &mut part.get_mut(&mut files).1;
        *bytes = corrupted(bytes.clone(), &edits);
        let files: Vec<_> = files.iter().map(|(name, bytes)| (&name[..], &bytes[..])).collect();
        assert_refused_or_sound(&zipped(&files), "");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_right() {
    for name in CHECKED.iter().chain(UNCHECKED) {
        let bytes = fixture(name);
        for length in (8..bytes.len()).step_by(bytes.len() / 20) {
            if let Ok(dataset) = try_read(&bytes[..length], "") {
                assert_eq!(rows(&dataset), CELLS, "{name} cut at {length}");
            }
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn terabytes_in_a_small_file_are_refused() {
    for unit in ["1,2,3\n4,6,5\n", "\n"] {
        let frame =
            zstd::encode_all(format!("7,1,2\n{}", unit.repeat(1 << 22)).as_bytes(), 1).unwrap();
        let bomb = zstd::encode_all(&frame.repeat(1000)[..], 1).unwrap().repeat(1000);
        refused(bomb, "", &["memory"]);
    }
    let stated = npy("<f8", false, "2000000, 2000000", [0; 64]);
    refused(zstd::encode_all(&stated[..], 1).unwrap(), "", &["memory"]);
}
