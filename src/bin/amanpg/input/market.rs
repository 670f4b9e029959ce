//! Matrix Market files: coordinate ones stay sparse, and arrays are dense.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};

use super::dataset::{Dataset, Gaps};
use super::limits;
use super::lines::{Line, Lines};
use super::names::{cite, decode};
use super::storage::{Storage, Triplets};

/// What the lines before the entries state.
struct Preamble {
    is_pattern: bool,
    /// For a file with one triangle, the factor that gives the other.
    mirror: Option<f64>,
    from_cell_ranger: bool,
    rows: usize,
    cols: usize,
    /// The number of entries of a coordinate file; an array does not state it.
    entries: Option<u64>,
}

/// Reads a matrix. The user or the files beside it may have `stated` that rows are variables.
pub fn read(mut lines: Lines, stated: Option<bool>) -> Result<Dataset> {
    let preamble = Preamble::read(&mut lines)?;
    let mut body = Body { lines, gaps: Gaps::None };
    let mut notices = Vec::new();
    let storage = match preamble.entries {
        Some(entries) => body.read_coordinates(&preamble, entries, &mut notices)?,
        None => body.read_array(&preamble)?,
    };
    if stated.is_none() {
        notices.push(if preamble.from_cell_ranger {
            "Took each row as a variable, since Cell Ranger wrote the file.".into()
        } else {
            "Took each row as a sample (see --variables-in-rows).".into()
        });
    }
    let dataset = Dataset::new(storage, body.gaps, notices);
    Ok(dataset.transposed_if(stated.unwrap_or(preamble.from_cell_ranger)))
}

impl Preamble {
    fn read(lines: &mut Lines) -> Result<Self> {
        let mut banner = None;
        let mut from_cell_ranger = false;
        let (number, size) = loop {
            let line = lines.next_line()?.context("it ends before the matrix's size")?;
            match line.text.trim_ascii() {
                [] => {}
                text if banner.is_none() => banner = Some(decode(text).to_lowercase()),
                text @ [b'%', ..] => from_cell_ranger |= text.starts_with(b"%metadata_json"),
                text => break (line.number, decode(text).into_owned()),
            }
        };
        let banner = banner.unwrap_or_default();
        let words: Vec<&str> = banner.split_whitespace().collect();
        let [_, "matrix", layout @ ("coordinate" | "array"), field, symmetry] = words[..] else {
            bail!(
                "the first line is {}, not like \"%%MatrixMarket matrix coordinate real general\"",
                cite(&banner)
            );
        };
        let is_pattern = match (field, layout) {
            ("real" | "double" | "integer" | "unsigned-integer", _) => false,
            ("pattern", "coordinate") => true,
            _ => bail!("the entries are {}; only real matrices are read", cite(field)),
        };
        let mirror = match symmetry {
            "general" => None,
            "symmetric" | "hermitian" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => bail!("the symmetry {} is unknown", cite(symmetry)),
        };

        let counts: Option<Vec<u64>> =
            size.split_whitespace().map(|count| count.parse().ok()).collect();
        let (rows, cols, entries) = match (layout, counts.as_deref()) {
            ("array", Some(&[rows, cols])) => (rows, cols, None),
            ("coordinate", Some(&[rows, cols, entries])) => (rows, cols, Some(entries)),
            _ => bail!("line {number} should give the size of the matrix, but is {}", cite(&size)),
        };
        let (rows, cols) = limits::check_shape(rows, cols)?;
        ensure!(
            mirror.is_none() || rows == cols,
            "a {symmetry} matrix must be square, and this one is {rows} × {cols}"
        );
        Ok(Self { is_pattern, mirror, from_cell_ranger, rows, cols, entries })
    }
}

/// The lines after the size.
struct Body<'a> {
    lines: Lines<'a>,
    gaps: Gaps,
}

