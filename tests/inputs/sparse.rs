//! Matrix Market files and 10x folders.

use std::fs;

use crate::support::*;

const COUNTS: &str =
    "%%MatrixMarket matrix coordinate integer general\n%\n3 2 3\n3 1 5\n1 1 2\n2 2 7\n";
const CELLS: [[f64; 3]; 2] = [[2.0, 0.0, 5.0], [0.0, 7.0, 0.0]];

fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n{}\n", body.replace(',', "\n"))
}

#[test]
fn coordinates_stay_sparse() {
    let dataset = read(COUNTS, "--variables-in-rows");
    assert!(dataset.is_sparse());
    assert_eq!(rows(&dataset), CELLS);
    assert_eq!(read(COUNTS, "").samples(), 3);
    assert_eq!(rows(&read(COUNTS.replace("%\n", "%metadata_json: {}\n"), "")), CELLS);
}

#[test]
fn every_layout_field_and_symmetry() {
    for (kind, body, expected) in [
        ("coordinate pattern general", "2 2 2,1 2,2 2", [[0.0, 1.0], [0.0, 1.0]]),
        ("coordinate real symmetric", "2 2 2,1 1 3,2 1 4", [[3.0, 4.0], [4.0, 0.0]]),
        ("coordinate real skew-symmetric", "2 2 1,2 1 4", [[0.0, -4.0], [4.0, 0.0]]),
        ("coordinate real general", "2 2 3,1 1 3,2 2 1,1 1 4", [[7.0, 0.0], [0.0, 1.0]]),
        ("coordinate real general", "2 2 0", [[0.0; 2]; 2]),
        ("array real general", "2 2,1,2,3,4", [[1.0, 3.0], [2.0, 4.0]]),
        ("array real symmetric", "2 2,1,2,3", [[1.0, 2.0], [2.0, 3.0]]),
        ("array real skew-symmetric", "2 2,5", [[0.0, -5.0], [5.0, 0.0]]),
    ] {
        for flags in ["", "--covariance"] {
            assert_eq!(rows(&read(market(kind, body), flags)), expected, "{kind}");
        }
    }
}

#[test]
fn bad_entries_and_false_claims_are_refused() {
    for (body, parts) in [
        ("2 2 1,0 1 1", ["line 3", "row must be"]),
        ("2 2 1,1 3 1", ["line 3", "from 1 to 2"]),
        ("2 2 1,1 1 x", ["line 3", "not a number"]),
        ("2 2 1,1 1 inf", ["line 3", "infinite"]),
        ("2 2 1,1 1", ["line 3", "no value"]),
        ("2 2 2,1 1 1", ["claims 2", "holds 1"]),
        ("2 2 1,1 1 1,2 2 1", ["line 4", "past"]),
        ("9 9 99999999999,1 1 1", ["claims", "more than the file holds"]),
        ("9999999999 2 1,1 1 1", ["9999999999 × 2", "limit"]),
        ("2 2 2,1 1 1e308,1 1 1e308", ["infinite", "variable 1"]),
    ] {
        refused(market("coordinate real general", body), "", &parts);
    }
    refused(market("coordinate complex general", "1 1 1,1 1 1 1"), "", &["complex"]);
    refused(market("coordinate real symmetric", "2 2 2,2 1 4,1 2 4"), "", &["line 4", "triangle"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_shape_past_memory_is_refused() {
    refused(market("coordinate real general", "2000000000 2000000000 1,1 1 1"), "", &["memory"]);
}

#[test]
fn folders_of_version_2_version_3_and_geo() {
    for (prefix, features, suffix) in
        [("", "genes", ""), ("", "features", ".gz"), ("GSM1_", "features", ".gz")]
    {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(format!("{prefix}{name}{suffix}"));
        let write = |name: &str, text: &str| {
            fs::write(path(name), if suffix.is_empty() { text.into() } else { gzip(text) }).unwrap()
        };
        let error = || try_path(folder.path(), "").err().unwrap();

        assert!(error().contains("no matrix.mtx"));
        write("matrix.mtx", COUNTS);
        write(&format!("{features}.tsv"), "E1\tA\nE2\tB\nE3\tA\n");
        assert!(error().contains("barcodes.tsv"));
        write("barcodes.tsv", "AC-1\n");
        assert!(error().contains("has 2 columns"));
        write("barcodes.tsv", "AC-1\r\nGT-1\r\n");

        for input in [folder.path(), &path("matrix.mtx")] {
            let dataset = try_path(input, "").unwrap();
            assert!(dataset.is_sparse());
            assert_eq!(rows(&dataset), CELLS);
            assert_eq!(joined(&dataset.variable_names), "A|B|A.1");
            assert_eq!(joined(&dataset.sample_names), "AC-1|GT-1");
        }
    }
}

#[test]
fn every_matrix_of_starsolo_has_the_names_beside_it() {
    for name in ["starsolo", "starsolo/UniqueAndMult-EM.mtx"] {
        let dataset = try_path(&case(name), "").unwrap();
        assert_eq!((dataset.samples(), dataset.variables()), (7, 20));
        assert!(names(&dataset)[0].starts_with("AAC0|") && names(&dataset)[1].starts_with("G0|"));
        assert_notice(&dataset, "STARsolo");
    }
    assert_eq!(try_path(&case("starsolo"), "--samples-in-rows").unwrap().samples(), 20);
}

#[test]
fn entries_without_a_banner_are_not_a_table() {
    refused(case_bytes("no-banner.mtx"), "", &["Matrix Market without its first line"]);
    assert_eq!(read(case_bytes("no-banner.mtx"), "--format table").samples(), 5);
    assert_eq!(read("3 3 4\n1 1 2\n2 1 5\n", "").samples(), 3);
}

#[test]
fn a_vast_matrix_of_a_few_entries_is_refused() {
    refused(case_bytes("sparse-3M.mtx"), "", &["3000000 × 3000000"]);
}
