//! Turns rows of text into rows of a matrix, once the layout is known.

use anyhow::{Result, anyhow, ensure};

use super::dialect::Dialect;
use super::layout::{Layout, Role};
use super::number::Kind;
use crate::input::dataset::{Dataset, Gaps};
use crate::input::limits;
use crate::input::lines::Line;
use crate::input::names::{cite, decode_name};
use crate::input::storage::Storage;
use crate::text::count;

/// The rows read so far.
pub struct Body {
    pub layout: Layout,
    dialect: Dialect,
    /// The number of columns of values.
    pub width: usize,
    /// Row after row.
    pub values: Vec<f64>,
    /// Empty if no column holds them.
    pub row_names: Vec<String>,
    /// Likewise.
    pub labels: Vec<String>,
    /// The rows with a mark, ascending.
    pub marked: Vec<usize>,
    pub notices: Vec<String>,
    gaps: Gaps,
    has_seen_grouping: bool,
}

/// Why a row was refused.
enum Fault {
    /// What is wrong with the number of cells.
    Ragged(String),
    /// What is wrong with the cell in a column.
    Cell(String, usize, Kind),
    Memory(anyhow::Error),
}

impl Body {
    pub fn new(layout: Layout, dialect: Dialect, notices: Vec<String>) -> Result<Self> {
        let width = layout.with_role(Role::Value).count();
        ensure!(
            width > 0,
            "no column holds numbers, taking cells as {}; see --delimiter and --row-names",
            dialect.description()
        );
        Ok(Self {
            layout,
            dialect,
            width,
            values: Vec::new(),
            row_names: Vec::new(),
            labels: Vec::new(),
            marked: Vec::new(),
            notices,
            gaps: Gaps::None,
            has_seen_grouping: false,
        })
    }

    /// The number of cells that a row must have.
    pub fn cells(&self) -> usize {
        self.layout.roles.len()
    }

    /// About the memory taken so far.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.row_names[..])
    }

    /// The cells that a row of labels has in the columns of values.
    pub fn labels_in(&mut self, text: &[u8]) -> Vec<String> {
        let cells = self.dialect.cells(text).chain(std::iter::repeat(Default::default()));
        let cells = cells.zip(&self.layout.roles).filter(|&(_, &role)| role == Role::Value);
        cells.map(|(cell, _)| decode_name(&cell, &mut self.notices)).collect()
    }

    /// Adds a row, or fails with the flags that may mend it.
    pub fn push(&mut self, line: Line) -> Result<()> {
        let may_be_header = self.values.is_empty() && self.layout.names.is_none();
        self.parse(line).map_err(|fault| fault.advise(line.number, may_be_header))
    }

    fn parse(&mut self, line: Line) -> Result<(), Fault> {
        limits::grow(&mut self.values, self.width).map_err(Fault::Memory)?;
        let row = self.values.len() / self.width;
        let mark = self.dialect.notation.mark;
        // The user may have said that some number, such as -999, marks a gap.
        let numbers_are_values = self.dialect.notation.missing.is_empty();
        let mut cells = self.dialect.cells(line.text);
        for column in 0..self.cells() {
            let role = self.layout.roles[column];
            if role == Role::Value
                && numbers_are_values
                && let Some(value) = cells.next_number(mark)
            {
                self.values.push(value);
                continue;
            }
            let cell = cells.next().ok_or_else(|| self.ragged(line))?;
            match role {
                Role::Value => self.push_value(&cell, line, column)?,
                Role::Name => self.row_names.push(decode_name(&cell, &mut self.notices)),
                Role::Label => self.labels.push(decode_name(&cell, &mut self.notices)),
                Role::Mark if *cell == *b"+" => self.marked.push(row),
                Role::Blank if !cell.is_empty() => {
                    let complaint = "is in a column that began empty and has no name";
                    return Err(self.bad_cell(&cell, line, column, complaint));
                }
                Role::Mark | Role::Blank | Role::Text | Role::Skipped => {}
            }
        }
        if cells.any(|cell| !cell.is_empty()) {
            return Err(self.ragged(line));
        }
        Ok(())
    }

    fn push_value(&mut self, cell: &[u8], line: Line, column: usize) -> Result<(), Fault> {
        let kind = self.dialect.notation.classify(cell);
        let value = match kind.value() {
            Some(value) if value.is_finite() => value,
            Some(_) => return Err(self.bad_cell(cell, line, column, "is infinite")),
            None if matches!(kind, Kind::Empty | Kind::Missing) => f64::NAN,
            None => return Err(self.bad_cell(cell, line, column, "is not a number")),
        };
        if value.is_nan() && self.gaps == Gaps::None {
            self.gaps = Gaps::FirstAt(self.place(line, column));
        }
        if matches!(kind, Kind::Grouped(_)) && !self.has_seen_grouping {
            self.has_seen_grouping = true;
            self.notices.push(format!(
                "Took {} at {} as {value}, and others like it as having thousands separators (see --decimal).",
                cite(cell),
                self.place(line, column)
            ));
        }
        self.values.push(value);
        Ok(())
    }

    /// The table with its rows as samples.
    pub fn finish(self) -> Result<(Dataset, Layout)> {
        ensure!(!self.values.is_empty(), "it has a header but no rows of data");
        limits::check_shape((self.values.len() / self.width) as u64, self.width as u64)?;
        let mut dataset =
            Dataset::new(Storage::from_rows(self.values, self.width), self.gaps, self.notices);
        dataset.sample_names = Some(self.row_names).filter(|names| !names.is_empty());
        dataset.labels = Some(self.labels).filter(|labels| !labels.is_empty());
        dataset.variable_names = self.layout.value_names();
        Ok((dataset, self.layout))
    }

    fn place(&self, line: Line, column: usize) -> String {
        format!("line {}, column {}", line.number, self.layout.label(column))
    }

    fn bad_cell(&self, cell: &[u8], line: Line, column: usize, complaint: &str) -> Fault {
        // A cell is often bad because the row is shifted or cut off.
        if self.dialect.cells(line.text).count() < self.cells() {
            return self.ragged(line);
        }
        let message = format!("{}: {} {complaint}", self.place(line, column), cite(cell));
        Fault::Cell(message, column, self.dialect.notation.classify(cell))
    }

    fn ragged(&self, line: Line) -> Fault {
        Fault::Ragged(format!(
            "line {} ({}) has {} where the table has {}, {}",
            line.number,
            cite(line.text),
            count(self.dialect.cells(line.text).count(), "cell"),
            self.cells(),
            self.dialect.description()
        ))
    }
}

impl Fault {
    /// The error with the flags that may mend it.
    fn advise(self, line: usize, may_be_header: bool) -> anyhow::Error {
        let mut advice = Vec::new();
        let message = match self {
            Fault::Memory(error) => return error.context(format!("line {line}")),
            Fault::Ragged(message) => {
                advice.push("--delimiter if that is wrong".into());
                message
            }
            Fault::Cell(message, column, kind) => {
                if may_be_header {
                    advice.push("--header yes if the row holds names".into());
                }
                if column == 0 {
                    advice.push("--row-names yes if the column holds names".into());
                }
                if kind == Kind::Misspelt {
                    advice.push("plain numbers without units or symbols".into());
                    advice.push("--decimal for another decimal mark".into());
                }
                advice.push("--missing-values if it marks a missing value".into());
                advice.push(format!("--skip-columns {} to leave out the column", column + 1));
                message
            }
        };
        anyhow!("{message}; use {}, or --skip-rows {line} to leave out the row", advice.join(", "))
    }
}
