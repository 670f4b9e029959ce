//! The tables that `fit`, `path` and `profile` print.

use std::io::{self, Write};

use super::table::Table;
use crate::results::{Names, Outcome, Profile, STABLE, Sweep, largest};
use crate::text::{count, duration, list, number, percent, setting, shorten};

const TOP_VARIABLES: usize = 5;
/// Fewer names are shown where they are long, to keep a row on one line.
const TOP_WIDTH: usize = 62;

/// Each component's variance, non-zeros and top variables, then how the solve went.
pub fn write_fit(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let summary = &outcome.summary;
    let subject = &summary.subject;
    writeln!(out, "{}: {} {}", shorten(&subject.input, 80), subject.sizes(), summary.penalty())?;

    let mut table = Table::new(["", "Variance", "Of total", "Non-zeros", "Top variables"], &[0, 4]);
    for j in 0..subject.components {
        table.push([
            Names::COMPONENTS.get(j).into(),
            number(summary.adjusted_variance[j], 5),
            percent(summary.share_of_total(j)),
            summary.nonzeros[j].to_string(),
            top_variables(outcome, j),
        ]);
    }
    table.write(out)?;

    let (of_pca, of_total) = (percent(summary.variance_vs_pca), percent(summary.variance_vs_total));
    writeln!(out, "Variance   {of_pca} of PCA's, {of_total} of the total")?;
    writeln!(out, "Sparsity   {} of the loadings are zero", percent(summary.sparsity))?;
    writeln!(
        out,
        "Objective  F = {}, stationarity {}, orthogonality error {}",
        number(summary.objective, 7),
        number(summary.stationarity, 2),
        number(summary.orthogonality_error, 2),
    )?;
    if let Some(subsamples) = summary.stability {
        let stable = (0..subject.components).filter_map(|j| outcome.stable(j));
        let stable = stable.zip(&summary.nonzeros).map(|(stable, all)| format!("{stable}/{all}"));
        let (stable, share, refits) = (list(stable), 100.0 * STABLE, count(subsamples, "refit"));
        writeln!(out, "Stability  variables chosen in at least {share}% of {refits}: {stable}")?;
    }
    if summary.starts > 1 {
        writeln!(out, "Agreement  {}", summary.agreement())?;
    }
    writeln!(
        out,
        "Status     {} after {} in {} ({}, {}, {})",
        summary.status,
        count(summary.iterations, "iteration"),
        duration(summary.seconds.solve),
        summary.algorithm(),
        summary.kernels,
        count(summary.threads, "thread"),
    )
}

fn top_variables(outcome: &Outcome, component: usize) -> String {
    let shares = outcome.stability.as_ref().map(|shares| shares[component]);
    let mut line = String::new();
    for (variable, loading) in largest(outcome.loadings[component], TOP_VARIABLES) {
        let sign = if loading < 0.0 { '-' } else { '+' };
        let share =
            shares.map_or(String::new(), |shares| format!(" {:.0}%", 100.0 * shares[variable]));
        let entry = format!("{} ({sign}{share})  ", shorten(&outcome.variables.get(variable), 25));
        if line.chars().count() + entry.chars().count() > TOP_WIDTH {
            break;
        }
        line += &entry;
    }
    line
}

/// One row per λ.
pub fn write_sweep(out: &mut dyn Write, sweep: &Sweep) -> io::Result<()> {
    writeln!(out, "{}: {}", shorten(&sweep.subject.input, 80), sweep.subject.sizes())?;
    let headings =
        ["λ", "F", "Sparsity", "Of PCA's", "Of total", "Iterations", "Status", "Non-zeros"];
    let mut table = Table::new(headings, &[6, 7]);
    for point in &sweep.points {
        let nonzeros: Vec<_> = point.nonzeros.iter().map(usize::to_string).collect();
        table.push([
            setting(point.lambda),
            number(point.objective, 7),
            percent(point.sparsity),
            percent(point.variance_vs_pca),
            percent(point.variance_vs_total),
            point.iterations.to_string(),
            point.status.clone(),
            shorten(&nonzeros.join(" "), 48),
        ]);
    }
    table.write(out)?;
    writeln!(out, "\"Of PCA's\" and \"Of total\" are shares of variance that the components keep.")
}

/// One row per operation, then the limits that the rates are held against.
pub fn write_profile(out: &mut dyn Write, profile: &Profile) -> io::Result<()> {
    let headings =
        ["Operation", "Calls", "Flops", "Time", "Share", "GFLOP/s", "Of peak", "GB/s", "Of read"];
    let mut table = Table::new(headings, &[0]);
    let limits = &profile.limits;
    for row in profile.operations.iter().chain([&profile.total]) {
        table.push([
            row.name.into(),
            row.calls.to_string(),
            if row.flops == 0 { "0".into() } else { format!("{:.2e}", row.flops as f64) },
            duration(row.seconds),
            percent(row.seconds / profile.total.seconds),
            format!("{:.1}", row.gflops_per_second),
            percent(row.gflops_per_second / limits.gflops_per_second),
            format!("{:.1}", row.gigabytes_per_second),
            percent(row.gigabytes_per_second / limits.gigabytes_per_second),
        ]);
    }
    table.write(out)?;
    writeln!(
        out,
        "Peak       {:.1} GFLOP/s in double precision; single can reach twice that",
        limits.gflops_per_second
    )?;
    writeln!(
        out,
        "Read       {:.1} GB/s from an array of {} MB; smaller operands in cache can pass that",
        limits.gigabytes_per_second,
        number(limits.array_bytes as f64 / 1e6, 3),
    )
}
