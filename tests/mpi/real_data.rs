//! Public data sets, wide and tall, give the F of one process.

use std::path::PathBuf;

use crate::support::*;

fn scratch(name: &str) -> Scratch {
    let folder = std::env::var_os("AMANPG_DATA").expect("AMANPG_DATA must name the data folder");
    let scratch = Scratch::with(&example(5, 5));
    std::fs::copy(PathBuf::from(folder).join(name), scratch.path("data.npy")).unwrap();
    scratch
}

#[test]
#[ignore = "needs the real data sets"]
fn kidney_methylation() {
    let scratch = scratch("meth_kirp27k.npy");
    scratch.assert_same_fit(&RANKS, "data.npy -p 4 --lambda 10");
    scratch.assert_same_fit(&RANKS, "data.npy -p 4 --lambda 10 --method amanpg-d");
    scratch.assert_same_fit(&RANKS, "data.npy -p 4 --sparsity 0.5");
}

#[test]
#[ignore = "needs the real data sets"]
fn tumour_expression() {
    let scratch = scratch("khan.npy");
    scratch.assert_same_fit(&RANKS, "data.npy -p 5 --lambda 4");
    scratch.assert_same_fit(&RANKS, "data.npy -p 5 --lambda 4 --method amanpg");
    scratch.assert_same_fit(&[3], "data.npy -p 5 --sparsity 0.5 --method amanpg");
}

#[test]
#[ignore = "needs the real data sets"]
fn digits_with_constant_variables() {
    scratch("digits.npy").assert_same_fit(&[2, 5], "data.npy -p 4 --lambda 0.5");
}
