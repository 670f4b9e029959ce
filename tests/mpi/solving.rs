//! Any number of ranks finds the F of one process.

use crate::support::*;

#[test]
fn auto_at_a_lambda_and_at_a_sparsity() {
    let scratch = Scratch::with(&example(60, 301));
    scratch.assert_same_fit(&RANKS, "data.npy -p 3 --lambda 1");
    scratch.assert_same_fit(&RANKS, "data.npy -p 3 --sparsity 0.5");
}

#[test]
fn the_proximal_methods() {
    let scratch = Scratch::with(&example(30, 101));
    let methods = ["amanpg", "amanpg-d", "manpg", "manpg-d", "manpg-ada", "manpg-ada-d"];
    for (k, method) in methods.into_iter().enumerate() {
        let arguments = format!("data.npy -p 3 --method {method}");
        scratch.assert_same_fit(&[RANKS[1 + k % 3]], &format!("{arguments} --lambda 1"));
        scratch.assert_same_fit(&[RANKS[1 + (k + 1) % 3]], &format!("{arguments} --sparsity 0.5"));
    }
}

#[test]
fn other_kernels_and_scalings() {
    let scratch = Scratch::with(&example(60, 301));
    for options in ["--kernels blas", "--scale none --no-center", "--threads 2"] {
        scratch.assert_same_fit(&[3], &format!("data.npy -p 3 --lambda 1,0.8,0.5 {options}"));
    }
}

#[test]
fn ranks_with_fewer_variables_than_components_or_none() {
    Scratch::with(&example(20, 7)).assert_same_fit(&[5], "data.npy -p 3 --lambda 0.2");
    let scratch = Scratch::with(&example(50, 3));
    scratch.save("single.npy", &example(50, 3), "<f4", true);
    scratch.assert_same_fit(&[5], "data.npy -p 2 --lambda 0.2 --out result");
    scratch.assert_same_fit(&[5], "data.npy -p 2 --lambda 0.2 --init result --kernels blas");
    scratch.assert_same_fit(&[5], "single.npy -p 2 --sparsity 0.5 --missing mean");
    scratch.assert_same_fit(&[5], "data.npy -p 2 --lambda 1000 --scale none --method amanpg");
}

#[test]
fn too_many_samples_for_a_gram_matrix() {
    Scratch::with(&example(1600, 40)).assert_same_fit(&[3], "data.npy -p 3 --lambda 0.5");
    Scratch::with(&example(1600, 3)).assert_same_fit(&[5], "data.npy -p 2 --lambda 0.1");
}

#[test]
fn a_path() {
    let scratch = Scratch::with(&example(30, 101));
    let arguments = "path data.npy -p 2 --steps 4 --json --out result";
    let (found, expected) = (scratch.job(3, arguments).json(), scratch.alone(arguments).json());
    assert_eq!(found["variables"], 101);
    for k in 0..4 {
        assert_same_objective(&found["points"][k], &expected["points"][k], "path");
    }
}
