//! The flags that say how to read a file, each overriding one guess.

use clap::ValueEnum;
use encoding_rs::Encoding;
use glob::Pattern;

/// How to read INPUT. The default guesses whatever the file does not state.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub struct InputOptions {
    /// Each row is a variable and each column a sample (known formats and programs need no flag)
    #[arg(long)]
    pub variables_in_rows: bool,

    /// Each row is a sample, whatever the file looks like
    #[arg(long, conflicts_with = "variables_in_rows")]
    pub samples_in_rows: bool,

    /// INPUT is a square covariance or correlation matrix
    #[arg(long)]
    pub covariance: bool,

    /// What to do about missing cells
    #[arg(long, value_enum, default_value_t)]
    pub missing: Missing,

    /// The file's format [default: told from its content]
    #[arg(long, value_enum)]
    pub format: Option<Format>,

    /// The sheet of a workbook, by name or by number from 1 [default: the first with cells]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,

    /// The layer of an AnnData file, or raw [default: X]
    #[arg(long, value_name = "NAME")]
    pub layer: Option<String>,

    /// The array of an .npz file, or the genome of a Cell Ranger 2 .h5 file
    #[arg(long, value_name = "NAME")]
    pub key: Option<String>,

    /// Keep only the columns whose names match, as in 'LFQ*'; may be repeated
    #[arg(long, value_name = "PATTERN", value_parser = parse_pattern)]
    pub columns: Vec<Pattern>,

    /// Do not recognise the program that wrote a table, and so keep all its numbers
    #[arg(long)]
    pub plain_table: bool,

    /// What separates cells: comma, tab, semicolon, space or any one character
    #[arg(long, value_parser = parse_delimiter)]
    pub delimiter: Option<u8>,

    /// The decimal mark; the other mark may then group thousands
    #[arg(long, value_enum, value_name = "MARK")]
    pub decimal: Option<Decimal>,

    /// Whether the table's first row holds names
    #[arg(long, value_name = "yes|no", value_parser = parse_answer)]
    pub header: Option<bool>,

    /// Whether the table's first column holds names
    #[arg(long, value_name = "yes|no", value_parser = parse_answer)]
    pub row_names: Option<bool>,

    /// The text encoding, such as utf-8, utf-16le, windows-1252 or shift_jis
    #[arg(long, value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,

    /// The table starts after exactly this many lines
    #[arg(long, value_name = "N")]
    pub skip_lines: Option<usize>,

    /// Leave out this many rows at the end of the table, such as totals or notes
    #[arg(long, value_name = "N")]
    pub skip_footer: Option<usize>,

    /// Leave out the rows on these lines of the file, such as a row of units
    #[arg(long, value_name = "LINE,...", value_delimiter = ',')]
    pub skip_rows: Vec<usize>,

    /// Leave out these columns of a table, by name or by number from 1
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',')]
    pub skip_columns: Vec<String>,

    /// More spellings of a missing cell, such as -999
    #[arg(long, value_name = "TEXT,...", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = parse_spelling)]
    pub missing_values: Vec<String>,

    /// A column to hand over as `Dataset::labels`. It is an error if there is none of this name.
    #[arg(skip)]
    pub label_column: Option<String>,
}

impl InputOptions {
    /// Whether rows are variables, if the user has said.
    pub(super) fn orientation(&self) -> Option<bool> {
        (self.variables_in_rows || self.samples_in_rows).then_some(self.variables_in_rows)
    }

