//! What a reader returns: a matrix, its names, and an account of the guesses made.

use std::ops::Range;

use amanpg::{Data, MatRef, Scalar, SparseRef};
use anyhow::Result;

use super::storage::{Pattern, Storage, Values};

/// A matrix of samples by variables, or the covariance matrix of the variables.
pub struct Dataset {
    /// One name per sample, if the file has them. They may repeat.
    pub sample_names: Option<Vec<String>>,
    /// One name per variable, if the file has them. Repeats are numbered, so all differ.
    pub variable_names: Option<Vec<String>>,
    /// The cells of [`label_column`](super::InputOptions::label_column), one per sample. That
    /// column is not a variable.
    pub labels: Option<Vec<String>>,
    /// Signs that the file means something else than was read, each naming the flag to use.
    pub warnings: Vec<String>,
    /// What was taken as what, one sentence each, for the user to see.
    pub notices: Vec<String>,
    /// The variables that `--missing` dropped, ascending. They stay in place, zeroed.
    pub dropped: Vec<usize>,
    pub(super) storage: Storage,
    pub(super) covariance: bool,
    pub(super) gaps: Gaps,
    pub(super) share: Option<Share>,
}

/// Where the stored variables lie among all of them, if other processes hold the rest.
#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
pub(super) struct Share {
    pub first: usize,
    pub variables: usize,
    pub pool: Pool,
}

/// Joins the lists of all processes, in the order of their variables. All must call it.
pub type Pool = fn(&[usize]) -> Result<Vec<usize>>;

/// What the reader saw of missing cells.
#[derive(PartialEq)]
pub(super) enum Gaps {
    /// It did not look at the values, so there may be infinite ones too.
    Unknown,
    None,
    /// The first one's place in the file.
    FirstAt(String),
}

impl Dataset {
    /// A matrix without names, whose rows are samples.
    pub(super) fn new(storage: Storage, gaps: Gaps, notices: Vec<String>) -> Self {
        Self {
            sample_names: None,
            variable_names: None,
            labels: None,
            warnings: Vec::new(),
            notices,
            dropped: Vec::new(),
            storage,
            covariance: false,
            gaps,
            share: None,
        }
    }

    /// Swaps samples and variables if `swap` is set. No cell moves.
    pub(super) fn transposed_if(mut self, swap: bool) -> Self {
        if swap {
            self.storage.transpose();
            self.labels = None;
            std::mem::swap(&mut self.sample_names, &mut self.variable_names);
        }
        self
    }

    /// Keeps the variables `kept`, which ascend. This copies them.
    pub(super) fn keep_variables(&mut self, kept: &[usize]) -> Result<()> {
        self.storage = self.storage.select_columns(kept)?;
        self.variable_names = self.variable_names.take().map(|names| pick(names, kept));
        if self.gaps != Gaps::None {
            self.gaps = Gaps::Unknown;
        }
        Ok(())
    }

    /// Likewise for samples.
    pub(super) fn keep_samples(mut self, kept: &[usize]) -> Result<Self> {
        let labels = self.labels.take().map(|labels| pick(labels, kept));
        let mut turned = self.transposed_if(true);
        turned.keep_variables(kept)?;
        Ok(Self { labels, ..turned.transposed_if(true) })
    }

    /// The number of samples; for a covariance matrix, its order.
    pub fn samples(&self) -> usize {
        self.storage.rows()
    }

    /// The number of variables, dropped ones included.
    pub fn variables(&self) -> usize {
        self.share.as_ref().map_or(self.storage.cols(), |share| share.variables)
    }

    /// The variables whose cells this process holds.
    pub fn held(&self) -> Range<usize> {
        let first = self.share.as_ref().map_or(0, |share| share.first);
        first..first + self.storage.cols()
    }

    /// Joins this process's list with those of any others that hold variables. All must call it.
    pub fn pool(&self, own: &[usize]) -> Result<Vec<usize>> {
        self.share.as_ref().map_or_else(|| Ok(own.to_vec()), |share| (share.pool)(own))
    }

    /// Whether this is a covariance matrix, which has no samples.
    pub fn is_covariance(&self) -> bool {
        self.covariance
    }

    /// Whether only the non-zero cells are stored.
    pub fn is_sparse(&self) -> bool {
        self.storage.is_sparse()
    }

    /// The held variables as the library borrows them. Checking sparse ones costs a pass.
    pub fn data(&self) -> Result<Data<'_>> {
        Ok(match &self.storage.values {
            Values::Double(values) => self.lend::<f64>(values)?,
            Values::Single(values) => self.lend::<f32>(values)?,
        })
    }

    fn lend<'a, T: Scalar>(&'a self, values: &'a [T]) -> amanpg::Result<Data<'a>>
    where
        Data<'a>: From<MatRef<'a, T>>,
    {
        let (rows, cols) = (self.samples(), self.held().len());
        let by_rows = self.storage.lanes_are_rows;
        if let Some(Pattern { offsets, indices }) = &self.storage.pattern {
            let sparse =
                if by_rows { SparseRef::compressed_rows } else { SparseRef::compressed_columns };
            return Ok(sparse(rows, cols, offsets, indices, values)?.into());
        }
        let dense = if by_rows { MatRef::row_major } else { MatRef::col_major };
        let matrix = dense(values, rows, cols)?;
        Ok(if self.covariance { Data::covariance(matrix) } else { matrix.into() })
    }

    /// Calls `visit(sample, variable, value)` on every stored cell, in storage order.
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let first = self.held().start;
        self.storage.for_each(|sample, column, value| visit(sample, first + column, value));
    }

    /// Stores what `change(variable, value)` returns, if anything, in every stored cell.
    pub(super) fn replace(&mut self, mut change: impl FnMut(usize, f64) -> Option<f64>) {
        let first = self.held().start;
        self.storage.replace(|_, column, value| change(first + column, value));
    }

    /// Replaces each missing cell by `fill(variable)`.
    pub fn fill_missing(&mut self, fill: impl Fn(usize) -> f64) {
        self.replace(|variable, value| value.is_nan().then(|| fill(variable)));
        self.gaps = Gaps::Unknown;
    }
}

fn pick(mut names: Vec<String>, kept: &[usize]) -> Vec<String> {
    kept.iter().map(|&at| std::mem::take(&mut names[at])).collect()
}
