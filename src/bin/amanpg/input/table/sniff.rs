//! Guesses the delimiter and the decimal mark from the head of a table.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::cells::{Cells, SPACES};
use super::number;
use crate::input::lines::{Line, Lines};
use crate::input::names::{cite, decode};
use crate::input::options::Decimal;
use crate::input::producers::Producer;

/// The delimiters tried besides spaces. The earlier wins a tie.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// How far down a header can overrule the numbers.
const MAX_HEADER_LINE: usize = 30;

/// Picks the delimiter under which the most text reads as numbers.
pub fn delimiter(head: &[u8], decimal: Option<Decimal>) -> u8 {
    let commas_may_delimit = decimal != Some(Decimal::Comma) || head.contains(&b'"');
    let candidates = DELIMITERS.into_iter().filter(|&delimiter| {
        head.contains(&delimiter) && (delimiter != b',' || commas_may_delimit)
    });
    let trials = candidates.rev().map(|delimiter| Trial::run(head, delimiter));
    let Some(best) = trials.max_by_key(|trial| trial.bytes) else {
        return SPACES;
    };
    if let Some(&outer) = b"\t,".iter().find(|&&outer| has_header(head, outer, best.delimiter)) {
        return outer;
    }
    if !head.contains(&SPACES) {
        return best.delimiter;
    }
    // Spaces also cut numbers out of names like "Patient 12", so more numbers are not enough.
    let spaces = Trial::run(head, SPACES);
    let best_fails = 2 * best.lines < spaces.lines || 2 * best.uncut >= best.lines;
    if spaces.bytes > best.bytes && best_fails { SPACES } else { best.delimiter }
}

/// Whether a line that lacks `rival` has as many cells between `delimiter`s as the next, which has
/// a number. The rival then only separates lists within cells.
fn has_header(head: &[u8], delimiter: u8, rival: u8) -> bool {
    let lines = head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
    let lines: Vec<&[u8]> = lines.take(MAX_HEADER_LINE).collect();
    let cells = |line| Cells::new(line, delimiter);
    let has_number =
        |line| cells(line).skip(1).any(|cell| number::parse(&cell, Decimal::Point).is_some());
    // Commas also turn up in titles and in numbers, so they need a header that is known.
    let is_known = |line| {
        let names: Vec<String> = cells(line).map(|cell| decode(&cell).into_owned()).collect();
        Producer::of_header(&names).is_some()
    };
    lines.windows(2).any(|pair| {
        !pair[0].contains(&rival)
            && pair[0].contains(&delimiter)
            && cells(pair[0]).count() == cells(pair[1]).count()
            && has_number(pair[1])
            && (delimiter == b'\t' && !has_number(pair[0]) || is_known(pair[0]))
    })
}

/// What cutting the head at one delimiter gives.
#[derive(Default)]
struct Trial {
    delimiter: u8,
    /// The length of all the numbers, and how many lines have one.
    bytes: usize,
    lines: usize,
    /// How many cells still hold numbers with spaces between them.
    uncut: usize,
}

impl Trial {
    fn run(head: &[u8], delimiter: u8) -> Self {
        let is_number = |cell: &[u8]| {
            [Decimal::Point, Decimal::Comma]
                .into_iter()
                .any(|mark| number::parse(cell, mark).is_some())
        };
        let mut trial = Self { delimiter, ..Self::default() };
        for_each_line(head, 0, |line| {
            let cells = Cells::new(line.text, delimiter);
            if cells.clone().nth(1).is_none() {
                return;
            }
            let bytes_before = trial.bytes;
            for cell in cells {
                // Commas cut "5 234" out of "1,5 234,5", and that is not one number.
                let straddles = delimiter == b',' && cell.contains(&b' ') && !cell.contains(&b'.');
                if !straddles && is_number(&cell) {
                    trial.bytes += cell.len();
                } else {
                    let words = Cells::new(&cell, SPACES).map(|word| is_number(&word));
                    let mut pairs = words.clone().zip(words.skip(1));
                    trial.uncut += usize::from(pairs.any(|(left, right)| left && right));
                }
            }
            trial.lines += usize::from(trial.bytes > bytes_before);
        });
        trial
    }
}

/// The cells that bear on one decimal mark.
#[derive(Default)]
struct Evidence {
    /// How many are numbers only under this mark, like 1.5.
    certain: usize,
    /// How many have this mark where the other's thousands separator could be, like 1.500.
    doubtful: usize,
    first_doubtful: String,
}

/// The mark that the numbers prove, if they prove one.
pub fn decimal(head: &[u8], lines_read: usize, delimiter: u8) -> Result<Option<Decimal>> {
    let (mut point, mut comma) = (Evidence::default(), Evidence::default());
    let (mut doubtful_columns, mut hundreds_columns) = (HashSet::new(), HashSet::new());
    for_each_line(head, lines_read, |line| {
        for (column, cell) in (1_usize..).zip(Cells::new(line.text, delimiter)) {
            if !cell.iter().any(|byte| b".,".contains(byte)) {
                if matches!(cell.len(), 2 | 3) && cell.iter().all(u8::is_ascii_digit) {
                    hundreds_columns.insert(column);
                }
                continue;
            }
            match (number::parse(&cell, Decimal::Point), number::parse(&cell, Decimal::Comma)) {
                (None, None) => {}
                (Some(_), None) => point.certain += 1,
                (None, Some(_)) => comma.certain += 1,
                (Some(_), Some(_)) => {
                    let evidence = if cell.contains(&b'.') { &mut point } else { &mut comma };
                    if evidence.doubtful == 0 {
                        evidence.first_doubtful =
                            format!("line {}, column {column}: {}", line.number, cite(&cell));
                    }
                    evidence.doubtful += 1;
                    doubtful_columns.insert(column);
                }
            }
        }
    });
    let proven = point.certain + comma.certain > 0;
    let is_comma = if proven { comma.certain > point.certain } else { delimiter == b';' };
    let (mark, ours, other) =
        if is_comma { (Decimal::Comma, comma, point) } else { (Decimal::Point, point, comma) };
    let doubt = if other.doubtful > ours.certain {
        // One stray 1,5 must not turn a table of 1.500s into thousands.
        other.first_doubtful
    } else if !proven && !doubtful_columns.is_disjoint(&hundreds_columns) && delimiter != b',' {
        // Nor may 1.500 beside 870 in one column quietly become one and a half.
        ours.first_doubtful
    } else {
        return Ok(proven.then_some(mark));
    };
    bail!(
        "{doubt} may have a decimal mark or a thousands separator; choose --decimal point or --decimal comma"
    )
}

/// Visits each line of `head` that is not a comment.
fn for_each_line(head: &[u8], lines_read: usize, mut visit: impl FnMut(Line)) {
    let mut lines = Lines::new(head, lines_read);
    while let Ok(Some(line)) = lines.next_line() {
        if !line.text.starts_with(b"# ") {
            visit(line);
        }
    }
}
