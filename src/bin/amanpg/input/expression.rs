//! GEO series matrices, GEO DataSets and GCT files.
//!
//! Each wraps a table with a header, a name first in each row, and one row per variable, so there
//! is nothing to guess.

use anyhow::{Context, Result, bail, ensure};

use super::dataset::Dataset;
use super::limits;
use super::lines::Lines;
use super::names::{cite, decode};
use super::options::{Format, InputOptions};
use super::table::{Body, Dialect, Layout, Role};

pub fn read_series_matrix(mut lines: Lines, options: &InputOptions) -> Result<Dataset> {
    ensure!(
        skip_past(&mut lines, "!series_matrix_table_begin")?,
        "it has no line !series_matrix_table_begin; it is cut short, or not a series matrix"
    );
    let mut table = Table::start(lines, options, |_, _| true)?;
    let rows = table.read_rows(Some("!series_matrix_table_end"))?;
    ensure!(
        rows > 0,
        "the series matrix has no values; GEO keeps those of sequencing studies in the series' \
         supplementary files"
    );
    table.finish(Format::SeriesMatrix)
}

pub fn read_soft(mut lines: Lines, options: &InputOptions) -> Result<Dataset> {
    ensure!(
        skip_past(&mut lines, "!dataset_table_begin")?,
        "it has no line !dataset_table_begin; of GEO's SOFT files only a DataSet (GDS) holds a \
         matrix, so for a series (GSE) use its series matrix file"
    );
    // A full SOFT file has annotations after the samples, some of them numbers.
    let mut table = Table::start(lines, options, |_, name| name.starts_with("GSM"))?;
    table.read_rows(Some("!dataset_table_end"))?;
    table.finish(Format::Soft)
}

/// Reads version 1.2 or 1.3 from a stream of at most `max_bytes`.
pub fn read_gct(mut lines: Lines, max_bytes: u64, options: &InputOptions) -> Result<Dataset> {
    ensure!(skip_past(&mut lines, "#1.")?, "it has no line #1.2 or #1.3");
    let size = next_filled_line(&mut lines)?;
    let counts = size.split(['\t', ' ', ',', ';', '"']).filter(|count| !count.is_empty());
    let counts: Option<Vec<u64>> = counts.map(|count| count.parse().ok()).collect();
    let (rows, cols, annotation_cols, annotation_rows) = match counts.as_deref() {
        Some(&[rows, cols]) => (rows, cols, 1, 0),
        Some(&[rows, cols, more_cols, more_rows]) => (rows, cols, more_cols, more_rows),
        _ => bail!(
            "line {} should give the numbers of rows and columns, but is {}",
            lines.lines_read(),
            cite(&size)
        ),
    };
    let (rows, cols) = limits::check_shape(rows, cols)?;
    let claim = format!("line {} claims {rows} rows and {cols} samples", lines.lines_read());
    let cells = rows as u128 * cols as u128;
    ensure!(cells <= max_bytes.into(), "{claim}, more than the file holds");
    limits::check_memory(cells * 8)?;

    let mut table = Table::start(lines, options, |column, _| column as u64 > annotation_cols)?;
    ensure!(table.samples == cols, "{claim}, but the header names {}", table.samples);
    for _ in 0..annotation_rows {
        next_filled_line(&mut table.lines)?;
    }
    let found = table.read_rows(None)?;
    ensure!(found == rows, "{claim}, but the file has {found} rows");
    table.finish(Format::Gct)
}

/// The table inside a file, from its header on.
struct Table<'a> {
    lines: Lines<'a>,
    dialect: Dialect,
    body: Body,
    /// How many samples the header names, whether or not the user leaves some out.
    samples: usize,
    skip_rows: &'a [usize],
}

impl<'a> Table<'a> {
    /// Reads the header, and asks `is_sample` about each column after the first.
    fn start(
        mut lines: Lines<'a>,
        options: &'a InputOptions,
        is_sample: impl Fn(usize, &str) -> bool,
    ) -> Result<Self> {
        let mut notices = Vec::new();
        let lines_read = lines.lines_read();
        let dialect = Dialect::of_tabbed_format(lines.head()?.0, lines_read, options)?;
        let names = loop {
            let line =
                dialect.next_record(&mut lines)?.context("it ends before the table's header")?;
            if !dialect.is_blank(line.text) {
                break dialect.names(line.text, &mut notices)?;
            }
        };
        let role = |(column, name): (usize, &String)| match column {
            0 => Role::Name,
            _ if is_sample(column, name) => Role::Value,
            _ => Role::Text,
        };
        let roles: Vec<Role> = names.iter().enumerate().map(role).collect();
        let samples = roles.iter().filter(|&&role| role == Role::Value).count();
        let mut layout = Layout { roles, names: Some(names) };
        layout.leave_out(&options.skip_columns, &mut notices)?;
        let body = Body::new(layout, dialect.clone(), notices)?;
        Ok(Self { lines, dialect, body, samples, skip_rows: &options.skip_rows })
    }

    /// Reads up to the line `end`, which must come, or else to the end of the file.
    fn read_rows(&mut self, end: Option<&str>) -> Result<usize> {
        let mut rows = 0;
        while let Some(line) = self.dialect.next_record(&mut self.lines)? {
            if end.is_some_and(|end| starts_with(line.text, end)) {
                return Ok(rows);
            }
            if !self.dialect.is_blank(line.text) {
                rows += 1;
                if !self.skip_rows.contains(&line.number) {
                    self.body.push(line)?;
                }
            }
        }
        match end {
            Some(end) => bail!("it ends without the line {end}, so it is cut short"),
            None => Ok(rows),
        }
    }

    fn finish(self, format: Format) -> Result<Dataset> {
        self.lines.finish()?;
        let mut dataset = self.body.finish()?.transposed_if(true);
        let notice = format!("Took it as {}, with one row per variable.", format.description());
        dataset.notices.insert(0, notice);
        Ok(dataset)
    }
}

/// Reads up to and including the line that starts with `mark`, and says whether there was one.
fn skip_past(lines: &mut Lines, mark: &str) -> Result<bool> {
    while let Some(line) = lines.next_line()? {
        if starts_with(line.text, mark) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn next_filled_line(lines: &mut Lines) -> Result<String> {
    loop {
        let line = lines.next_line()?.context("it ends before the values begin")?;
        if !line.text.trim_ascii().is_empty() {
            return Ok(decode(line.text).into_owned());
        }
    }
}

fn starts_with(text: &[u8], mark: &str) -> bool {
    let text = text.trim_ascii_start();
    let start = text.strip_prefix(b"\"").unwrap_or(text).get(..mark.len());
    start.is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()))
}
