//! The counts that are asked for, and what they mean for the search.

pub(super) struct Goal {
    pub counts: Vec<usize>,
    /// The variables that are not constant, over all processes.
    pub varying: usize,
    /// Components with the same count may change places, as they will in the result.
    pub keeps_order: bool,
    /// Whether the components have to compete for variables.
    pub is_crowded: bool,
}

impl Goal {
    pub fn new(counts: &[usize], varying: usize) -> Self {
        let keeps_order = counts.iter().any(|&count| count != counts[0]);
        let counts = Vec::from_iter(counts.iter().map(|&count| count.min(varying)));
        let is_crowded = 2 * counts.iter().sum::<usize>() >= varying;
        Self { counts, varying, keeps_order, is_crowded }
    }

    /// A factor on the least effort. Where crowded components differ in count, each way of dealing
    /// out the counts and sharing variables is a summit of its own.
    pub fn difficulty(&self) -> usize {
        if self.keeps_order && self.is_crowded { 5 } else { 1 }
    }
}
