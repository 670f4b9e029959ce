//! `transform` scores new samples as `fit` scored the old.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::*;

/// A result whose loadings use some variables and not others.
fn fitted(data: &Table) -> Scratch {
    let scratch = Scratch::new();
    data.save(&scratch.path("data.csv"));
    scratch.run("fit data.csv -p 2 --lambda 0.8 --out result");
    scratch
}

fn scores_of(scratch: &Scratch, data: &Table, options: &str) -> Vec<f64> {
    data.save(&scratch.path("new.csv"));
    scratch.run(&format!("transform result new.csv --out scores.csv {options}"));
    scratch.table("scores.csv").rows.concat()
}

fn training_scores(scratch: &Scratch) -> Vec<f64> {
    scratch.table("result/scores.csv").rows.concat()
}

#[track_caller]
fn assert_training_scores(scratch: &Scratch, data: &Table) {
    assert_close(&scores_of(scratch, data, ""), &training_scores(scratch), 1e-13);
}

/// The variables with a non-zero loading, and the others.
fn used_and_unused(scratch: &Scratch) -> (Vec<usize>, Vec<usize>) {
    let loadings = scratch.table("result/loadings.csv");
    (0..VARIABLES).partition(|&j| loadings.rows[j] != [0.0, 0.0])
}

#[test]
fn the_training_data_gets_its_scores_back_whole_or_by_the_row() {
    let data = Table::example();
    let scratch = fitted(&data);
    assert_training_scores(&scratch, &data);
    assert_eq!(scratch.table("scores.csv").names, data.names);
    let one = Table { names: data.names[3..4].into(), rows: data.rows[3..4].into(), ..data };
    assert_close(&scores_of(&scratch, &one, ""), &training_scores(&scratch)[6..8], 1e-13);
}

#[test]
fn variables_match_by_name_whatever_the_name() {
    let mut data = Table::example();
    let awkward = ["=1+1", "'=1+1", "@SUM(A1)", "-x", "a,\"b\"", "x;=2", "β-actin", "007"];
    data.columns.splice(..awkward.len(), awkward.map(String::from));
    let scratch = fitted(&data);
    let mut shuffled = data.select((0..VARIABLES).rev().chain([0]));
    shuffled.columns[VARIABLES] = "extra".into();
    assert_training_scores(&scratch, &shuffled);
    for file in ["result/loadings.csv", "result/variables.csv"] {
        assert_eq!(scratch.table(file).names[..4], ["'=1+1", "''=1+1", "'@SUM(A1)", "'-x"]);
    }
}

#[test]
fn repeated_names_match_in_order() {
    let mut data = Table::example();
    data.columns[1] = data.columns[0].clone();
    let scratch = fitted(&data);
    let rotated = data.select((2..VARIABLES).chain(0..2));
    assert_training_scores(&scratch, &rotated);
}

#[test]
fn only_variables_that_the_loadings_use_must_be_there() {
    let data = Table::example();
    let scratch = fitted(&data);
    let (used, unused) = used_and_unused(&scratch);
    assert!(!unused.is_empty());
    assert_training_scores(&scratch, &data.select(used.clone()));

    let mut gaps = data.clone();
    gaps.rows[0][unused[0]] = f64::NAN;
    assert_training_scores(&scratch, &gaps);
    gaps.rows[0][used[0]] = f64::NAN;
    for incomplete in [data.select(used[1..].to_vec()), gaps] {
        incomplete.save(&scratch.path("new.csv"));
        scratch.fails(1, "transform result new.csv --out scores.csv", &data.columns[used[0]]);
    }
}

#[test]
fn missing_mean_fills_with_the_stored_mean() {
    let data = Table::example();
    let scratch = fitted(&data);
    let j = used_and_unused(&scratch).0[0];
    let with = |value, rows: usize| {
        let mut data = data.clone();
        data.rows[..rows].iter_mut().for_each(|row| row[j] = value);
        data
    };
    let mean = scratch.table("result/variables.csv").rows[j][0];
    let scores = |data: &Table| scores_of(&scratch, data, "--missing mean");
    assert_close(&scores(&with(f64::NAN, 5)), &scores(&with(mean, 5)), 1e-13);
    let without = data.select((0..VARIABLES).filter(|&other| other != j));
    assert_close(&scores(&without), &scores(&with(mean, SAMPLES)), 1e-13);
}

