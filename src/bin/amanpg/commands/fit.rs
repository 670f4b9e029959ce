//! `amanpg fit`: check the destination, read, solve, write, print.

use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::time::Instant;

use amanpg::{Fit, SparsePca, Status};
use anyhow::Result;

use super::output::OutputOptions;
use super::sparsity::{DEFAULT_SPARSITY, SparsityOptions};
use super::{Ending, describe};
use crate::cluster;
use crate::disk::Folder;
use crate::report::Report;
use crate::results::{FIT_FILES, Outcome, Step, npy, table, write_json};
use crate::solve::{Count, Problem, ProblemOptions, SolverOptions, Watcher};
use crate::terminal::{self, Spinner};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sparsity: SparsityOptions,
    #[command(flatten)]
    pub output: OutputOptions,

    /// Colour the report's samples by a column of the input, or by a file of names and labels
    #[arg(
        long,
        help_heading = "Output",
        value_name = "COLUMN|FILE",
        conflicts_with = "covariance"
    )]
    group: Option<String>,

    #[command(flatten)]
    pub problem: ProblemOptions,
    #[command(flatten)]
    solver: SolverOptions,

    /// Solve from this many starts and keep the best [default: auto chooses, and other methods
    /// take 1]
    #[arg(long, help_heading = "Solver", value_name = "N")]
    starts: Option<NonZeroUsize>,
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
    let is_per_component =
        sparsity.is_per_component(options.problem.components.and_then(Count::given))?;
    let folder = output.check(&FIT_FILES, &options.problem.input)?;

    let mut problem =
        Problem::read(&options.problem, Some(solver), group.as_deref(), output.quiet)?;

    let method = sparsity.method(solver.method);
    solver.misplaced(method).for_each(|note| problem.note(note));

    let (fit, history) = solve(&problem, options, timing)?;
    if !is_per_component {
        problem.note_chosen_components(fit.loadings.cols());
    }
    if sparsity.is_default() {
        let others = "--nonzeros and --lambda are the other ways to set it";
        problem.note(format!("Chose --sparsity {DEFAULT_SPARSITY}; {others}."));
    }
    let mut outcome = describe::outcome(&problem, &fit, &history, folder.is_some());

    let written = save(folder.as_ref(), &problem, &mut outcome, output);

    // The solve may have taken hours, so show it even if it could not be saved.
    let printed = print(&problem, &fit, &outcome);
    outcome.summary.warnings.iter().for_each(terminal::warning);
    written?;
    printed?;
    output.point_to("report.html");
    Ok(if fit.status == Status::Converged { Ending::Complete } else { Ending::Early })
}

fn solve(problem: &Problem, options: &Options, timing: bool) -> Result<(Fit, Vec<Step>)> {
    let mut watcher = Watcher::new(&options.solver, options.output.quiet);
    let fit = problem.solve(timing, |model, data| {
        let model = options.sparsity.apply(model);
        let model = options.starts.map(usize::from).into_iter().fold(model, SparsePca::starts);
        model.fit_observed(data, &mut |progress| watcher.observe(progress))
    })?;
    Ok((cluster::gather(fit)?, watcher.finish()))
}

/// Writes the files of [`FIT_FILES`], and notes in the summary how long those before it took.
fn save(
    folder: Option<&Folder<6>>,
    problem: &Problem,
    outcome: &mut Outcome,
    output: &OutputOptions,
) -> Result<()> {
    if !output.is_saved() {
        return Ok(());
    }
    let _spinner = Spinner::new("Writing", output.quiet);
    let began = Instant::now();
    let report = Report::new(outcome, &problem.dataset)?;
    let Some(folder) = folder else {
        return Ok(());
    };
    let Outcome { variables, samples, loadings, scores, means, scales, .. } = &*outcome;
    let summary = RefCell::new(outcome.summary.clone());
    folder.write([
        &|out| npy::write(out, means.len(), loadings.len(), |i, j| loadings[j][i]),
        &|out| table::write_components(out, "variable", *variables, loadings),
        &|out| table::write_components(out, "sample", *samples, scores),
        &|out| table::write(out, "variable", ["mean", "scale"], *variables, &[means, scales]),
        &|out| report.write(out, outcome),
        &|out| {
            summary.borrow_mut().seconds.write = began.elapsed().as_secs_f64();
            write_json(out, &summary)
        },
    ])?;
    outcome.summary = summary.into_inner();
    Ok(())
}
