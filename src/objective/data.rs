//! The forms in which data can be given.

use crate::kernels::Stored;
use crate::matrix::{Implicit, LinearMap, MatRef, Matrix, SparseRef};

/// Borrowed data: m samples in rows and n variables in columns, or their covariance matrix.
///
/// Make it with `into()` from a [`MatRef`] of `f64` or `f32`, a [`Matrix`] or a [`SparseRef`], or
/// [from products](Self::from_products). The library never changes it, and centres and scales it implicitly.
#[derive(Clone, Copy, Debug)]
pub struct Data<'a> {
    pub(crate) stored: Stored<'a>,
    pub(crate) is_covariance: bool,
}

impl Data<'_> {
    /// An n × n covariance, correlation or Gram matrix, taken as AᵀA. It must be dense, symmetric
    /// and positive semidefinite.
    pub fn covariance<'a>(matrix: impl Into<Data<'a>>) -> Data<'a> {
        Data { is_covariance: true, ..matrix.into() }
    }

    /// Data that is known only by its products. What needs a copy of its entries, such as
    /// normalising, gives [`Error::Unsupported`](crate::Error::Unsupported).
    pub fn from_products(map: &dyn LinearMap) -> Data<'_> {
        Data {
            stored: Stored::Implicit(Implicit { map, shape: map.shape() }),
            is_covariance: false,
        }
    }

    /// m, which a covariance matrix does not tell.
    pub fn samples(self) -> Option<usize> {
        (!self.is_covariance).then(|| self.stored.shape().0)
    }

    /// n.
    pub fn variables(self) -> usize {
        self.stored.shape().1
    }
}

impl<'a> From<MatRef<'a>> for Data<'a> {
    fn from(matrix: MatRef<'a>) -> Self {
        Self { stored: Stored::Double(matrix), is_covariance: false }
    }
}

impl<'a> From<MatRef<'a, f32>> for Data<'a> {
    fn from(matrix: MatRef<'a, f32>) -> Self {
        Self { stored: Stored::Single(matrix), is_covariance: false }
    }
}

impl<'a> From<SparseRef<'a>> for Data<'a> {
    fn from(matrix: SparseRef<'a>) -> Self {
        Self { stored: Stored::Sparse(matrix), is_covariance: false }
    }
}

impl<'a> From<&'a Matrix> for Data<'a> {
    fn from(matrix: &'a Matrix) -> Self {
        matrix.view().into()
    }
}
