//! The page around the plots. Every list on it has a limit, and all outside text is escaped.

use std::io::{self, Write};

use amanpg::Normalize;

use super::heat::{self, HeatMap};
use super::html::{begin_section, definitions, escape, figure, messages};
use super::legend::Legend;
use super::{plots, validation};
use crate::input::Dataset;
use crate::results::{Names, Outcome, STABLE, Summary, largest};
use crate::text::{count, duration, number, percent};

const MAX_TABLE_ROWS: usize = 64;
const MAX_DETAILED: usize = 16;
const MAX_SCORE_PLOTS: usize = 2;
const TOP_VARIABLES: usize = 10;

/// What report.html shows of the samples, unless the input was a covariance matrix.
pub struct Report(Option<(Legend, HeatMap)>);

impl Report {
    /// Takes what it needs from the data. All processes must call it.
    pub fn new(outcome: &Outcome, dataset: &Dataset) -> anyhow::Result<Self> {
        let Some(samples) = outcome.summary.subject.samples else {
            return Ok(Self(None));
        };
        let legend = Legend::new(outcome.groups, samples);
        let map = HeatMap::new(outcome, &legend, dataset)?;
        Ok(Self(Some((legend, map))))
    }

    /// Writes the page.
    pub fn write(&self, out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
        let summary = &outcome.summary;
        write!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Sparse PCA of {}</title>\n<style>\n{}</style>\n</head>\n<body>\n",
            escape(&summary.subject.input, 120),
            include_str!("style.css"),
        )?;
        headline(out, summary)?;
        variance(out, summary)?;
        if let Some((legend, map)) = &self.0 {
            scores(out, outcome, legend)?;
            heat::write(out, map, outcome, legend)?;
        }
        loadings(out, outcome)?;
        summary.cross_validation.iter().try_for_each(|tuned| validation::section(out, tuned))?;
        convergence(out, outcome)?;
        writeln!(out, "<footer>Written by {}</footer>\n</body>\n</html>", summary.subject.generator)
    }
}

fn headline(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    writeln!(
        out,
        "<header><h1>Sparse PCA of {}</h1><p>{} {}</p></header>",
        escape(&summary.subject.input, 120),
        summary.subject.sizes(),
        summary.penalty(),
    )?;
    let tiles = [
        ("Loadings that are zero", percent(summary.sparsity)),
        ("Variance, of PCA's", percent(summary.variance_vs_pca)),
        ("Variance, of the total", percent(summary.variance_vs_total)),
        ("Status", summary.status.clone()),
    ];
    definitions(out, "tiles", &tiles)?;
    messages(out, "warning", &summary.warnings)
}

fn variance(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    let about = "Adjusted variance counts only what a component adds to those before it.";
    let omission = omission(MAX_TABLE_ROWS, summary, "summary.json");
    begin_section(out, "Variance", &format!("{about}{omission}"))?;
    writeln!(out, "<div class=\"pair\">")?;
    let legend = "<i class=\"pca\"></i>Ordinary PCA <i></i>Sparse, adjusted";
    figure(out, &plots::variance(summary, MAX_TABLE_ROWS), legend)?;
    writeln!(
        out,
        "<div class=\"scroll\"><table><tr><th>Component<th>Non-zeros<th>Variance<th>Of total<th>PCA's"
    )?;
    for j in 0..summary.subject.components.min(MAX_TABLE_ROWS) {
        writeln!(
            out,
            "<tr><td>{}<td>{}<td>{}<td>{}<td>{}",
            Names::COMPONENTS.get(j),
            summary.nonzeros[j],
            number(summary.adjusted_variance[j], 4),
            percent(summary.share_of_total(j)),
            number(summary.pca_variance[j], 4),
        )?;
    }
    writeln!(out, "</table></div></div></section>")
}

fn scores(out: &mut dyn Write, outcome: &Outcome, legend: &Legend) -> io::Result<()> {
    let samples = legend.of_sample.len();
    let about = if samples > plots::MAX_DOTS {
        format!(
            "A selection of the {samples} samples that keeps the outliers. All are in scores.csv."
        )
    } else {
        "One dot per sample.".into()
    };
    begin_section(out, "Scores", &about)?;
    legend.write(out)?;
    writeln!(out, "<div class=\"pair\">")?;
    let components = outcome.summary.subject.components;
    for first in (0..components).step_by(2).take(MAX_SCORE_PLOTS) {
        // An odd one out is paired with the component before it.
        figure(out, &plots::scores(outcome, first.min(components.saturating_sub(2)), legend), "")?;
    }
    writeln!(out, "</div></section>")
}

