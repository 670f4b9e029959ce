//! The lines after `@data`.

use anyhow::{Context, Result, ensure};

use super::syntax::{cells, sparse_cells};
use super::{Attribute, Kind};
use crate::input::dataset::{Dataset, Gaps};
use crate::input::lines::Line;
use crate::input::names::decode;
use crate::input::storage::{Storage, Triplets};
use crate::input::table::{Layout, Role};
use crate::input::{limits, market};

/// The rows read so far.
pub(super) struct Rows<'a> {
    layout: &'a Layout,
    /// The number of each attribute among the variables.
    variables: Vec<usize>,
    /// What a sparse row means by leaving an attribute out, unless that is a variable's zero.
    defaults: Vec<(usize, &'a str)>,
    width: usize,
    count: u32,
    /// The first row decides whether `entries` or `cells` holds the values.
    is_sparse: Option<bool>,
    entries: Triplets,
    cells: Vec<f64>,
    names: Vec<String>,
    labels: Vec<String>,
    gaps: Gaps,
}

impl<'a> Rows<'a> {
    pub fn new(attributes: &'a [Attribute], layout: &'a Layout) -> Result<Self> {
        let width = layout.with_role(Role::Value).count();
        ensure!(width > 0, "none of its attributes is numeric");
        let mut variables = vec![0; attributes.len()];
        layout.with_role(Role::Value).enumerate().for_each(|(number, at)| variables[at] = number);
        let defaults = attributes.iter().enumerate().filter_map(|(at, attribute)| {
            let default = match &attribute.kind {
                Kind::Numeric => "0",
                Kind::Nominal(levels) => levels.first()?,
                Kind::Text => "",
            };
            let role = layout.roles[at];
            (matches!(role, Role::Name | Role::Label) || (role == Role::Value && default != "0"))
                .then_some((at, default))
        });
        let defaults = defaults.collect();
        let (count, is_sparse, entries, cells, names, labels) = Default::default();
        let gaps = Gaps::None;
        Ok(Self {
            layout,
            variables,
            defaults,
            width,
            count,
            is_sparse,
            entries,
            cells,
            names,
            labels,
            gaps,
        })
    }

    pub fn push(&mut self, line: Line) -> Result<()> {
        let (text, attributes) = (decode(line.text), self.variables.len());
        let sparse = text.trim_start().strip_prefix('{');
        let mut row: Vec<(usize, String)> = match sparse {
            Some(entries) => sparse_cells(entries, attributes)?,
            // A weight in braces may follow.
            None => cells(&text).take_while(|cell| !cell.starts_with('{')).enumerate().collect(),
        };
        if sparse.is_some() {
            let is_absent = |at: &usize| row.binary_search_by_key(at, |cell| cell.0).is_err();
            let absent = self.defaults.iter().filter(|(at, _)| is_absent(at));
            row.extend(absent.map(|&(at, default)| (at, default.into())).collect::<Vec<_>>());
        } else {
            ensure!(
                row.len() == attributes,
                "it has {} cells for {attributes} attributes",
                row.len()
            );
        }

        let (is_sparse, start) =
            (*self.is_sparse.get_or_insert(sparse.is_some()), self.cells.len());
        if !is_sparse {
            limits::grow(&mut self.cells, self.width)?;
            self.cells.resize(start + self.width, 0.0);
        }
        for (at, cell) in row {
            match self.layout.roles[at] {
                Role::Name => self.names.push(cell),
                Role::Label => self.labels.push(if cell == "?" { String::new() } else { cell }),
                Role::Value => {
                    let word = if cell == "?" { "NA" } else { &cell };
                    let value = market::value(Some(word.as_bytes()), line, &mut self.gaps)
                        .with_context(|| format!("attribute {}", self.layout.label(at)))?;
                    match is_sparse {
                        true => self.entries.push(self.count, self.variables[at] as u32, value)?,
                        false => self.cells[start + self.variables[at]] = value,
                    }
                }
                _ => {}
            }
        }
        self.count = self.count.saturating_add(1);
        Ok(())
    }

    /// About the memory taken so far.
    pub fn bytes(&self) -> usize {
        self.entries.bytes() + size_of_val(&self.cells[..])
    }

    pub fn finish(self, mut notices: Vec<String>) -> Result<Dataset> {
        let (samples, variables) = limits::check_shape(self.count.into(), self.width as u64)?;
        let storage = match self.is_sparse {
            Some(true) => self.entries.compress(samples, variables, &mut notices)?,
            _ => Storage::from_rows(self.cells, variables),
        };
        let mut dataset = Dataset::new(storage, self.gaps, notices);
        [dataset.sample_names, dataset.labels] =
            [self.names, self.labels].map(|texts| Some(texts).filter(|texts| !texts.is_empty()));
        dataset.variable_names = self.layout.value_names();
        Ok(dataset)
    }
}
