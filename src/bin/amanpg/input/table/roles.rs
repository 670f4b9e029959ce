//! Guesses from the cells what each column of a table is for.

use anyhow::{Result, ensure};

use super::dialect::Dialect;
use super::head::{Head, Row, Tally, column, counts_from};
use super::header::Top;
use super::layout::{Layout, Role};
use super::number::Kind;
use super::vocabulary;
use crate::input::options::InputOptions;
use crate::text::count;

/// Fewer rows than this count up by chance.
const MIN_COUNTER_ROWS: usize = 4;

impl Layout {
    /// Guesses from the rows under `top` whatever the options leave open.
    pub fn guess(
        head: &Head,
        top: &Top,
        dialect: &Dialect,
        options: &InputOptions,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let data: Vec<&Row> = head.data(top.data_start).collect();
        let names = top
            .header
            .map(|header| aligned_names(header, head, &data, dialect, options, notices))
            .transpose()?;
        let width = names.as_ref().map_or(head.width, Vec::len);
        if width < head.cells {
            notices.push("Ignored the empty cells at the end of each row.".into());
        }
        let name = |at: usize| names.as_ref().map(|names| names[at].as_str());

        let tallies: Vec<Tally> = (0..width).map(|at| column(&data, at).collect()).collect();
        let role = |(at, tally): (usize, &Tally)| match name(at) {
            Some("") if tally.filled() == 0 => Role::Blank,
            None if tally.filled() == 0 && at == 0 && data.len() > 1 => Role::Blank,
            Some(name) if vocabulary::is_saved_index(name) => Role::Text,
            _ if tally.is_text() => Role::Text,
            _ => Role::Value,
        };
        let mut roles: Vec<Role> = tallies.iter().enumerate().map(role).collect();

        let is_counter = |at| {
            data.len() >= MIN_COUNTER_ROWS
                && counts_from(column(&data, at)).is_some_and(|first| first <= 1.0)
        };
        let first = roles.iter().position(|&role| role != Role::Blank).unwrap_or(0);
        let has_fractions = tallies[first + 1..].iter().any(|tally| tally.reals > tally.wholes);
        let looks_like_names = tallies[first].is_names()
            || match name(first) {
                Some("") => true,
                Some(name) if vocabulary::is_index(name) => tallies[first].reals == 0,
                // R's name for an index that it read as a column, unless it is a coordinate.
                Some("X") => is_counter(first) && !(0..width).any(|at| name(at) == Some("Y")),
                Some(_) => false,
                None => is_counter(first) && has_fractions,
            };
        if options.row_names.unwrap_or(looks_like_names && width > first + 1) {
            roles[first] = Role::Name;
        }

        let layout = Self::settle(roles, names, options, notices)?;
        let is_key = |at: usize| {
            at == first
                && tallies[at].reals == 0
                && has_fractions
                && are_distinct(column(&data, at))
        };
        let is_stated = |at: usize| at == first && options.row_names.is_some();
        notices.extend(layout.suspects_notice(|at| is_key(at) || is_counter(at), is_stated));
        Ok(layout)
    }
}

/// Whether there are enough numbers to tell, and no two are equal.
fn are_distinct(kinds: impl Iterator<Item = Kind>) -> bool {
    let mut values: Vec<f64> = kinds.filter_map(Kind::value).collect();
    values.sort_by(f64::total_cmp);
    values.len() >= MIN_COUNTER_ROWS && values.is_sorted_by(|a, b| a < b)
}

/// One name per column, with an empty corner added to R's header.
fn aligned_names(
    header: &Row,
    head: &Head,
    data: &[&Row],
    dialect: &Dialect,
    options: &InputOptions,
    notices: &mut Vec<String>,
) -> Result<Vec<String>> {
    let mut names = dialect.names(&header.text, notices)?;
    let first: Tally = column(data, 0).collect();
    if head.is_one_short(header)
        && options.row_names.unwrap_or(first.is_names() || first.reals == 0)
    {
        notices.push(
            "The header is one cell short, as R writes it, so its names start at column 2.".into(),
        );
        names.insert(0, String::new());
    } else {
        ensure!(
            header.kinds.len() >= head.width && names.len() <= head.cells,
            "the header on line {} has {}, but the rows have {}; if it is a title, use --skip-lines {0}, \
             and otherwise see --delimiter and --row-names",
            header.line,
            count(names.len(), "cell"),
            head.width
        );
    }
    names.resize(names.len().max(head.width), String::new());
    Ok(names)
}