    /// Refuses a flag that the reader of `format` would ignore.
    pub(super) fn check_apply_to(&self, format: Format) -> anyhow::Result<()> {
        use Format::*;
        let is_guessed = matches!(format, Table | Workbook);
        let has_cells = is_guessed || matches!(format, SeriesMatrix | Soft | Gct);
        let has_columns = has_cells || matches!(format, Arff | Parquet | Hdf5);
        let is_text = !matches!(format, Npy | Npz | Hdf5 | Workbook | Parquet);
        let flags = [
            ("--header", self.header.is_some(), is_guessed),
            ("--row-names", self.row_names.is_some(), is_guessed || format == Parquet),
            ("--skip-lines", self.skip_lines.is_some(), is_guessed),
            ("--skip-footer", self.skip_footer.is_some(), is_guessed),
            ("--skip-rows", !self.skip_rows.is_empty(), has_cells),
            ("--skip-columns", !self.skip_columns.is_empty(), has_columns),
            ("--columns", !self.columns.is_empty(), has_columns),
            ("--delimiter", self.delimiter.is_some(), has_cells && is_text),
            ("--decimal", self.decimal.is_some(), has_cells),
            ("--missing-values", !self.missing_values.is_empty(), has_cells),
            ("--encoding", self.encoding.is_some(), is_text),
            ("--sheet", self.sheet.is_some(), format == Workbook),
            ("--layer", self.layer.is_some(), format == Hdf5),
            ("--key", self.key.is_some(), matches!(format, Npz | Hdf5)),
        ];
        for (flag, given, applies) in flags {
            anyhow::ensure!(applies || !given, "{flag} does not apply to {}", format.description());
        }
        Ok(())
    }
}

/// The treatment of missing cells.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Missing {
    /// Stop, and say where they are
    #[default]
    Error,
    /// Leave out every variable that has one
    DropVariables,
    /// Fill each with the mean of its variable
    Mean,
    /// For transform: take least-squares scores from the cells that are present
    Project,
}

/// A kind of file.
#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// NumPy array
    Npy,
    /// Delimited text
    #[value(alias = "csv", alias = "tsv")]
    Table,
    /// GEO series matrix
    SeriesMatrix,
    /// GEO DataSet SOFT
    Soft,
    /// GCT 1.2 or 1.3
    Gct,
    /// Matrix Market
    Mtx,
    /// LIBSVM or SVMlight
    #[value(alias = "svmlight")]
    Libsvm,
    /// Weka's ARFF
    Arff,
    /// NumPy archive or SciPy sparse matrix
    Npz,
    /// AnnData .h5ad or 10x .h5
    #[value(alias = "h5ad", alias = "h5")]
    Hdf5,
    /// .xlsx, .xls or .ods
    #[value(alias = "xlsx", alias = "xls", alias = "ods")]
    Workbook,
    /// Apache Parquet
    Parquet,
}

impl Format {
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Npy => "a .npy file",
            Self::Table => "delimited text",
            Self::SeriesMatrix => "a GEO series matrix",
            Self::Soft => "a GEO DataSet",
            Self::Gct => "a GCT file",
            Self::Mtx => "a Matrix Market file",
            Self::Libsvm => "a LIBSVM file",
            Self::Arff => "an ARFF file",
            Self::Npz => "an .npz archive",
            Self::Hdf5 => "an HDF5 file",
            Self::Workbook => "a workbook",
            Self::Parquet => "a Parquet file",
        }
    }
}

/// The mark between a number's whole part and its fraction.
#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// 1,234.5
    #[value(alias = ".")]
    Point,
    /// 1.234,5
    #[value(alias = ",")]
    Comma,
}

fn parse_delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"comma" => Ok(b','),
        b"tab" | b"\\t" => Ok(b'\t'),
        b"semicolon" => Ok(b';'),
        b"space" => Ok(b' '),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n.+-".contains(&byte) => Ok(byte),
        _ => Err("expected comma, tab, semicolon, space, or a character that no number holds"),
    }
}

/// What is no glob, such as `a[`, can still be a name.
fn parse_pattern(text: &str) -> Result<Pattern, glob::PatternError> {
    Pattern::new(text).or_else(|_| Pattern::new(&Pattern::escape(text)))
}

fn parse_answer(text: &str) -> Result<bool, &'static str> {
    match text {
        "yes" | "true" => Ok(true),
        "no" | "false" => Ok(false),
        _ => Err("expected yes or no"),
    }
}

/// A spelling may start with a hyphen, so the parser would take the next option for one.
fn parse_spelling(text: &str) -> Result<String, &'static str> {
    match text.strip_prefix("--") {
        Some(rest) if rest.starts_with(char::is_alphabetic) => {
            Err("expected a cell, not an option")
        }
        _ => Ok(text.into()),
    }
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, utf-16le, windows-1252 or shift_jis")
}
