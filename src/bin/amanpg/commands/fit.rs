//! `amanpg fit`: check the destination, read, solve, write, print.

use std::cell::RefCell;
use std::time::Instant;

use amanpg::{Fit, Status};
use anyhow::Result;

use super::output::OutputOptions;
use super::sparsity::{DEFAULT_SPARSITY, SparsityOptions};
use super::{Ending, describe};
use crate::cluster;
use crate::disk::Folder;
use crate::report::write_report;
use crate::results::{FIT_FILES, Outcome, Step, npy, table, write_json};
use crate::solve::{Problem, SolveOptions, Watcher};
use crate::terminal::{self, Spinner};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    sparsity: SparsityOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten, next_help_heading = "Model")]
    pub solve: SolveOptions,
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
    let Options { sparsity, output, solve: solve_options } = options;
    let is_per_component = sparsity.is_per_component(solve_options.components)?;
    let folder = output.check(&FIT_FILES, &solve_options.input)?;

    let mut problem = Problem::read(solve_options, output.quiet)?;

    let method = sparsity.method(solve_options.method);
    solve_options.misplaced(method).for_each(|note| problem.note(note));

    let (fit, history) = solve(&problem, options, timing)?;
    if !is_per_component {
        problem.note_chosen_components(fit.loadings.cols());
    }
    if sparsity.is_default() {
        let others = "--nonzeros and --lambda are the other ways to set it";
        problem.note(format!("Chose --sparsity {DEFAULT_SPARSITY}; {others}."));
    }
    let mut outcome = describe::outcome(&problem, &fit, &history, folder.is_some());

    let written = folder.map(|folder| write(&folder, &mut outcome, output.quiet)).transpose();

    // The solve may have taken hours, so show it even if it could not be saved.
    let printed = print(&problem, &fit, &outcome);
    outcome.summary.warnings.iter().for_each(terminal::warning);
    written?;
    printed?;
    output.point_to("report.html");
    Ok(if fit.status == Status::Converged { Ending::Complete } else { Ending::Early })
}

fn solve(problem: &Problem, options: &Options, timing: bool) -> Result<(Fit, Vec<Step>)> {
    let mut watcher = Watcher::new(&options.solve, options.output.quiet);
    let fit = problem.solve(timing, |model, data| {
        let model = options.sparsity.apply(model);
        model.fit_observed(data, &mut |progress| watcher.observe(progress))
    })?;
    Ok((cluster::gather(fit)?, watcher.finish()))
}

/// Writes the files of [`FIT_FILES`], and notes in the summary how long those before it took.
fn write(folder: &Folder<6>, outcome: &mut Outcome, quiet: bool) -> Result<()> {
    let _spinner = Spinner::new("Writing", quiet);
    let began = Instant::now();
    let Outcome { variables, samples, loadings, scores, means, scales, .. } = &*outcome;
    let summary = RefCell::new(outcome.summary.clone());
    folder.write([
        &|out| npy::write(out, means.len(), loadings.len(), |i, j| loadings[j][i]),
        &|out| table::write_components(out, "variable", *variables, loadings),
        &|out| table::write_components(out, "sample", *samples, scores),
        &|out| table::write(out, "variable", ["mean", "scale"], *variables, &[means, scales]),
        &|out| write_report(out, outcome),
        &|out| {
            summary.borrow_mut().seconds.write = began.elapsed().as_secs_f64();
            write_json(out, &summary)
        },
    ])?;
    outcome.summary = summary.into_inner();
    Ok(())
}