fn loadings(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let summary = &outcome.summary;
    let about = match summary.subject.variables.div_ceil(plots::MAX_BARS) {
        1 => "One bar per variable, and the largest by name.".into(),
        run => format!(
            "Each bar spans the loadings of {run} neighbouring variables. The largest are listed by name."
        ),
    };
    let chosen = summary.stability.map_or(String::new(), |subsamples| {
        format!(
            " “Chosen” is the share of {} on random halves of the samples that kept the variable, which is stable from {}%.",
            count(subsamples, "refit"),
            100.0 * STABLE
        )
    });
    let omission = omission(MAX_DETAILED, summary, "loadings.csv");
    begin_section(out, "Loadings", &format!("{about}{chosen}{omission}"))?;
    for (j, column) in outcome.loadings.iter().enumerate().take(MAX_DETAILED) {
        writeln!(
            out,
            "<article><h3>{} <small>{}{} · {} of the total variance</small></h3><div class=\"component\">",
            Names::COMPONENTS.get(j),
            count(summary.nonzeros[j], "non-zero"),
            outcome.stable(j).map_or(String::new(), |stable| format!(", {stable} stable")),
            percent(summary.share_of_total(j)),
        )?;
        figure(out, &plots::loadings(column), "")?;
        top_variables(out, outcome, j)?;
        writeln!(out, "</div></article>")?;
    }
    writeln!(out, "</section>")
}

fn top_variables(out: &mut dyn Write, outcome: &Outcome, component: usize) -> io::Result<()> {
    let shares = outcome.stability.as_ref().map(|shares| shares[component]);
    let heading = shares.map_or("", |_| "<th>Chosen");
    writeln!(out, "<table class=\"top\"><tr><th>Top variables<th><th>Loading{heading}")?;
    let top = largest(outcome.loadings[component], TOP_VARIABLES);
    for &(variable, loading) in &top {
        writeln!(
            out,
            "<tr><td title=\"{name}\">{name}<td><i class=\"{}\" style=\"width:{}\"></i><td>{}{}",
            if loading < 0.0 { "negative" } else { "positive" },
            percent((loading / top[0].1).abs()),
            number(loading, 3).replace('-', "−"),
            shares.map_or(String::new(), |shares| format!("<td>{:.0}%", 100.0 * shares[variable])),
            name = escape(&outcome.variables.get(variable), 80),
        )?;
    }
    writeln!(out, "</table>")
}

fn convergence(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let summary = &outcome.summary;
    let about = "The curves jump wherever a search tries another start, λ or set of variables.";
    begin_section(out, "Convergence", about)?;
    writeln!(out, "<div class=\"pair\">")?;
    let charts = [plots::objective(outcome.history), plots::stationarity(outcome.history)];
    for chart in charts.iter().flatten() {
        figure(out, chart, "")?;
    }
    writeln!(out, "</div>")?;
    let centring = if summary.center { "centred" } else { "not centred" };
    let gradients = count(summary.gradients, "gradient");
    let starts =
        if summary.starts > 1 { format!("; {}", summary.agreement()) } else { String::new() };
    let normalised = match summary.normalizing.normalize {
        Normalize::None => String::new(),
        normalize => format!("normalised ({normalize}), "),
    };
    let facts = [
        ("Method", format!("{}{starts}", summary.algorithm())),
        ("Iterations", format!("{} ({gradients})", summary.iterations)),
        ("Objective F", number(summary.objective, 7).replace('-', "−")),
        ("Stationarity", number(summary.stationarity, 2)),
        ("Orthogonality error", number(summary.orthogonality_error, 2)),
        ("Data", format!("{normalised}{centring}, scale {}", summary.scale)),
        ("Kernels", format!("{}, {}", summary.kernels, count(summary.threads, "thread"))),
        ("Time to solve", duration(summary.seconds.solve)),
    ];
    definitions(out, "facts", &facts)?;
    writeln!(out, "</section>")?;
    messages(out, "note", &summary.notes)
}

fn omission(shown: usize, summary: &Summary, file: &str) -> String {
    let all = summary.subject.components;
    if all > shown {
        format!(" These are the first {shown} components; all {all} are in {file}.")
    } else {
        String::new()
    }
}
