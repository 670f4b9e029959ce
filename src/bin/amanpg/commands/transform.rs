//! `amanpg transform`: the scores of new samples under a stored result.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use amanpg::{Execution, Matrix};
use anyhow::{Result, bail, ensure};

use super::{Ending, WrongUsage};
use crate::disk::{OutputFile, same_file};
use crate::input::{self, Dataset, InputOptions, Missing};
use crate::results::{FIT_FILES, Matching, Model, Names, columns, table};
use crate::solve::set_blas_threads;
use crate::terminal::{self, Spinner};
use crate::text::{count, shorten, some_of};

#[derive(clap::Args)]
pub struct Options {
    /// The folder that `fit --out` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The new samples, in any format that `fit` reads
    input: PathBuf,

    /// The file to write [default: standard output]
    #[arg(long, value_name = "SCORES.csv")]
    out: Option<PathBuf>,

    /// Show no progress
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    reading: InputOptions,
}

pub fn run(options: &Options) -> Result<Ending> {
    if options.reading.covariance {
        bail!(WrongUsage("transform needs samples, which --covariance does not give".into()));
    }
    let file = check_destination(options)?;
    let model = Model::open(&options.folder)?;
    warn_about(&model);

    let spinner = Spinner::new("Reading", options.quiet);
    let mut dataset = input::read_with_gaps(&options.input, &options.reading)?;
    drop(spinner);
    dataset.notices.iter().for_each(terminal::note);
    dataset.warnings.iter().for_each(terminal::warning);
    let matching = Matching::new(&model.loadings, &dataset)?;
    matching.notes.iter().for_each(terminal::note);
    let may_fill = options.reading.missing == Missing::Mean;
    fill_gaps(&mut dataset, &model, &matching, may_fill)?;

    let scores = score(&dataset, &model, &matching)?;
    if file.is_none() && io::stdout().is_terminal() {
        let names = dataset.sample_names.iter_mut().flatten();
        names.for_each(|name| *name = shorten(name, usize::MAX));
    }
    let names = Names::samples(dataset.sample_names.as_deref());
    let content =
        |out: &mut dyn io::Write| table::write_components(out, "sample", names, &columns(&scores));
    match file {
        Some(file) => file.write(&content)?,
        None => terminal::print(&content)?,
    }
    Ok(Ending::Complete)
}

fn check_destination(options: &Options) -> Result<Option<OutputFile>> {
    let Some(out) = options.out.as_deref().filter(|&out| out.as_os_str() != "-") else {
        return Ok(None);
    };
    ensure!(!same_file(out, &options.input), "--out {} would replace the input", out.display());
    let in_result = FIT_FILES.files.iter().any(|name| same_file(out, &options.folder.join(name)));
    ensure!(!in_result, "--out {} is part of the result; choose another name", out.display());
    OutputFile::check(out).map(Some)
}

fn warn_about(model: &Model) {
    if model.from_covariance {
        terminal::warning(
            "a fit to a covariance matrix has no means, so the samples are not centred",
        );
    }
    if model.status != "converged" {
        terminal::warning(format!(
            "the stored fit did not converge: its status is {}",
            model.status
        ));
    }
}

/// Fills missing cells from the stored means, never from the batch, so that a sample's scores do
/// not depend on its company. Gaps in variables that no component uses do not matter.
fn fill_gaps(
    dataset: &mut Dataset,
    model: &Model,
    matching: &Matching,
    may_fill: bool,
) -> Result<()> {
    let is_used: Vec<bool> =
        matching.rows.iter().map(|row| row.is_some_and(|row| model.loadings.uses(row))).collect();
    let mut has_gaps = vec![false; is_used.len()];
    dataset.for_each(|_, variable, value| has_gaps[variable] |= value.is_nan());
    let names = Names::variables(dataset.variable_names.as_deref());
    let incomplete: Vec<_> = (0..is_used.len())
        .filter(|&j| is_used[j] && has_gaps[j])
        .map(|j| names.get(j).into_owned())
        .collect();

    for (variables, fault) in [(&matching.absent, "lacks"), (&incomplete, "has missing cells in")] {
        if variables.is_empty() {
            continue;
        }
        let (how_many, which) = (count(variables.len(), "variable"), some_of(variables));
        let fault = format!("the input {fault} {how_many} that the loadings use: {which}");
        ensure!(
            model.knows_means,
            "{fault}; the fit did not centre, so it stored no means to stand in"
        );
        ensure!(may_fill, "{fault}; --missing mean lets the stored means stand in");
        terminal::warning(format!("{fault}; the stored means stand in"));
    }
    if has_gaps.contains(&true) {
        let means = matching.arrange(&model.means, 0.0);
        dataset.fill_missing(|variable| means[variable]);
    }
    Ok(())
}

/// Rearranges the model, which is small, to suit the data, which may not be.
fn score(dataset: &Dataset, model: &Model, matching: &Matching) -> Result<Matrix> {
    set_blas_threads(1);
    let loadings = matching.arrange_loadings(&model.loadings, dataset.held())?;
    let (means, scales) =
        (matching.arrange(&model.means, 0.0), matching.arrange(&model.scales, 1.0));
    Ok(amanpg::transform(dataset.data()?, loadings.view(), &means, &scales, &Execution::new())?)
}
