//! The binary formats, in files that `fixtures/write.py` wrote with the real tools.

use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;

use crate::support::*;

pub const CELLS: [[f64; 3]; 4] = [[1., 0., 7.], [0., 2., 0.], [3., 0., 5.], [0., 4., 6.]];
const NAMES: [&str; 2] = ["s1|s2|s3|s4", "a|b|c"];
const KINDS: &str = "x|é||x";

pub fn fixture(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs/fixtures");
    std::fs::read(folder.join(name)).unwrap()
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn times(factor: f64) -> [[f64; 3]; 4] {
    CELLS.map(|row| row.map(|cell| cell * factor))
}

/// Asserts the cells and the names, also of the file compressed once more.
#[track_caller]
fn whole(name: &str, flags: &str) -> crate::input::Dataset {
    let [dataset, packed] = [fixture(name), gzip(fixture(name))]
        .map(|bytes| try_read(bytes, flags).unwrap_or_else(|message| panic!("{name}: {message}")));
    assert_eq!([rows(&dataset), rows(&packed)], [CELLS; 2], "{name}");
    assert_eq!(names(&dataset), NAMES, "{name}");
    dataset.data().unwrap();
    dataset
}

#[test]
fn anndata_dense_and_sparse_with_names_and_labels() {
    for name in ["csr.h5ad", "csc-lzf.h5ad", "dense-gzip.h5ad", "before-0.7.h5ad"] {
        let dataset = whole(name, "--group kind");
        assert_eq!(dataset.is_sparse(), !name.starts_with("dense"));
        assert_eq!(joined(&dataset.labels), KINDS, "{name}");
        assert_eq!(rows(&read(fixture(name), "--columns [ac]")), CELLS.map(|[a, _, c]| [a, c]));
    }
    assert_eq!(joined(&whole("csr.h5ad", "--group dose").labels), "1||3|4");
    refused(fixture("csr.h5ad"), "--group size", &["\"size\"", "\"kind\""]);
}

#[test]
fn anndata_layers_keep_every_digit() {
    assert_notice(&whole("csr.h5ad", ""), "\"large\", \"raw\"");
    assert_eq!(rows(&read(fixture("csr.h5ad"), "--layer large")), times(10_000_001.0));
    let raw = read(fixture("csr.h5ad"), "--layer raw");
    assert_eq!(rows(&raw), times(2.0).map(|[a, b, _]| [a, b]));
    assert_eq!(joined(&raw.variable_names), "a|b");
    refused(fixture("csr.h5ad"), "--layer counts", &["--layer", "\"large\""]);
    refused(fixture("csr.h5ad"), "--sheet data", &["--sheet does not apply"]);
}

#[test]
fn cell_ranger_2_and_3() {
    for name in ["10x-v2.h5", "10x-v3.h5"] {
        assert!(whole(name, "").is_sparse() && whole(name, "--variables-in-rows").is_sparse());
        assert_eq!(names(&read(fixture(name), "--samples-in-rows")), [NAMES[1], NAMES[0]]);
    }
    refused(fixture("10x-v2.h5"), "--key mm10", &["genome", "\"hg19\""]);
}

#[test]
fn sheets_follow_the_rules_for_text() {
    for name in ["book.xlsx", "book.xls", "book.ods"] {
        let dataset = whole(name, "--group kind");
        assert_eq!(joined(&dataset.labels), KINDS, "{name}");
        for part in ["header on line 3", "Run of 3 May", "totals", "\"day\"", "\"halves\""] {
            assert_notice(&dataset, part);
        }
        for flags in ["--sheet halves", "--sheet 3", "--sheet 3 --decimal comma"] {
            let expected = CELLS.map(|row| row.map(|cell| cell / 2.0 + 1.001));
            let found = rows(&read(fixture(name), flags)).concat();
            let error = found.iter().zip(expected.concat()).map(|(x, y)| (x - y).abs());
            assert!(found.len() == 12 && error.sum::<f64>() < 1e-14, "{name} {flags}");
        }
        refused(fixture(name), "--sheet empty", &["no cells"]);
        refused(fixture(name), "--sheet other", &["--sheet", "\"data\""]);
    }
}

#[test]
fn parquet_with_an_index_or_a_column_of_names() {
    for name in ["pandas.parquet", "polars.parquet", "arrow.parquet"] {
        assert_eq!(joined(&whole(name, "--group kind").labels), KINDS);
        assert_notice(&whole(name, ""), "\"kind\"");
        assert_eq!(
            names(&read(fixture(name), "--columns [ab] --variables-in-rows")),
            ["a|b", NAMES[0]]
        );
    }
    let types = read(fixture("types.parquet"), "--missing mean");
    assert_eq!(names(&types), ["", "decimal|unsigned|half|gap"]);
    let expected =
        [[-1.25, 1., 0.5, 1.], [0.5, 2., 1., 3.], [3., 3., 2., 2.], [4.75, 4294967295., -4., 6.]];
    assert_eq!(rows(&types), expected);
    refused(fixture("types.parquet"), "", &["1 missing cell", "\"gap\""]);
    refused(fixture("brotli.parquet"), "", &["Brotli", "snappy"]);
}

#[test]
fn numpy_scipy_and_scikit_learn() {
    assert_eq!(rows(&read(fixture("one.npz"), "")), CELLS);
    assert_eq!(rows(&read(fixture("several.npz"), "--key X")), CELLS);
    refused(fixture("several.npz"), "", &["--key", "\"X\", \"y\""]);
    for name in ["csr.npz", "csc.npz", "coo.npz", "dia.npz", "bsr.npz", "sklearn.libsvm"] {
        let dataset = read(fixture(name), "");
        assert!(dataset.is_sparse() && dataset.data().is_ok());
        assert_eq!(rows(&dataset), CELLS, "{name}");
    }
}

#[test]
fn every_compression_whole_joined_and_cut_short() {
    for suffix in ["zst", "xz", "bz2", "zip"] {
        let name = format!("table.csv.{suffix}");
        whole(&name, "");
        let bytes = fixture(&name);
        (8..bytes.len()).for_each(|length| refused(&bytes[..length], "", &["cut short"]));
        if suffix != "zip" {
            assert_eq!(read(bytes.repeat(2), "--skip-rows 6").samples(), 8, "{name}");
        }
    }
}

#[test]
fn a_zip_holds_one_file() {
    let table = &fixture("table.csv")[..];
    let from_a_mac = zipped(&[("run/t.csv", table), ("__MACOSX/run/._t.csv", b"\0")]);
    assert_eq!(rows(&read(from_a_mac, "")), CELLS);
    assert_eq!(rows(&read(zipped(&[("b.xlsx", &fixture("book.xlsx"))]), "")), CELLS);
    refused(zipped(&[("a.csv", table), ("b.csv", table)]), "", &["several files", "\"b.csv\""]);
}
