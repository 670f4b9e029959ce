//! Splits a row into cells.
//!
//! A general CSV parser would copy each row, and knows neither runs of spaces nor R's `\"`. Here a
//! plain number is parsed where it lies, and finds its own end.

use std::borrow::Cow;

use fast_float2::parse_partial;
use memchr::{memchr, memchr_iter};

use super::number::swap_marks;
use crate::input::options::Decimal;

/// As a delimiter, a space stands for any run of spaces and tabs.
pub const SPACES: u8 = b' ';

/// The cells of one row, without their quotes and the spaces around them.
#[derive(Clone)]
pub struct Cells<'a> {
    /// From the start of the next cell, if there is one.
    rest: Option<&'a [u8]>,
    delimiter: u8,
    /// Whether a quote was never closed. Later ones are then not searched for an end.
    unclosed: bool,
    quotes_never_span: bool,
}

impl<'a> Cells<'a> {
    pub fn new(text: &'a [u8], delimiter: u8) -> Self {
        let text = if delimiter == SPACES { text.trim_ascii() } else { text };
        Self { rest: Some(text), delimiter, unclosed: false, quotes_never_span: false }
    }

    /// For a format that never has a delimiter in a cell, and so does not mind stray quotes.
    pub fn never_spanning(self, quotes_never_span: bool) -> Self {
        Self { quotes_never_span, ..self }
    }

    /// Takes the next cell if it is a bare finite number. If not, `next` still returns it.
    #[inline]
    pub fn next_number(&mut self, mark: Decimal) -> Option<f64> {
        let rest = self.rest?;
        let (value, length) = match (rest, mark) {
            // Most cells of a table of counts.
            ([digit @ b'0'..=b'9', end, ..], _) if *end == self.delimiter => {
                (f64::from(digit - b'0'), 1)
            }
            (_, Decimal::Point) => parse_partial::<f64, _>(rest).ok()?,
            (_, Decimal::Comma) if self.delimiter == b',' => return None,
            (_, Decimal::Comma) => parse_partial(rest.first_chunk::<32>()?.map(swap_marks)).ok()?,
        };
        let is_whole_cell = rest.get(length).is_none_or(|&byte| byte == self.delimiter);
        (is_whole_cell && value.is_finite()).then(|| {
            self.advance(&rest[length..]);
            value
        })
    }

    /// Moves past the delimiter that `after_cell` starts with.
    #[inline]
    fn advance(&mut self, after_cell: &'a [u8]) {
        self.rest = after_cell.get(1..);
        if self.delimiter == SPACES {
            self.rest = self.rest.map(<[u8]>::trim_ascii_start);
        }
    }

    fn is_delimiter(&self, byte: u8) -> bool {
        byte == self.delimiter || (self.delimiter == SPACES && byte == b'\t')
    }

    fn skip_padding(&self, text: &'a [u8]) -> &'a [u8] {
        let is_padding = |&&byte: &&u8| matches!(byte, b' ' | b'\t') && !self.is_delimiter(byte);
        &text[text.iter().take_while(is_padding).count()..]
    }

    /// Splits what follows an opening quote at the quote that ends the cell.
    fn close_quote(&self, text: &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
        let delimiter = self.quotes_never_span.then(|| memchr(self.delimiter, text)).flatten();
        let reach = &text[..delimiter.unwrap_or(text.len())];
        let mut from = 0;
        loop {
            let at = from + memchr(b'"', &reach[from..])?;
            let after = self.skip_padding(&text[at + 1..]);
            if after.first().is_none_or(|&byte| self.is_delimiter(byte)) {
                return Some((&text[..at], after));
            }
            let is_doubled = text[at + 1] == b'"' && !text[..at].ends_with(b"\\");
            from = at + 1 + usize::from(is_doubled);
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cow<'a, [u8]>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.skip_padding(self.rest?);
        if let (Some(quoted), false) = (rest.strip_prefix(b"\""), self.unclosed) {
            if let Some((cell, after)) = self.close_quote(quoted) {
                self.advance(after);
                return Some(unescape(cell.trim_ascii()));
            }
            self.unclosed = true;
        }
        let length = rest.iter().position(|&byte| self.is_delimiter(byte));
        let (cell, after) = rest.split_at(length.unwrap_or(rest.len()));
        self.advance(after);
        Some(cell.trim_ascii().into())
    }
}

/// Whether a line stops inside a quoted cell, which then goes on in the next.
pub fn ends_in_quotes(text: &[u8], delimiter: u8) -> bool {
    if text.starts_with(b"#") || memchr_iter(b'"', text).count().is_multiple_of(2) {
        return false;
    }
    let mut cells = Cells::new(text, delimiter);
    cells.by_ref().for_each(drop);
    cells.unclosed
}

/// Turns `""` and `\"` into a quote.
fn unescape(cell: &[u8]) -> Cow<'_, [u8]> {
    if !cell.contains(&b'"') {
        return cell.into();
    }
    let mut plain = Vec::with_capacity(cell.len());
    let mut rest = cell;
    while let [b'"' | b'\\', byte @ b'"', tail @ ..] | [byte, tail @ ..] = rest {
        plain.push(*byte);
        rest = tail;
    }
    plain.into()
}
