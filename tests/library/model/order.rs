//! What must not depend on the order of the data, or on its rounding.

use amanpg::{Data, MatRef, Matrix, Normalize, Warning};

use super::support;
use crate::support::*;

fn reversed(a: &Matrix, rows: bool, cols: bool) -> Matrix {
    let place = |k: usize, len: usize, reverse: bool| if reverse { len - 1 - k } else { k };
    map(a, |i, j, _| a[(place(i, a.rows(), rows), place(j, a.cols(), cols))])
}

#[track_caller]
fn assert_order_is_immaterial(model: &amanpg::SparsePca, a: &Matrix) {
    let expected = model.fit(a).unwrap().loadings;
    for (rows, cols) in [(true, false), (false, true), (true, true)] {
        let found = model.fit(&reversed(a, rows, cols)).unwrap().loadings;
        assert_close(&reversed(&found, cols, false), &expected, 1e-3, (rows, cols));
    }
}

#[test]
fn a_tie_for_the_largest_loading_is_broken_by_the_data() {
    let (a, model) = (case("answers/sign-a.csv"), amanpg::SparsePca::new().components(1));
    assert_order_is_immaterial(&model, &a);
    let [first, second] = [a, case("answers/sign-b.csv")].map(|a| model.fit(&a).unwrap().loadings);
    assert_close(&first, &second, 1e-3, "");
}

#[test]
fn a_component_of_two_opposite_variables_has_one_sign() {
    for seed in 0..10 {
        // Skewed scores decide, and where there is no skew, the means do.
        let noise = random(16, 6, seed);
        let balanced = |i: usize| f64::from(i.is_multiple_of(2));
        for share in [&(|i| noise[(i, 0)]) as &dyn Fn(usize) -> f64, &balanced] {
            let a = map(&noise, |i, j, x| [share(i), 5.0 - share(i), x][j.min(2)]);
            assert_order_is_immaterial(&model(1, 0.0).nonzeros(&[2]), &a);
        }
    }
}

#[test]
fn components_of_equal_variance_keep_one_order() {
    for seed in 0..10 {
        // Each is one variable of norm 1.
        let a = random(20, 2 + seed as usize % 3, seed);
        let model = model(a.cols(), 50.0);
        assert_order_is_immaterial(&model, &a);
        assert!(model.fit(&a).unwrap().adjusted_variance.is_sorted_by(|a, b| a >= b));
    }
}

#[test]
fn a_variable_that_is_constant_to_within_single_precision_is_constant() {
    let bytes = include_bytes!("../../cases/answers/f32-roundoff.npy");
    let values: Vec<_> =
        bytes[128..].as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let model = model(2, 0.0).nonzeros(&[5]);
    let fit = model.fit(MatRef::row_major(&values, 20, 18).unwrap()).unwrap();
    assert_eq!(support(&fit, 0), [0, 1, 2, 3, 4]);
    let constant = Warning::ConstantVariables { count: 6 };
    assert!(fit.warnings.contains(&constant));

    let values: Vec<_> = values.iter().map(|value| value.abs()).collect();
    let offsets: Vec<u32> = (0..=20).map(|row| 18 * row).collect();
    let indices: Vec<u32> = (0..360).map(|k| k % 18).collect();
    let sparse = amanpg::SparseRef::compressed_rows(20, 18, &offsets, &indices, &values).unwrap();
    let fit = model.normalize(Normalize::Log1p).fit(Data::from(sparse)).unwrap();
    assert!(fit.warnings.contains(&constant));
}
