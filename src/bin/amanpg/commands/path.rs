//! `amanpg path`: a sweep over λ.

use amanpg::{Grid, PathPoint, Status, Warning};
use anyhow::Result;

use super::Ending;
use super::output::OutputOptions;
use crate::disk::Content;
use crate::report::write_tradeoff;
use crate::results::{PATH_FILES, Sweep, SweepPoint, write_json};
use crate::solve::{Problem, ProblemOptions, SolverOptions, Watcher};
use crate::terminal;
use crate::text::{setting, some_of};

/// More would neither read as a table nor show in the plot.
const MAX_STEPS: i64 = 1000;

#[derive(clap::Args)]
#[command(next_help_heading = "Grid (choose one)")]
pub struct Options {
    /// The values of λ to solve at
    #[arg(long, value_name = "L,L,…", value_delimiter = ',', allow_hyphen_values = true)]
    lambdas: Vec<f64>,

    /// How many values of λ to choose, from PCA to where components collapse
    #[arg(long, value_name = "N", default_value_t = 12, conflicts_with = "lambdas")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_STEPS))]
    steps: u16,

    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

pub fn run(options: &Options) -> Result<Ending> {
    let Options { output, solver, .. } = options;
    let folder = output.check(&PATH_FILES, &options.problem.input)?;
    let mut problem = Problem::read(&options.problem, Some(solver), None, output.quiet)?;

    solver.misplaced(solver.method).for_each(|note| problem.note(note));

    let grid = match &options.lambdas[..] {
        [] => Grid::Steps(options.steps.into()),
        lambdas => Grid::Lambdas(lambdas),
    };
    let mut watcher = Watcher::new(solver, output.quiet);
    let points = problem.solve(false, |model, data| {
        model.path_observed(data, grid, &mut |progress| watcher.observe(progress))
    })?;
    drop(watcher);
    let components = points.first().map_or(0, |point| point.nonzeros.len());
    problem.note_chosen_components(components);

    // An interruption comes last, and says the most.
    let status =
        points.iter().map(|point| point.status).rfind(|&status| status != Status::Converged);
    let about_the_data = points.iter().flat_map(|point| &point.warnings).find(|warning| {
        matches!(warning, Warning::FollowsTotals { .. } | Warning::NegativeEigenvalue { .. })
    });
    let about_the_data = about_the_data.and_then(|warning| problem.word(warning));
    problem.warnings.extend(about_the_data.into_iter().chain(unconverged(&points)));
    let sweep = Sweep {
        subject: problem.subject(components),
        method: solver.method.to_string(),
        status: status.unwrap_or(Status::Converged).to_string(),
        points: points
            .into_iter()
            .map(|point| SweepPoint::new(point, |it| problem.word(it)))
            .collect(),
        notes: problem.notes,
        warnings: problem.warnings,
    };

    let csv: Content = &|out| sweep.write_csv(out);
    let plot: Content = &|out| write_tradeoff(out, &sweep);
    let written = folder.map(|folder| folder.write([csv, plot, &|out| write_json(out, &sweep)]));
    let printed = output.print(&sweep, &|out| terminal::write_sweep(out, &sweep));
    sweep.warnings.iter().for_each(terminal::warning);
    written.transpose()?;
    printed?;
    output.point_to("path.svg");
    Ok(if status.is_none() { Ending::Complete } else { Ending::Early })
}

fn unconverged(points: &[PathPoint]) -> Option<String> {
    let early = points.iter().filter(|point| point.status != Status::Converged);
    let early: Vec<_> =
        early.map(|point| format!("{} ({})", setting(point.lambda), point.status)).collect();
    (!early.is_empty()).then(|| format!("not converged at λ = {}", some_of(&early)))
}
