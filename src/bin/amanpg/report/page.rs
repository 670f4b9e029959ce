//! The page around the plots. Every list on it has a limit, and all outside text is escaped.

use std::io::{self, Write};

use super::chart::Chart;
use super::plots;
use crate::results::{Names, Outcome, Summary};
use crate::text::{count, duration, number, percent, shorten};

const MAX_TABLE_ROWS: usize = 64;
const MAX_DETAILED: usize = 16;
const MAX_SCORE_PLOTS: usize = 2;
const MAX_MESSAGES: usize = 20;
const TOP_VARIABLES: usize = 10;

/// Writes report.html.
pub fn write_report(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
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
    scores(out, outcome)?;
    loadings(out, outcome)?;
    convergence(out, outcome)?;
    writeln!(out, "<footer>Written by {}</footer>\n</body>\n</html>", summary.subject.generator)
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

fn scores(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let Some(samples) = outcome.summary.subject.samples else {
        return Ok(());
    };
    let about = if samples > plots::MAX_DOTS {
        format!(
            "A selection of the {samples} samples that keeps the outliers. All are in scores.csv."
        )
    } else {
        "One dot per sample.".into()
    };
    begin_section(out, "Scores", &about)?;
    writeln!(out, "<div class=\"pair\">")?;
    let components = outcome.summary.subject.components;
    for first in (0..components).step_by(2).take(MAX_SCORE_PLOTS) {
        // An odd one out is paired with the component before it.
        figure(out, &plots::scores(outcome, first.min(components.saturating_sub(2))), "")?;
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
    begin_section(out, "Loadings", &(about + &omission(MAX_DETAILED, summary, "loadings.csv")))?;
    for (j, column) in outcome.loadings.iter().enumerate().take(MAX_DETAILED) {
        writeln!(
            out,
            "<article><h3>{} <small>{} · {} of the total variance</small></h3><div class=\"component\">",
            Names::COMPONENTS.get(j),
            count(summary.nonzeros[j], "non-zero"),
            percent(summary.share_of_total(j)),
        )?;
        figure(out, &plots::loadings(column), "")?;
        writeln!(out, "<table class=\"top\"><tr><th>Top variables<th><th>Loading")?;
        let top = outcome.top_variables(j, TOP_VARIABLES);
        for &(variable, loading) in &top {
            writeln!(
                out,
                "<tr><td title=\"{name}\">{name}<td><i class=\"{}\" style=\"width:{}\"></i><td>{}",
                if loading < 0.0 { "negative" } else { "positive" },
                percent((loading / top[0].1).abs()),
                number(loading, 3).replace('-', "−"),
                name = escape(&outcome.variables.get(variable), 80),
            )?;
        }
        writeln!(out, "</table></div></article>")?;
    }
    writeln!(out, "</section>")
}

fn convergence(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let summary = &outcome.summary;
    let about = "The curves jump wherever a search tries another λ or another set of variables.";
    begin_section(out, "Convergence", about)?;
    writeln!(out, "<div class=\"pair\">")?;
    let charts = [plots::objective(outcome.history), plots::stationarity(outcome.history)];
    for chart in charts.iter().flatten() {
        figure(out, chart, "")?;
    }
    writeln!(out, "</div>")?;
    let centring = if summary.center { "centred" } else { "not centred" };
    let gradients = count(summary.gradients, "gradient");
    let facts = [
        ("Method", summary.algorithm().into()),
        ("Iterations", format!("{} ({gradients})", summary.iterations)),
        ("Objective F", number(summary.objective, 7).replace('-', "−")),
        ("Stationarity", number(summary.stationarity, 2)),
        ("Orthogonality error", number(summary.orthogonality_error, 2)),
        ("Data", format!("{centring}, scale {}", summary.scale)),
        ("Kernels", format!("{}, {}", summary.kernels, count(summary.threads, "thread"))),
        ("Time to solve", duration(summary.seconds.solve)),
    ];
    definitions(out, "facts", &facts)?;
    writeln!(out, "</section>")?;
    messages(out, "note", &summary.notes)
}

fn begin_section(out: &mut dyn Write, title: &str, about: &str) -> io::Result<()> {
    writeln!(out, "<section><h2>{title}</h2><p>{about}</p>")
}

fn definitions(out: &mut dyn Write, class: &str, terms: &[(&str, String)]) -> io::Result<()> {
    writeln!(out, "<dl class=\"{class}\">")?;
    for (term, value) in terms {
        writeln!(out, "<div><dt>{term}</dt><dd>{value}</dd></div>")?;
    }
    writeln!(out, "</dl>")
}

fn figure(out: &mut dyn Write, chart: &Chart, caption: &str) -> io::Result<()> {
    writeln!(out, "<figure>{}<figcaption>{caption}</figcaption></figure>", chart.svg()?)
}

fn messages(out: &mut dyn Write, class: &str, messages: &[String]) -> io::Result<()> {
    for message in messages.iter().take(MAX_MESSAGES) {
        writeln!(out, "<p class=\"{class}\">{}</p>", escape(message, 600))?;
    }
    if messages.len() > MAX_MESSAGES {
        let more = messages.len() - MAX_MESSAGES;
        writeln!(out, "<p class=\"{class}\">{more} more are in summary.json.</p>")?;
    }
    Ok(())
}

fn omission(shown: usize, summary: &Summary, file: &str) -> String {
    let all = summary.subject.components;
    if all > shown {
        format!(" These are the first {shown} components; all {all} are in {file}.")
    } else {
        String::new()
    }
}

/// At most `limit` characters of `text`, safe in an element or a quoted attribute.
fn escape(text: &str, limit: usize) -> String {
    shorten(text, limit)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
