//! The data and the start point, read and ready for the library.

use std::path::Path;
use std::time::Instant;

use amanpg::{Data, Error, Matrix, SparsePca};
use anyhow::{Context, Result, ensure};

use super::{ProblemOptions, SolverOptions, interrupt, set_blas_threads};
use crate::cluster;
use crate::grouping::Grouping;
use crate::input::{Dataset, check_finite};
use crate::results::{Groups, Loadings, Matching, Permuted, Subject, Tuned};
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
    /// All that has been set or chosen, but for the start and the execution.
    pub model: SparsePca,
    /// The evidence for `-p auto`, and for `--nonzeros auto`.
    pub permuted: Option<Permuted>,
    pub tuned: Option<Tuned>,
    /// The loadings of `--init`, for the held variables in the input's order.
    pub(super) start: Option<Matrix>,
    pub(super) quiet: bool,
}

impl<'a> Problem<'a> {
    /// Reads INPUT, `--init` and `--group`, tells the user what was taken as what, and settles
    /// `-p auto`.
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
            permuted: None,
            tuned: None,
            start: None,
            quiet,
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
        interrupt::catch();
        problem.choose_components()?;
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
        self.call(
            self.start.iter().cloned().fold(self.model.clone(), SparsePca::start),
            timing,
            call,
        )
    }

    pub(super) fn call<T>(
        &self,
        model: SparsePca,
        timing: bool,
        call: impl FnOnce(SparsePca, Data) -> amanpg::Result<T>,
    ) -> Result<T> {
        set_blas_threads(self.options.blas_threads());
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
        if self.options.components.is_none() && self.start.is_none() {
            self.note(format!(
                "Chose -p {components}: the default is 4, or the data's rank if that is less."
            ));
        }
    }

    /// Says how many variables `--min-samples` left out, besides those that `--missing` dropped.
    pub fn note_rare_variables(&mut self, rare: usize) {
        if let rare @ 1.. = rare.saturating_sub(self.dataset.dropped.len()) {
            let (rare, least) =
                (count(rare, "variable"), count(self.options.min_samples, "sample"));
            self.note(format!("Left out {rare} for being non-zero in under {least}."));
        }
    }

    fn start_from(&mut self, start: &Loadings) -> Result<()> {
        let matching = Matching::new(start.names.as_deref(), &start.matrix, &self.dataset)?;
        let absent = &matching.absent;
        ensure!(
            absent.is_empty(),
            "the input lacks {} that the loadings use: {}",
            count(absent.len(), "variable"),
            some_of(absent)
        );
        self.start = Some(matching.arrange(&start.matrix, self.dataset.held())?);
        matching.notes.into_iter().for_each(|note| self.note(format!("--init: {note}")));
        Ok(())
    }
}
