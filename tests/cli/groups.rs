//! `--group` labels the samples and changes nothing else.

use std::fs;

use crate::support::*;

/// The legend's labels with their counts, as in "a 3".
fn legend(scratch: &Scratch) -> Vec<String> {
    let page = scratch.text("result/report.html");
    let list = page.split("</ul>").next().unwrap();
    let entries = list.split("<bdi>").skip(1).map(|rest| rest.split("</small>").next().unwrap());
    entries.map(|entry| entry.replace("</bdi> <small>", " ")).collect()
}

fn label(sample: usize) -> &'static str {
    if sample < 5 { "wild type" } else { "02" }
}

fn rows(row: impl Fn(usize) -> String) -> String {
    (0..SAMPLES).rev().map(row).collect()
}

#[test]
fn a_column_colours_the_scores_and_is_no_variable() {
    let scratch = Scratch::with_cases();
    scratch.run("fit cases/analysis/groups.csv -p 2 --out plain");
    let json = scratch.json("fit cases/analysis/groups.csv -p 2 --group group --out result");
    assert_eq!(json["variables"], 30);
    assert_eq!(scratch.text("result/scores.csv"), scratch.text("plain/scores.csv"));
    let count = |label: &str| {
        let samples = scratch.text("cases/analysis/groups.csv").matches(label).count();
        format!("{label} {samples}")
    };
    assert_eq!(legend(&scratch), [count("normal"), count("tumour")]);
}

#[test]
fn a_column_of_numbers_is_labels_too() {
    let scratch = Scratch::new();
    let mut data = Table::example();
    data.rows.iter_mut().zip(0..).for_each(|(row, i)| row[3] = f64::from(i % 2));
    data.save(&scratch.path("data.csv"));
    assert_eq!(scratch.json("fit data.csv --group gene3 --out result")["variables"], VARIABLES - 1);
    assert_eq!(legend(&scratch), ["0.0 10", "1.0 10"]);
}

#[test]
fn a_file_gives_the_same_report_however_it_was_saved() {
    let scratch = Scratch::new();
    let plain = rows(|i| format!("mouse{i},{}\n", label(i)));
    let utf16 = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("\u{feff}sample;kind\r\n{}", rows(|i| format!("mouse{i};{}\r\n", label(i)))),
        format!("\"kind\"\n{}", rows(|i| format!("\"mouse{i}\" \"{}\"\n", label(i)))),
        format!(",id,age,group\n{}", rows(|i| format!("{i},mouse{i},{i},{}\n", label(i)))),
        rows(|i| format!("{}\tmouse{i}\n\n", label(i))),
        (0..SAMPLES).map(|i| format!("{}\n", label(i))).collect(),
        plain,
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        fs::write(scratch.path("labels"), &bytes).unwrap();
        scratch.run("fit data.csv -p 2 --group labels --out result");
        assert_eq!(legend(&scratch), ["02 15", "wild type 5"], "{}", bytes.escape_ascii());
        let page = scratch.text("result/report.html");
        let marks = page.lines().filter(|line| line.contains("opacity=\"0.8\"")).take(SAMPLES);
        assert!(marks.map(|mark| mark.contains("<polygon")).eq((0..SAMPLES).map(|i| i < 5)));
    }
}

#[test]
fn a_named_column_of_a_file_is_taken_and_samples_without_a_label_are_named() {
    let scratch = Scratch::new();
    let text = rows(|i| format!("mouse{},x,{}\n", i + 1, label(i)));
    fs::write(scratch.path("labels"), format!("sample,group,strain\n{text}")).unwrap();
    let json = scratch.json("fit data.csv --group labels:strain --out result");
    assert_eq!(legend(&scratch), ["02 14", "wild type 5", "no label 1"]);
    assert!(json["warnings"].to_string().contains("no label for 1 sample: mouse0"), "{json}");
    assert!(json["notes"].to_string().contains("mouse20"), "{json}");
}

#[test]
fn labels_that_do_not_fit_are_refused_with_the_cause() {
    let scratch = Scratch::new();
    for (text, argument, cause) in [
        ("a", "absent", "absent"),
        ("", "labels", "empty"),
        ("a\nb\n", "labels", "2 rows"),
        ("rat0,a\nrat1,b\n", "labels", "no sample's name matches"),
        ("mouse0,a\nmouse0,b\n", "labels", "mouse0 two labels"),
        ("id,kind\nmouse0,a\n", "labels:sex", "no column sex"),
    ] {
        fs::write(scratch.path("labels"), text).unwrap();
        scratch.fails(1, &format!("fit data.csv --group {argument}"), cause);
    }
    scratch.fails(2, "fit data.csv --covariance --group labels", "--covariance");
}

#[test]
fn sparse_and_dense_data_have_the_same_heat_map() {
    let scratch = Scratch::new();
    let mut data = Table::example();
    data.rows.iter_mut().flatten().for_each(|value| *value = (*value - 10.0).max(0.0));
    data.save(&scratch.path("data.csv"));
    let cells = (0..SAMPLES).flat_map(|i| (0..VARIABLES).map(move |j| (i, j)));
    let stored = cells.filter(|&(i, j)| data.rows[i][j] > 0.0);
    let lines: Vec<_> =
        stored.map(|(i, j)| format!("{} {} {}\n", i + 1, j + 1, data.rows[i][j])).collect();
    let head = format!("%%MatrixMarket matrix coordinate real general\n{SAMPLES} {VARIABLES}");
    fs::write(scratch.path("data.mtx"), format!("{head} {}\n{}", lines.len(), lines.concat()))
        .unwrap();
    let [dense, sparse] = ["data.csv", "data.mtx"].map(|input| {
        scratch.run(&format!("fit {input} -p 2 --nonzeros 4 --out result"));
        let page = scratch.text("result/report.html");
        page.lines().filter(|line| line.starts_with("<path stroke")).collect::<String>()
    });
    assert!(dense.len() > 500 && dense == sparse);
}
