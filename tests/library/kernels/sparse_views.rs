//! A sparse view is checked once, when it is made.

use amanpg::{Backend, Error, SparseRef, transform};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::*;

#[test]
fn each_inconsistency_is_named_with_its_lane() {
    let cases: [(&[usize], &[u32], usize, &str); 8] = [
        (&[], &[0, 1, 2], 0, "one more than"),
        (&[0, 1, 3], &[0, 1, 2], 0, "one more than"),
        (&[1, 2, 3, 3], &[0, 1, 2], 0, "start at 0"),
        (&[0, 1, 2, 2], &[0, 1, 2], 2, "last offset"),
        (&[0, 1, 2, 3], &[0, 1], 2, "last offset"),
        (&[0, 2, 1, 3], &[0, 1, 2], 1, "decrease"),
        (&[0, 1, 3, 3], &[0, 2, 2], 1, "repeat or are out of order"),
        (&[0, 1, 2, 3], &[0, 1, 4], 2, "outside the matrix"),
    ];
    for (offsets, indices, place, cause) in cases {
        let by_columns = SparseRef::csc(4, 3, offsets, indices, &[1.0; 3]);
        let by_rows = SparseRef::csr(3, 4, offsets, indices, &[1.0; 3]);
        for error in [by_columns.unwrap_err(), by_rows.unwrap_err()] {
            let Error::InvalidSparse { lane, reason } = error else { panic!("{error}") };
            assert!(lane == place && reason.contains(cause), "{offsets:?} {indices:?}: {error}");
        }
    }
}

#[test]
fn a_side_past_the_limit_is_refused_with_the_shape_given() {
    let too_large = |rows, columns| Some(Error::TooLarge { rows, columns });
    let most = usize::MAX;
    assert_eq!(SparseRef::csc::<u32>(1, most, &[0], &[], &[]).err(), too_large(1, most));
    assert_eq!(SparseRef::csr::<u32>(1, most, &[0, 0], &[], &[]).err(), too_large(1, most));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn whatever_is_accepted_multiplies_like_its_dense_form(
        inner_offsets in vec(0..6_usize, 0..3), indices in vec(0..5_usize, 0..5),
    ) {
        let offsets = [&[0], &inner_offsets[..], &[indices.len()]].concat();
        let (rows, cols) = (4, offsets.len() - 1);
        let values: Vec<f64> = (1..=indices.len()).map(|k| k as f64).collect();
        let lane = |j: usize| offsets[j]..offsets[j + 1];
        let is_valid = offsets.is_sorted()
            && indices.iter().all(|&i| i < rows)
            && (0..cols).all(|j| indices[lane(j)].is_sorted_by(|a, b| a < b));

        let view = SparseRef::csc(rows, cols, &offsets, &indices, &values);
        prop_assert_eq!(view.is_ok(), is_valid);
        if let Ok(view) = view {
            let entry = |i, j| lane(j).find(|&k| indices[k] == i).map_or(0.0, |k| values[k]);
            let (means, scales) = (vec![0.0; cols], vec![1.0; cols]);
            let (x, execution) = (identity(cols, cols), serial(Backend::Tuned));
            let scores = transform(view, x.view(), &means, &scales, &execution);
            prop_assert_eq!(scores, Ok(matrix(rows, cols, entry)));
        }
    }
}
