//! Arguments by the library's names, checked for their kind. The library checks their range.

use std::collections::HashMap;
use std::str::FromStr;

use amanpg::Matrix;

use crate::{Failure, Result, Value};

/// Past this a float no longer holds every whole number.
const LARGEST_COUNT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The arguments of a call. One that is missing or [`Value::Absent`] keeps the library's default.
#[derive(Default)]
pub struct Arguments(HashMap<String, (String, Value)>);

impl Arguments {
    /// Adds the setting `name`, which messages call `label`.
    pub fn insert(&mut self, name: String, label: String, value: Value) {
        self.0.insert(name, (label, value));
    }

    pub(crate) fn label<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(name).map_or(name, |(label, _)| label)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name).map(|(_, value)| value).filter(|value| !matches!(value, Value::Absent))
    }

    pub(crate) fn must_be(&self, name: &str, kind: &str) -> Failure {
        let given = match self.get(name) {
            Some(Value::Text(text)) => format!(", not {text:?}"),
            Some(Value::Numbers(numbers)) if numbers.len() == 1 => format!(", not {}", numbers[0]),
            _ => String::new(),
        };
        Failure::Argument(format!("{} must be {kind}{given}", self.label(name)))
    }

    fn read<'a, T>(
        &'a self,
        name: &str,
        kind: &str,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Result<Option<T>> {
        self.get(name)
            .map(|value| convert(value).ok_or_else(|| self.must_be(name, kind)))
            .transpose()
    }

    pub(crate) fn flag(&self, name: &str) -> Result<Option<bool>> {
        self.read(name, "true or false", |value| match *value {
            Value::Flag(flag) => Some(flag),
            _ => None,
        })
    }

    pub(crate) fn choice<T: FromStr<Err = amanpg::Error>>(&self, name: &str) -> Result<Option<T>> {
        let choice = self.read(name, "a string", |value| match value {
            Value::Text(text) => Some(text.parse()),
            _ => None,
        })?;
        Ok(choice.transpose()?)
    }

    pub(crate) fn number(&self, name: &str) -> Result<Option<f64>> {
        self.read(name, "a number", single)
    }

    pub(crate) fn numbers(&self, name: &str) -> Result<Option<&[f64]>> {
        self.read(name, "a number or a list of numbers", several)
    }

    pub(crate) fn count(&self, name: &str) -> Result<Option<usize>> {
        self.read(name, "a whole number and not negative", |value| whole(single(value)?))
    }

    pub(crate) fn counts(&self, name: &str) -> Result<Option<Vec<usize>>> {
        self.read(name, "whole and not negative", |value| {
            several(value)?.iter().copied().map(whole).collect()
        })
    }

    pub(crate) fn matrix(&self, name: &str) -> Result<Option<Matrix>> {
        let view = self.read(name, "a matrix", |value| match value {
            Value::Matrix(matrix) => Some(matrix.view()),
            _ => None,
        })?;
        Ok(view.map(Matrix::from_view).transpose()?)
    }
}

fn several(value: &Value) -> Option<&[f64]> {
    match value {
        Value::Numbers(numbers) => Some(numbers),
        _ => None,
    }
}

fn single(value: &Value) -> Option<f64> {
    several(value).filter(|numbers| numbers.len() == 1).map(|numbers| numbers[0])
}

fn whole(number: f64) -> Option<usize> {
    (number.fract() == 0.0 && (0.0..LARGEST_COUNT).contains(&number)).then_some(number as usize)
}
