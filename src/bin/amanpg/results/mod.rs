//! The content of result files, written and read back.

mod choices;
mod groups;
mod loadings;
mod matching;
mod model;
mod names;
pub mod npy;
mod outcome;
mod profile;
mod subject;
mod summary;
mod sweep;
pub mod table;

pub use choices::{Permuted, Trial, TuneSummary, Tuned};
pub use groups::Groups;
pub use loadings::{Loadings, uses};
pub use matching::Matching;
pub use model::StoredModel;
pub use names::Names;
pub use outcome::{Outcome, STABLE, Step, largest};
pub use profile::Profile;
pub use subject::Subject;
#[cfg(feature = "mpi")]
pub use summary::Traffic;
pub use summary::{Normalizing, Seconds, Summary};
pub use sweep::{Sweep, SweepPoint};

use std::io::{self, Write};

use crate::disk::{Extra, Layout};

/// A result has the lowest version whose readers would not misread it: 2 if its model normalises.
const LATEST_FORMAT: u64 = 2;

pub const STABILITY_FILE: &str = "stability.csv";

/// What `fit` writes.
pub const FIT_FILES: Layout<6> = Layout {
    kind: "fit",
    files: [
        "loadings.npy",
        "loadings.csv",
        "scores.csv",
        "variables.csv",
        "report.html",
        "summary.json",
    ],
    extras: &[Extra { file: STABILITY_FILE, key: "stability" }],
};

/// What `path` writes.
pub const PATH_FILES: Layout<3> =
    Layout { kind: "path", files: ["path.csv", "path.svg", "path.json"], extras: &[] };

/// What `tune` writes.
pub const TUNE_FILES: Layout<3> =
    Layout { kind: "tune", files: ["tune.csv", "tune.svg", "tune.json"], extras: &[] };

/// Writes indented JSON, whose numbers read back exactly.
pub fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// A matrix as the writers take it.
pub fn columns(matrix: &amanpg::Matrix) -> Vec<&[f64]> {
    (0..matrix.cols()).map(|col| matrix.col(col)).collect()
}
