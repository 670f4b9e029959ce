//! CSV tables of named rows. Names stay text in a spreadsheet, and both they and the numbers
//! read back exactly.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Names;
use crate::text::shorten;

/// Writes a header of `corner` and `headings`, then each name with its entry of every column.
pub fn write(
    out: &mut dyn Write,
    corner: &str,
    headings: impl IntoIterator<Item = impl AsRef<str>>,
    names: Names,
    columns: &[&[f64]],
) -> io::Result<()> {
    out.write_all(corner.as_bytes())?;
    for heading in headings {
        write!(out, ",{}", heading.as_ref())?;
    }
    writeln!(out)?;
    for row in 0..columns.first().map_or(0, |column| column.len()) {
        write_name(out, &names.get(row))?;
        for column in columns {
            out.write_all(b",")?;
            write_number(out, column[row])?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes a table with one column per component.
pub fn write_components(
    out: &mut dyn Write,
    corner: &str,
    names: Names,
    columns: &[&[f64]],
) -> io::Result<()> {
    write(out, corner, Names::COMPONENTS.take(columns.len()), names, columns)
}

/// Writes the shortest decimal that reads back as `value`, or nothing for NaN.
pub fn write_number(out: &mut dyn Write, value: f64) -> io::Result<()> {
    match value {
        0.0 => out.write_all(b"0"),
        _ if value.is_nan() => Ok(()),
        _ => write!(out, "{value:?}"),
    }
}

fn write_name(out: &mut dyn Write, name: &str) -> io::Result<()> {
    let guard = if needs_guard(name) { "'" } else { "" };
    // Some spreadsheets also split at semicolons, tabs or spaces, which could bare a formula.
    if name.contains(|c: char| matches!(c, ',' | ';' | '"') || c.is_whitespace()) {
        write!(out, "\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        write!(out, "{guard}{name}")
    }
}

/// Whether a spreadsheet might run `name`. Looking past apostrophes makes the guard reversible.
fn needs_guard(name: &str) -> bool {
    let bare = name.trim_start_matches('\'');
    let is_number = bare.parse().is_ok_and(f64::is_finite);
    let starts_formula =
        bare.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    (starts_formula && !is_number) || bare.starts_with(['\t', '\r', '\n'])
}

/// The name that a cell written by this module stands for.
pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| needs_guard(name)).unwrap_or(cell)
}

/// Reads back the names and columns of a table that [`write`] wrote.
pub fn read(path: &Path) -> Result<(Vec<String>, Vec<Vec<f64>>)> {
    let mut reader = csv::Reader::from_path(path)?;
    let width = reader.headers()?.len();
    ensure!(width > 1, "it has no columns of numbers");
    let (mut names, mut columns) = (Vec::new(), vec![Vec::new(); width - 1]);
    for record in reader.records() {
        let record = record?;
        names.push(unguard(&record[0]).to_owned());
        for (index, (column, cell)) in columns.iter_mut().zip(record.iter().skip(1)).enumerate() {
            let value = cell.trim().parse().ok().filter(|value: &f64| value.is_finite());
            column.push(value.with_context(|| {
                let line = record.position().map_or(0, csv::Position::line);
                let cell = shorten(cell, 40);
                format!("line {line}, column {}: \"{cell}\" is not a finite number", index + 2)
            })?);
        }
    }
    Ok((names, columns))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_name_and_number_reads_back_and_no_cell_is_a_formula(
            name in "[-'=+@ \t\r\n\",;a1é]{0,6}",
            value in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::POSITIVE | prop::num::f64::NEGATIVE,
        ) {
            let mut file = tempfile::NamedTempFile::new()?;
            let names = vec![name];
            write_components(&mut file, "variable", Names::variables(Some(&names)), &[&[value]])?;
            prop_assert_eq!(read(file.path()).unwrap(), (names, vec![vec![value]]));

            let record = csv::Reader::from_path(file.path())?.records().next().unwrap()?;
            let runs = record[0].trim_start().starts_with(['=', '+', '-', '@']);
            prop_assert!(!runs || record[0].parse::<f64>().is_ok());
        }
    }
}
