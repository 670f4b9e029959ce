//! Splits a file of labels into cells. The samples' names show which delimiter is the right one.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use crate::results::table::unguard;

/// A table of text with at least one row. A short row ends in empty cells.
pub struct Cells {
    rows: Vec<Vec<String>>,
    width: usize,
}

impl Cells {
    /// The cells of `text`, and the column that holds most of the `known` names, if any does.
    pub fn split(text: &str, known: &HashSet<&str>) -> Result<(Self, Option<usize>)> {
        let mut best = (Self::split_at(text, b'\t')?, None);
        ensure!(best.0.width > 0, "the file is empty");
        let mut most = (0, false);
        for delimiter in *b"\t,; " {
            let cells = Self::split_at(text, delimiter)?;
            let (matches, names) = cells.names(known);
            // Without names to show it, a space is rather part of a label.
            let is_common = delimiter != b' '
                && 2 * cells.rows.iter().filter(|row| row.len() > 1).count() > cells.rows.len();
            if (matches, is_common) > most {
                (best, most) = ((cells, names), (matches, is_common));
            }
        }
        Ok(best)
    }

    /// The first row.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        (0..self.width).map(|at| self.rows[0].get(at).map_or("", String::as_str))
    }

    pub fn column(&self, at: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.get(at).map_or("", String::as_str))
    }

    fn split_at(text: &str, delimiter: u8) -> Result<Self> {
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).flexible(true).delimiter(delimiter).trim(csv::Trim::All);
        let mut rows = Vec::new();
        for record in reader.from_reader(text.as_bytes()).records() {
            let record = record?;
            let cells = record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty());
            // The file may have been made from our own scores.csv.
            let row: Vec<_> = cells.map(|cell| unguard(cell).to_owned()).collect();
            rows.extend(row.iter().any(|cell| !cell.is_empty()).then_some(row));
        }
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        // R writes no heading for the row names.
        if let [first, rest @ ..] = &mut rows[..]
            && first.len() + 1 == width
            && rest.iter().all(|row| row.len() == width)
        {
            first.insert(0, String::new());
        }
        Ok(Self { rows, width })
    }

    /// The most names that one column holds, and that column. A lone column holds labels.
    fn names(&self, known: &HashSet<&str>) -> (usize, Option<usize>) {
        let cells = self.rows.iter().flat_map(|row| row.iter().enumerate());
        let found: HashSet<_> = cells.filter(|(_, cell)| known.contains(cell.as_str())).collect();
        let mut matches = vec![0; self.width];
        found.iter().for_each(|&(at, _)| matches[at] += 1);
        // Of equals the last is taken, as row numbers come first and may pass for names.
        let best = (0..self.width).max_by_key(|&at| matches[at]);
        let best = best.filter(|&at| self.width > 1 && matches[at] > 0);
        (best.map_or(0, |at| matches[at]), best)
    }
}
