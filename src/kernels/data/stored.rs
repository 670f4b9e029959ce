//! The data as the caller stores it, and standardised copies of its tiles.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::kernels::Block;
use crate::matrix::{Implicit, MatMut, MatRef, Scalar, SparseRef};

/// One of the two sides of the m × n data matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Samples,
    Variables,
}

impl Side {
    /// The side that a dense matrix of this shape is divided along.
    pub fn longer((samples, variables): (usize, usize)) -> Self {
        if samples > variables { Self::Samples } else { Self::Variables }
    }

    /// Reorders (samples, variables) to put this side first; applied again, it restores them.
    pub(super) fn first<T>(self, (samples, variables): (T, T)) -> (T, T) {
        if self == Self::Samples { (samples, variables) } else { (variables, samples) }
    }

    /// A or Aᵀ, whichever has this side as its rows.
    pub(super) fn as_rows<T: Scalar>(self, matrix: MatRef<'_, T>) -> MatRef<'_, T> {
        if self == Self::Samples { matrix } else { matrix.transpose() }
    }
}

/// The m × n data matrix, a sample per row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stored<'a> {
    Double(MatRef<'a>),
    Single(MatRef<'a, f32>),
    Sparse(SparseRef<'a>),
    Implicit(Implicit<'a>),
}

impl Stored<'_> {
    pub fn shape(self) -> (usize, usize) {
        match self {
            Self::Double(matrix) => matrix.shape(),
            Self::Single(matrix) => matrix.shape(),
            Self::Sparse(matrix) => matrix.shape(),
            Self::Implicit(matrix) => matrix.shape,
        }
    }

    pub fn is_dense(self) -> bool {
        matches!(self, Self::Double(_) | Self::Single(_))
    }

    /// Fails for data that is known only by its products, which is likely too large to copy.
    pub fn require_entries(self, what: &'static str) -> Result<()> {
        let error = Error::Unsupported { what, reason: "for data that is given as products" };
        if matches!(self, Self::Implicit(_)) { Err(error) } else { Ok(()) }
    }

    /// The number of entries that a product reads.
    pub fn entries(self) -> usize {
        match self {
            Self::Sparse(matrix) => matrix.stored(),
            _ => self.shape().0.saturating_mul(self.shape().1),
        }
    }

    /// Names the first NaN or infinity among some variables.
    pub fn require_finite(self, variables: Range<usize>) -> Result<()> {
        let mut fault = None;
        let mut check = |row, column, value: f64| {
            if !value.is_finite() {
                fault.get_or_insert(Error::NonFinite { what: "the data", row, column, value });
            }
        };
        let first = variables.start;
        match self {
            Self::Double(a) => {
                a.col_range(variables).entries().for_each(|(i, j, v)| check(i, first + j, v))
            }
            Self::Single(a) => {
                a.col_range(variables).entries().for_each(|(i, j, v)| check(i, first + j, v))
            }
            Self::Sparse(a) => a.visit(0..a.shape().0, variables, check),
            Self::Implicit(a) => a.visit(false, variables, check),
        }
        fault.map_or(Ok(()), Err)
    }
}

/// The matrix with entries (aᵢⱼ − shiftⱼ) · factorⱼ, which is never formed whole.
#[derive(Clone, Copy)]
pub(crate) struct Affine<'a> {
    pub stored: Stored<'a>,
    pub shifts: Option<&'a [f64]>,
    pub factors: Option<&'a [f64]>,
}

impl<'a> From<Stored<'a>> for Affine<'a> {
    fn from(stored: Stored<'a>) -> Self {
        Self { stored, shifts: None, factors: None }
    }
}

impl Affine<'_> {
    /// Writes a tile: `out` has a row for each of `along`, on `side`, and a column for each of
    /// `across`.
    pub(super) fn stage<T: Scalar>(
        self,
        block: &Block<'_>,
        side: Side,
        (along, across): (Range<usize>, Range<usize>),
        out: MatMut<'_, T>,
    ) {
        let (samples, variables) = side.first((along, across));
        let mut out = if side == Side::Samples { out } else { out.transpose() };
        let shifts = self.shifts.map(|shifts| &shifts[variables.clone()]);
        let factors = self.factors.map(|factors| &factors[variables.clone()]);
        let entry = move |j: usize, value: f64| {
            T::rounded((value - shifts.map_or(0.0, |s| s[j])) * factors.map_or(1.0, |f| f[j]))
        };
        block.count(0, size_of::<T>() * samples.len() * variables.len());
        block.vectorised(
            #[inline(always)]
            || match self.stored {
                Stored::Double(a) => convert(a.row_range(samples).col_range(variables), out, entry),
                Stored::Single(a) => convert(a.row_range(samples).col_range(variables), out, entry),
                Stored::Implicit(_) => unreachable!("products have no tiles"),
                Stored::Sparse(a) => {
                    let (top, left) = (samples.start, variables.start);
                    out.update(|_, j, _| entry(j, 0.0));
                    a.visit(samples, variables, |i, j, value| {
                        out[(i - top, j - left)] = entry(j - left, value)
                    });
                }
            },
        );
    }
}

/// outᵢⱼ = entry(j, sourceᵢⱼ), whichever way each of the two is laid out.
#[inline(always)]
fn convert<S: Scalar, T: Scalar>(
    source: MatRef<'_, S>,
    out: MatMut<'_, T>,
    entry: impl Fn(usize, f64) -> T,
) {
    if out.view().has_contiguous_columns() {
        convert_columns(source, out, |_, j, value| entry(j, value));
    } else {
        convert_columns(source.transpose(), out.transpose(), |j, _, value| entry(j, value));
    }
}

#[inline(always)]
fn convert_columns<S: Scalar, T: Scalar>(
    source: MatRef<'_, S>,
    mut out: MatMut<'_, T>,
    entry: impl Fn(usize, usize, f64) -> T,
) {
    // A transposing copy goes in bands, whose cache lines last until they are used up.
    const BAND: usize = 16;
    let band = if source.has_contiguous_columns() { source.rows().max(1) } else { BAND };
    for top in (0..source.rows()).step_by(band) {
        let rows = top..source.rows().min(top + band);
        for j in 0..source.cols() {
            let targets = out.col_mut(j)[rows.clone()].iter_mut().enumerate();
            if source.has_contiguous_columns() {
                targets
                    .zip(source.col(j))
                    .for_each(|((i, to), &from)| *to = entry(i, j, from.into()));
            } else {
                targets.for_each(|(i, to)| *to = entry(top + i, j, source[(top + i, j)].into()));
            }
        }
    }
}
