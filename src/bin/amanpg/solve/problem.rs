//! The data and the start point, read and ready for the library.

use std::path::Path;
use std::time::Instant;

use amanpg::{Data, Error, SparsePca};
use anyhow::{Context, Result, ensure};

use super::{ProblemOptions, SolverOptions, set_blas_threads};
use crate::cluster;
use crate::grouping::Grouping;
use crate::input::{Dataset, check_finite};
use crate::results::{Groups, Loadings, Matching, Names, Subject};
use crate::terminal::{self, Spinner};
use crate::text::{count, some_of};

/// Everything that was read for a solve.
pub struct Problem<'a> {
    pub options: &'a ProblemOptions,
    pub dataset: Dataset,
    /// What has been guessed or chosen for the user.
    pub notes: Vec<String>,
    /// What may be wrong with the input or with a choice.
    pub warnings: Vec<String>,
    pub groups: Option<Groups>,
    pub read_seconds: f64,
    /// All that the options set but the sparsity and the execution.
    pub model: SparsePca,
    has_start: bool,
}

impl<'a> Problem<'a> {
    /// Reads INPUT, `--init` and `--group`, and tells the user what was taken as what.
    pub fn read(
        options: &'a ProblemOptions,
        solver: Option<&SolverOptions>,
        group: Option<&str>,
        quiet: bool,
    ) -> Result<Self> {
        let began = Instant::now();
        let spinner = Spinner::new("Reading", quiet);
        // The small files first, so that a mistake in them shows at once.
        let init = solver.and_then(|solver| solver.init.as_deref());
        let start = init.map(Loadings::open).transpose().context("--init")?;
        let grouping = group.map(Grouping::open).transpose()?;
        let mut reading = options.reading.clone();
        reading.label_column = grouping.as_ref().and_then(Grouping::column);
        let mut dataset = cluster::read(&options.input, &reading)?;
        drop(spinner);

        let notices = std::mem::take(&mut dataset.notices);
        let mut problem = Self {
            options,
            notes: Vec::new(),
            warnings: std::mem::take(&mut dataset.warnings),
            dataset,
            groups: None,
            read_seconds: 0.0,
            model: solver.iter().fold(options.model(), |model, solver| solver.apply(model)),
            has_start: false,
        };
        notices.into_iter().for_each(|notice| problem.note(notice));
        if let Some(start) = start {
            problem.start_from(&start).context("--init")?;
        }
        if let Some(grouping) = grouping {
            let grouped = grouping.apply(&problem.dataset)?;
            grouped.notes.into_iter().for_each(|note| problem.note(note));
            problem.warnings.extend(grouped.warning);
            problem.groups = Some(grouped.groups);
        }
        problem.read_seconds = began.elapsed().as_secs_f64();
        Ok(problem)
    }

    /// Tells the user now, and keeps the sentence for the result.
    pub fn note(&mut self, note: String) {
        terminal::note(&note);
        self.notes.push(note);
    }

    /// What a result with this many components is of.
    pub fn subject(&self, components: usize) -> Subject {
        // Without the folders, which a shared report should not give away.
        let name = match &self.options.input {
            path if path == Path::new("-") => "standard input".into(),
            path => path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into(),
        };
        let samples = (!self.dataset.is_covariance()).then(|| self.dataset.samples());
        Subject::new(name, samples, self.dataset.variables(), components)
    }

    /// Makes a library call with the model that the options describe, and the data. With
    /// `timing`, the ledger's clock is on.
    pub fn solve<T>(
        &self,
        timing: bool,
        call: impl FnOnce(SparsePca, Data) -> amanpg::Result<T>,
    ) -> Result<T> {
        set_blas_threads(self.options.blas_threads());
        let model = self.model.clone();
        let (data, execution) = (self.dataset.data()?, self.options.execution().timing(timing));
        let outcome =
            cluster::solve(execution, |execution| call(model.execution(execution), data))?;
        // The readers count and locate such cells, among the variables of all processes.
        let is_non_finite = matches!(outcome, Err(Error::NonFinite { .. }));
        if self.dataset.pool(&[is_non_finite.into()])?.contains(&1) {
            check_finite(&self.dataset)?;
        }
        outcome.map_err(|error| self.explain(error))
    }

    /// Says how many components were taken, if neither `-p` nor `--init` did.
    pub fn note_chosen_components(&mut self, components: usize) {
        if self.options.components.is_none() && !self.has_start {
            self.note(format!(
                "Chose -p {components}: the default is 4, or the data's rank if that is less."
            ));
        }
    }

    fn start_from(&mut self, start: &Loadings) -> Result<()> {
        let matching = Matching::new(start, &self.dataset)?;
        let absent = &matching.absent;
        ensure!(
            absent.is_empty(),
            "the input lacks {} that the loadings use: {}",
            count(absent.len(), "variable"),
            some_of(absent)
        );
        let start = matching.arrange_loadings(start, self.dataset.held())?;
        (self.model, self.has_start) = (self.model.clone().start(start), true);
        matching.notes.into_iter().for_each(|note| self.note(format!("--init: {note}")));
        Ok(())
    }

    /// Puts a library error in the terms of the user's file and options.
    fn explain(&self, error: Error) -> anyhow::Error {
        let advice = match error {
            Error::RankTooSmall { rank: 0, .. } => "no variable varies between the samples".into(),
            Error::RankTooSmall { rank, .. } => format!("use -p {rank} or less"),
            Error::ShapeMismatch { what: "the start", expected, found } => {
                let (found, expected) = (count(found.1, "component"), expected.1);
                return anyhow::anyhow!("--init has {found}, and the fit asks for {expected}");
            }
            Error::NotOrthonormal { .. } if self.has_start => {
                "--init takes the loadings of a fit with the same variables and -p".into()
            }
            Error::OutOfRange { variable, .. } if self.dataset.variable_names.is_some() => {
                let name = Names::variables(self.dataset.variable_names.as_deref()).get(variable);
                format!("its name is {}", some_of(&[name]))
            }
            _ => return error.into(),
        };
        anyhow::anyhow!("{error}; {advice}")
    }
}
