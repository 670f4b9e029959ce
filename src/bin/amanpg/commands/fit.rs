//! `amanpg fit`: check the destination, read, choose, solve, write, print.

use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::time::Duration;

use amanpg::select::Stability;
use amanpg::{Error, Fit, SparsePca, Status};
use anyhow::{Context, Result};

use super::output::OutputOptions;
use super::save::Destination;
use super::sparsity::SparsityOptions;
use super::{Ending, describe};
use crate::cluster;
use crate::results::{Outcome, Step};
use crate::solve::{Problem, ProblemOptions, SolverOptions, Watcher};
use crate::terminal::{self, Spinner};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sparsity: SparsityOptions,
    #[command(flatten)]
    pub output: OutputOptions,

    /// Colour the report's samples by a column of the input, or by a file of names and labels
    #[arg(long, help_heading = "Output", value_name = "COLUMN|FILE")]
    #[arg(conflicts_with = "covariance")]
    group: Option<String>,

    /// Refit on this many random halves of the samples, and count how often each variable is chosen
    #[arg(long, help_heading = "Output", value_name = "N", conflicts_with = "covariance")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub stability: Option<u32>,

    /// Write the result so far to --out at this interval
    #[arg(long, help_heading = "Output", value_name = "SECONDS", requires = "out")]
    #[arg(value_parser = parse_interval, allow_negative_numbers = true)]
    checkpoint: Option<Duration>,

    #[command(flatten)]
    pub problem: ProblemOptions,
    #[command(flatten)]
    solver: SolverOptions,

    /// Solve from this many starts and keep the best [default: auto chooses, and other methods
    /// take 1]
    #[arg(long, help_heading = "Solver", value_name = "N")]
    starts: Option<NonZeroUsize>,
}

fn parse_interval(text: &str) -> Result<Duration, &'static str> {
    let interval = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    interval.filter(|interval| !interval.is_zero()).ok_or("expected a positive number of seconds")
}

pub fn run(options: &Options) -> Result<Ending> {
    run_then(options, false, |_, _, outcome| {
        options.output.print(&outcome.summary, &|out| terminal::write_fit(out, outcome))
    })
}

/// Runs every stage, with the ledger's clock on if `timing`, and leaves the last one to `print`.
pub fn run_then(
    options: &Options,
    timing: bool,
    print: impl FnOnce(&Problem, &Fit, &Outcome) -> Result<()>,
) -> Result<Ending> {
    let Options { sparsity, output, solver, group, .. } = options;
    let is_per_component = sparsity.is_per_component(options.problem.components)?;
    let destination =
        Destination::check(output, &options.problem.input, options.stability.is_some())?;

    let mut problem =
        Problem::read(&options.problem, Some(solver), group.as_deref(), output.quiet)?;
    solver.misplaced(sparsity.method(solver.method)).for_each(|note| problem.note(note));
    sparsity.apply(&mut problem)?;

    let (fit, history) = solve(&problem, options, destination.as_ref(), timing)?;
    if !is_per_component {
        problem.note_chosen_components(fit.loadings.cols());
    }
    problem.note_rare_variables(fit.rare_variables);
    if let (Some(destination), Some(_), Some(_)) =
        (&destination, options.checkpoint, options.stability)
    {
        checkpoint(destination, &problem, &fit, &history);
    }
    let stability = stability(&mut problem, &fit, options);
    let shares = stability.as_ref().ok().and_then(Option::as_ref);
    let mut outcome = describe::outcome(&problem, &fit, shares, &history, destination.is_some());

    let written = destination.map(|destination| {
        let _spinner = Spinner::new("Writing", output.quiet);
        destination.save(&mut outcome, &problem.dataset)
    });
    // The solve may have taken hours, so it is saved and shown whatever else has failed.
    let printed = print(&problem, &fit, &outcome);
    outcome.summary.warnings.iter().for_each(terminal::warning);
    written.transpose()?;
    printed?;
    output.point_to("report.html");
    let is_whole = stability?.is_some() == options.stability.is_some();
    Ok(if is_whole && fit.status == Status::Converged { Ending::Complete } else { Ending::Early })
}

fn solve(
    problem: &Problem,
    options: &Options,
    destination: Option<&Destination>,
    timing: bool,
) -> Result<(Fit, Vec<Step>)> {
    let watcher = RefCell::new(Watcher::new(&options.solver, options.output.quiet));
    let fit = problem.solve(timing, |model, data| {
        let model = options.starts.map(usize::from).into_iter().fold(model, SparsePca::starts);
        let observer = &mut |progress: &_| watcher.borrow_mut().observe(progress);
        let Some((interval, destination)) = options.checkpoint.zip(destination) else {
            return model.fit_observed(data, observer);
        };
        model.fit_checkpointed(data, observer, interval, &mut |fit| match cluster::gather(
            fit.clone(),
        ) {
            Ok(fit) => checkpoint(destination, problem, &fit, watcher.borrow().history()),
            Err(error) => terminal::warning(format!("no checkpoint: {error:#}")),
        })
    })?;
    let history = watcher.into_inner().history().into();
    Ok((cluster::gather(fit)?, history))
}

/// A failure does not end the run: the disk may have room again by the end.
fn checkpoint(destination: &Destination, problem: &Problem, fit: &Fit, history: &[Step]) {
    let mut outcome = describe::outcome(problem, fit, None, history, true);
    if let Err(error) = destination.save(&mut outcome, &problem.dataset) {
        terminal::warning(format!("no checkpoint: {error:#}"));
    }
}

/// None unless it was asked for and ran to its end.
fn stability(problem: &mut Problem, fit: &Fit, options: &Options) -> Result<Option<Stability>> {
    let Some(subsamples) = options.stability else {
        return Ok(None);
    };
    match problem.stability(fit, subsamples as usize) {
        Err(error) if error.downcast_ref() == Some(&Error::Interrupted) => {
            problem
                .warnings
                .push("--stability was interrupted, so the result is without it".into());
            Ok(None)
        }
        outcome => outcome.map(Some).context("--stability"),
    }
}
