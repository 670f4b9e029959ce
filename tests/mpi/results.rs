//! Rank 0 alone prints, and writes the folder that one process would.

use std::fs;

use amanpg::Matrix;

use crate::support::*;

fn numbers(scratch: &Scratch, name: &str) -> Vec<f64> {
    let text = fs::read_to_string(scratch.path(name)).unwrap();
    let cells = text.lines().skip(1).flat_map(|line| line.split(',').skip(1));
    cells.map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn the_folder_has_every_variable_in_its_place() {
    let scratch = Scratch::with(&example(30, 101));
    let fit = "fit data.npy -p 3 --lambda 1 --tol 1e-16 --out";
    let (alone, job) =
        (scratch.alone(&format!("{fit} one")), scratch.job(3, &format!("{fit} all")));
    assert_eq!((alone.status, job.status), (Some(0), Some(0)), "{job:?}");
    assert_eq!(job.stdout.matches("Objective").count(), 1);
    assert_eq!(job.stderr.matches("Wrote the result").count(), 1);

    for file in ["loadings.csv", "scores.csv", "variables.csv"] {
        let [expected, found] =
            ["one", "all"].map(|dir| numbers(&scratch, &format!("{dir}/{file}")));
        assert_eq!(found.len(), expected.len(), "{file}");
        assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-5), "{file}");
    }
    assert_eq!(scratch.alone("transform all data.npy").status, Some(0));
}

#[test]
fn a_job_that_stopped_early_goes_on_with_other_ranks() {
    let scratch = Scratch::with(&example(30, 101));
    let stopped = scratch.job(2, "fit data.npy -p 3 --lambda 1 --max-iter 2 --out result");
    assert_eq!(stopped.status, Some(3), "{stopped:?}");
    assert_eq!(stopped.stderr.matches("not converged").count(), 1);
    scratch.assert_same_fit(&[3], "data.npy --lambda 1 --init result");
}

#[test]
fn ranks_divide_the_cores() {
    let scratch = Scratch::with(&example(30, 101));
    let cores = std::thread::available_parallelism().unwrap().get();
    for (ranks, kernels) in [(2, "tuned"), (3, "blas")] {
        let arguments = format!("profile data.npy -p 3 --lambda 1 --json --kernels {kernels}");
        let profile = scratch.job(ranks, &arguments).json();
        assert_eq!(profile["threads"], (cores / ranks).max(1));
        assert!(number(&profile["all_reduces"]["calls"]) > number(&profile["iterations"]));
    }
}

#[test]
fn help_is_printed_once() {
    let help = Scratch::with(&example(5, 5)).job(3, "--help");
    assert_eq!((help.status, help.stdout.matches("Usage:").count()), (Some(0), 1));
}

#[test]
fn checkpoints_and_a_heat_map_by_group_are_those_of_one_process() {
    let data = example(30, 101);
    let counts = Matrix::from_fn(30, 101, |i, j| (10.0 + data[(i, j)]).max(0.0).round()).unwrap();
    let scratch = Scratch::with(&counts);
    let labels = String::from_iter((1..=30).map(|i| format!("S{i},kind{}\n", i % 2)));
    fs::write(scratch.path("labels.csv"), format!("sample,group\n{labels}")).unwrap();
    let fit = "fit data.npy -p 2 --nonzeros 12 --starts 4 --normalize counts --group labels.csv \
               --checkpoint 0.001 --json --out";
    let expected = scratch.alone(&format!("{fit} one")).json();
    assert_same_objective(&scratch.job(2, &format!("{fit} all")).json(), &expected, fit);
    let [expected, found] = ["one", "all"].map(|folder| {
        let page = fs::read_to_string(scratch.path(folder).join("report.html")).unwrap();
        let cells = page.lines().filter(|line| line.starts_with("<path stroke"));
        Vec::from_iter(cells.map(String::from))
    });
    assert!(!found.is_empty() && found == expected);
}
