//! What a reader returns: a matrix, its names, and an account of the guesses made.

use amanpg::{Data, MatRef, Scalar, SparseRef};
use anyhow::Result;

use super::storage::{Cells, Compressed, Storage};

/// A matrix of samples by variables, or the covariance matrix of the variables.
pub struct Dataset {
    /// One name per sample, if the file has them. They may repeat.
    pub sample_names: Option<Vec<String>>,
    /// One name per variable, if the file has them. Repeats are numbered, so all differ.
    pub variable_names: Option<Vec<String>>,
    /// What was taken as what, one sentence each, for the user to see.
    pub notices: Vec<String>,
    /// The variables that `--missing` dropped, ascending. They stay in place, zeroed.
    pub dropped: Vec<usize>,
    pub(super) storage: Storage,
    pub(super) covariance: bool,
    pub(super) gaps: Gaps,
}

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
            notices,
            dropped: Vec::new(),
            storage,
            covariance: false,
            gaps,
        }
    }

    /// Swaps samples and variables if `swap` is set. No cell moves.
    pub(super) fn transposed_if(mut self, swap: bool) -> Self {
        if swap {
            self.storage.transpose();
            std::mem::swap(&mut self.sample_names, &mut self.variable_names);
        }
        self
    }

    /// The number of samples; for a covariance matrix, its order.
    pub fn samples(&self) -> usize {
        self.storage.rows()
    }

    /// The number of variables, dropped ones included.
    pub fn variables(&self) -> usize {
        self.storage.cols()
    }

    /// Whether this is a covariance matrix, which has no samples.
    pub fn is_covariance(&self) -> bool {
        self.covariance
    }

    /// Whether only the non-zero cells are stored.
    pub fn is_sparse(&self) -> bool {
        self.storage.is_sparse()
    }

    /// The matrix as the library borrows it. Checking a sparse one costs a pass over its indices.
    pub fn data(&self) -> Result<Data<'_>> {
        let (rows, cols) = (self.samples(), self.variables());
        Ok(match &self.storage.cells {
            Cells::Double(values) if self.covariance => Data::covariance(self.view::<f64>(values)?),
            Cells::Single(values) if self.covariance => Data::covariance(self.view::<f32>(values)?),
            Cells::Double(values) => self.view::<f64>(values)?.into(),
            Cells::Single(values) => self.view::<f32>(values)?.into(),
            Cells::Sparse(Compressed { offsets, indices, values }) => {
                let compressed =
                    if self.storage.lanes_are_rows { SparseRef::csr } else { SparseRef::csc };
                compressed(rows, cols, offsets, indices, values)?.into()
            }
        })
    }

    fn view<'a, T: Scalar>(&self, values: &'a [T]) -> amanpg::Result<MatRef<'a, T>> {
        let dense = if self.storage.lanes_are_rows { MatRef::row_major } else { MatRef::col_major };
        dense(values, self.samples(), self.variables())
    }

    /// Calls `visit(sample, variable, value)` on every stored cell, in storage order.
    pub fn for_each(&self, visit: impl FnMut(usize, usize, f64)) {
        self.storage.for_each(visit);
    }

    /// Replaces each missing cell by `fill(variable)`, and returns how many there were.
    pub fn fill_missing(&mut self, fill: impl Fn(usize) -> f64) -> usize {
        let mut filled = 0;
        self.storage.replace(|_, variable, value| {
            value.is_nan().then(|| {
                filled += 1;
                fill(variable)
            })
        });
        self.gaps = Gaps::Unknown;
        filled
    }

    /// Fails if a cell is missing or infinite, with a message that counts and locates them.
    ///
    /// This costs a pass over the matrix, which [`read`](super::read) spares a .npy file under
    /// `--missing error`. Call it when the library reports a value that is not finite.
    pub fn check_finite(&self) -> Result<()> {
        super::missing::check_finite(self)
    }
}
