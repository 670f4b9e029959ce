//! A sparse view is checked once, when it is made.

use amanpg::{Backend, Error, Scalar, SparseIndex, SparseRef, transform};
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

#[test]
fn a_negative_offset_or_index_is_refused() {
    let reason = |view: Result<SparseRef<'_>, Error>| view.unwrap_err().to_string();
    for indices in [[-1, 2], [0, -1]] {
        let narrow = SparseRef::compressed_columns(4, 1, &[0, 2], &indices, &[1.0; 2]);
        assert!(reason(narrow).contains("outside the matrix"));
        let indices = indices.map(i64::from);
        let wide = SparseRef::compressed_rows(1, 4, &[0, 2], &indices, &[1.0; 2]);
        assert!(reason(wide).contains("outside the matrix"));
    }
    let view = SparseRef::compressed_columns(4, 2, &[0, -1, 1], &[0], &[1.0]);
    assert!(reason(view).contains("decrease"));
}

#[test]
fn every_type_of_index_and_value_gives_the_same_fit() {
    fn check<I: SparseIndex, T: Scalar>(index: fn(usize) -> I, value: fn(f64) -> T) {
        let (m, n, full) = (30, 20, structured(30, 20, 1));
        let a = map(&full, |i, j, entry| f64::from(entry as f32) * f64::from((i + j) % 3 > 0));
        let places = || (0..m * n).map(|k| (k / n, k % n)).filter(|&place| a[place] != 0.0);
        let offsets: Vec<_> =
            (0..=m).map(|row| index(places().filter(|place| place.0 < row).count())).collect();
        let indices: Vec<_> = places().map(|place| index(place.1)).collect();
        let values: Vec<_> = places().map(|place| value(a[place])).collect();
        let view = SparseRef::compressed_rows(m, n, &offsets, &indices, &values).unwrap();
        let fit = |view| model(2, 0.5).fit(view).unwrap().loadings;
        let plain = Compressed::new(&a);
        assert_eq!(bits(&fit(view)), bits(&fit(plain.views()[1])));
    }
    check(|i| i as i32, |value| value as f32);
    check(|i| i as u32, |value| value);
    check(|i| i as i64, |value| value as f32);
    check(|i| i as u64, |value| value);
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
