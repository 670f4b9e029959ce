//! The work of the search, in multiply-adds of a dense product, and how much it may do.
//!
//! It is counted from the size of the caller's data alone, and never from the clock, the threads
//! or the processes. So the same problem gets the same search anywhere.

use super::Goal;
use super::vector::Sparse;

/// What one multiply-add costs through a sparse index, and in a lone column.
const INDEXED: f64 = 6.0;
const UNBLOCKED: f64 = 4.0;

/// What scalar code costs: to scan a variable, to rank one on a list, to handle one entry of an
/// image, and to take up a list at all.
const SCAN: f64 = 25.0;
const RANKING: f64 = 400.0;
const IMAGE: f64 = 50.0;
const LIST: f64 = 10_000.0;

/// The budget is for passes with this many vectors, and with more for each seed, within limits.
const VECTORS: f64 = 2500.0;
const VECTORS_PER_SEED: f64 = 2.5;
const LEAST: f64 = 5e8;
const MOST: f64 = 4e9;

/// The least for a search whose best is still in doubt.
const IN_DOUBT: f64 = 3.0 * LEAST;

/// The seeds that should fall in any group of as many variables as a component has.
const SEEDS_PER_GROUP: f64 = 5.0;

/// The share of the budget that the seeds' first pass may take.
const SEEDS_SHARE: f64 = 0.4;

/// Tall data is usually replaced by its Gram matrix, but not across processes. So that both make
/// the same search, that counts as saving no more than this factor.
const GRAM_SAVING: f64 = 64.0;

pub(super) struct Effort {
    /// A product with one vector.
    product: f64,
    samples: f64,
    /// The variables, and those that vary.
    variables: f64,
    varying: f64,
    spent: f64,
    budget: f64,
    least: f64,
}

impl Effort {
    /// For data of this many samples and stored entries.
    pub fn new((samples, entries): (f64, f64), variables: usize, goal: &Goal) -> Self {
        let (variables, varying, counts) = (variables as f64, goal.varying as f64, &goal.counts);
        let gram = variables * variables;
        let is_tall = entries >= 2.0 * gram && samples * gram <= (1536.0 * entries).max(2e10);
        let samples = if is_tall { variables.max(samples / GRAM_SAVING) } else { samples };
        let product = (INDEXED * entries).min(samples * variables);
        let least = LEAST * goal.difficulty() as f64;
        let seeds = counts.iter().map(|&count| cover(varying, count)).sum::<f64>();
        let vectors = VECTORS + VECTORS_PER_SEED * seeds / counts.len() as f64;
        let budget = (vectors * (product + SCAN * varying)).clamp(least, MOST);
        Self { product, samples, variables, varying, spent: 0.0, budget, least }
    }

    /// Whether this share of the budget is spent, or the least that any search gets if that is more.
    pub fn has_spent(&self, share: f64, is_in_doubt: bool) -> bool {
        let least = if is_in_doubt { self.least.max(IN_DOUBT) } else { self.least };
        self.spent > (share * self.budget).max(least)
    }

    /// The seeds worth trying in all, for components of `count` variables.
    pub fn seeds(&self, count: usize) -> usize {
        cover(self.varying, count).min(SEEDS_SHARE * self.budget / self.vector()) as usize
    }

    /// Reading the data costs as much as a few vectors more.
    pub fn count_pass(&mut self, vectors: usize) {
        self.spent += vectors as f64 * self.vector() + UNBLOCKED * self.product;
    }

    /// Counts a product with the listed columns, and says whether one with all would be cheaper.
    pub fn count_lists(&mut self, lists: &[Sparse]) -> bool {
        let (vectors, listed) =
            (lists.len() as f64, lists.iter().map(Vec::len).sum::<usize>() as f64);
        let (by_columns, by_pass) =
            (UNBLOCKED * listed / self.variables, vectors + 0.5 * UNBLOCKED);
        self.spent += self.product * by_columns.min(by_pass)
            + RANKING * listed
            + (LIST + IMAGE * self.samples) * vectors;
        by_pass < by_columns
    }

    fn vector(&self) -> f64 {
        self.product + SCAN * self.variables
    }
}

fn cover(variables: f64, count: usize) -> f64 {
    variables * (SEEDS_PER_GROUP / count as f64).min(1.0)
}
