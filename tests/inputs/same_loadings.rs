//! One matrix in every form gives the command the same loadings.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use rand::{Rng, SeedableRng};

use crate::support::*;

const SAMPLES: usize = 30;
const VARIABLES: usize = 12;

type Matrix = Vec<Vec<f64>>;

/// Quarters, which every format holds exactly, with three blocks of related variables and many zeros.
fn matrix() -> Matrix {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut draw = |low, high| f64::from(random.random_range::<i32, _>(low..high).max(0));
    let sample = |_| {
        let factors = [draw(-20, 40), draw(-15, 30), draw(-10, 20)];
        (0..VARIABLES).map(|variable| (factors[variable / 5] + draw(-12, 12)) / 4.0).collect()
    };
    (0..SAMPLES).map(sample).collect()
}

fn transposed(matrix: &Matrix) -> Matrix {
    (0..matrix[0].len()).map(|col| matrix.iter().map(|row| row[col]).collect()).collect()
}

/// The sample covariances of the columns.
fn covariance(matrix: &Matrix) -> Matrix {
    let mut columns = transposed(matrix);
    for column in &mut columns {
        let mean = column.iter().sum::<f64>() / SAMPLES as f64;
        column.iter_mut().for_each(|value| *value -= mean);
    }
    let entry = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>() / (SAMPLES - 1) as f64
    };
    columns.iter().map(|a| columns.iter().map(|b| entry(a, b)).collect()).collect()
}

/// A table with tabs, whose header starts with `corner` and whose rows start with `label` and a number.
fn table(matrix: &Matrix, corner: &str, label: &str) -> String {
    let names: Vec<_> = (0..matrix[0].len()).map(|col| format!("GSM{col}")).collect();
    let mut text = format!("{corner}{}\n", names.join("\t"));
    for (row, values) in matrix.iter().enumerate() {
        let cells: Vec<_> = values.iter().map(f64::to_string).collect();
        text += &format!("{label}{row}\t{}\n", cells.join("\t"));
    }
    text
}

fn market(matrix: &Matrix) -> String {
    let mut entries = Vec::new();
    for (row, values) in (1..).zip(matrix) {
        let stored = (1..).zip(values).filter(|&(_, &value)| value != 0.0);
        entries.extend(stored.map(|(col, value)| format!("{row} {col} {value}\n")));
    }
    let size = format!("{} {} {}", matrix.len(), matrix[0].len(), entries.len());
    format!("%%MatrixMarket matrix coordinate real general\n{size}\n{}", entries.concat())
}

/// Fits `input`, by its path or through standard input.
fn loadings(input: &Path, is_piped: bool, flags: &str) -> Vec<f64> {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("result");
    let mut command = Command::new(env!("CARGO_BIN_EXE_amanpg"));
    command.args("fit -p 3 --lambda 0.5 --tol 1e-16 --quiet --out".split(' ')).arg(&out);
    command.args(flags.split_whitespace());
    if is_piped {
        command.arg("-").stdin(File::open(input).unwrap());
    } else {
        command.arg(input);
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    rows(&try_path(&out.join("loadings.npy"), "").unwrap()).concat()
}

#[test]
fn every_form() {
    let data = matrix();
    let turned = transposed(&data);
    let shape = format!("{SAMPLES}, {VARIABLES}");
    let doubles = npy("<f8", false, &shape, data.concat().into_iter().flat_map(f64::to_le_bytes));
    let expected = loadings(file(&doubles).path(), false, "");
    assert!(expected.contains(&0.0) && expected.iter().filter(|&&x| x != 0.0).count() > 6);
    let assert_same = |form: &str, found: Vec<f64>| {
        assert_eq!(found.len(), expected.len(), "{form}");
        let error = found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(error < 1e-7, "{form}: {error:e}");
    };

    let singles = turned.concat().into_iter().flat_map(|x| (x as f32).to_le_bytes());
    let integers = data.concat().into_iter().flat_map(|x| ((4.0 * x) as i16).to_be_bytes());
    let (plain, named) = (table(&data, "\t", "s"), table(&turned, "ID_REF\t", "g"));
    let described = table(&turned, "Name\tDescription\t", "g\tgene ");
    let forms: [(&str, Vec<u8>, &str); 13] = [
        ("f64", doubles, ""),
        ("f32 by columns", npy("<f4", true, &shape, singles), ""),
        ("big-endian integers", npy(">i2", false, &shape, integers), ""),
        ("pandas", plain.replace('\t', ",").into(), ""),
        (
            "European Excel",
            plain.replace('\t', ";").replace('.', ",").replace('\n', "\r\n").into(),
            "",
        ),
        ("UTF-16", utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes), ""),
        ("R", table(&turned, "", "g").replace('\t', " ").into(), "--variables-in-rows"),
        (
            "series matrix",
            format!("!series_matrix_table_begin\n{named}!series_matrix_table_end\n").into(),
            "",
        ),
        ("SOFT", format!("!dataset_table_begin\n{described}!dataset_table_end\n").into(), ""),
        ("GCT", format!("#1.2\n{VARIABLES}\t{SAMPLES}\n{described}").into(), ""),
        ("sparse by samples", market(&data).into(), ""),
        ("sparse by variables", market(&turned).into(), "--variables-in-rows"),
        ("covariance", table(&covariance(&data), "\t", "GSM").into(), "--covariance"),
    ];
    for (form, bytes, flags) in forms {
        assert_same(form, loadings(file(&bytes).path(), false, flags));
        assert_same(form, loadings(file(gzip(bytes)).path(), true, flags));
    }

    let folder = tempfile::tempdir().unwrap();
    let names = |count| (0..count).map(|at| format!("N{at}\n")).collect::<String>();
    for (name, text) in [
        ("matrix.mtx.gz", market(&turned)),
        ("features.tsv.gz", names(VARIABLES)),
        ("barcodes.tsv.gz", names(SAMPLES)),
    ] {
        fs::write(folder.path().join(name), gzip(text)).unwrap();
    }
    assert_same("10x", loadings(folder.path(), false, ""));
}