impl Body<'_> {
    fn read_coordinates(
        &mut self,
        preamble: &Preamble,
        entries: u64,
        notices: &mut Vec<String>,
    ) -> Result<Storage> {
        let &Preamble { rows, cols, mirror, .. } = preamble;
        self.require_room_for(entries)?;
        let copies = if mirror.is_some() { 2 } else { 1 };
        limits::check_sparse(rows, cols, entries, copies * Triplets::ENTRY_BYTES)?;
        let mut triplets = Triplets::default();
        let mut is_lower = None;
        self.for_each_entry(entries, |line, gaps| {
            let mut words = words(line);
            let (row, col) =
                (index(words.next(), rows, "row")?, index(words.next(), cols, "column")?);
            let value = if preamble.is_pattern { 1.0 } else { value(words.next(), line, gaps)? };
            ensure!(words.next().is_none(), "it has too many numbers");
            if let Some(factor) = mirror.filter(|_| row != col) {
                ensure!(
                    *is_lower.get_or_insert(row > col) == (row > col),
                    "a symmetric file gives one triangle, and this entry is in the other"
                );
                triplets.push(col, row, factor * value)?;
            }
            triplets.push(row, col, value)
        })?;
        let pushed = triplets.bytes() / Triplets::ENTRY_BYTES as usize;
        let storage = triplets.compress(rows, cols, notices)?;
        if storage.entries() < pushed {
            // A sum may have overflowed.
            self.gaps = Gaps::Unknown;
        }
        Ok(storage)
    }

    fn read_array(&mut self, preamble: &Preamble) -> Result<Storage> {
        let &Preamble { rows, cols, mirror, .. } = preamble;
        let cells = rows as u64 * cols as u64;
        // A skew-symmetric file leaves out the diagonal.
        let below = usize::from(mirror == Some(-1.0));
        let (entries, held) = match mirror {
            None => (cells, cells),
            Some(_) => ((cells + rows as u64) / 2 - (below * rows) as u64, cells + cells / 2),
        };
        self.require_room_for(entries)?;
        limits::check_memory(u128::from(held) * 8)?;
        let mut values = Vec::new();
        self.for_each_entry(entries, |line, gaps| {
            let mut words = words(line);
            limits::grow(&mut values, 1)?;
            values.push(value(words.next(), line, gaps)?);
            ensure!(words.next().is_none(), "an array has one number on each line");
            Ok(())
        })?;
        if let Some(factor) = mirror {
            let triangle = std::mem::replace(&mut values, limits::zeros(rows * cols)?);
            let places = (0..cols).flat_map(|col| (col + below..rows).map(move |row| (row, col)));
            for ((row, col), value) in places.zip(triangle) {
                values[row * rows + col] = factor * value;
                values[col * rows + row] = value;
            }
        }
        let mut storage = Storage::from_rows(values, rows);
        storage.transpose();
        Ok(storage)
    }

    fn require_room_for(&self, entries: u64) -> Result<()> {
        ensure!(
            entries <= self.lines.extent.max_bytes / 2,
            "the header claims {entries} entries, more than the file holds"
        );
        Ok(())
    }

    /// Hands `take` exactly `entries` lines.
    fn for_each_entry(
        &mut self,
        entries: u64,
        mut take: impl FnMut(Line, &mut Gaps) -> Result<()>,
    ) -> Result<()> {
        let mut seen = 0;
        while let Some(line) = self.lines.next_line()? {
            if matches!(line.text.trim_ascii_start(), [] | [b'%', ..]) {
                continue;
            }
            seen += 1;
            ensure!(
                seen <= entries,
                "line {} is past the {entries} entries that the header claims",
                line.number
            );
            take(line, &mut self.gaps)
                .with_context(|| format!("line {} ({})", line.number, cite(line.text)))?;
        }
        ensure!(
            seen == entries,
            "the header claims {entries} entries, but the file holds {seen}; it is cut short"
        );
        Ok(())
    }
}

/// Whether `head`, which may be the `whole` text, is a size and then entries that fit it.
pub fn lacks_only_banner(head: &[u8], whole: bool) -> bool {
    let lines = head.split(|byte| b"\r\n".contains(byte));
    let lines = lines.filter(|text| !matches!(text.trim_ascii(), [] | [b'%', ..]));
    let mut places = lines.map(|text| {
        let [row, col, last] = words(Line { number: 0, text }).take(4).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let index = |word| index(Some(word), usize::MAX, "").ok();
        Some((index(row)?, index(col)?, fast_float2::parse::<f64, _>(last).ok()?))
    });
    let Some((rows, cols, entries)) = places.next().flatten() else {
        return false;
    };
    let mut seen = HashSet::new();
    let all_fit = places.all(|place| {
        place.is_some_and(|(row, col, _)| row <= rows && col <= cols && seen.insert((row, col)))
    });
    let found = seen.len() as f64;
    all_fit && found > 1.0 && if whole { found == entries } else { found <= entries }
}

pub fn words(line: Line<'_>) -> impl Iterator<Item = &[u8]> {
    line.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// An index from 1 to `count`, counted from 0.
fn index(word: Option<&[u8]>, count: usize, axis: &str) -> Result<u32> {
    let append = |number: u32, digit: &u8| {
        number.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?)
    };
    match word.and_then(|word| word.iter().try_fold(0, append)) {
        Some(index @ 1..) if index as usize <= count => Ok(index - 1),
        _ => bail!("the {axis} must be a whole number from 1 to {count}"),
    }
}

pub fn value(word: Option<&[u8]>, line: Line, gaps: &mut Gaps) -> Result<f64> {
    let value = match word.context("it has no value")? {
        b"NA" => f64::NAN,
        word => fast_float2::parse(word).ok().context("the value is not a number")?,
    };
    ensure!(!value.is_infinite(), "the value is infinite");
    if value.is_nan() && *gaps == Gaps::None {
        *gaps = Gaps::FirstAt(format!("line {}", line.number));
    }
    Ok(value)
}
