//! The keys that open the JSON of every command.

use serde::Serialize;

use crate::disk;
use crate::text::count;

/// What a result is of, and what wrote it.
#[derive(Clone, Serialize)]
pub struct Subject {
    pub format_version: u64,
    pub generator: String,
    pub input: String,
    /// Unknown for a covariance matrix.
    pub samples: Option<usize>,
    pub variables: usize,
    pub components: usize,
}

impl Subject {
    pub fn new(input: String, samples: Option<usize>, variables: usize, components: usize) -> Self {
        let generator = disk::generator();
        Self { format_version: 1, generator, input, samples, variables, components }
    }

    /// The sizes of the input and the result, in words.
    pub fn sizes(&self) -> String {
        let variables = count(self.variables, "variable");
        let components = count(self.components, "component");
        match self.samples {
            Some(samples) => format!("{} × {variables}, {components}", count(samples, "sample")),
            None => format!("covariance of {variables}, {components}"),
        }
    }
}
