//! The plots of cross-validation: held-out variance against non-zeros, one for each component.

use std::io::{self, Write};

use super::chart::{Axis, BLUE, Chart, Marks, Point, Ticks};
use super::html::{begin_section, figure};
use super::symbol::Symbol;
use super::thin;
use crate::results::{Names, Trial, Tuned};

const MAX_PLOTS: usize = 16;
const MAX_POINTS: usize = 200;
const SIZE: (u32, u32) = (500, 280);

/// Writes an SVG file with the plots in two columns.
pub fn write_curves(out: &mut dyn Write, tuned: &Tuned) -> io::Result<()> {
    let plots = tuned.nonzeros.len().min(MAX_PLOTS) as u32;
    let (width, height) = (SIZE.0 * plots.min(2), SIZE.1 * plots.div_ceil(2));
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">"
    )?;
    for (chart, at) in charts(tuned).zip(0..) {
        let (x, y) = (at % 2 * SIZE.0, at / 2 * SIZE.1);
        writeln!(out, "<g transform=\"translate({x} {y})\">{}</g>", chart.svg()?)?;
    }
    writeln!(out, "</svg>")
}

/// Writes the same plots as a section of the page.
pub fn section(out: &mut dyn Write, tuned: &Tuned) -> io::Result<()> {
    let about = format!(
        "Variance on held-out samples over {} folds, less a price for each variable, in a band of one standard error. The choice is \
         the smallest count within one standard error of the best.",
        tuned.folds
    );
    begin_section(out, "Cross-validation", &about)?;
    writeln!(out, "<div class=\"pair\">")?;
    charts(tuned).try_for_each(|chart| figure(out, &chart, ""))?;
    writeln!(out, "</div></section>")
}

fn charts(tuned: &Tuned) -> impl Iterator<Item = Chart> {
    tuned.curves().take(MAX_PLOTS).enumerate().map(|(j, trials)| {
        let at = |trial: &Trial, errors: f64| -> Point {
            (
                (trial.nonzeros as f64).log10(),
                (trial.net_variance + errors * trial.standard_error).max(0.0),
            )
        };
        let [low, mean, high] = [-1.0, 0.0, 1.0].map(|errors| {
            thin::curve(trials.iter().map(|trial| at(trial, errors)).collect(), MAX_POINTS)
        });
        let band: Vec<_> = low.into_iter().chain(high.into_iter().rev()).collect();
        let chosen = || trials.iter().filter(|trial| trial.nonzeros == tuned.nonzeros[j]);
        let verdict = if tuned.noise[j] { "noise" } else { "chosen" };
        let label = |trial: &Trial| (at(trial, 0.0), format!("{verdict}: {}", trial.nonzeros));
        let decades = mean.iter().flat_map(|point| [point.0.floor(), point.0.ceil()]);
        let title = format!("Non-zeros in {}", Names::COMPONENTS.get(j));
        // The room above is for the label.
        let heights = band.iter().flat_map(|point| [point.1, 1.1 * point.1]).chain([0.0]);
        Chart {
            size: SIZE,
            x: Axis::new(&title, Ticks::Decades, decades),
            y: Axis::new("Net held-out variance", Ticks::Plain, heights),
            marks: vec![
                Marks::Area(band, BLUE),
                Marks::Line(mean, BLUE),
                Marks::Dots(chosen().map(|trial| (at(trial, 0.0), Symbol::of_group(1))).collect()),
                Marks::Labels(chosen().map(label).collect()),
            ],
        }
    })
}
