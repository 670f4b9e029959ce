//! The content of result files, written and read back.

mod groups;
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

pub use groups::Groups;
pub use matching::Matching;
pub use model::{Loadings, Model};
pub use names::Names;
pub use outcome::{Outcome, Step, largest};
pub use profile::Profile;
pub use subject::Subject;
#[cfg(feature = "mpi")]
pub use summary::Traffic;
pub use summary::{Seconds, Summary};
pub use sweep::Sweep;

use std::io::{self, Write};

use crate::disk::{Extra, Layout};

/// Raised only by a change that a reader of the previous version would misread.
const FORMAT_VERSION: u64 = 1;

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
    extras: &[Extra { file: "stability.csv", key: "stability" }],
};

/// What `path` writes.
pub const PATH_FILES: Layout<3> =
    Layout { kind: "path", files: ["path.csv", "path.svg", "path.json"], extras: &[] };

/// Writes indented JSON, whose numbers read back exactly.
pub fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// A matrix as the writers take it.
pub fn columns(matrix: &amanpg::Matrix) -> Vec<&[f64]> {
    (0..matrix.cols()).map(|col| matrix.col(col)).collect()
}
