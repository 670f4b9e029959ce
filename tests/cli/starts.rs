//! `--start`, `--starts` and `--seed`.

use crate::support::*;

const FIT: &str = "fit cases/answers/modules-4x50.csv -p 4 --lambda 4.23332";

#[test]
fn the_papers_methods_start_from_pca_unless_told() {
    let scratch = Scratch::with_cases();
    let [default, pca, rotated] = ["", "--start pca", "--start rotated"]
        .map(|start| scratch.json(&format!("{FIT} --method amanpg-d {start}")));
    assert_eq!((&default["starts"], &default["starts_at_best"]), (&1.into(), &1.into()));
    assert_eq!(default["iterations"], pca["iterations"]);
    assert!(number(&rotated["iterations"]) < number(&pca["iterations"]));
    assert_close(&[number(&rotated["objective"])], &[-39.56], 0.01);
}

#[test]
fn path_takes_a_start_too() {
    let path = "path cases/answers/modules-4x50.csv -p 4 --lambdas 4.23332 --method amanpg-d";
    let json = Scratch::with_cases().json(&format!("{path} --start rotated"));
    assert_close(&[number(&json["points"][0]["objective"])], &[-39.56], 0.01);
}

#[test]
fn several_starts_are_counted_and_follow_the_seed() {
    let scratch = Scratch::with_cases();
    let fit = format!("{FIT} --starts 5 --seed 7");
    let json = scratch.json(&format!("{fit} --threads 1"));
    assert_eq!((&json["starts"], &json["seed"]), (&5.into(), &7.into()));
    assert!((1.0..=5.0).contains(&number(&json["starts_at_best"])));
    assert_close(&[number(&json["objective"])], &[-39.56], 0.01);
    assert_eq!(scratch.json(&format!("{fit} --threads 2"))["iterations"], json["iterations"]);
    let printed = scratch.run(&fit).stdout;
    assert!(printed.contains(&format!("{} of 5 starts", json["starts_at_best"])), "{printed}");
}
