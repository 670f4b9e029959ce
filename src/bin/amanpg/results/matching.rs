//! Pairs the variables of an input with those of a stored result.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use amanpg::Matrix;
use anyhow::{Result, ensure};

use super::uses;
use crate::input::Dataset;
use crate::text::{count, some_of};

/// Which stored variable each variable of the input is.
pub struct Matching {
    /// For each variable of the input, its row in the stored loadings.
    pub rows: Vec<Option<usize>>,
    /// The stored variables that have a non-zero loading and are not in the input.
    pub absent: Vec<String>,
    /// What the user should know about the pairing.
    pub notes: Vec<String>,
}

impl Matching {
    /// Matches the rows of `stored`, which may have `names`, by name where both sides have them, and
    /// otherwise by position.
    pub fn new(names: Option<&[String]>, stored: &Matrix, input: &Dataset) -> Result<Self> {
        match (names, &input.variable_names) {
            (Some(ours), Some(theirs)) => Self::by_name(stored, ours, theirs, input),
            _ => Self::by_position(names, stored.rows(), input),
        }
    }

    /// The stored loadings of these variables of the input, with zeros for those that have none.
    pub fn arrange(&self, stored: &Matrix, variables: Range<usize>) -> amanpg::Result<Matrix> {
        let rows = &self.rows[variables];
        let entry = |i: usize, j: usize| rows[i].map_or(0.0, |row| stored[(row, j)]);
        Matrix::from_fn(rows.len(), stored.cols(), entry)
    }

    fn by_position(names: Option<&[String]>, expected: usize, input: &Dataset) -> Result<Self> {
        ensure!(
            input.variables() == expected,
            "the input has {} and the loadings have {expected}, with no names to match them by{}",
            count(input.variables(), "variable"),
            orientation_hint(input.samples() == expected),
        );
        let nameless = match (names, &input.variable_names) {
            (Some(_), None) => Some("The input has"),
            (None, Some(_)) => Some("The loadings have"),
            _ => None,
        };
        let note = nameless
            .map(|side| format!("{side} no variable names, so variables are matched by position."));
        Ok(Self {
            rows: (0..expected).map(Some).collect(),
            absent: Vec::new(),
            notes: note.into_iter().collect(),
        })
    }

    fn by_name(
        stored: &Matrix,
        ours: &[String],
        theirs: &[String],
        input: &Dataset,
    ) -> Result<Self> {
        let mut unclaimed = HashMap::with_capacity(ours.len());
        for (row, name) in ours.iter().enumerate() {
            // The readers number repeated names, so only an edited file has any.
            let is_new = unclaimed.insert(name, row).is_none();
            ensure!(is_new, "the loadings name {} twice", some_of(&[name]));
        }
        let rows: Vec<_> = theirs.iter().map(|name| unclaimed.remove(name)).collect();
        let mut sample_names = input.sample_names.iter().flatten();
        ensure!(
            unclaimed.len() < ours.len(),
            "no variable's name matches: the input has {}, and the loadings have {}{}",
            some_of(theirs),
            some_of(ours),
            orientation_hint(sample_names.any(|name| unclaimed.contains_key(name))),
        );

        let unclaimed: HashSet<usize> = unclaimed.into_values().collect();
        let (absent, unneeded): (Vec<usize>, Vec<usize>) = (0..ours.len())
            .filter(|row| unclaimed.contains(row))
            .partition(|&row| uses(stored, row));
        let names =
            |rows: Vec<usize>| rows.into_iter().map(|row| ours[row].clone()).collect::<Vec<_>>();
        let extra = theirs.iter().zip(&rows).filter(|(_, row)| row.is_none());
        let extra: Vec<_> = extra.map(|(name, _)| name.clone()).collect();
        let notes = [
            (names(unneeded), "absent from the input, but zero in every component"),
            (extra, "in the input only, and left out"),
        ]
        .into_iter()
        .filter(|(names, _)| !names.is_empty())
        .map(|(names, what)| {
            format!("{} {what}: {}.", count(names.len(), "variable"), some_of(&names))
        })
        .collect();
        Ok(Self { rows, absent: names(absent), notes })
    }
}

fn orientation_hint(rows_look_like_variables: bool) -> &'static str {
    if rows_look_like_variables {
        "; the input may be transposed: see --variables-in-rows"
    } else {
        ""
    }
}