#[test]
fn without_names_the_number_of_variables_must_agree() {
    let scratch = fitted(&Table::example());
    scratch.run("generate random --samples 12 --variables 20 --seed 1 --out other.npy");
    scratch.fails(1, "transform result other.npy --out scores.csv", "--variables-in-rows");
    let printed = scratch.run("transform result other.npy --out scores.csv --variables-in-rows");
    assert!(printed.stderr.contains("by position"), "{}", printed.stderr);
}

#[test]
fn scores_replace_neither_the_input_nor_the_result() {
    let scratch = fitted(&Table::example());
    scratch.fails(1, "transform result data.csv --out data.csv", "the input");
    scratch.fails(1, "transform result data.csv --out result/scores.csv", "part of the result");
}

#[test]
fn a_damaged_or_newer_result_is_refused_with_the_cause() {
    let scratch = fitted(&Table::example());
    for (file, from, to, cause) in [
        ("result/summary.json", "\"format_version\": 1", "\"format_version\": 3", "version 3"),
        ("result/summary.json", "\"components\": 2", "\"components\": 3", "disagree"),
        ("result/variables.csv", "gene1,", "gene1,x", "line 3, column 2"),
        ("result/variables.csv", "gene1,", "gene2,", "gene2 twice"),
    ] {
        let intact = scratch.text(file);
        fs::write(scratch.path(file), intact.replace(from, to)).unwrap();
        scratch.fails(1, "transform result data.csv --out scores.csv", cause);
        fs::write(scratch.path(file), intact).unwrap();
    }
}

/// The folder stands for results that users already have, so never write it again. It came from
/// `amanpg generate random --samples 6 --variables 8 --seed 1 --out data.csv`, then
/// `amanpg fit data.csv -p 2 --lambda 0.5 --out .`, less the report, which nothing reads back.
#[test]
fn a_version_1_result_still_opens() {
    let scratch = Scratch::new();
    symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/version-1"), scratch.path("result"))
        .unwrap();
    scratch.run("transform result result/data.csv --out scores.csv");
    assert_close(&scratch.table("scores.csv").rows.concat(), &training_scores(&scratch), 1e-13);
}

/// As above, from `amanpg fit counts.csv -p 2 --nonzeros 10 --normalize counts --out .`.
#[test]
fn a_version_2_result_still_opens() {
    let scratch = Scratch::with_cases();
    symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/version-2"), scratch.path("result"))
        .unwrap();
    scratch.run("transform result cases/analysis/counts.csv --out scores.csv");
    assert_close(&scratch.table("scores.csv").rows.concat(), &training_scores(&scratch), 1e-13);
}

#[test]
fn projection_does_not_pull_a_sample_with_gaps_toward_the_origin() {
    let scratch = Scratch::with_cases();
    scratch.run("fit cases/analysis/train.csv --nonzeros 12,8 --out result");
    let transform = "transform result cases/analysis/gaps.csv";
    scratch.fails(1, transform, "--missing project");
    scratch.run(&format!("{transform} --missing mean --out scores.csv"));
    assert_close(&scratch.table("scores.csv").column(0), &[-1.816, -0.879, -0.290, 0.0], 1e-3);

    let printed = scratch.run(&format!("{transform} --missing project"));
    let rows: Vec<Vec<_>> = printed.stdout.lines().map(|line| line.split(',').collect()).collect();
    let first: Vec<f64> = rows[1..4].iter().map(|row| row[1].parse().unwrap()).collect();
    assert_close(&first, &[-1.816, -1.749, -1.761], 1e-3);
    assert_eq!(rows[4][1..], ["", ""]);
    assert!(printed.stderr.contains(&format!("empty: {}", rows[4][0])), "{}", printed.stderr);
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_name_cannot_steer_the_terminal_and_is_kept_in_a_file() {
    let scratch = Scratch::with_cases();
    scratch.run("fit cases/files/escape-name.csv -p 1 --lambda 0 --out result");
    let transform = "transform -q result cases/files/escape-name.csv";
    assert!(scratch.run(transform).stdout.contains("\u{1b}[31mx"));
    let shown =
        expect(0, &mut scratch.shell(&format!("script -qec \"'$0' {transform}\" /dev/null")));
    assert!(shown.stdout.contains("[31mx") && !shown.stdout.contains(['\u{1b}', '\u{7}']));
}
