//! LIBSVM and ARFF files, whose labels are not variables.

use crate::support::*;

pub const LIBSVM: &str = "# made up\n+1 qid:3 1:0.5 3:2 # why\n-1\n\n2,5 2:-1e1\n";
pub const ARFF: &str = "% made up\n@RELATION 'a b'\n@attribute id string\n@ATTRIBUTE 'x, \\'y\\'' REAL\n\
    @attribute z integer % why\n@attribute kind{0,1}\n@data\n'p, q',1.5,0,1\n% why\n{0 r,2 3}\ns, 4, 5, 0, {2}\n";

#[test]
fn libsvm_stays_sparse_and_counts_from_0_or_1() {
    let dataset = read(LIBSVM, "--group label");
    assert_eq!(rows(&dataset), [[0.5, 0., 2.], [0.; 3], [0., -10., 0.]]);
    assert!(dataset.is_sparse() && joined(&dataset.labels) == "+1|-1|2,5");
    assert_eq!(rows(&read("1 0:4 1:5\n0 1:6\n", "")), [[4., 5.], [0., 6.]]);
    assert_eq!(rows(&read("# Column indices are zero-based\n1 1:5\n", "")), [[0., 5.]]);
    for name in ["small.libsvm", "dense.libsvm"] {
        let cells = rows(&read(case_bytes(name), ""));
        assert_eq!((cells.len(), &cells[0][..]), (4, &[0.5, 1., 0.2][..]));
    }
    refused("1 1:2 1:3\n", "", &["twice"]);
    refused("1 1:2\n1 x:3\n", "--format libsvm", &["line 2", "index:value"]);
    assert_eq!(
        rows(&read("2024-01-02 10:30 5 1\n2024-01-03 10:45 6 2\n", "")),
        [[5., 1.], [6., 2.]]
    );
}

#[test]
fn arff_with_quotes_comments_weights_and_sparse_rows() {
    let dataset = read(ARFF, "--group kind");
    assert_eq!(rows(&dataset), [[1.5, 0.], [0., 3.], [4., 5.]]);
    assert_eq!(names(&dataset), ["p, q|r|s", "x, 'y'|z"]);
    assert_eq!(joined(&dataset.labels), "1|0|0");

    let sparse = read(ARFF.replace("'p, q',1.5,0,1", "{1 1.5, 3 1}"), "");
    assert!(sparse.is_sparse() && rows(&sparse) == rows(&dataset));
    refused(ARFF.replace("1.5", "?"), "", &["1 missing cell", "line 8"]);
    refused(ARFF.replace("1.5,", ""), "", &["line 8", "3 cells for 4"]);
    refused(ARFF.replace("2 3}", "9 3}"), "", &["line 10", "index"]);
}

#[test]
fn arff_can_still_be_described_as_a_table() {
    let dataset = read(case_bytes("trailing-comment.arff"), "");
    assert_eq!((dataset.samples(), &*names(&dataset)[1]), (4, "a|b|c"));
    assert_eq!(rows(&read(case_bytes("trailing-comment.arff"), "--skip-footer 2")), rows(&dataset));
}
