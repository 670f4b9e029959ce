//! The first rows of a table, classified cell by cell: the evidence for its layout.

use std::collections::BTreeMap;

use anyhow::{Result, bail};

use super::dialect::Dialect;
use super::number::Kind;
use crate::input::lines::Lines;
use crate::input::names::cite;
use crate::input::options::InputOptions;

/// The lines that guesses are made from, without the empty ones.
pub struct Head {
    pub rows: Vec<Row>,
    pub comments: Vec<Row>,
    /// The usual number of cells in a row with numbers.
    pub cells: usize,
    /// The same without the cells that a trailing delimiter makes.
    pub width: usize,
}

pub struct Row {
    pub line: usize,
    pub text: Vec<u8>,
    pub kinds: Vec<Kind>,
}

/// How many cells of each kind a row or a column has.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub wholes: usize,
    /// Numbers that are not written as whole ones.
    pub reals: usize,
    pub missing: usize,
    pub words: usize,
}

impl Head {
    /// Classifies `text`, which follows `lines_read` lines and may be the table's `whole` text.
    pub fn new(
        text: &[u8],
        whole: bool,
        lines_read: usize,
        dialect: &Dialect,
        options: &InputOptions,
    ) -> Result<Self> {
        let (mut rows, mut comments) = (Vec::new(), Vec::new());
        let mut lines = Lines::new(text, lines_read);
        loop {
            let line = match dialect.next_record(&mut lines) {
                Ok(Some(line)) => line,
                // The head may end inside a quoted cell. A real fault is met again in the body.
                Err(error) if whole || !rows.iter().any(Row::has_values) => return Err(error),
                _ => break,
            };
            if dialect.is_blank(line.text)
                || options.skip_rows.contains(&line.number)
                || dialect.is_label_row(line.text, options)
            {
                continue;
            }
            dialect.check_width(line.text)?;
            let (list, text) = if dialect.is_comment(line.text) {
                (&mut comments, &line.text.trim_ascii_start()[1..])
            } else {
                (&mut rows, line.text)
            };
            let kinds = dialect.kinds(text).collect();
            list.push(Row { line: line.number, text: text.to_vec(), kinds });
        }
        if whole {
            rows.truncate(rows.len().saturating_sub(options.skip_footer.unwrap_or(0)));
        }

        let mut frequency = BTreeMap::new();
        for row in rows.iter().filter(|row| row.has_values()) {
            *frequency.entry(row.kinds.len()).or_insert(0_usize) += 1;
        }
        let Some((cells, _)) = frequency.into_iter().max_by_key(|&(_, rows)| rows) else {
            let Some(last) = rows.last() else {
                bail!("it has no rows of data");
            };
            bail!(
                "found no numbers up to line {} ({}), taking cells as {}; see --delimiter and --skip-lines",
                last.line,
                cite(&last.text),
                dialect.description()
            );
        };
        let usual = rows.iter().filter(|row| row.has_values() && row.kinds.len() == cells);
        let width = usual.map(Row::width).max().unwrap_or(cells);
        Ok(Self { rows, comments, cells, width })
    }

    /// The rows from `start` on that look like data.
    pub fn data(&self, start: usize) -> impl Iterator<Item = &Row> + Clone {
        self.rows[start..].iter().filter(|row| row.kinds.len() >= self.width && row.has_values())
    }

    /// Whether `row` has a cell for every column but the first, like R's header.
    pub fn is_one_short(&self, row: &Row) -> bool {
        row.width() + 1 == self.width && row.kinds.len() < self.cells
    }
}

impl Row {
    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.kinds.iter().rposition(|&kind| kind != Kind::Empty).map_or(0, |last| last + 1)
    }

    pub fn tally(&self) -> Tally {
        self.kinds.iter().copied().collect()
    }

    fn has_values(&self) -> bool {
        self.kinds.iter().any(|&kind| kind.is_numeric() || kind == Kind::Missing)
    }
}

/// The cells of `rows` in one column.
pub fn column(rows: &[&Row], column: usize) -> impl Iterator<Item = Kind> + Clone {
    rows.iter().map(move |row| row.kinds.get(column).copied().unwrap_or(Kind::Empty))
}

/// The first of two or more whole numbers that go up in steps of one.
pub fn counts_from(mut kinds: impl Iterator<Item = Kind>) -> Option<f64> {
    let Some(Kind::Whole(first)) = kinds.next() else {
        return None;
    };
    let last = kinds
        .try_fold(first, |last, kind| (kind == Kind::Whole(last + 1.0)).then_some(last + 1.0))?;
    (last > first).then_some(first)
}

/// Whether two or more values all rise or all fall.
pub fn is_monotonic(values: &[f64]) -> bool {
    values.len() >= 2 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
}

impl Tally {
    pub fn numbers(self) -> usize {
        self.wholes + self.reals
    }

    pub fn filled(self) -> usize {
        self.numbers() + self.missing + self.words
    }

    /// Whether these are words, but for a rare one that reads as a number.
    pub fn is_text(self) -> bool {
        self.words > 10 * self.numbers()
    }

    /// Whether these can be names: text, or more words than whole numbers.
    pub fn is_names(self) -> bool {
        self.is_text() || (self.words > self.wholes && self.reals == 0)
    }
}

impl FromIterator<Kind> for Tally {
    fn from_iter<I: IntoIterator<Item = Kind>>(kinds: I) -> Self {
        let mut tally = Self::default();
        for kind in kinds {
            match kind {
                Kind::Empty => {}
                Kind::Missing => tally.missing += 1,
                Kind::Whole(_) => tally.wholes += 1,
                Kind::Real(_) | Kind::Grouped(_) | Kind::Misspelt => tally.reals += 1,
                Kind::Word => tally.words += 1,
            }
        }
        tally
    }
}
