//! The names of variables, samples and components.

use std::borrow::Cow;

/// The names that a file gave, or else numbered ones.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    given: Option<&'a [String]>,
    prefix: &'static str,
}

impl<'a> Names<'a> {
    /// PC1, PC2, …
    pub const COMPONENTS: Self = Self { given: None, prefix: "PC" };

    /// `given`, or V1, V2, …
    pub fn variables(given: Option<&'a [String]>) -> Self {
        Self { given, prefix: "V" }
    }

    /// `given`, or S1, S2, …
    pub fn samples(given: Option<&'a [String]>) -> Self {
        Self { given, prefix: "S" }
    }

    /// The name at `index`, from 0.
    pub fn get(self, index: usize) -> Cow<'a, str> {
        match self.given {
            Some(names) => Cow::from(&names[index]),
            None => format!("{}{}", self.prefix, index + 1).into(),
        }
    }

    /// The first `count` names.
    pub fn take(self, count: usize) -> impl Iterator<Item = Cow<'a, str>> {
        (0..count).map(move |index| self.get(index))
    }
}
