//! No damage makes a reader panic or hang, or return a data set that contradicts itself.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::expression::{GCT_2, GCT_3, SERIES, SOFT};
use crate::labelled::{ARFF, LIBSVM};
use crate::support::*;

const FLAGS: &[&str] = &[
    "",
    "",
    "--missing mean",
    "--missing drop-variables --variables-in-rows",
    "--covariance",
    "--header yes --row-names yes",
    "--header no --row-names no",
    "--skip-lines 1 --skip-footer 1",
    "--skip-columns 1 --skip-rows 2",
    "--decimal comma --delimiter space",
    "--encoding utf-16le",
    "--format npy",
    "--format gct",
    "--format mtx",
    "--format table",
    "--format libsvm --group label",
    "--format arff --group kind",
    "--group a --variables-in-rows",
    "--columns *a* --samples-in-rows",
];
const TOKENS: &[&str] = &[
    "\n",
    "\n",
    "\r",
    ",",
    ",",
    "\t",
    ";",
    " ",
    "\"",
    "\\",
    "#",
    "%",
    "-",
    ".",
    "0",
    "1",
    "2",
    "1.5",
    "1,500",
    "2020",
    "1e308",
    "NA",
    "inf",
    "a",
    "id",
    "Total",
    "é",
    "\u{a0}",
    "\0",
    "sep=",
    ":",
    "{",
    "}",
    "'",
    "4294967296",
    "18446744073709551615",
];

fn intact_files() -> Vec<Vec<u8>> {
    let texts = [
        SERIES,
        SOFT,
        GCT_2,
        GCT_3,
        LIBSVM,
        ARFF,
        "Protein IDs\tLFQ a\tLFQ b\tReverse\nP1\t1\t2\t\nP2\t3\t5\t+\n__no_feature\t4\t1\t\n",
        "Wavelength,1,2,4\nx,5,2,3\ny,1,7,2\n",
        "Title,,\n,\"a\",b\nx,1.5,NA\ny,3,4\nz,5,7\nTotal,9.5,11\n",
        "a b\nx 1,5 2\ny 3 4\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 2\n3 1 4\n3 2 nan\n",
        "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n",
    ];
    let arrays = [npy("<f8", false, "2, 2", 0..32), npy(">i2", true, "2, 3", 0..12)];
    texts.map(Vec::from).into_iter().chain(arrays).collect()
}

pub fn assert_refused_or_sound(bytes: &[u8], flags: &str) {
    let Ok(dataset) = try_read(bytes, flags) else {
        return;
    };
    let (samples, variables) = (dataset.samples(), dataset.variables());
    dataset.data().unwrap();
    assert!(samples > 0 && variables > 0);
    assert!(dataset.sample_names.iter().all(|names| names.len() == samples));
    assert!(dataset.labels.iter().all(|labels| labels.len() == samples));
    assert!(dataset.variable_names.iter().all(|names| names.len() == variables));
    dataset.for_each(|sample, variable, value| {
        assert!(sample < samples && variable < variables && value.is_finite())
    });
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn edited_files(
        mut bytes in select(intact_files()),
        edits in vec((any::<Index>(), 0..4_usize, select(TOKENS)), 1..4),
        flags in select(FLAGS),
    ) {
        for (place, length, token) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), token.bytes());
        }
        assert_refused_or_sound(&bytes, flags);
    }

    #[test]
    fn flipped_and_truncated_files(
        bytes in select(intact_files()),
        (is_gzipped, is_truncated, place, flip) in any::<(bool, bool, Index, u8)>(),
    ) {
        let mut bytes = if is_gzipped { gzip(bytes) } else { bytes };
        let place = place.index(bytes.len());
        bytes[place] ^= flip;
        if is_truncated {
            bytes.truncate(place);
        }
        assert_refused_or_sound(&bytes, "");
    }

    #[test]
    fn jumbles_of_tokens(tokens in vec(select(TOKENS), 0..30), flags in select(FLAGS)) {
        assert_refused_or_sound(tokens.concat().as_bytes(), flags);
    }
}
