//! Tables of counts: `--normalize`, `--min-samples`, and the warnings that name them.

use std::fs;

use crate::support::*;

const FIT: &str = "fit cases/analysis/counts.csv -p 2 --nonzeros 10 --out result";

#[test]
fn raw_counts_get_a_warning_that_names_the_flag() {
    let scratch = Scratch::with_cases();
    for command in [FIT, "path cases/analysis/counts.csv -p 2 --lambdas 0.1"] {
        let warnings = scratch.json(command)["warnings"].to_string();
        assert!(warnings.contains("--normalize counts"), "{command}: {warnings}");
    }
}

#[test]
fn normalised_counts_separate_the_groups() {
    let scratch = Scratch::with_cases();
    let json = scratch.json(&format!("{FIT} --normalize counts"));
    assert!(!json["warnings"].to_string().contains("--normalize"), "{json}");
    let first = scratch.table("result/loadings.csv").column(0);
    assert!(first[..10].iter().filter(|&&loading| loading != 0.0).count() >= 9);
    let scores = scratch.table("result/scores.csv").column(0);
    assert!(scores[..6].iter().all(|a| scores[6..].iter().all(|b| a * b < 0.0)));
}

#[test]
fn a_row_has_the_same_scores_alone_as_in_the_fit() {
    let scratch = Scratch::with_cases();
    let data = scratch.table("cases/analysis/counts.csv");
    let one = Table { names: data.names[3..4].into(), rows: data.rows[3..4].into(), ..data };
    one.select((0..60).rev()).save(&scratch.path("one.csv"));
    for normalize in ["log1p", "counts"] {
        scratch.run(&format!("{FIT} --normalize {normalize}"));
        scratch.run("transform result one.csv --out scores.csv");
        let fitted = &scratch.table("result/scores.csv").rows[3];
        assert_close(&scratch.table("scores.csv").rows[0], fitted, 1e-12);
    }
}

#[test]
fn a_variable_dropped_from_the_fit_stays_out_of_the_totals() {
    let scratch = Scratch::with_cases();
    let mut data = scratch.table("cases/analysis/counts.csv");
    data.rows[0][39] = f64::NAN;
    data.save(&scratch.path("data.csv"));
    scratch.run("fit data.csv -p 2 --normalize counts --missing drop-variables --out result");
    let printed = scratch.run("transform result data.csv --out scores.csv");
    assert!(!printed.stderr.contains("estimates"), "{}", printed.stderr);
    let [new, fitted] = ["scores.csv", "result/scores.csv"].map(|file| scratch.table(file).rows);
    assert_close(&new.concat(), &fitted.concat(), 1e-12);

    data.select(1..60).save(&scratch.path("fewer.csv"));
    scratch.fails(0, "transform result fewer.csv --missing project", "totals are estimates");
}

#[test]
fn the_heat_map_shows_the_normalised_values() {
    let scratch = Scratch::with_cases();
    let cells = || {
        let page = scratch.text("result/report.html");
        page.lines().filter(|line| line.starts_with("<path stroke")).collect::<String>()
    };
    let target = number(&scratch.json(&format!("{FIT} --normalize counts"))["sample_total"]);
    let (normalised, mut data) = (cells(), scratch.table("cases/analysis/counts.csv"));
    for row in &mut data.rows {
        let total: f64 = row.iter().sum();
        row.iter_mut().for_each(|value| *value = (*value / total * target).ln_1p());
    }
    data.save(&scratch.path("data.csv"));
    scratch.run("fit data.csv -p 2 --nonzeros 10 --out result");
    assert!(!normalised.is_empty() && normalised == cells());
}

#[test]
fn only_a_model_that_normalises_has_format_version_2() {
    let scratch = Scratch::with_cases();
    for (options, version) in [
        ("--normalize none --min-samples 2 --stability 2", 1),
        ("--normalize log1p", 2),
        ("--normalize counts", 2),
    ] {
        assert_eq!(scratch.json(&format!("{FIT} {options}"))["format_version"], version);
    }
    let intact = scratch.text("result/summary.json");
    for (key, cause) in [("\"normalize\"", "normalize"), ("\"sample_total\"", "sample total")] {
        fs::write(scratch.path("result/summary.json"), intact.replace(key, "\"other\"")).unwrap();
        scratch.fails(1, "transform result cases/analysis/counts.csv", cause);
    }
}

#[test]
fn rare_genes_get_a_warning_and_min_samples_leaves_them_out() {
    let scratch = Scratch::with_cases();
    let fit = "fit cases/analysis/one-cell.csv -p 1 --nonzeros 4 --out result";
    let warnings = scratch.json(fit)["warnings"].to_string();
    let scores = scratch.table("result/scores.csv");
    let sample = (0..scores.rows.len()).find(|&i| scores.rows[i][0] > 1.0).unwrap();
    assert!(warnings.contains(&format!("one sample, {},", scores.names[sample])), "{warnings}");
    assert!(warnings.contains("--min-samples"), "{warnings}");

    let json = scratch.json(&format!("{fit} --min-samples 3"));
    assert!(json["notes"].to_string().contains("Left out 4 variables"), "{json}");
    assert_eq!(scratch.chosen(0), ["g1", "g2", "g3", "g4"]);
}

#[test]
fn errors_name_the_flag_and_the_cell() {
    let scratch = Scratch::with_cases();
    let cause = "--normalize takes no negative values, and sample s1 has -0.847 for g1";
    scratch.fails(1, "fit cases/analysis/groups.csv --normalize log1p", cause);
    scratch.fails(1, &format!("{FIT} --min-samples 13"), "--min-samples is 13");
    let covariance = "fit cases/answers/two-groups-cor.csv --covariance --normalize counts";
    scratch.fails(1, covariance, "--normalize is not available");
}
