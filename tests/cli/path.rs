//! `path` gives one account of a sweep in its table, JSON, CSV and plot.

use crate::support::*;

#[test]
fn each_point_is_the_fit_at_its_lambda() {
    let scratch = Scratch::new();
    let json = scratch.json("path data.csv -p 2 --lambdas 0,0.2,0.5 --out result");
    let csv = scratch.text("result/path.csv");
    assert_eq!(csv.lines().count(), 4);
    for (index, lambda) in ["0", "0.2", "0.5"].into_iter().enumerate() {
        let (point, fit) =
            (&json["points"][index], scratch.json(&format!("fit data.csv -p 2 --lambda {lambda}")));
        let cells: Vec<_> = csv.lines().nth(index + 1).unwrap().split(',').collect();
        assert_eq!(cells[0], lambda);
        for (key, cell) in ["objective", "sparsity", "variance_vs_pca", "variance_vs_total"]
            .iter()
            .zip(&cells[1..])
        {
            assert_close(&[number(&point[key])], &[number(&fit[key])], 1e-3);
            assert_eq!(cell.parse(), Ok(number(&point[key])));
        }
    }
    assert_eq!(scratch.text("result/path.svg").matches("<circle").count(), 3);
}

#[test]
fn the_json_and_the_table_have_every_key_of_version_1() {
    let scratch = Scratch::new();
    let json = scratch.json("path data.csv --steps 2 --out result");
    assert_keys(&json, "format_version generator input samples variables components");
    assert_keys(&json, "method status points notes warnings");
    let columns =
        "lambda,objective,sparsity,variance_vs_pca,variance_vs_total,nonzeros,iterations,status";
    assert!(scratch.text("result/path.csv").starts_with(columns));
    assert_keys(&json["points"][0], &columns.replace(',', " "));
    assert_keys(&json["points"][0], "orthogonality_error gradients");
}

#[test]
fn a_sweep_shares_a_folder_with_a_fit() {
    let scratch = Scratch::new();
    scratch.run("fit data.csv --lambda 0.2 --out result");
    let before = scratch.contents("result");
    let printed = scratch.run("path data.csv --steps 5 --out result");
    assert_eq!(printed.stdout.matches("converged").count(), 5);
    let mut after = scratch.contents("result");
    after.retain(|name, _| !name.starts_with("path."));
    assert_eq!(after, before);
}

#[test]
fn statuses_are_those_of_fit() {
    let scratch = Scratch::new();
    scratch.fails(3, "path data.csv --lambdas 0.3,0.5 --max-iter 1", "max-iterations");
    scratch.fails(2, "path data.csv --lambdas 0.3,0.5 --steps 4", "--steps");
    scratch.fails(1, "path data.csv --lambdas -1,2", "lambda");
}
