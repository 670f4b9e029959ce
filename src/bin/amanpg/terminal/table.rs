//! Columns of text, aligned.

use std::io::{self, Write};

/// Rows of `N` cells under their headings.
pub struct Table<const N: usize> {
    rows: Vec<[String; N]>,
    /// The columns that hold words and are set flush left. Numbers are set flush right.
    text_columns: &'static [usize],
}

impl<const N: usize> Table<N> {
    pub fn new(headings: [&str; N], text_columns: &'static [usize]) -> Self {
        Self { rows: vec![headings.map(String::from)], text_columns }
    }

    pub fn push(&mut self, row: [String; N]) {
        self.rows.push(row);
    }

    /// Writes the table with an empty line on either side.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let widths: [usize; N] = std::array::from_fn(|column| {
            self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
        });
        writeln!(out)?;
        for row in &self.rows {
            let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
                if self.text_columns.contains(&column) {
                    format!("  {cell:<width$}")
                } else {
                    format!("  {cell:>width$}")
                }
            });
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }
        writeln!(out)
    }
}
