//! What each column of a table is for.

use anyhow::{Result, bail, ensure};

use super::dialect::Dialect;
use super::head::{Head, Row, Tally, column, counts_from};
use super::header::Top;
use super::number::Kind;
use super::vocabulary;
use crate::input::names::cite;
use crate::input::options::InputOptions;
use crate::text::{count, list};

/// Fewer rows than this count up by chance.
const MIN_COUNTER_ROWS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The names of the rows.
    Name,
    Value,
    /// Handed over as text, to label the rows.
    Label,
    /// Left out as an annotation.
    Text,
    /// Left out at the user's wish.
    Skipped,
    /// A margin, which must stay empty.
    Blank,
}

/// The role of each column, and its name if there is a header.
pub struct Layout {
    pub roles: Vec<Role>,
    pub names: Option<Vec<String>>,
}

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

        let mut layout = Self { roles, names };
        let mut names = layout.names.iter().flatten();
        if let Some(at) = names.position(|name| Some(name) == options.label_column.as_ref()) {
            layout.roles[at] = Role::Label;
        }
        layout.leave_out(&options.skip_columns, notices)?;
        let is_suspect = |&at: &usize| {
            let is_label =
                layout.names.as_ref().is_some_and(|names| vocabulary::is_label(&names[at]));
            let is_key = at == first
                && tallies[at].reals == 0
                && has_fractions
                && are_distinct(column(&data, at));
            (is_label || is_key || is_counter(at)) && !(at == first && options.row_names.is_some())
        };
        let suspects =
            list(layout.with_role(Role::Value).filter(is_suspect).map(|at| layout.label(at)));
        if !suspects.is_empty() {
            notices.push(format!(
                "Kept as data what may be an index, a label or a total: column {suspects} (see --skip-columns and --row-names)."
            ));
        }
        Ok(layout)
    }

    /// Leaves out the columns that the user names, and gives notice of the annotations.
    pub fn leave_out(&mut self, skipped: &[String], notices: &mut Vec<String>) -> Result<()> {
        let width = self.roles.len();
        for wanted in skipped {
            let names = self.names.iter().flatten().enumerate();
            let mut columns: Vec<usize> =
                names.filter(|(_, name)| *name == wanted).map(|(at, _)| at).collect();
            if columns.is_empty() {
                match wanted.parse::<usize>() {
                    Ok(number @ 1..) if number <= width => columns.push(number - 1),
                    _ => bail!(
                        "--skip-columns: none of the {width} columns has the name or number {}",
                        cite(wanted)
                    ),
                }
            }
            columns.into_iter().for_each(|at| self.roles[at] = Role::Skipped);
        }
        for (role, kind) in [
            (Role::Text, "text or annotation column"),
            (Role::Blank, "empty column"),
            (Role::Skipped, "unwanted column"),
        ] {
            let columns = self.with_role(role).count();
            if columns > 0 {
                let labels = list(self.with_role(role).map(|at| self.label(at)));
                notices.push(format!("Left out {}: {labels}.", count(columns, kind)));
            }
        }
        Ok(())
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&at| self.roles[at] == role)
    }

    /// A column's number from 1, and its name if it has one.
    pub fn label(&self, at: usize) -> String {
        match self.names.as_ref().and_then(|names| names.get(at)) {
            Some(name) if !name.is_empty() => format!("{} ({})", at + 1, cite(name)),
            _ => (at + 1).to_string(),
        }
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
