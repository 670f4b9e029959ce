//! Finds where a table starts, and whether with a header.

use anyhow::{Result, anyhow, bail};

use super::cells::SPACES;
use super::dialect::Dialect;
use super::head::{Head, Row, Tally, column, counts_from, is_monotonic};
use super::number::Kind;
use super::vocabulary;
use crate::input::names::{cite, decode};
use crate::input::options::InputOptions;

/// The top of a table.
pub struct Top<'a> {
    pub titles: &'a [Row],
    pub header: Option<&'a Row>,
    /// The index in the head of the first row of data.
    pub data_start: usize,
}

/// Guesses whatever `--skip-lines` and `--header` leave open.
pub fn find<'a>(head: &'a Head, dialect: &Dialect, options: &InputOptions) -> Result<Top<'a>> {
    let judge = Judge::new(head, dialect);
    let start = match options.skip_lines {
        Some(_) => 0,
        None => judge.table_start()?,
    };
    let first = &head.rows[start];
    let has_words = judge.tally(first).is_names();
    // numpy.savetxt writes its header as a comment.
    let commented = head.comments.iter().find(|comment| {
        comment.line + 1 == first.line
            && comment.width() == head.width
            && comment.tally().is_names()
    });
    let is_header = match options.header {
        Some(stated) => stated && (has_words || commented.is_none()),
        None => {
            has_words
                || (commented.is_none()
                    && judge.has_numbers_for_names(start, options.variables_in_rows)?)
        }
    };
    let commented = commented.filter(|_| options.header != Some(false));
    let header = if is_header { Some(first) } else { commented };
    Ok(Top { titles: &head.rows[..start], header, data_start: start + usize::from(is_header) })
}

/// Judges a row by what it has in the columns where other rows have numbers.
struct Judge<'a> {
    head: &'a Head,
    dialect: &'a Dialect,
    /// For each column, whether it is mostly words.
    is_text: Vec<bool>,
}

impl<'a> Judge<'a> {
    fn new(head: &'a Head, dialect: &'a Dialect) -> Self {
        let data: Vec<&Row> = head.data(0).collect();
        // The first may be a header with numbers in it.
        let data = &data[usize::from(data.len() > 1)..];
        let tallies = (0..head.width).map(|at| column(data, at).collect::<Tally>());
        let is_text = tallies.map(|tally| tally.words > tally.numbers()).collect();
        Self { head, dialect, is_text }
    }

    /// The cells of `row` outside the columns of text, with their positions in it.
    fn cells(&self, row: &Row) -> impl Iterator<Item = (usize, Kind)> + Clone {
        let shift = usize::from(self.head.is_one_short(row));
        let cells = row.kinds[..row.width()].iter().copied().enumerate();
        cells.filter(move |(at, _)| self.is_text.get(at + shift) != Some(&true))
    }

    fn tally(&self, row: &Row) -> Tally {
        self.cells(row).map(|(_, kind)| kind).collect()
    }

    /// The index of the first row that is not a title.
    fn table_start(&self) -> Result<usize> {
        let Head { rows, width, cells, .. } = self.head;
        let is_data = |row: &Row| {
            let tally = self.tally(row);
            tally.numbers() > tally.words && row.kinds.len() + 1 >= *width
        };
        // A spreadsheet pads a title such as "Run,7" with empty cells.
        let is_full = |row: &Row| is_data(row) && 2 * row.tally().filled() > *width;
        let first_data = rows.iter().position(is_full).or_else(|| rows.iter().position(is_data));
        let above = &rows[..first_data.unwrap_or(rows.len() - 1)];
        let Some(at) = above.iter().rposition(|row| self.is_header(row)) else {
            let is_title = |row: &&Row| {
                let (all, values) = (row.tally(), self.tally(row));
                let is_prose = row.kinds.len() != *cells && 2 * all.words > all.filled();
                all.words > 0 && (is_prose || values.numbers() + values.missing == 0)
            };
            return Ok(above.iter().take_while(is_title).count());
        };

        if let [.., upper, lower] = &above[..=at]
            && self.are_rival_headers(upper, lower)
        {
            return Err(rivals(upper, lower));
        }
        Ok(at)
    }

    /// Whether `row` has words for most columns. One of the wrong width is refused later.
    fn is_header(&self, row: &Row) -> bool {
        let width = self.head.width;
        let may_lack_corner = self.head.is_one_short(row) && {
            let first: Tally = self.head.data(0).map(|row| row.kinds[0]).collect();
            first.is_names() || first.reals == 0
        };
        let fits = if self.dialect.delimiter == SPACES {
            row.width() == width
        } else {
            let has_empty_corner = row.width() == width && row.kinds[0] == Kind::Empty;
            2 * row.tally().filled() > width || has_empty_corner
        };
        self.tally(row).is_names() && (fits || may_lack_corner)
    }

