//! `amanpg transform`: the scores of new samples under a stored result.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use amanpg::{Execution, Incomplete, Matrix};
use anyhow::{Result, bail, ensure};

use super::{Ending, WrongUsage, gaps};
use crate::disk::{OutputFile, same_file};
use crate::input::{self, Dataset, InputOptions, Missing};
use crate::results::{FIT_FILES, Matching, Names, STABILITY_FILE, StoredModel, columns, table};
use crate::solve::{set_blas_threads, translate};
use crate::terminal::{self, Spinner};
use crate::text::{count, list, shorten};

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
    let model = StoredModel::open(&options.folder)?;
    warn_about(&model);

    let spinner = Spinner::new("Reading", options.quiet);
    let mut dataset = input::read_with_gaps(&options.input, &options.reading)?;
    drop(spinner);
    dataset.notices.iter().for_each(terminal::note);
    dataset.warnings.iter().for_each(terminal::warning);
    let scores = score(&dataset, &model, options.reading.missing)?;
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
    let mut files = FIT_FILES.files.iter().chain([&STABILITY_FILE]);
    let in_result = files.any(|name| same_file(out, &options.folder.join(name)));
    ensure!(!in_result, "--out {} is part of the result; choose another name", out.display());
    OutputFile::check(out).map(Some)
}

fn score(dataset: &Dataset, stored: &StoredModel, missing: Missing) -> Result<Matrix> {
    let mut matching = Matching::new(stored.names.as_deref(), stored.model.loadings(), dataset)?;
    matching.notes.iter().for_each(terminal::note);
    for row in &mut matching.rows {
        row.take_if(|row| stored.uncounted.binary_search(row).is_ok());
    }
    let gaps = gaps::treatment(dataset, stored, &matching, missing)?;

    set_blas_threads(1);
    let scored = stored.model.transform_incomplete(
        dataset.data()?,
        Some(&matching.rows),
        gaps,
        &Execution::new(),
    );
    let Incomplete { scores, unscored, .. } = scored.map_err(|error| translate(error, dataset))?;
    if !unscored.is_empty() {
        let names = Names::samples(dataset.sample_names.as_deref());
        let which = list(unscored.iter().map(|&sample| shorten(&names.get(sample), 40)));
        let how_many = count(unscored.len(), "sample");
        terminal::warning(format!(
            "too little is left of {how_many}, whose scores are empty: {which}"
        ));
    }
    Ok(scores)
}

fn warn_about(model: &StoredModel) {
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
