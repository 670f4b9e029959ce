//! `fit` reports what its files hold.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn the_files_and_the_json_follow_from_the_data() {
    let scratch = Scratch::new();
    let json = scratch.json("fit data.csv -p 2 --lambda 0.5 --out result");
    assert_eq!(json, serde_json::from_str::<Value>(&scratch.text("result/summary.json")).unwrap());
    let (data, loadings) = (Table::example(), scratch.table("result/loadings.csv"));
    let (scores, variables) =
        (scratch.table("result/scores.csv"), scratch.table("result/variables.csv"));
    assert_eq!((&loadings.names, &variables.names), (&data.columns, &data.columns));
    assert_eq!(scores.names, data.names);
    assert_eq!(
        scratch.npy("result/loadings.npy"),
        (vec![VARIABLES as u64, 2], loadings.rows.concat())
    );

    let mut standardised = data.rows.clone();
    for j in 0..VARIABLES {
        let mean = data.column(j).iter().sum::<f64>() / SAMPLES as f64;
        let centred: Vec<_> = data.column(j).iter().map(|value| value - mean).collect();
        let norm = dot(&centred, &centred).sqrt();
        assert_close(&variables.rows[j], &[mean, norm], 1e-12);
        standardised.iter_mut().for_each(|row| row[j] = (row[j] - mean) / norm);
    }
    let mut objective = 0.0;
    for k in 0..2 {
        let x = loadings.column(k);
        let expected: Vec<_> = standardised.iter().map(|row| dot(row, &x)).collect();
        assert_close(&scores.column(k), &expected, 1e-12);
        assert_close(&[dot(&x, &x), dot(&x, &loadings.column(1 - k))], &[1.0, 0.0], 1e-10);
        assert_eq!(json["nonzeros"][k], x.iter().filter(|&&value| value != 0.0).count());
        objective +=
            0.5 * x.iter().map(|value| value.abs()).sum::<f64>() - dot(&expected, &expected);
    }
    assert_close(&[number(&json["objective"])], &[objective], 1e-10);
    assert_eq!(json["lambda"], json!([0.5, 0.5]));
    assert_eq!(json["status"], "converged");
}

#[test]
fn the_json_has_every_key_of_version_1() {
    let json = Scratch::new().json("fit data.csv -p 2 --lambda 0.5");
    let version_1: Value = serde_json::from_str(include_str!("version-1/summary.json")).unwrap();
    for (key, value) in version_1.as_object().unwrap() {
        assert_eq!(std::mem::discriminant(&json[key]), std::mem::discriminant(value), "{key}");
    }
}

#[test]
fn the_table_names_each_component_s_largest_loading_first() {
    let scratch = Scratch::new();
    let printed = scratch.run("fit data.csv -p 2 --lambda 0.5 --out result");
    let loadings = scratch.table("result/loadings.csv");
    for k in 0..2 {
        let column = loadings.column(k);
        let top = (0..VARIABLES).max_by(|&a, &b| column[a].total_cmp(&column[b])).unwrap();
        let line = printed.stdout.lines().find(|line| line.contains(&loadings.columns[k])).unwrap();
        assert_eq!(line.split_whitespace().nth(4).unwrap(), format!("gene{top}"));
    }
}

#[test]
fn every_method_is_reachable_by_name() {
    let scratch = Scratch::new();
    let fit = |method| scratch.json(&format!("fit data.csv -p 2 --lambda 0.3 --method {method}"));
    let expected = number(&fit("auto")["objective"]);
    for method in ["amanpg", "amanpg-d", "manpg", "manpg-d", "manpg-ada", "manpg-ada-d", "soc"] {
        let json = fit(method);
        assert_eq!(json["method"], method);
        assert_close(&[number(&json["objective"])], &[expected], 1e-3);
    }
    for method in ["gpower-l1", "gpower-l0"] {
        assert_eq!(fit(method)["method"], method);
    }
}

#[test]
fn a_number_of_non_zeros_is_always_found_by_auto() {
    let scratch = Scratch::new();
    let fit = "fit data.csv -p 2 --nonzeros 3";
    let (plain, other) = (scratch.json(fit), scratch.json(&format!("{fit} --method soc")));
    assert_eq!([&plain["method"], &other["method"]], ["auto"; 2]);
    assert_eq!(plain["objective"], other["objective"]);
    assert!(scratch.run(fit).stdout.contains("(truncated power search,"));
}

