//! Writes a fit's folder.

use std::cell::RefCell;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use super::output::OutputOptions;
use crate::disk::{Content, Folder};
use crate::input::Dataset;
use crate::report::Report;
use crate::results::{FIT_FILES, Outcome, STABILITY_FILE, npy, table, write_json};

/// The folder of `--out`, which of several processes only the leader holds.
pub struct Destination(Option<Folder<6>>);

impl Destination {
    /// Checks `--out`, if there is one, for a result with or without stability.csv.
    pub fn check(
        output: &OutputOptions,
        input: &Path,
        has_stability: bool,
    ) -> Result<Option<Self>> {
        let folder = output.check(&FIT_FILES, input)?;
        if let Some(folder) = folder.as_ref().filter(|_| has_stability) {
            folder.reserve(STABILITY_FILE)?;
        }
        Ok(output.is_saved().then_some(Self(folder)))
    }

    /// Writes the files, and notes in the summary how long those before it took. All processes must
    /// call it.
    pub fn save(&self, outcome: &mut Outcome, dataset: &Dataset) -> Result<()> {
        let began = Instant::now();
        let report = Report::new(outcome, dataset)?;
        let Some(folder) = &self.0 else {
            return Ok(());
        };
        let Outcome { variables, samples, loadings, scores, model, stability, .. } = &*outcome;
        let (means, scales) = (model.means(), model.scales());
        let summary = RefCell::new(outcome.summary.clone());
        let files: [Content; 6] = [
            &|out| npy::write(out, means.len(), loadings.len(), |i, j| loadings[j][i]),
            &|out| table::write_components(out, "variable", *variables, loadings),
            &|out| table::write_components(out, "sample", *samples, scores),
            &|out| table::write(out, "variable", ["mean", "scale"], *variables, &[means, scales]),
            &|out| report.write(out, outcome),
            &|out| {
                summary.borrow_mut().seconds.write = began.elapsed().as_secs_f64();
                write_json(out, &summary)
            },
        ];
        match stability {
            Some(shares) => {
                let shares: Content =
                    &|out| table::write_components(out, "variable", *variables, shares);
                folder.write_with(files, &[(STABILITY_FILE, shares)])?;
            }
            None => folder.write(files)?,
        }
        outcome.summary = summary.into_inner();
        Ok(())
    }
}
