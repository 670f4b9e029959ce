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
    let mut labels = None;
    let find_labels = |text: &[u8]| {
        let wanted = options.label_column.as_deref();
        labels = labels.take().or_else(|| sample_attribute(text, wanted?));
    };
    ensure!(
        skip_past(&mut lines, "!series_matrix_table_begin", find_labels)?,
        "it has no line !series_matrix_table_begin; it is cut short, or not a series matrix"
    );
    let mut table = Table::start(lines, Format::SeriesMatrix, options, |_, _| true)?;
    table.labels = labels.map(|line| table.body.labels_in(line.as_bytes()));
    let rows = table.read_rows(Some("!series_matrix_table_end"))?;
    ensure!(
        rows > 0,
        "the series matrix has no values; GEO keeps those of sequencing studies in the series' \
         supplementary files"
    );
    table.finish()
}

/// The line `!Sample_NAME`, or that of the characteristic `NAME` without that name in its cells.
fn sample_attribute(text: &[u8], name: &str) -> Option<String> {
    let line = decode(text);
    let (key, cells) = line.strip_prefix("!Sample_")?.split_once('\t')?;
    let prefix = format!("\t\"{name}: ");
    let is_characteristic = cells.split('\t').all(|cell| cell.starts_with(&prefix[1..]));
    (key == name || is_characteristic).then(|| line.replace(&prefix, "\t\""))
}

pub fn read_soft(mut lines: Lines, options: &InputOptions) -> Result<Dataset> {
    let mut stated = None;
    let find_count = |text: &[u8]| {
        if let Some(count) = decode(text).strip_prefix("!dataset_feature_count") {
            stated = count.trim_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().ok();
        }
    };
    ensure!(
        skip_past(&mut lines, "!dataset_table_begin", find_count)?,
        "it has no line !dataset_table_begin; of GEO's SOFT files only a DataSet (GDS) holds a \
         matrix, so for a series (GSE) use its series matrix file"
    );
    // A full SOFT file has annotations after the samples, some of them numbers.
    let mut table = Table::start(lines, Format::Soft, options, |_, name| name.starts_with("GSM"))?;
    let found = table.read_rows(Some("!dataset_table_end"))?;
    if let Some(stated) = stated.filter(|&stated| stated != found) {
        bail!(
            "!dataset_feature_count claims {stated} rows, but the file has {found}; if it was \
             edited on purpose, correct that line"
        );
    }
    table.finish()
}

/// Reads version 1.2 or 1.3.
pub fn read_gct(mut lines: Lines, options: &InputOptions) -> Result<Dataset> {
    ensure!(skip_past(&mut lines, "#1.", |_| ())?, "it has no line #1.2 or #1.3");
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
    ensure!(cells <= lines.extent.max_bytes.into(), "{claim}, more than the file holds");
    limits::check_memory(cells * 8)?;

    let mut table =
        Table::start(lines, Format::Gct, options, |column, _| column as u64 > annotation_cols)?;
    ensure!(table.samples == cols, "{claim}, but the header names {}", table.samples);
    for _ in 0..annotation_rows {
        let line = next_filled_line(&mut table.lines)?;
        let name = table.dialect.cells(line.as_bytes()).next();
        if name.as_deref() == options.label_column.as_ref().map(String::as_bytes) {
            table.labels = Some(table.body.labels_in(line.as_bytes()));
        }
    }
    let found = table.read_rows(None)?;
    ensure!(found == rows, "{claim}, but the file has {found} rows");
    table.finish()
}

/// The table inside a file, from its header on.
struct Table<'a> {
    lines: Lines<'a>,
    dialect: Dialect,
    body: Body,
    /// How many samples the header names, whether or not the user leaves some out.
    samples: usize,
    /// The samples' labels, if a line above the rows has them.
    labels: Option<Vec<String>>,
    format: Format,
    options: &'a InputOptions,
}

impl<'a> Table<'a> {
    /// Reads the header, and asks `is_sample` about each column after the first.
    fn start(
        mut lines: Lines<'a>,
        format: Format,
        options: &'a InputOptions,
        is_sample: impl Fn(usize, &str) -> bool,
    ) -> Result<Self> {
        let mut notices = Vec::new();
        let lines_read = lines.lines_read();
        let mut dialect = Dialect::of_tabbed_format(lines.head()?.0, lines_read, options)?;
        // GEO leaves the quotes in its annotations as they come.
        dialect.quotes_never_span = format != Format::Gct && dialect.delimiter == b'\t';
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
        let layout = Layout::of_known_format(roles, Some(names), options, &mut notices)?;
        let body = Body::new(layout, dialect.clone(), notices)?;
        Ok(Self { lines, dialect, body, samples, labels: None, format, options })
    }

    /// Reads up to the line `end`, which must come, or else to the end of the file.
    fn read_rows(&mut self, end: Option<&str>) -> Result<usize> {
        let (mut rows, extent) = (0, self.lines.extent.clone());
        while let Some(line) = self.dialect.next_record(&mut self.lines)? {
            extent.check_forecast(self.body.bytes())?;
            if end.is_some_and(|end| starts_with(line.text, end)) {
                return Ok(rows);
            }
            if !self.dialect.is_blank(line.text) {
                rows += 1;
                if !self.options.skip_rows.contains(&line.number) {
                    self.body.push(line)?;
                }
            }
        }
        match end {
            Some(end) => bail!("it ends without the line {end}, so it is cut short"),
            None => Ok(rows),
        }
    }

    fn finish(self) -> Result<Dataset> {
        self.lines.finish()?;
        let variables_in_rows = !self.options.samples_in_rows;
        let mut dataset = self.body.finish()?.0.transposed_if(variables_in_rows);
        dataset.labels = self.labels.filter(|_| variables_in_rows);
        let row = if variables_in_rows { "variable" } else { "sample" };
        let notice = format!("Took it as {}, with one row per {row}.", self.format.description());
        dataset.notices.insert(0, notice);
        Ok(dataset)
    }
}

/// Shows `visit` the lines before the one that starts with `mark`, and says whether that came.
fn skip_past(lines: &mut Lines, mark: &str, mut visit: impl FnMut(&[u8])) -> Result<bool> {
    while let Some(line) = lines.next_line()? {
        if starts_with(line.text, mark) {
            return Ok(true);
        }
        visit(line.text);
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
