//! Grids of line charts, as SVG.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

/// Blue, vermilion and green, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];
const FONT: &str = "sans-serif";
const LEGEND_HEIGHT: u32 = 28;

/// A series of up to this many points gets a mark on each.
const FEW: usize = 25;

pub struct Series {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
}

pub struct Panel {
    pub title: String,
    /// Of the x and y axes.
    pub labels: [&'static str; 2],
    /// On both axes.
    pub is_logarithmic: bool,
    pub series: Vec<Series>,
}

/// The panels, row by row. They share a legend, so each has the same series in the same order.
pub fn figure(panels: &[Panel], columns: usize, (width, height): (u32, u32)) -> Result<String> {
    let (rows, series) = (panels.len().div_ceil(columns), &panels[0].series);
    let legend_height = if series.len() > 1 { LEGEND_HEIGHT } else { 0 };
    let size = (width * columns as u32, height * rows as u32 + legend_height);
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let (grid, legend) = root.split_vertically(size.1 - legend_height);
        for (area, panel) in grid.split_evenly((rows, columns)).iter().zip(panels) {
            draw(area, panel)?;
        }
        for (k, series) in series.iter().enumerate().filter(|_| legend_height > 0) {
            let left = 60 + 200 * k as i32;
            let stroke = [(left, 12), (left + 24, 12)];
            legend.draw(&PathElement::new(stroke, COLOURS[k].stroke_width(3)))?;
            legend.draw(&Text::new(series.name, (left + 30, 7), (FONT, 15)))?;
        }
        root.present()?;
    }
    Ok(svg)
}

fn draw(area: &DrawingArea<SVGBackend<'_>, Shift>, panel: &Panel) -> Result<()> {
    let place = |value: f64| if panel.is_logarithmic { value.log10() } else { value };
    let place_all =
        |series: &Series| series.points.iter().map(|&(x, y)| (place(x), place(y))).collect();
    let lines: Vec<Vec<_>> = panel.series.iter().map(place_all).collect();
    let [x_label, y_label] = panel.labels;
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, (FONT, 16))
        .margin(8)
        .x_label_area_size(34)
        .y_label_area_size(if y_label.is_empty() { 36 } else { 52 })
        .build_cartesian_2d(
            range(lines.iter().flatten().map(|point| point.0)),
            range(lines.iter().flatten().map(|point| point.1)),
        )?;
    // Rounding hides the error in a tick such as 3 × 0.1, and adding 0 the sign of −0.
    let tick = |value: &f64| {
        let prefix = if panel.is_logarithmic { "1e" } else { "" };
        format!("{prefix}{}", (value * 1e6).round() / 1e6 + 0.0)
    };
    chart
        .configure_mesh()
        .x_labels(if y_label.is_empty() || panel.is_logarithmic { 4 } else { 6 })
        .y_labels(6)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(x_label)
        .y_desc(y_label)
        .label_style((FONT, 13))
        .draw()?;
    for (k, (line, colour)) in lines.iter().zip(COLOURS).enumerate() {
        let outline = outline(line, |point| chart.backend_coord(point).0);
        // The first of several is wider, and so shows where another covers it.
        let width = if lines.len() == 1 { 1 } else { 2 + 2 * u32::from(k == 0) };
        chart.draw_series(LineSeries::new(outline, colour.stroke_width(width)))?;
        let marked = line.iter().filter(|_| line.len() <= FEW && !panel.is_logarithmic);
        chart.draw_series(marked.map(|&point| Circle::new(point, 3, colour.filled())))?;
    }
    Ok(())
}

/// A range around the values, with a margin.
fn range(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
    let margin = (0.03 * (high - low)).max(1e-3);
    if low > high { 0.0..1.0 } else { low - margin..high + margin }
}

/// The lowest and the highest point in each column of pixels: the same picture in a small file.
fn outline(line: &[(f64, f64)], pixel: impl Fn(&(f64, f64)) -> i32) -> Vec<(f64, f64)> {
    let mut kept = Vec::new();
    for column in line.chunk_by(|a, b| pixel(a) == pixel(b)) {
        let mut sorted = column.to_vec();
        sorted.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut ends = [sorted[0], sorted[sorted.len() - 1]];
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        kept.extend(ends);
    }
    kept.dedup();
    kept
}
