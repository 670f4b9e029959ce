//! A file of labels: a row per sample, found by its name or by its place.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail};

use super::cells::Cells;
use crate::input::Dataset;
use crate::results::{Groups, Names};
use crate::text::{count, shorten, some_of};

/// Headings that mark the labels among several columns.
const LABEL_HEADINGS: [&str; 4] = ["group", "label", "class", "condition"];

/// The groups that `text` gives the samples, and notes on what was guessed. Rows are matched by
/// name, or by position where either side has no names.
pub fn label(text: &str, heading: Option<&str>, input: &Dataset) -> Result<(Groups, Vec<String>)> {
    let samples: Vec<_> =
        Names::samples(input.sample_names.as_deref()).take(input.samples()).collect();
    let samples: Vec<&str> = samples.iter().map(AsRef::as_ref).collect();
    let known = samples.iter().copied().collect();
    let (cells, names) = Cells::split(text, &known)?;

    let mut notes = Vec::new();
    let headings: Vec<_> = cells.headings().collect();
    let labels = match heading {
        Some(heading) => headings.iter().position(|&cell| cell == heading).with_context(|| {
            format!("the file has no column {heading}, only {}", some_of(&headings))
        })?,
        None => guess_labels(&headings, names.unwrap_or(0), &mut notes),
    };
    let groups = match names {
        Some(names) => by_name(&cells, (names, labels), &samples, &known, &mut notes)?,
        None if headings.len() == 1 || input.sample_names.is_none() => {
            notes.push("--group: with no names to match, labels are taken in order.".into());
            by_position(&cells.column(labels).collect::<Vec<_>>(), samples.len())?
        }
        None => bail!(
            "no sample's name matches: the input has {}, and the file has {}",
            some_of(&samples),
            some_of(&cells.column(0).collect::<Vec<_>>()),
        ),
    };
    Ok((groups, notes))
}

/// The column with a telling heading, or else the one beside the names.
fn guess_labels(headings: &[&str], names: usize, notes: &mut Vec<String>) -> usize {
    let is_marked =
        |&at: &usize| at != names && LABEL_HEADINGS.contains(&&*headings[at].to_lowercase());
    let beside = if names + 1 < headings.len() { names + 1 } else { names.saturating_sub(1) };
    let labels = (0..headings.len()).find(is_marked).unwrap_or(beside);
    if headings.len() > 2 {
        let heading = shorten(headings[labels], 40);
        notes.push(format!("--group: took the column \"{heading}\"; FILE:COLUMN takes another."));
    }
    labels
}

fn by_name(
    cells: &Cells,
    (names, labels): (usize, usize),
    samples: &[&str],
    known: &HashSet<&str>,
    notes: &mut Vec<String>,
) -> Result<Groups> {
    let mut rows = cells.column(names).zip(cells.column(labels)).peekable();
    // A first row whose label comes again is a sample that the input lacks.
    let is_header = |&(name, label): &(&str, &str)| {
        !known.contains(name) && cells.column(labels).skip(1).all(|other| other != label)
    };
    let title = rows.next_if(is_header).map_or("", |(_, heading)| heading);

    let (mut label_of, mut strangers) = (HashMap::new(), Vec::new());
    for (name, label) in rows {
        if !known.contains(name) {
            strangers.push(name);
        } else if let Some(other) = label_of.insert(name, label).filter(|&other| other != label) {
            bail!("the file gives {} two labels: {}", shorten(name, 40), some_of(&[other, label]));
        }
    }
    if !strangers.is_empty() {
        let (how_many, which) = (count(strangers.len(), "name"), some_of(&strangers));
        notes.push(format!("--group: {how_many} in the file only, and left out: {which}."));
    }
    let given = samples.iter().map(|name| label_of.get(name).copied().unwrap_or_default());
    Ok(Groups::new(title, &given.collect::<Vec<_>>()))
}

fn by_position(labels: &[&str], samples: usize) -> Result<Groups> {
    match labels.len().checked_sub(samples) {
        Some(0) => Ok(Groups::new("", labels)),
        Some(1) => Ok(Groups::new(labels[0], &labels[1..])),
        _ => bail!(
            "the file has {} and the input {}, with no names to match them by",
            count(labels.len(), "row"),
            count(samples, "sample"),
        ),
    }
}
