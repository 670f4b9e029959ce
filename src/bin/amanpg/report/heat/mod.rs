//! The heat map of the chosen variables by sample.

mod grid;
mod rows;

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use plotters::style::RGBColor;

use super::html::{begin_section, escape};
use super::legend::Legend;
use super::symbol::hex;
use crate::input::Dataset;
use crate::results::{Names, Outcome};
use grid::Columns;
use rows::Row;

/// In CSS pixels: the cells' area, the room for names on its left, and a line of text.
const WIDTH: f64 = 860.0;
const LEFT: f64 = 170.0;
const LINE: usize = 14;
const CHARACTER_WIDTH: f64 = 7.0;
const MAX_NAMED_SAMPLES: usize = 70;

/// Shades on either side of the mean, and the standard deviations of each.
const SHADES: i32 = 5;
const SHADE: f64 = 0.5;
const ENDS: [[u8; 3]; 3] = [[0x0f, 0x4c, 0x8c], [0xf7, 0xf7, 0xf7], [0xb8, 0x4a, 0x00]];

/// The cells, ready to be drawn.
pub struct HeatMap {
    rows: Vec<Row>,
    columns: Columns,
}

impl HeatMap {
    /// Reads the cells from the data that was fitted. All processes must call it.
    pub fn new(outcome: &Outcome, legend: &Legend, dataset: &Dataset) -> anyhow::Result<Self> {
        let mut rows = rows::choose(&outcome.loadings, dataset)?;
        let shown = rows.last().map_or(0, |row| row.component + 1);
        let columns = Columns::new(&outcome.scores[..shown], legend);
        rows::shade(&mut rows, &columns, dataset, &outcome.model)?;
        Ok(Self { rows, columns })
    }
}

/// Writes the section.
pub fn write(
    out: &mut dyn Write,
    map: &HeatMap,
    outcome: &Outcome,
    legend: &Legend,
) -> io::Result<()> {
    let HeatMap { rows, columns } = map;
    let about = format!(
        "The variables with the largest loadings. Samples are ordered by {}the component on which \
         they stand out most, then by that score.{}",
        if legend.has_groups() { "group, then by " } else { "" },
        columns.lone_samples().map_or(" A column is the mean of neighbouring samples.", |_| ""),
    );
    begin_section(out, "Heat map", &about)?;
    legend.write(out)?;

    let named = columns.lone_samples().filter(|samples| samples.len() <= MAX_NAMED_SAMPLES);
    let top = if legend.has_groups() { 2 * LINE + 4 } else { 0 };
    let bottom = LINE * (rows.len() + if named.is_some() { 8 } else { 0 });
    writeln!(
        out,
        "<figure class=\"heat\"><svg role=\"img\" aria-label=\"Heat map\" viewBox=\"-{LEFT} -{top} {} {}\">",
        LEFT + WIDTH + 50.0,
        top + bottom,
    )?;
    let pitch = WIDTH / columns.len() as f64;
    cells(out, rows, pitch)?;
    row_names(out, rows, outcome.variables)?;
    for (column, &sample) in named.unwrap_or_default().iter().enumerate() {
        let (x, y) = ((column as f64 + 0.5) * pitch + 4.0, LINE * rows.len() + 5);
        let name = escape(&outcome.samples.get(sample), 14);
        writeln!(out, "<text transform=\"translate({x:.1} {y})rotate(-90)\">{name}</text>")?;
    }
    for (group, span) in columns.groups.iter().filter(|_| legend.has_groups()) {
        group_bar(out, legend, *group, span, pitch)?;
    }
    let shades = (-SHADES..=SHADES).map(|at| format!("<i style=\"background:{}\"></i>", shade(at)));
    let (shades, limit) = (shades.collect::<String>(), f64::from(SHADES) * SHADE);
    writeln!(
        out,
        "</svg><figcaption>−{limit} {shades} +{limit} standard deviations from the variable's mean\
         </figcaption></figure></section>"
    )
}

/// One path of short strokes for each shade, which takes a tenth of the bytes of rectangles.
fn cells(out: &mut dyn Write, rows: &[Row], pitch: f64) -> io::Result<()> {
    let mut paths = vec![String::new(); 2 * SHADES as usize + 1];
    for (y, row) in rows.iter().enumerate() {
        let mut x = 0;
        for run in row.levels.chunk_by(PartialEq::eq) {
            let _ = write!(paths[run[0]], "M{x} {y}.5h{}", run.len());
            x += run.len();
        }
    }
    writeln!(out, "<g class=\"cells\" transform=\"scale({pitch:.4} {LINE})\">")?;
    for (path, at) in paths.iter().zip(-SHADES..).filter(|(path, _)| !path.is_empty()) {
        writeln!(out, "<path stroke=\"{}\" d=\"{path}\"/>", shade(at))?;
    }
    writeln!(out, "</g>")
}

/// Variables on the left, and components on the right with a rule between them.
fn row_names(out: &mut dyn Write, rows: &[Row], variables: Names) -> io::Result<()> {
    let mut y = 0;
    for rows in rows.chunk_by(|a, b| a.component == b.component) {
        let (x, name) = (WIDTH + 6.0, Names::COMPONENTS.get(rows[0].component));
        writeln!(out, "<path class=\"rule\" d=\"M0 {y}H{}\"/>", WIDTH + 50.0)?;
        writeln!(out, "<text class=\"component\" x=\"{x}\" y=\"{}\">{name}</text>", y + LINE - 2)?;
        for row in rows {
            y += LINE;
            let name = escape(&variables.get(row.variable), 22);
            writeln!(out, "<text x=\"-6\" y=\"{}\">{name}</text>", y - 3)?;
        }
    }
    Ok(())
}

/// A bar of the group's colour over its columns, with as much of its label as fits.
fn group_bar(
    out: &mut dyn Write,
    legend: &Legend,
    group: usize,
    span: &Range<usize>,
    pitch: f64,
) -> io::Result<()> {
    let entry = &legend.entries[group];
    let (x, width) = (span.start as f64 * pitch, span.len() as f64 * pitch);
    writeln!(
        out,
        "<rect x=\"{x:.1}\" y=\"-{LINE}\" width=\"{:.1}\" height=\"10\" fill=\"{}\"><title>{}</title></rect>",
        width - 1.0,
        hex(entry.symbol.colour),
        escape(&entry.label, 60),
    )?;
    let room = (width / CHARACTER_WIDTH) as usize;
    if room >= entry.label.chars().count().min(3) {
        let (x, y, label) = (x + width / 2.0, LINE + 5, escape(&entry.label, room));
        writeln!(out, "<text class=\"group\" x=\"{x:.1}\" y=\"-{y}\">{label}</text>")?;
    }
    Ok(())
}

/// From blue through white to orange, as `at` goes from −[`SHADES`] to [`SHADES`].
fn shade(at: i32) -> String {
    let (middle, end) = (ENDS[1], ENDS[if at < 0 { 0 } else { 2 }]);
    let [red, green, blue] = std::array::from_fn(|channel| {
        let (from, to) = (i32::from(middle[channel]), i32::from(end[channel]));
        (from + (to - from) * at.abs() / SHADES) as u8
    });
    hex(RGBColor(red, green, blue))
}
