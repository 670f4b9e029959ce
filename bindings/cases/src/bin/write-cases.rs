//! `write-cases FOLDER` fits each case with the library itself, and writes a file that the tests of
//! Python, R and C all read. Each line is a name, rows, columns, and the values column by column:
//! first the options, then `data` and `new_data`, then the answers.

use std::error::Error;
use std::fmt::Display;
use std::fs;
use std::path::PathBuf;

use amanpg::{Execution, Matrix, Scale, Settings, SparsePca, generate};

/// A name, the samples and variables of the data, and the options.
const CASES: &[(&str, usize, usize, &str)] = &[
    ("defaults", 30, 60, ""),
    ("pca", 30, 60, "components=3 lambda=0"),
    ("lambda", 30, 60, "components=3 lambda=0.8"),
    ("lambdas", 30, 60, "lambda=0.4,1"),
    ("sparsity", 30, 60, "components=3 sparsity=0.7"),
    ("nonzeros", 30, 60, "components=3 nonzeros=8"),
    ("nonzeros-each", 30, 60, "nonzeros=4,12"),
    ("unscaled", 30, 60, "components=2 lambda=200 scale=0"),
    ("uncentred", 30, 60, "components=2 lambda=0.5 center=0"),
    ("counts", 30, 60, "components=2 nonzeros=8 normalize=counts min_samples=15"),
    ("starts", 30, 60, "components=3 lambda=0.8 starts=3 seed=7 reduced_precision=0"),
    ("amanpg", 30, 60, "components=3 lambda=0.8 method=amanpg-d"),
    ("tall", 600, 24, "components=3 lambda=0.5"),
];

/// Tight, so that another layout of the data or another BLAS ends at the same digits.
const COMMON: &str = "tolerance=1e-15";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: write-cases FOLDER")?);
    fs::create_dir_all(&folder)?;
    for &(name, samples, variables, options) in CASES {
        let text = case(samples, variables, &format!("{options} {COMMON}"))?;
        fs::write(folder.join(name).with_extension("txt"), text)?;
    }
    Ok(())
}

fn case(samples: usize, variables: usize, options: &str) -> Result<String> {
    let options: Vec<_> = options.split_whitespace().filter_map(|o| o.split_once('=')).collect();
    let (data, new_data) = (counts(samples, variables, 1)?, counts(5, variables, 2)?);
    let fit = builder(&options)?.fit(&data)?;
    let new_scores = fit.model().transform(&new_data, &Execution::new())?;

    let mut lines: Vec<_> = options
        .iter()
        .map(|(name, values)| list(name, &Vec::from_iter(values.split(','))))
        .collect();
    lines.extend([
        matrix("data", &data),
        matrix("new_data", &new_data),
        matrix("loadings", &fit.loadings),
        matrix("new_scores", &new_scores),
        list("means", &fit.means),
        list("scales", &fit.scales),
        list("adjusted_variance", &fit.adjusted_variance),
        list("variance_vs_total", &[fit.variance_vs_total]),
        list("objective", &[fit.objective]),
    ]);
    Ok(lines.concat())
}

fn builder(options: &[(&str, &str)]) -> Result<SparsePca> {
    let (mut builder, mut settings) = (SparsePca::new(), Settings::new());
    for &(name, value) in options {
        match name {
            "components" => builder = builder.components(value.parse()?),
            "lambda" => builder = builder.lambdas(&several(value)?),
            "sparsity" => builder = builder.sparsity(value.parse()?),
            "nonzeros" => builder = builder.nonzeros(&several(value)?),
            "center" => builder = builder.center(value == "1"),
            "scale" if value == "0" => builder = builder.scale(Scale::None),
            "normalize" => builder = builder.normalize(value.parse()?),
            "min_samples" => builder = builder.min_samples(value.parse()?),
            "starts" => builder = builder.starts(value.parse()?),
            "seed" => builder = builder.seed(value.parse()?),
            "reduced_precision" => builder = builder.reduced_precision(value == "1"),
            "method" => settings = settings.method(value.parse()?),
            "tolerance" => settings = settings.tolerance(value.parse()?),
            _ => return Err(format!("no option {name}={value}").into()),
        }
    }
    Ok(builder.settings(settings))
}

fn several<T: std::str::FromStr>(values: &str) -> std::result::Result<Vec<T>, T::Err> {
    values.split(',').map(str::parse).collect()
}

/// Small whole numbers, nearly half of them zero, so that every form of data holds them exactly.
/// Each of four factors drives its own share of the variables, and each less than the one before.
fn counts(samples: usize, variables: usize, seed: u64) -> Result<Matrix> {
    let draws = generate::random(samples, variables + 4, seed)?;
    let size = (draws.to_col_major().iter().map(|draw| draw * draw).sum::<f64>()
        / (samples * (variables + 4)) as f64)
        .sqrt();
    Ok(Matrix::from_fn(samples, variables, |i, j| {
        let factor = j % 4;
        let signal = draws[(i, variables + factor)] * 3.0 / (1 + factor) as f64;
        (1.0 + 3.0 * (signal + draws[(i, j)]) / size).round().max(0.0)
    })?)
}

fn matrix(name: &str, matrix: &Matrix) -> String {
    line(name, matrix.shape(), &matrix.to_col_major())
}

fn list(name: &str, values: &[impl Display]) -> String {
    line(name, (values.len(), 1), values)
}

fn line(name: &str, (rows, cols): (usize, usize), values: &[impl Display]) -> String {
    let values: Vec<_> = values.iter().map(ToString::to_string).collect();
    format!("{name} {rows} {cols} {}\n", values.join(" "))
}
