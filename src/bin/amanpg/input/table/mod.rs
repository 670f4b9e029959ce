//! Delimited text. The head of the file settles the dialect, the header and the columns' roles;
//! the rest streams through them, and whatever does not fit is an error.

mod body;
mod cells;
mod dialect;
mod footer;
mod head;
mod header;
mod layout;
mod meaning;
mod number;
mod roles;
mod rows;
mod sniff;
pub mod vocabulary;

use anyhow::Result;

pub use body::Body;
pub use dialect::Dialect;
use head::Head;
pub use layout::{Layout, Role};
pub use meaning::interpret;
use rows::Seen;

use super::dataset::Dataset;
use super::limits;
use super::lines::{Line, Lines};
use super::options::InputOptions;

/// Reads a table from text that is `length` bytes long, if that is known.
pub fn read(mut lines: Lines, length: Option<u64>, options: &InputOptions) -> Result<Dataset> {
    skip_lines(&mut lines, options)?;
    let delimiter = options.delimiter.or(declared_delimiter(&mut lines)?);
    let lines_read = lines.lines_read();
    let dialect = Dialect::guess(lines.head()?.0, lines_read, delimiter, options)?;
    read_in(&dialect, &format!("a table {}", dialect.description()), lines, length, options)
}

/// Reads a table in a known `dialect`. The notice calls it `what`.
pub fn read_in(
    dialect: &Dialect,
    what: &str,
    mut lines: Lines,
    length: Option<u64>,
    options: &InputOptions,
) -> Result<Dataset> {
    skip_lines(&mut lines, options)?;
    let lines_read = lines.lines_read();
    let (text, is_whole) = lines.head()?;
    let head = Head::new(text, is_whole, lines_read, dialect, options)?;
    let top = header::find(&head, dialect, options)?;
    let mut titles = Seen::default();
    top.titles.iter().for_each(|row| titles.add(Line { number: row.line, text: &row.text }));
    let mut notices = Vec::from_iter(titles.notice("Skipped", "line", " above the table"));
    let layout = Layout::guess(&head, &top, dialect, options, &mut notices)?;

    let mut body = Body::new(layout, dialect.clone(), notices)?;
    if let Some(length) = length {
        // Later rows may be longer, so only half of the head's forecast is held against the file.
        let head_bytes =
            (head.data(top.data_start).count() * body.width * size_of::<f64>()) as u128;
        limits::check_memory(head_bytes * u128::from(length) / text.len() as u128 / 2)?;
    }
    let header = top.header.map(|row| row.line);
    let last_above = header.or(top.titles.last().map(|row| row.line)).unwrap_or(0);
    drop(head);

    let column_labels = rows::read(&mut lines, last_above, dialect, &mut body, options)?;
    if options.skip_footer.is_none() && !options.covariance {
        footer::remove_totals(&mut body)?;
    }
    let marked = std::mem::take(&mut body.marked);
    let (table, layout) = body.finish()?;
    let (table, variables_in_rows) = interpret(table, &layout, &marked, options)?;
    let mut dataset = table.transposed_if(variables_in_rows);
    dataset.labels = dataset.labels.or(column_labels);
    let notice = describe(what, header, &layout, variables_in_rows || options.covariance);
    dataset.notices.insert(0, notice);
    Ok(dataset)
}

fn skip_lines(lines: &mut Lines, options: &InputOptions) -> Result<()> {
    while lines.lines_read() < options.skip_lines.unwrap_or(0) && lines.next_line()?.is_some() {}
    Ok(())
}

/// Takes the line `sep=;` by which a file tells Excel its delimiter.
fn declared_delimiter(lines: &mut Lines) -> Result<Option<u8>> {
    let (text, _) = lines.head()?;
    let text = text.strip_prefix(b"\"").unwrap_or(text);
    let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, b'\r' | b'\n' | b'"', ..] = *text
    else {
        return Ok(None);
    };
    lines.next_line()?;
    Ok(Some(delimiter))
}

/// Says what was taken as what.
fn describe(what: &str, header: Option<usize>, layout: &Layout, variables_in_rows: bool) -> String {
    let header = header.map_or("no header".into(), |line| format!("a header on line {line}"));
    let row_names = match layout.with_role(Role::Name).next() {
        Some(at) => format!("row names in column {}", layout.label(at)),
        None => "no row names".into(),
    };
    let row = if variables_in_rows { "variable" } else { "sample" };
    format!(
        "Took it as {what}, having {header}, {row_names} and one row per {row} (see --header, \
         --row-names and --variables-in-rows)."
    )
}
