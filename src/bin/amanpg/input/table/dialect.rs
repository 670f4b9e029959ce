//! A table's delimiter and decimal mark.

use anyhow::{Result, ensure};

use super::cells::{Cells, SPACES, ends_in_quotes};
use super::number::{Kind, Notation};
use super::sniff;
use crate::input::limits::MAX_TABLE_COLUMNS;
use crate::input::lines::{Line, Lines};
use crate::input::names::{cite, decode_name};
use crate::input::options::{Decimal, InputOptions};

/// How a table's text is cut into cells, and its cells read as numbers.
#[derive(Clone)]
pub struct Dialect {
    pub delimiter: u8,
    pub notation: Notation,
    /// Whether no cell holds a delimiter or a line break, whatever its quotes suggest.
    pub quotes_never_span: bool,
}

impl Dialect {
    /// Guesses from `head`, which follows `lines_read` lines, what is not stated.
    pub fn guess(
        head: &[u8],
        lines_read: usize,
        delimiter: Option<u8>,
        options: &InputOptions,
    ) -> Result<Self> {
        let delimiter = delimiter.unwrap_or_else(|| sniff::delimiter(head, options.decimal));
        let known = match options.decimal {
            None => sniff::decimal(head, lines_read, delimiter)?,
            stated => stated,
        };
        let usual = if delimiter == b';' { Decimal::Comma } else { Decimal::Point };
        let notation = Notation {
            mark: known.unwrap_or(usual),
            is_certain: known.is_some(),
            missing: options.missing_values.clone(),
        };
        Ok(Self { delimiter, notation, quotes_never_span: false })
    }

    /// The same for a format that has tabs, unless a spreadsheet saved it again.
    pub fn of_tabbed_format(
        head: &[u8],
        lines_read: usize,
        options: &InputOptions,
    ) -> Result<Self> {
        let tab = head.contains(&b'\t').then_some(b'\t');
        Self::guess(head, lines_read, options.delimiter.or(tab), options)
    }

    /// That of a workbook's sheet, as it is written out.
    #[cfg(feature = "workbooks")]
    pub fn of_sheet(options: &InputOptions) -> Self {
        let notation = Notation {
            mark: options.decimal.unwrap_or(Decimal::Point),
            is_certain: options.decimal.is_some(),
            missing: options.missing_values.clone(),
        };
        Self { delimiter: b'\t', notation, quotes_never_span: true }
    }

    pub fn next_record<'a>(&self, lines: &'a mut Lines) -> Result<Option<Line<'a>>> {
        lines.next_record(|text| !self.quotes_never_span && ends_in_quotes(text, self.delimiter))
    }

    pub fn cells<'a>(&self, text: &'a [u8]) -> Cells<'a> {
        Cells::new(text, self.delimiter).never_spanning(self.quotes_never_span)
    }

    pub fn kinds(&self, text: &[u8]) -> impl Iterator<Item = Kind> {
        self.cells(text).map(|cell| self.notation.classify(&cell))
    }

    /// The cells of a header, up to the last that is not empty.
    pub fn names(&self, text: &[u8], notices: &mut Vec<String>) -> Result<Vec<String>> {
        self.check_width(text)?;
        let mut names: Vec<_> = self.cells(text).map(|cell| decode_name(&cell, notices)).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        Ok(names)
    }

    pub fn check_width(&self, text: &[u8]) -> Result<()> {
        ensure!(
            text.len() < MAX_TABLE_COLUMNS || self.cells(text).count() <= MAX_TABLE_COLUMNS,
            "a row has more than the limit of {MAX_TABLE_COLUMNS} cells; save so wide a matrix as .npy"
        );
        Ok(())
    }

    /// Whether this is the row that labels the samples, where those are columns.
    pub fn is_label_row(&self, text: &[u8], options: &InputOptions) -> bool {
        let wanted = options.label_column.as_ref().filter(|_| options.variables_in_rows);
        wanted
            .is_some_and(|name| self.cells(text).next().is_some_and(|cell| cell == name.as_bytes()))
    }

    /// Whether every cell is empty or part of a rule. Old programs end a file with Ctrl-Z.
    pub fn is_blank(&self, text: &[u8]) -> bool {
        let is_made_of =
            |bytes: &[u8]| text.iter().all(|byte| *byte == self.delimiter || bytes.contains(byte));
        let has_stroke = || text.windows(3).any(|three| matches!(three, b"---" | b"===" | b"```"));
        is_made_of(b" \t\"\x1a") || (is_made_of(b" -=`:+") && has_stroke())
    }

    /// Whether a line that starts with `#` is not a row with a name like `#12`, or `#N/A`.
    pub fn is_comment(&self, text: &[u8]) -> bool {
        let Some(rest) = text.trim_ascii_start().strip_prefix(b"#") else {
            return false;
        };
        if rest.starts_with(b"N/A") {
            return false;
        }
        let mut kinds = self.kinds(rest);
        let is_name =
            matches!(kinds.next(), Some(Kind::Word | Kind::Whole(_))) && !rest.starts_with(b" ");
        let (mut values, mut words) = (0, 0);
        for kind in kinds {
            values += usize::from(kind.is_numeric() || kind == Kind::Missing);
            words += usize::from(kind == Kind::Word);
        }
        !(is_name && values > 0 && values >= words)
    }

    pub fn description(&self) -> String {
        let delimiter = match self.delimiter {
            b',' => "commas".into(),
            b'\t' => "tabs".into(),
            b';' => "semicolons".into(),
            SPACES => "spaces".into(),
            other => cite([other]),
        };
        let mark = match (self.notation.mark, self.delimiter) {
            (Decimal::Point, b',') => "",
            (Decimal::Point, _) => " with decimal points",
            (Decimal::Comma, _) => " with decimal commas",
        };
        format!("separated by {delimiter}{mark}")
    }
}
