//! Any number of ranks chooses the variables that one process does.

use amanpg::{Matrix, generate};

use crate::support::*;

/// Asserts that 1, 2 and 3 ranks find the loadings of one process.
#[track_caller]
fn assert_same_variables(scratch: &Scratch, arguments: &str) {
    scratch.assert_same_variables(&[1, 2, 3], arguments);
}

#[test]
fn noise_with_its_many_local_maxima() {
    let scratch = Scratch::with(&generate::random(30, 400, 1).unwrap());
    assert_same_variables(&scratch, "data.npy -p 3 --nonzeros 12 --starts 12");
    assert_same_variables(&scratch, "data.npy --nonzeros 4,300");
}

#[test]
fn copies_of_a_variable_on_different_ranks() {
    let data = example(20, 31);
    let copied = Matrix::from_fn(20, 93, |i, j| (1 + j / 31) as f64 * data[(i, j % 31)]).unwrap();
    assert_same_variables(&Scratch::with(&copied), "data.npy -p 2 --nonzeros 7 --starts 8");
}

#[test]
fn tall_data_and_a_rank_without_variables() {
    assert_same_variables(
        &Scratch::with(&example(200, 12)),
        "data.npy -p 4 --nonzeros 5 --starts 8",
    );
    assert_same_variables(&Scratch::with(&example(20, 2)), "data.npy -p 2 --nonzeros 1 --starts 4");
}
