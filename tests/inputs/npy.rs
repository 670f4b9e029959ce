//! NumPy arrays of every type, order and byte order.

use crate::support::*;

#[test]
fn every_type_order_and_byte_order() {
    macro_rules! check {
        ($($type:ty: $code:literal),*) => {$(
            let values = [<$type>::MIN, 2 as $type, 3 as $type, 4 as $type, 5 as $type, <$type>::MAX];
            let [a, b, c, d, e, f] = values.map(|x| x as f64);
            for (mark, data) in [('<', values.map(<$type>::to_le_bytes)), ('>', values.map(<$type>::to_be_bytes))] {
                let bytes = |fortran| npy(&format!("{mark}{}", $code), fortran, "2, 3", data.concat());
                assert_eq!(rows(&read(bytes(false), "")), [[a, b, c], [d, e, f]]);
                assert_eq!(rows(&read(gzip(bytes(true)), "")), [[a, c, e], [b, d, f]]);
                assert_eq!(rows(&read(bytes(true), "--variables-in-rows")), [[a, b], [c, d], [e, f]]);
            }
        )*};
    }
    check!(f64: "f8", f32: "f4", i8: "i1", i16: "i2", i32: "i4", i64: "i8");
    check!(u8: "u1", u16: "u2", u32: "u4", u64: "u8");
}

#[test]
fn halves_booleans_and_vectors() {
    let halves = [0x3c00, 0xc500, 0x7bff, 0x0001, 0x0400].into_iter().flat_map(u16::to_le_bytes);
    let expected = [1.0, -5.0, 65504.0, 0.5_f64.powi(24), 0.5_f64.powi(14)];
    assert_eq!(rows(&read(npy("<f2", false, "5,", halves), "")), [expected]);
    assert_eq!(rows(&read(npy("|b1", false, "2, 1", [1, 0]), "")), [[1.0], [0.0]]);
}

#[test]
fn a_long_header_that_leaves_the_data_unaligned() {
    let header = b"{\"shape\": (1L, 1L), \"fortran_order\": True, \"descr\": \"<f8\"}\n";
    let length = (header.len() as u32).to_le_bytes();
    let bytes = [b"\x93NUMPY\x02\0", &length[..], header, &2.5_f64.to_le_bytes()].concat();
    assert_ne!(bytes.len() % 8, 0);
    assert_eq!(rows(&read(bytes, "")), [[2.5]]);
}

#[test]
fn false_claims_are_refused() {
    for shape in ["2, 2", "1000000000, 1000000000"] {
        let bytes = npy("<f8", false, shape, [0; 24]);
        refused(&bytes, "", &["more than the file holds"]);
        refused(gzip(&bytes), "", &["more than the file holds"]);
    }
    refused(npy("<f8", false, "18446744073709551615, 2", []), "", &["limit"]);
    refused(b"\x93NUMPY\x02\0\xff\xff\xff\xff", "", &["header claims"]);
    refused(b"\x93NUMPY\x01\0\x76\0{", "", &["cut short"]);
}

#[test]
fn what_is_not_a_matrix_is_named() {
    refused(npy("<c16", false, "1, 1", [0; 16]), "", &["complex"]);
    refused(npy("|O", false, "1, 1", []), "", &["Python objects"]);
    refused(npy("<f8", false, "1, 1, 1", [0; 8]), "", &["shape (1, 1, 1)"]);
    refused(npy("<f8", false, "0, 3", []), "", &["empty"]);

    assert_notice(&read(npy("<f8", false, "1, 1", [0; 11]), ""), "3 bytes after");
}

#[test]
fn flags_for_text_are_refused() {
    for (flag, value) in [("--encoding", "utf-8"), ("--header", "no"), ("--skip-columns", "1")] {
        refused(npy("|u1", false, "1, 1", [0]), &format!("{flag} {value}"), &[flag, "not apply"]);
    }
}
