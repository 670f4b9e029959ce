//! What a cell holds: a number in one of its spellings, a gap, or a word.

use crate::input::names::decode;
use crate::input::options::Decimal;

/// Spellings of a missing value, in any case. NaN is one too, but parses as a number.
const MISSING: &[&str] = &["NA", "N/A", "#N/A", "<NA>", "null", "None", "missing", "?", "."];
/// Marks that group thousands and mean nothing else.
const GROUP_MARKS: &[char] = &[' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];
/// What stands around a number in a formatted cell.
const ORNAMENTS: &[char] = &[
    '%', '$', '€', '£', '¥', '<', '>', '≤', '≥', '=', '~', '*', '(', ')', '\'', '"', ' ', '\u{a0}',
    '-',
];
/// No number is respelt past this length.
const MAX_LENGTH: usize = 64;

/// The content of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Empty,
    Missing,
    /// A number written with digits alone, which may also be an index or a year.
    Whole(f64),
    Real(f64),
    /// A number with thousands separators.
    Grouped(f64),
    /// Meant as a number but unreadable as one, such as `12%`. Its column is not one of text.
    Misspelt,
    Word,
}

impl Kind {
    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Empty | Self::Missing | Self::Word)
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Whole(value) | Self::Real(value) | Self::Grouped(value) => Some(value),
            _ => None,
        }
    }
}

/// How a table writes numbers.
#[derive(Clone)]
pub struct Notation {
    pub mark: Decimal,
    /// Whether `mark` is known, not assumed. Only then may the other mark group thousands.
    pub is_certain: bool,
    /// The user's own spellings of a missing value.
    pub missing: Vec<String>,
}

impl Notation {
    pub fn classify(&self, cell: &[u8]) -> Kind {
        if cell.is_empty() {
            return Kind::Empty;
        }
        let kind = match plain(cell, self.mark) {
            Some(value) if value.is_nan() => Kind::Missing,
            Some(value) if cell.iter().all(u8::is_ascii_digit) => Kind::Whole(value),
            Some(value) => Kind::Real(value),
            None => self.classify_unusual(cell),
        };
        let matches = |text: &String| {
            let same_value = |value| plain(text.as_bytes(), Decimal::Point) == Some(value);
            *text == decode(cell) || kind.value().is_some_and(same_value)
        };
        if self.missing.iter().any(matches) { Kind::Missing } else { kind }
    }

    fn classify_unusual(&self, cell: &[u8]) -> Kind {
        if cell.len() > MAX_LENGTH {
            return Kind::Word;
        }
        let text = decode(cell);
        let text = text.trim();
        if text.is_empty() {
            return Kind::Empty;
        }
        if MISSING.iter().any(|missing| missing.eq_ignore_ascii_case(text)) {
            return Kind::Missing;
        }
        if text.starts_with(char::is_alphabetic) {
            return Kind::Word;
        }
        // A typeset minus sign, and Fortran's exponent.
        let text = text.replace('−', "-").replace("D+", "e+").replace("D-", "e-");
        if let Some(value) = plain(text.as_bytes(), self.mark) {
            return Kind::Real(value);
        }
        if let Some(value) = grouped(&text, self.mark, self.is_certain) {
            return Kind::Grouped(value);
        }
        let bare = text.trim_matches(ORNAMENTS);
        let is_number = |mark| parse(bare.as_bytes(), mark).is_some();
        if is_number(Decimal::Point) || is_number(Decimal::Comma) {
            Kind::Misspelt
        } else {
            Kind::Word
        }
    }
}

/// A cell's value if `mark` is the decimal mark, with or without thousands separators.
pub fn parse(cell: &[u8], mark: Decimal) -> Option<f64> {
    let may_be_grouped = cell.len() <= MAX_LENGTH && cell.last().is_some_and(u8::is_ascii_digit);
    plain(cell, mark).or_else(|| may_be_grouped.then(|| grouped(&decode(cell), mark, true))?)
}

fn plain(cell: &[u8], mark: Decimal) -> Option<f64> {
    if mark == Decimal::Point {
        return fast_float2::parse(cell).ok();
    }
    if cell.ends_with(b",") {
        return None;
    }
    let mut buffer = [0; MAX_LENGTH];
    let respelt = buffer.get_mut(..cell.len())?;
    for (new, &old) in respelt.iter_mut().zip(cell) {
        *new = swap_marks(old);
    }
    fast_float2::parse(respelt).ok()
}

/// Turns a comma into a point and a point into a comma.
pub fn swap_marks(byte: u8) -> u8 {
    byte ^ (u8::from(byte == b',' || byte == b'.') * (b',' ^ b'.'))
}

/// Parses a number whose whole part is in groups of three.
fn grouped(text: &str, mark: Decimal, other_mark_groups: bool) -> Option<f64> {
    let (decimal, other) = match mark {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let is_separator = |c: char| GROUP_MARKS.contains(&c) || (other_mark_groups && c == other);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let (first, rest) = whole.split_once(is_separator)?;
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.split(is_separator).all(|group| group.len() == 3)
        && !fraction.contains(is_separator)
        && !whole.contains(char::is_alphabetic);
    is_grouped.then(|| plain(text.replace(is_separator, "").as_bytes(), mark))?
}