#[test]
fn an_option_for_another_method_gets_a_note() {
    let scratch = Scratch::new();
    for (arguments, expected) in [
        ("fit --lambda 0.3 --method amanpg", &[][..]),
        ("fit --lambda 0.3 --method manpg", &["--no-safeguard"]),
        ("path --lambdas 0.3", &["--step", "--no-safeguard"]),
        ("fit --nonzeros 3 --method amanpg", &["--method", "--step", "--no-safeguard"]),
    ] {
        let json = scratch.json(&format!("{arguments} data.csv -p 2 --step 0.1 --no-safeguard"));
        let notes = json["notes"].as_array().unwrap().iter().filter_map(Value::as_str);
        let options = notes.filter_map(|note| Some(note.split_once(" is for ")?.0));
        assert_eq!(Vec::from_iter(options), expected, "{arguments}");
    }
}

#[test]
fn kernels_and_threads_are_as_asked() {
    let scratch = Scratch::new();
    for kernels in ["blas", "tuned-portable"] {
        let json =
            scratch.json(&format!("fit data.csv --lambda 0.1 --kernels {kernels} --threads 1"));
        assert_eq!((&json["kernels"], &json["threads"]), (&json!(kernels), &json!(1)));
    }
}

#[test]
fn a_bare_fit_says_what_it_chose() {
    let scratch = Scratch::new();
    let printed = expect(0, &mut scratch.command("fit data.csv --json"));
    assert_eq!(printed.json()["components"], 4);
    assert!(
        printed.stderr.contains("-p 4") && printed.stderr.contains("--sparsity 0.5"),
        "{}",
        printed.stderr
    );

    let mut rank_two = Table::example().select([0, 1, 0, 1, 0, 1]);
    rank_two.columns = (0..6).map(|j| format!("copy{j}")).collect();
    rank_two.save(&scratch.path("rank-two.csv"));
    assert_eq!(scratch.json("fit rank-two.csv")["components"], 2);
    scratch.fails(1, "fit rank-two.csv -p 3", "rank");
}

#[test]
fn a_list_gives_one_value_per_component() {
    let scratch = Scratch::new();
    let json = scratch.json("fit data.csv --nonzeros 3,5");
    assert_eq!((&json["nonzeros"], &json["lambda"]), (&json!([3, 5]), &Value::Null));
    assert_eq!(scratch.json("fit data.csv -p 2 --nonzeros 4")["nonzeros"], json!([4, 4]));
    assert_eq!(scratch.json("fit data.csv --lambda 0.2,0.1,0.3")["lambda"], json!([0.2, 0.1, 0.3]));
}

#[test]
fn a_covariance_matrix_gives_the_loadings_of_its_data() {
    let scratch = Scratch::new();
    let data = Table::example();
    let sum = |j| data.column(j).iter().sum::<f64>();
    let entry = |a, b| dot(&data.column(a), &data.column(b)) - sum(a) * sum(b) / SAMPLES as f64;
    let rows = (0..VARIABLES).map(|a| (0..VARIABLES).map(|b| entry(a, b)).collect()).collect();
    Table { names: data.columns.clone(), columns: data.columns.clone(), rows }
        .save(&scratch.path("covariance.csv"));
    scratch.run("fit data.csv -p 2 --lambda 0.5 --out a");
    let json = scratch.json("fit covariance.csv --covariance -p 2 --lambda 0.5 --out b");
    assert_close(&scratch.npy("b/loadings.npy").1, &scratch.npy("a/loadings.npy").1, 1e-4);
    assert_eq!(json["samples"], Value::Null);
    assert_eq!(scratch.text("b/scores.csv"), "sample,PC1,PC2\n");
}

#[test]
fn dropped_variables_are_not_counted_as_constant() {
    let (scratch, mut table) = (Scratch::new(), Table::example());
    let fit = "fit data.csv -p 2 --lambda 0.1 --missing drop-variables";
    table.rows[3][1] = f64::NAN;
    table.save(&scratch.path("data.csv"));
    assert!(!scratch.run(fit).stderr.contains("constant"));
    table.rows.iter_mut().for_each(|row| row[2] = 5.0);
    table.save(&scratch.path("data.csv"));
    assert!(scratch.run(fit).stderr.contains("1 constant variable"));
}
