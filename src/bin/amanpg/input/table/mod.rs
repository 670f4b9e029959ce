//! Delimited text. The head of the file settles the dialect, the header and the columns' roles;
//! the rest streams through them, and whatever does not fit is an error.

mod body;
mod cells;
mod dialect;
mod footer;
mod head;
mod header;
mod layout;
mod number;
mod sniff;
mod vocabulary;

use std::collections::VecDeque;

use anyhow::Result;

pub use body::Body;
pub use dialect::Dialect;
use head::Head;
use header::Top;
pub use layout::{Layout, Role};

use super::dataset::Dataset;
use super::limits;
use super::lines::{Line, Lines};
use super::names::cite;
use super::options::InputOptions;
use crate::text::count;

/// More lines of text than this are not a footer.
const MAX_NOTES: usize = 100;

/// Reads a table from text that is `length` bytes long, if that is known.
pub fn read(mut lines: Lines, length: Option<u64>, options: &InputOptions) -> Result<Dataset> {
    while lines.lines_read() < options.skip_lines.unwrap_or(0) && lines.next_line()?.is_some() {}
    let declared = declared_delimiter(&mut lines)?;
    let lines_read = lines.lines_read();
    let (text, is_whole) = lines.head()?;
    let dialect = Dialect::guess(text, lines_read, options.delimiter.or(declared), options)?;
    let head = Head::new(text, is_whole, lines_read, &dialect, options)?;
    let top = header::find(&head, &dialect, options)?;
    let mut notices = Vec::new();
    let layout = Layout::guess(&head, &top, &dialect, options, &mut notices)?;
    notices.splice(..0, describe(&top, &layout, &dialect, options));

    let mut body = Body::new(layout, dialect.clone(), notices)?;
    if let Some(length) = length {
        // Later rows may be longer, so only half of the head's forecast is held against the file.
        let head_bytes =
            (head.data(top.data_start).count() * body.width * size_of::<f64>()) as u128;
        limits::check_memory(head_bytes * u128::from(length) / text.len() as u128 / 2)?;
    }
    let last_above = top.header.or(top.titles.last()).map_or(0, |row| row.line);
    drop(head);

    read_rows(&mut lines, last_above, &dialect, &mut body, options)?;
    if options.skip_footer.is_none() && !options.covariance {
        footer::remove_totals(&mut body)?;
    }
    Ok(body.finish()?.transposed_if(options.variables_in_rows))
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

/// Reads the rows that follow line `last_above`.
fn read_rows(
    lines: &mut Lines,
    last_above: usize,
    dialect: &Dialect,
    body: &mut Body,
    options: &InputOptions,
) -> Result<()> {
    let (mut comments, mut empty, mut hashed, mut wrapped) = <(Seen, Seen, Seen, Seen)>::default();
    // Lines that are the footer if the file ends after them, and rows if it does not.
    let mut held: VecDeque<(usize, Vec<u8>)> = VecDeque::new();

    while let Some(line) = dialect.next_record(lines)? {
        let Line { number, text } = line;
        if number <= last_above || options.skip_rows.contains(&number) {
            continue;
        }
        if dialect.is_blank(text) {
            if !text.trim_ascii().is_empty() {
                empty.add(line);
            }
            continue;
        }
        if text.trim_ascii_start().starts_with(b"#") {
            if dialect.is_comment(text) {
                comments.add(line);
                continue;
            }
            hashed.add(line);
        }
        if memchr::memchr2(b'\n', b'\r', text).is_some() {
            wrapped.add(line);
        }
        let to_hold = match options.skip_footer {
            Some(rows) => rows,
            None if footer::is_note(text, body.cells(), dialect) => MAX_NOTES,
            None => 0,
        };
        while held.len() >= to_hold
            && let Some((number, text)) = held.pop_front()
        {
            body.push(Line { number, text: &text })?;
        }
        match to_hold {
            0 => body.push(line)?,
            _ => held.push_back((number, text.to_vec())),
        }
    }

    let mut footer = Seen::default();
    held.iter().for_each(|(number, text)| footer.add(Line { number: *number, text }));
    let notices = [
        comments.notice("Skipped", "comment line", ""),
        empty.notice("Skipped", "row", " with no values"),
        hashed.notice("Took as data", "line", " starting with #"),
        wrapped.notice("Joined the lines of", "row", " with a line break in quotes"),
        footer.notice("Skipped", "line", " after the table"),
    ];
    body.notices.extend(notices.into_iter().flatten());
    Ok(())
}

/// How many lines of one kind there were, and the first.
#[derive(Default)]
struct Seen {
    count: usize,
    first: String,
}

impl Seen {
    fn add(&mut self, line: Line) {
        if self.count == 0 {
            self.first = format!("line {} ({})", line.number, cite(line.text));
        }
        self.count += 1;
    }

    fn notice(&self, verb: &str, noun: &str, qualifier: &str) -> Option<String> {
        let lines = count(self.count, noun);
        (self.count > 0).then(|| format!("{verb} {lines}{qualifier}, from {}.", self.first))
    }
}

/// Says what was taken as what.
fn describe(top: &Top, layout: &Layout, dialect: &Dialect, options: &InputOptions) -> Vec<String> {
    let header =
        top.header.map_or("no header".into(), |row| format!("a header on line {}", row.line));
    let row_names = match layout.with_role(Role::Name).next() {
        Some(at) => format!("row names in column {}", layout.label(at)),
        None => "no row names".into(),
    };
    let row = if options.variables_in_rows || options.covariance { "variable" } else { "sample" };
    let summary = format!(
        "Took it as a table {}, having {header}, {row_names} and one row per {row} (see --header, \
         --row-names and --variables-in-rows).",
        dialect.description()
    );
    let mut titles = Seen::default();
    top.titles.iter().for_each(|row| titles.add(Line { number: row.line, text: &row.text }));
    let titles = titles.notice("Skipped", "line", " above the table");
    [summary].into_iter().chain(titles).collect()
}
