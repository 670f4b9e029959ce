//! Gzip, and the containers that are not read.

use crate::support::*;

const TABLE: &str = "a,b\n1,2\n4,3\n";

#[test]
fn gzip_in_one_member_in_several_and_twice_over() {
    for bytes in [gzip(TABLE), [gzip(&TABLE[..6]), gzip(&TABLE[6..])].concat(), gzip(gzip(TABLE))] {
        assert_eq!(rows(&read(bytes, "")), [[1.0, 2.0], [4.0, 3.0]]);
    }
}

#[test]
fn every_truncation_is_noticed() {
    let bytes = gzip(TABLE);
    for length in 2..bytes.len() {
        refused(&bytes[..length], "", &["gzip", "cut short"]);
    }
}

#[test]
fn the_checksum_counts_even_after_the_last_value() {
    let series = format!(
        "!series_matrix_table_begin\nID_REF\tGSM1\na\t1\n!series_matrix_table_end{}",
        "\n".repeat(1 << 20)
    );
    for mut bytes in [gzip(series), gzip(npy("|u1", false, "1, 9000", [0; 9000]))] {
        let checksum = bytes.len() - 8;
        bytes[checksum] ^= 1;
        refused(bytes, "", &["gzip", "damaged"]);
    }
}

#[test]
fn zeros_may_follow_gzip_but_not_interrupt_it() {
    assert_eq!(rows(&read([gzip(TABLE), vec![0; 70_000]].concat(), "")), [[1.0, 2.0], [4.0, 3.0]]);
    assert_eq!(read(case_bytes("zero-padded.csv.gz"), "").samples(), 40);
    refused([gzip(TABLE), vec![0; 512], gzip("5,6\n")].concat(), "", &["gzip", "damaged"]);
}

#[test]
fn bgzf_needs_its_end_marker() {
    let marker = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";
    let cut = case_bytes("cut.bgz");
    refused(&cut, "", &["BGZF", "cut short"]);
    assert_eq!(read([&cut[..], marker].concat(), "").samples(), 20);
    refused([&marker[..], &cut].concat(), "", &["BGZF"]);
}

#[test]
fn other_kinds_of_file_are_named() {
    refused(b"ARROW1\0\0", "", &["Feather"]);
    refused(gzip(b"X\n\0\0\0\x03"), "", &[".rds"]);
    refused("\n<!DOCTYPE html>\n<p>404</p>", "", &["web page"]);
    refused("{\n  \"a\": [\n    1,\n    2\n  ]\n}\n", "", &["JSON"]);
    refused(1.5_f64.to_le_bytes().repeat(9), "", &["binary"]);
}
