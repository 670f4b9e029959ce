//! No dense view reaches outside its slice, and no mutable one aliases itself.

use std::collections::HashSet;

use amanpg::{Error, MatMut, MatRef, Matrix};
use proptest::prelude::*;

use crate::support::*;

/// Small sizes, and those at which 32-bit or 64-bit arithmetic wraps.
fn sizes() -> impl Strategy<Value = usize> {
    let edges = [1 << 31, 1 << 32, usize::MAX / 8, usize::MAX / 3, usize::MAX / 2, usize::MAX - 2];
    let near_edge = (prop::sample::select(edges.to_vec()), 0..4_usize);
    prop_oneof![4 => 0..7_usize, 1 => near_edge.prop_map(|(edge, offset)| edge - 1 + offset)]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_strided_view_is_accepted_just_when_it_fits(
        len in 0..40_usize, rows in sizes(), cols in sizes(), down in sizes(), across in sizes(),
    ) {
        let mut storage: Vec<f64> = (0..len).map(|k| k as f64).collect();
        let address = |i: usize, j: usize| i as u128 * down as u128 + j as u128 * across as u128;
        let is_empty = rows == 0 || cols == 0;
        let fits = rows.max(cols) < 1 << 31 && (is_empty || address(rows - 1, cols - 1) < len as u128);

        let view = MatRef::strided(&storage, rows, cols, down, across);
        prop_assert_eq!(view.is_ok(), fits);
        if let Ok(view) = view && !is_empty {
            let last = address(rows - 1, cols - 1) as f64;
            prop_assert_eq!(view[(rows - 1, cols - 1)], last);
            prop_assert_eq!(view.transpose()[(cols - 1, rows - 1)], last);
        }

        if MatMut::strided(&mut storage, rows, cols, down, across).is_ok() {
            prop_assert!(fits && rows * cols <= len);
            let addresses: HashSet<_> = (0..rows * cols).map(|k| address(k / cols, k % cols)).collect();
            prop_assert_eq!(addresses.len(), rows * cols);
        }
    }

    #[test]
    fn a_contiguous_view_must_fill_its_slice(len in 0..13_usize, rows in sizes(), cols in sizes()) {
        let mut storage = vec![0.0_f32; len];
        let fits = rows.max(cols) < 1 << 31 && rows * cols == len;
        prop_assert_eq!(MatRef::row_major(&storage, rows, cols).is_ok(), fits);
        prop_assert_eq!(MatRef::col_major(&storage, rows, cols).is_ok(), fits);
        prop_assert_eq!(MatMut::row_major(&mut storage, rows, cols).is_ok(), fits);
        prop_assert_eq!(MatMut::col_major(&mut storage, rows, cols).is_ok(), fits);
    }
}

#[test]
fn the_errors_name_the_cause() {
    let mut storage = [0.0; 12];
    let message = |error: Option<Error>| error.unwrap().to_string();
    assert!(message(MatRef::row_major(&storage, 4, 4).err()).contains("past the end"));
    assert!(message(MatRef::col_major(&storage, 2, 4).err()).contains("holds more than"));
    assert!(message(MatMut::strided(&mut storage, 3, 3, 1, 2).err()).contains("overlap"));
    assert!(message(MatRef::strided(&storage, 1 << 31, 1, 0, 0).err()).contains("too large"));
}

#[test]
fn row_major_and_column_major_views_order_their_entries() {
    let mut storage = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
    assert_eq!(MatRef::row_major(&storage, 2, 3).unwrap()[(1, 0)], 3.0);
    assert_eq!(MatRef::col_major(&storage, 2, 3).unwrap()[(1, 0)], 1.0);
    MatMut::row_major(&mut storage, 2, 3).unwrap()[(0, 1)] = -1.0;
    MatMut::col_major(&mut storage, 2, 3).unwrap().transpose()[(2, 0)] = -4.0;
    assert_eq!(storage, [0.0, -1.0, 2.0, 3.0, -4.0, 5.0]);
}

#[test]
#[should_panic(expected = "outside the matrix")]
fn an_index_in_the_padding_panics() {
    let _ = MatRef::strided(&[0.0; 12], 2, 3, 1, 4).unwrap()[(2, 0)];
}

#[test]
fn a_matrix_that_cannot_exist_is_an_error() {
    let most = i32::MAX as usize;
    for (rows, columns) in [(usize::MAX, 2), (2, usize::MAX), (most, most), (most, 1 << 24)] {
        assert_eq!(Matrix::<f64>::zeros(rows, columns), Err(Error::TooLarge { rows, columns }));
    }
}

#[test]
fn raw_parts_lead_to_the_same_entries() {
    let mut storage = [0.0; 12];
    let mut view = MatMut::strided(&mut storage, 2, 3, 1, 4).unwrap().transpose();
    let (first, down, across) = view.raw_parts();
    assert_eq!(first.wrapping_add(2 * down + across).cast_const(), &raw const view[(2, 1)]);
    assert_eq!(view.view().raw_parts(), (first.cast_const(), 4, 1));
}
