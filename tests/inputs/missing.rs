//! Missing cells under each policy, in each kind of storage.

use crate::input;
use crate::support::*;

const GAPPED: [[f64; 3]; 3] = [[1.0, f64::NAN, 0.0], [2.0, 4.0, 6.0], [7.0, 0.0, f64::NAN]];
const TABLE: &str = "a,b,c\n1,NA,0\n2,4,6\n7,0,\n";
const MARKET: &str = "%%MatrixMarket matrix coordinate real general\n3 3 7\n1 1 1\n2 1 2\n3 1 7\n1 2 nan\n2 2 4\n2 3 6\n3 3 nan\n";

fn every_storage() -> [Vec<u8>; 4] {
    let cells = GAPPED.as_flattened().iter();
    [
        TABLE.into(),
        MARKET.into(),
        npy("<f8", false, "3, 3", cells.clone().flat_map(|x| x.to_le_bytes())),
        npy("<f4", false, "3, 3", cells.flat_map(|&x| (x as f32).to_le_bytes())),
    ]
}

#[test]
fn the_error_counts_locates_and_names_the_flag() {
    let places =
        ["line 2, column 2 (\"b\")", "line 6", "sample 1, variable 2", "sample 1, variable 2"];
    for (bytes, place) in every_storage().iter().zip(places) {
        refused(bytes, "", &["2 missing cells in 2 variables", place, "--missing mean"]);
    }
}

#[test]
fn dropped_variables_stay_as_zeros() {
    for bytes in every_storage() {
        let dataset = read(bytes, "--missing drop-variables");
        assert_eq!(rows(&dataset), [[1.0, 0.0, 0.0], [2.0, 0.0, 0.0], [7.0, 0.0, 0.0]]);
        assert_eq!(dataset.dropped, [1, 2]);
    }
    refused("a,b\n1,NA\nNA,2\n", "--missing drop-variables", &["every variable"]);
}

#[test]
fn means_fill_the_gaps_and_leave_the_file_alone() {
    for bytes in every_storage() {
        let file = file(&bytes);
        let dataset = try_path(file.path(), "--missing mean").unwrap();
        assert_eq!(rows(&dataset), [[1.0, 2.0, 0.0], [2.0, 4.0, 6.0], [7.0, 0.0, 3.0]]);
        assert_eq!(std::fs::read(file.path()).unwrap(), bytes);
    }
}

#[test]
fn a_constant_variable_stays_constant_and_an_empty_one_is_dropped() {
    let dataset = read("a,b,c\n0.1,NA,1\n0.1,NA,5\n0.1,NA,2\nNA,NA,3\n", "--missing mean");
    assert_eq!(rows(&dataset)[3], [0.1, 0.0, 3.0]);
    assert_eq!(dataset.dropped, [1]);
}

#[test]
fn spellings_of_missing() {
    let filled =
        |cell: &str, flags: &str| rows(&read(format!("a,b\n1,2\n{cell},5\n3,1\n"), flags))[1][0];
    for cell in
        ["", "\"\"", " ", "NA", "n/a", "NaN", "-nan", "NULL", "None", "#N/A", "<NA>", "?", "."]
    {
        assert_eq!(filled(cell, "--missing mean"), 2.0, "{cell}");
    }
    for cell in ["-999", "-999.0", "n.d.", "Inf", "--"] {
        assert_eq!(filled(cell, "--missing mean --missing-values -999,n.d.,inf,--"), 2.0, "{cell}");
    }
}

#[test]
fn gaps_can_be_left_for_the_caller() {
    let file = file("a,b,c\n1,NA,\n");
    let mut dataset = input::read_with_gaps(file.path(), &options("")).unwrap();
    dataset.fill_missing(|variable| 10.0 * variable as f64);
    assert_eq!(rows(&dataset), [[1.0, 10.0, 20.0]]);
}

#[test]
fn no_policy_mends_infinity() {
    let bytes =
        npy("<f8", false, "2, 1", [1.0, f64::INFINITY].into_iter().flat_map(f64::to_le_bytes));
    for flags in ["", "--missing mean", "--missing drop-variables"] {
        refused(&bytes, flags, &["1 infinite cell", "sample 2, variable 1"]);
    }
    assert!(input::read_with_gaps(file(&bytes).path(), &options("")).is_err());
}
