//! What follows the data in a table made for reading: notes and totals.

use anyhow::{Result, bail};

use super::body::Body;
use super::cells::SPACES;
use super::dialect::Dialect;
use super::head::Tally;
use super::number::Kind;
use super::vocabulary;
use crate::input::names::cite;

/// A total may be rounded for display, by this share of its terms' magnitudes.
const TOTAL_TOLERANCE: f64 = 1e-3;

/// Whether a line reads as a sentence, not as a row of `cells` cells, even a damaged one.
pub fn is_note(text: &[u8], cells: usize, dialect: &Dialect) -> bool {
    let first = dialect.cells(text).next().unwrap_or_default();
    if first.first().is_none_or(|byte| b"+-.0123456789".contains(byte)) {
        return false;
    }
    let mut rest = dialect.kinds(text).skip(1);
    if dialect.delimiter == SPACES {
        return rest.next() == Some(Kind::Word) && {
            let tally: Tally = dialect.kinds(text).collect();
            tally.words > tally.numbers() && (tally.filled() != cells || tally.is_text())
        };
    }
    let is_phrase = first.iter().any(|byte| b" :".contains(byte));
    is_phrase && rest.all(|kind| matches!(kind, Kind::Empty | Kind::Word)) && {
        let kinds: Vec<Kind> = dialect.kinds(text).collect();
        kinds[0] == Kind::Word && (kinds.len() != cells || !kinds[1..].contains(&Kind::Word))
    }
}

/// Removes a last row that is called a total and is one. Refuses one that only may be.
pub fn remove_totals(body: &mut Body) -> Result<()> {
    let rows = body.values.len() / body.width;
    if rows < 3 {
        return Ok(());
    }
    let name = body.row_names.last().map_or("", String::as_str);
    let is_unnamed = name.is_empty();
    let may_be_total = vocabulary::is_total(name) || (is_unnamed && !body.row_names.is_empty());
    if may_be_total && ends_with_sums(body, TOTAL_TOLERANCE) {
        body.values.truncate((rows - 1) * body.width);
        body.row_names.pop();
        body.labels.pop();
        body.notices.push(
            "Left out the last row, which holds the totals (--skip-footer 0 keeps it).".into(),
        );
    } else if vocabulary::is_summary(name) {
        bail!(
            "the last row is called {}; use --skip-footer with the number of rows that sum up the \
             others, or --skip-footer 0 if it is data",
            cite(name)
        );
    } else if is_unnamed && ends_with_sums(body, 1e-12) {
        body.notices.push(
            "Kept the last row, though it is the sum of the others (see --skip-footer).".into(),
        );
    }
    Ok(())
}

fn ends_with_sums(body: &Body, tolerance: f64) -> bool {
    let (above, last) = body.values.split_at(body.values.len() - body.width);
    let is_sum = |(column, total): (usize, &f64)| {
        let terms = above[column..].iter().step_by(body.width).filter(|term| !term.is_nan());
        let (sum, size) =
            terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        (sum - total).abs() <= tolerance * size
    };
    last.iter().any(|&total| total != 0.0) && last.iter().enumerate().all(is_sum)
}