    /// Whether these may be names and units, or two levels of names, not a title and a header.
    fn are_rival_headers(&self, upper: &Row, lower: &Row) -> bool {
        let is_spaced =
            |row: &Row| row.text.windows(2).any(|pair| pair == [self.dialect.delimiter, b' ']);
        self.dialect.delimiter != SPACES
            && upper.line + 1 == lower.line
            && upper.tally().filled() > 1
            && upper.width() >= lower.width()
            && self.is_header(upper)
            && (is_spaced(lower) || !is_spaced(upper))
    }

    /// Whether `row` is called like an axis, such as wavelength, and its numbers run one way.
    fn is_axis(&self, row: &Row) -> bool {
        let name = self.dialect.cells(&row.text).next().unwrap_or_default();
        let values: Vec<f64> = row.kinds.iter().filter_map(|kind| kind.value()).collect();
        vocabulary::is_axis(&decode(&name)) && values.len() >= 3 && is_monotonic(&values)
    }

    /// Whether the row at `start`, which is mostly numbers, is a header all the same.
    fn has_numbers_for_names(&self, start: usize, variables_in_rows: bool) -> Result<bool> {
        let row = &self.head.rows[start];
        let data: Vec<&Row> = self.head.data(start + 1).collect();
        let Some(next) = data.first() else {
            return Ok(false);
        };
        if self.head.is_one_short(row) {
            return Ok(self.is_text[0] && row.kinds[0].is_numeric());
        }
        if self.is_axis(row) && !variables_in_rows {
            return if self.is_axis(next) { Err(rivals(row, next)) } else { Ok(true) };
        }
        let corner = self.dialect.cells(&row.text).next().unwrap_or_default();
        let first_column: Tally = column(&data, 0).collect();
        let has_row_names = self.is_text[0] || counts_from(column(&data, 0)).is_some();
        let is_index = vocabulary::is_index(&decode(&corner));
        if (is_index && (first_column.reals == 0 || self.is_text[0]))
            || (corner.is_empty() && has_row_names)
        {
            return Ok(true);
        }

        let numeric = self.cells(row).filter(|(_, kind)| kind.is_numeric());
        let kinds = numeric.clone().map(|(_, kind)| kind);
        let below = |row: &Row| -> Vec<Kind> {
            numeric.clone().filter_map(|(at, _)| row.kinds.get(at).copied()).collect()
        };
        let body: Tally = data.iter().flat_map(|row| below(row)).collect();
        let own = self.tally(row);
        let stands_out = own.reals == 0 && body.reals > body.wholes;
        let is_year = |kind: Kind| matches!(kind, Kind::Whole(1800.0..=2100.0));
        let values: Vec<f64> = kinds.clone().filter_map(Kind::value).collect();
        let next_values: Vec<f64> = below(next).into_iter().filter_map(Kind::value).collect();

        // pandas numbers the columns from 0 when they have no names.
        let counts_columns = counts_from(kinds.clone()) == Some(0.0);
        let are_years = is_monotonic(&values)
            && kinds.clone().all(is_year)
            && !next_values.iter().any(|value| (1500.0..2500.0).contains(value));
        let beside_names = own.words > 0 || (corner.is_empty() && first_column.wholes > 0);
        if are_years || (counts_columns && (stands_out || beside_names)) {
            return Ok(true);
        }
        // Times, doses and wavelengths come in order, which data seldom does for long.
        let is_even = values.windows(3).all(|three| three[1] - three[0] == three[2] - three[1]);
        let suspect_length = match (counts_columns, stands_out, is_even) {
            (true, ..) => 3,
            (_, true, _) => 4,
            (.., true) => 5,
            _ => 10,
        };
        if values.len() >= suspect_length && is_monotonic(&values) && !is_monotonic(&next_values) {
            bail!(
                "line {} ({}) may be a header of numbers or a row of data; choose --header yes or --header no",
                row.line,
                cite(&row.text)
            );
        }
        Ok(false)
    }
}

fn rivals(upper: &Row, lower: &Row) -> anyhow::Error {
    anyhow!(
        "lines {0} ({1}) and {2} ({3}) both look like the header; leave one out with \
         --skip-rows {0} or --skip-rows {2}",
        upper.line,
        cite(&upper.text),
        lower.line,
        cite(&lower.text)
    )
}
