//! Sparse and text input gives the variables of one process, on any number of ranks.

use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;

use amanpg::Matrix;
use flate2::write::GzEncoder;

use crate::support::*;

/// Two thirds zeros, with no entries at all in the last third of the variables.
fn counts() -> Matrix {
    let data = example(40, 90);
    let count = |i, j: usize| (data[(i, j)] - j as f64 / 10.0).floor().max(0.0);
    Matrix::from_fn(40, 90, |i, j| if j < 60 { count(i, j) } else { 0.0 }).unwrap()
}

/// Matrix Market, with the entries row by row.
fn market(matrix: &Matrix) -> String {
    let (rows, cols) = matrix.shape();
    let mut entries = String::new();
    for (i, j) in (0..rows * cols).map(|k| (k / cols, k % cols)).filter(|&at| matrix[at] != 0.0) {
        writeln!(entries, "{} {} {}", i + 1, j + 1, matrix[(i, j)]).unwrap();
    }
    let count = entries.lines().count();
    format!("%%MatrixMarket matrix coordinate real general\n{rows} {cols} {count}\n{entries}")
}

#[test]
fn matrix_market_by_samples_and_a_10x_folder_by_variables() {
    let data = counts();
    let scratch = Scratch::with(&data);
    fs::write(scratch.path("data.mtx"), market(&data)).unwrap();
    scratch.assert_same_variables(&[1, 2, 3], "data.mtx -p 3 --lambda 0.5");

    fs::create_dir(scratch.path("10x")).unwrap();
    let names = |stem, count| (0..count).map(|k| format!("{stem}{k}\n")).collect::<String>();
    fs::write(scratch.path("10x/features.tsv"), names("gene", 90)).unwrap();
    fs::write(scratch.path("10x/barcodes.tsv"), names("cell", 40)).unwrap();
    let mut packed = GzEncoder::new(Vec::new(), Default::default());
    let by_variable = Matrix::from_view(data.view().transpose()).unwrap();
    packed.write_all(market(&by_variable).as_bytes()).unwrap();
    fs::write(scratch.path("10x/matrix.mtx.gz"), packed.finish().unwrap()).unwrap();
    scratch.assert_same_variables(&[2, 3], "10x -p 3 --sparsity 0.8");
    scratch.assert_same_variables(&[2, 3], "10x -p 3 --nonzeros 8 --starts 4");
    fs::rename(scratch.path("job"), scratch.path("start")).unwrap();
    scratch.assert_same_variables(&[3], "10x --lambda 0.5 --init start");
}

#[test]
fn a_table_with_names_and_gaps_and_fewer_variables_than_ranks() {
    let data = example(20, 4);
    let scratch = Scratch::with(&data);
    let cell = |i, j| if (i, j) == (3, 2) { "NA".into() } else { data[(i, j)].to_string() };
    let row = |i| format!("s{i},{}\n", Vec::from_iter((0..4).map(|j| cell(i, j))).join(","));
    let table = format!("sample,a,b,c,d\n{}", String::from_iter((0..20).map(row)));
    fs::write(scratch.path("data.csv"), table).unwrap();
    scratch.job(2, "fit data.csv").assert_fails(1, "1 missing cell");
    scratch.assert_same_variables(&[2, 5], "data.csv -p 2 --lambda 0.2 --missing mean");
    scratch.assert_same_variables(&[3], "data.csv -p 2 --lambda 0.2 --missing drop-variables");
}

#[test]
fn a_stale_copy_on_one_machine_is_noticed() {
    let mut data = counts();
    let scratch = Scratch::with(&data);
    fs::write(scratch.path("data.mtx"), market(&data)).unwrap();
    data[(0, 0)] += 1.0;
    fs::create_dir(scratch.path("elsewhere")).unwrap();
    fs::write(scratch.path("elsewhere/data.mtx"), market(&data)).unwrap();
    let there = scratch.path("elsewhere");
    let job = format!("-n 1 @ fit data.mtx : -n 1 -wdir {} @ fit data.mtx", there.display());
    scratch.launch(&job).assert_fails(1, "on rank 1: the input must be as on rank 0");
}
