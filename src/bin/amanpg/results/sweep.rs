//! The JSON object and the table of `path`.

use std::io::{self, Write};

use amanpg::{PathPoint, Warning};
use serde::Serialize;

use super::Subject;
use super::table::write_number;

/// A sweep over λ. docs/results.md explains each key.
#[derive(Serialize)]
pub struct Sweep {
    #[serde(flatten)]
    pub subject: Subject,
    pub method: String,
    pub status: String,
    pub points: Vec<SweepPoint>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// The fit at one λ.
#[derive(Serialize)]
pub struct SweepPoint {
    pub lambda: f64,
    pub objective: f64,
    pub sparsity: f64,
    pub variance_vs_pca: f64,
    pub variance_vs_total: f64,
    pub nonzeros: Vec<usize>,
    pub orthogonality_error: f64,
    pub iterations: usize,
    pub gradients: usize,
    pub status: String,
    pub warnings: Vec<String>,
}

impl SweepPoint {
    pub fn new(point: PathPoint, word: impl Fn(&Warning) -> Option<String>) -> Self {
        Self {
            lambda: point.lambda,
            objective: point.objective,
            sparsity: point.sparsity,
            variance_vs_pca: point.variance_vs_pca,
            variance_vs_total: point.variance_vs_total,
            nonzeros: point.nonzeros,
            orthogonality_error: point.orthogonality_error,
            iterations: point.iterations,
            gradients: point.gradients,
            status: point.status.to_string(),
            warnings: point.warnings.iter().filter_map(word).collect(),
        }
    }
}

impl Sweep {
    /// Writes one line per λ.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "lambda,objective,sparsity,variance_vs_pca,variance_vs_total,nonzeros,iterations,status"
        )?;
        for point in &self.points {
            let SweepPoint { lambda, objective, sparsity, .. } = *point;
            for value in
                [lambda, objective, sparsity, point.variance_vs_pca, point.variance_vs_total]
            {
                write_number(out, value)?;
                out.write_all(b",")?;
            }
            let nonzeros: usize = point.nonzeros.iter().sum();
            writeln!(out, "{nonzeros},{},{}", point.iterations, point.status)?;
        }
        Ok(())
    }
}
