//! `-p auto`, `--nonzeros auto`, `tune` and `--stability`.

use std::fs;

use serde_json::json;

use crate::support::*;

/// noise.csv, and planted.csv, whose first 12 variables follow one factor and the next 6 another.
fn planted() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("generate random --samples 60 --variables 102 --out noise.csv");
    let mut data = scratch.table("noise.csv");
    for row in &mut data.rows {
        (0..18).for_each(|j| row[j] += 2.0 * row[100 + j / 12]);
    }
    data.select(0..100).save(&scratch.path("planted.csv"));
    scratch
}

#[test]
fn auto_finds_the_planted_groups_and_says_so() {
    let scratch = planted();
    let fit = "fit planted.csv -p auto --nonzeros auto --out result";
    let json = scratch.json(fit);
    assert_eq!((&json["nonzeros"], &json["warnings"]), (&json!([12, 6]), &json!([])));
    assert_eq!(scratch.chosen(1), ["V13", "V14", "V15", "V16", "V17", "V18"]);
    let notes = json["notes"].to_string();
    assert!(notes.contains("Chose -p 2") && notes.contains("Chose --nonzeros 12,6"), "{notes}");
    assert!(scratch.text("result/report.html").contains("chosen: 12"));

    assert_eq!(scratch.json(&format!("{fit} --init result"))["nonzeros"], json["nonzeros"]);
    assert_eq!(scratch.json("path planted.csv -p auto --steps 2")["components"], 2);
}

#[test]
fn noise_is_called_noise() {
    let scratch = planted();
    for command in
        ["fit noise.csv -p auto", "fit noise.csv -p 1 --nonzeros auto", "tune noise.csv -p auto"]
    {
        let json = scratch.json(command);
        assert_eq!(json["components"], 1);
        assert!(json["warnings"].to_string().contains("noise"), "{command}: {json}");
    }
}

#[test]
fn tune_prints_and_writes_the_same_curve() {
    let scratch = planted();
    let tune = "tune planted.csv -p 2 --nonzeros 24,3,6,12 --folds 4 --out result";
    assert!(scratch.run(tune).stdout.ends_with("-p 2 --nonzeros 12,6\n"));
    let json = scratch.json(tune);
    assert_eq!((&json["nonzeros"], &json["folds"]), (&json!([12, 6]), &json!(4)));
    assert_eq!(
        json,
        serde_json::from_str::<serde_json::Value>(&scratch.text("result/tune.json")).unwrap()
    );

    let (table, curve) = (scratch.table("result/tune.csv"), json["curve"].as_array().unwrap());
    assert_eq!(table.column(0), [3.0, 6.0, 12.0, 24.0].repeat(2));
    assert_eq!(table.column(3), [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    for (at, key) in table.columns[..3].iter().enumerate() {
        assert!(curve.iter().map(|trial| number(&trial[key])).eq(table.column(at)), "{key}");
    }
    let plot = scratch.text("result/tune.svg");
    assert!(plot.contains("chosen: 12") && plot.contains("chosen: 6") && !plot.contains("NaN"));
    scratch.fails(0, "tune planted.csv -p 1 --nonzeros 4,9", "largest count tried");
}

#[test]
fn draws_follow_the_seed_and_not_the_threads() {
    let scratch = planted();
    let run = |options: &str| {
        scratch.run(&format!(
            "fit planted.csv -p 2 --nonzeros 20 --stability 6 --out result {options}"
        ));
        let curve = scratch.json(&format!("tune planted.csv -p 2 {options}"))["curve"].clone();
        (scratch.text("result/stability.csv"), curve)
    };
    let (first, other) = (run("--threads 1"), run("--threads 1 --seed 5"));
    assert!(first == run("--threads 3"));
    assert!(first.0 != other.0 && first.1 != other.1);
}

#[test]
fn planted_variables_are_stable_in_the_table_the_terminal_and_the_report() {
    let scratch = planted();
    let fit = "fit planted.csv --nonzeros 15,9 --out result";
    let printed = scratch.run(&format!("{fit} --stability 20")).stdout;
    let shares = scratch.table("result/stability.csv");
    assert!(scratch.text("result/stability.csv").starts_with("variable,PC1,PC2\nV1,"));
    for (component, planted) in [0..12, 12..18].into_iter().enumerate() {
        let is_stable = shares.column(component).into_iter().map(|share| share >= 0.8);
        assert!(is_stable.eq((0..100).map(|j| planted.contains(&j))), "{shares:?}");
    }
    assert!(printed.contains(" 100%)") && printed.contains("12/15, 6/9"), "{printed}");
    let page = scratch.text("result/report.html");
    assert!(page.contains("<td>100%") && page.contains("12 stable"));
    scratch.fails(
        1,
        "transform result planted.csv --out result/stability.csv",
        "part of the result",
    );

    scratch.run(fit);
    assert!(!scratch.path("result/stability.csv").exists(), "it would belong to another fit");
    fs::write(scratch.path("result/stability.csv"), "mine").unwrap();
    scratch.fails(1, &format!("{fit} --stability 2"), "stability.csv");
    assert_eq!(scratch.text("result/stability.csv"), "mine");
}

#[test]
fn a_fit_is_saved_though_its_stability_cannot_be_had() {
    let scratch = Scratch::new();
    scratch.fails(1, "fit data.csv -p 11 --lambda 0 --stability 5 --out result", "--stability");
    assert_eq!(scratch.contents("result").len(), 6);
}

#[test]
fn auto_takes_fewer_folds_where_there_are_fewer_samples() {
    let scratch = Scratch::new();
    scratch.run("generate random --samples 4 --variables 6 --out few.csv");
    assert_eq!(scratch.json("fit few.csv -p 1 --nonzeros auto")["cross_validation"]["folds"], 4);
}

#[test]
fn options_that_cannot_work_are_named() {
    let scratch = Scratch::new();
    for (status, arguments, cause) in [
        (2, "fit data.csv -p auto --nonzeros 2,3", "-p is auto"),
        (2, "fit data.csv --nonzeros 2,auto", "auto alone"),
        (2, "fit data.csv --stability 0", "--stability"),
        (2, "tune data.csv --covariance", "--covariance"),
        (1, "tune data.csv --folds 21", "--folds is 21"),
        (1, "tune data.csv --nonzeros 0,2", "--nonzeros is 0"),
    ] {
        scratch.fails(status, arguments, cause);
    }
}
