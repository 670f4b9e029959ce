//! LIBSVM and SVMlight files: on each line a label, then `index:value` for the non-zero cells.

use anyhow::{Context, Result, ensure};

use super::dataset::{Dataset, Gaps};
use super::limits::{self, MAX_DIMENSION};
use super::lines::{Line, Lines};
use super::market::{value, words};
use super::names::{cite, decode};
use super::options::InputOptions;
use super::storage::{Pattern, Storage};

/// What `--group` calls the labels.
const LABELS: &str = "label";
/// scikit-learn's comment, for files in which the first variable may be all zeros.
const ZERO_BASED: &[u8] = b"# Column indices are zero-based";

/// Whether the first lines have entries, and nothing else after their labels.
pub fn is_libsvm(head: &[u8]) -> bool {
    let lines = head.split(|byte| b"\r\n".contains(byte)).take(200);
    let split = lines.map(|text| split(Line { number: 0, text }));
    let mut entries = split.flat_map(|(label, entries)| entries.map(move |word| (label, word)));
    let is_entry = |(label, word): (&[u8], &[u8])| {
        let is_number = |text: &[u8]| fast_float2::parse::<f64, _>(text).is_ok();
        // Rules out a date or the cells of a table before a time of day.
        let is_label = label.is_empty() || label.split(|&byte| byte == b',').all(is_number);
        is_label && entry(word).is_some_and(|(_, text)| is_number(text))
    };
    entries.next().is_some_and(is_entry) && entries.all(is_entry)
}

pub fn read(mut lines: Lines, options: &InputOptions) -> Result<Dataset> {
    let (mut offsets, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    let mut labels = options.label_column.as_ref().filter(|name| *name == LABELS).map(|_| vec![]);
    let (mut gaps, mut is_zero_based, extent) = (Gaps::None, false, lines.extent.clone());
    while let Some(line) = lines.next_line()? {
        is_zero_based |= line.text.starts_with(ZERO_BASED);
        if matches!(line.text.trim_ascii(), [] | [b'#', ..]) {
            continue;
        }
        let (label, entries) = split(line);
        for word in entries {
            let place = || format!("line {} ({})", line.number, cite(word));
            let (index, text) = entry(word).context("it is not index:value").with_context(place)?;
            limits::grow(&mut indices, 1).and_then(|()| limits::grow(&mut values, 1))?;
            indices.push(index);
            values.push(value(Some(text), line, &mut gaps).with_context(place)?);
        }
        offsets.push(values.len());
        labels.iter_mut().for_each(|labels| labels.push(decode(label).into_owned()));
        extent.check_forecast(12 * values.len() + 8 * offsets.len())?;
    }

    let first = u32::from(!is_zero_based && !indices.contains(&0));
    indices.iter_mut().for_each(|index| *index -= first);
    let cols = indices.iter().max().map_or(0, |&last| u64::from(last) + 1);
    let (rows, cols) = limits::check_shape(offsets.len() as u64 - 1, cols)?;
    let entries = values.len();
    limits::check_sparse(rows, cols, entries as u64, 12)?;
    let mut notices = vec![format!(
        "Took it as a LIBSVM file with indices from {first}, and left out the labels (see --group \
         {LABELS})."
    )];
    let pattern = Pattern { offsets, indices };
    let storage = Storage::sparse((rows, cols), true, pattern, values.into(), &mut notices)?;
    ensure!(storage.entries() == entries, "a line has the same index twice");
    let dataset = Dataset { labels, ..Dataset::new(storage, gaps, notices) };
    Ok(dataset.transposed_if(options.variables_in_rows))
}

/// A line's label, which may be absent, and its entries.
fn split(line: Line<'_>) -> (&[u8], impl Iterator<Item = &[u8]>) {
    let text = line.text.split(|&byte| byte == b'#').next().unwrap_or_default();
    let mut words = words(Line { text, ..line }).peekable();
    let label = words.next_if(|word| !word.contains(&b':')).unwrap_or_default();
    (label, words.filter(|word| !word.starts_with(b"qid:")))
}

/// The index and the text of the value.
fn entry(word: &[u8]) -> Option<(u32, &[u8])> {
    let colon = memchr::memchr(b':', word)?;
    let index: u32 = str::from_utf8(&word[..colon]).ok()?.parse().ok()?;
    (u64::from(index) <= MAX_DIMENSION).then_some((index, &word[colon + 1..]))
}
