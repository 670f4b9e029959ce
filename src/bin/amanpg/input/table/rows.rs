//! Sorts the lines under the header into rows, comments and notes.

use std::collections::VecDeque;

use anyhow::Result;

use super::body::Body;
use super::dialect::Dialect;
use super::footer;
use crate::input::lines::{Line, Lines};
use crate::input::names::cite;
use crate::input::options::InputOptions;
use crate::text::count;

/// More lines of text than this are not a footer.
const MAX_NOTES: usize = 100;

/// Reads the rows that follow line `last_above`. Returns the columns' labels, if a row has them.
pub fn read(
    lines: &mut Lines,
    last_above: usize,
    dialect: &Dialect,
    body: &mut Body,
    options: &InputOptions,
) -> Result<Option<Vec<String>>> {
    let mut labels = None;
    let extent = lines.extent.clone();
    let [mut comments, mut empty, mut hashed, mut wrapped, mut strays] = <[Seen; 5]>::default();
    // Lines that are the footer if the file ends after them, and rows if it does not.
    let mut held: VecDeque<(usize, Vec<u8>)> = VecDeque::new();

    while let Some(line) = dialect.next_record(lines)? {
        let Line { number, text } = line;
        extent.check_forecast(body.bytes())?;
        if dialect.is_label_row(text, options) {
            labels = Some(body.labels_in(text));
            continue;
        }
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
        let mut rows = Vec::new();
        if memchr::memchr2(b'\n', b'\r', text).is_some() {
            rows = rows_between_stray_quotes(line, body.cells(), dialect);
            if rows.is_empty() { wrapped.add(line) } else { strays.add(line) }
        }
        for &line in if rows.is_empty() { std::slice::from_ref(&line) } else { &rows } {
            let to_hold = match options.skip_footer {
                Some(rows) => rows,
                None if footer::is_note(line.text, body.cells(), dialect) => MAX_NOTES,
                None => 0,
            };
            while held.len() >= to_hold
                && let Some((number, text)) = held.pop_front()
            {
                body.push(Line { number, text: &text })?;
            }
            match to_hold {
                0 => body.push(line)?,
                _ => held.push_back((line.number, line.text.to_vec())),
            }
        }
    }

    let mut footer = Seen::default();
    held.iter().for_each(|(number, text)| footer.add(Line { number: *number, text }));
    let notices = [
        comments.notice("Skipped", "comment line", ""),
        empty.notice("Skipped", "row", " with no values"),
        hashed.notice("Took as data", "line", " starting with #"),
        wrapped.notice("Joined the lines of", "row", " with a line break in quotes"),
        strays.notice("Ignored", "pair", " of stray quotes"),
        footer.notice("Skipped", "line", " after the table"),
    ];
    body.notices.extend(notices.into_iter().flatten());
    Ok(labels)
}

/// The lines that quotes have joined, if each is a row of `cells` cells by itself.
fn rows_between_stray_quotes<'a>(
    record: Line<'a>,
    cells: usize,
    dialect: &Dialect,
) -> Vec<Line<'a>> {
    let end = if record.text.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = record.text.split(|&byte| byte == end).zip(record.number..);
    let lines =
        lines.map(|(text, number)| Line { number, text: text.strip_suffix(b"\r").unwrap_or(text) });
    let is_row = |line: Line| {
        let kinds = || dialect.kinds(line.text);
        kinds().count() == cells && kinds().filter(|kind| kind.is_numeric()).count() > 1
    };
    if lines.clone().all(is_row) { lines.collect() } else { Vec::new() }
}

/// How many lines of one kind there were, and the first.
#[derive(Default)]
pub struct Seen {
    count: usize,
    first: String,
}

impl Seen {
    pub fn add(&mut self, line: Line) {
        if self.count == 0 {
            self.first = format!("line {} ({})", line.number, cite(line.text));
        }
        self.count += 1;
    }

    pub fn notice(&self, verb: &str, noun: &str, qualifier: &str) -> Option<String> {
        let lines = count(self.count, noun);
        (self.count > 0).then(|| format!("{verb} {lines}{qualifier}, from {}.", self.first))
    }
}
