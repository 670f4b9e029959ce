//! `amanpg profile`: a timed fit, beside the machine's measured limits.

use amanpg::Limits;
use anyhow::Result;
use serde::Serialize;

use super::{Ending, fit};
use crate::input::Dataset;
use crate::results::{Profile, Summary};
use crate::solve::set_blas_threads;
use crate::terminal::{self, Spinner};

/// An array of this size is past any cache, so a larger one would only cost memory.
const MAX_ARRAY_BYTES: usize = 1 << 29;

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    summary: &'a Summary,
    #[serde(flatten)]
    profile: &'a Profile,
}

pub fn run(options: &fit::Options) -> Result<Ending> {
    fit::run_then(options, true, |problem, fit, outcome| {
        let spinner = Spinner::new("Measuring the machine", options.output.quiet);
        let bytes = bytes_of(&problem.dataset).min(MAX_ARRAY_BYTES);
        set_blas_threads(1);
        let limits = Limits::measure(&options.problem.execution(), bytes)?;
        drop(spinner);

        let profile = &Profile::new(&fit.ledger, limits, bytes);
        options.output.print(&Json { summary: &outcome.summary, profile }, &|out| {
            terminal::write_fit(out, outcome)?;
            terminal::write_profile(out, profile)
        })
    })
}

/// The size of the data in double precision.
fn bytes_of(dataset: &Dataset) -> usize {
    if dataset.is_sparse() {
        let mut entries = 0;
        dataset.for_each(|_, _, _| entries += 1);
        entries * (size_of::<f64>() + size_of::<u32>())
    } else {
        dataset.samples() * dataset.held().len() * size_of::<f64>()
    }
}
