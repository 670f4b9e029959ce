//! Who holds the entries that an operator reads.

use super::Data;
use crate::error::Result;
use crate::kernels::Interrupt;
use crate::matrix::{Buffer, Matrix, Memory};

pub(crate) enum Source<'a> {
    Borrowed(Data<'a>),
    /// The caller's shape and pattern of zeros, with values of our own.
    Revalued {
        like: Data<'a>,
        values: Buffer<f64>,
    },
    /// A matrix that is standardised already.
    Owned {
        matrix: Matrix,
        is_covariance: bool,
    },
}

impl<'a> Source<'a> {
    /// `data` with each stored entry replaced by `entry(row, column, value)`, at 8 bytes each.
    /// After an interrupt the rest are zero.
    pub fn mapped(
        data: Data<'a>,
        interrupt: &Interrupt,
        entry: impl Fn(usize, usize, f64) -> f64,
    ) -> Result<Self> {
        data.stored.require_entries("a copy of the values")?;
        let (mut values, mut next) = (Memory::default().vector(data.stored.entries())?, 0);
        data.stored.for_each(interrupt, |row, column, value| {
            values[next] = entry(row, column, value);
            next += 1;
        });
        Ok(Self::Revalued { like: data, values })
    }

    pub fn data(&self) -> Data<'_> {
        match self {
            Self::Borrowed(data) => *data,
            Self::Revalued { like, values } => {
                Data { stored: like.stored.with_values(values), ..*like }
            }
            &Self::Owned { ref matrix, is_covariance } => Data { is_covariance, ..matrix.into() },
        }
    }
}
