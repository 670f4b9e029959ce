//! `amanpg tune`: the non-zeros of each component, by cross-validation.

use amanpg::select::CrossValidation;
use anyhow::{Result, bail};

use super::output::OutputOptions;
use super::{Ending, WrongUsage};
use crate::disk::Content;
use crate::report::write_curves;
use crate::results::{TUNE_FILES, TuneSummary, write_json};
use crate::solve::{Problem, ProblemOptions};
use crate::terminal;

pub const DEFAULT_FOLDS: usize = 5;

#[derive(clap::Args)]
#[command(next_help_heading = "Cross-validation")]
pub struct Options {
    /// The numbers of non-zeros to try [default: about 50, from 2 to all variables]
    #[arg(long, value_name = "K,K,…", value_delimiter = ',')]
    nonzeros: Vec<usize>,

    /// The number of parts that the samples are held out in
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FOLDS)]
    folds: usize,

    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    problem: ProblemOptions,
}

pub fn run(options: &Options) -> Result<Ending> {
    if options.problem.reading.covariance {
        bail!(WrongUsage("tune needs samples, which --covariance does not give".into()));
    }
    let output = &options.output;
    let folder = output.check(&TUNE_FILES, &options.problem.input)?;
    let mut problem = Problem::read(&options.problem, None, None, output.quiet)?;

    let mut validation = CrossValidation::new().folds(options.folds);
    if !options.nonzeros.is_empty() {
        validation = validation.candidates(&options.nonzeros);
    }
    let tuned = problem.choose_nonzeros(&validation)?;
    problem.note_chosen_components(tuned.nonzeros.len());
    let summary = TuneSummary {
        subject: problem.subject(tuned.nonzeros.len()),
        seed: options.problem.seed,
        parallel_analysis: problem.permuted,
        tuned,
        notes: problem.notes,
        warnings: problem.warnings,
    };

    let csv: Content = &|out| summary.tuned.write_csv(out);
    let plot: Content = &|out| write_curves(out, &summary.tuned);
    let written = folder.map(|folder| folder.write([csv, plot, &|out| write_json(out, &summary)]));
    let printed = output.print(&summary, &|out| terminal::write_tuning(out, &summary));
    summary.warnings.iter().for_each(terminal::warning);
    written.transpose()?;
    printed?;
    output.point_to("tune.svg");
    Ok(Ending::Complete)
}
