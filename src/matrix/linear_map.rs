//! A matrix that is known only by its products.

use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{MatMut, MatRef};

/// An m × n data matrix A, a sample per row, given as products with A and Aᵀ: for data on disk, on
/// a GPU or behind a transform. [`Data::from_products`](crate::Data::from_products) lends it.
///
/// The products are with the data as it is, since the library centres and scales it implicitly.
/// Their operands have contiguous columns, from one up to several times p, or 64 during set-up. The
/// [`Ledger`](crate::Ledger) counts no flops for them. To give up, as after a failed read, write a
/// NaN: the call that asked for the product then returns an error.
pub trait LinearMap: Sync {
    /// m and n.
    fn shape(&self) -> (usize, usize);

    /// Overwrites every entry of the m × k `out` with AX.
    fn multiply(&self, x: MatRef<'_>, out: MatMut<'_>);

    /// Overwrites every entry of the n × k `out` with AᵀU.
    fn multiply_transposed(&self, u: MatRef<'_>, out: MatMut<'_>);

    /// Σᵢ aᵢⱼ² for each of the n variables. Without it, set-up finds them by products with
    /// min(m, n) vectors, which for large data costs more than the solve.
    ///
    /// A spread under 1e-6 of a variable's size is lost in these sums, and is taken for none.
    fn squared_norms(&self) -> Option<&[f64]> {
        None
    }
}

/// A borrowed [`LinearMap`], whose shape cannot change.
#[derive(Clone, Copy)]
pub(crate) struct Implicit<'a> {
    pub map: &'a dyn LinearMap,
    pub shape: (usize, usize),
}

// Data is only ever read, so a panic leaves nothing of ours half changed.
impl UnwindSafe for Implicit<'_> {}
impl RefUnwindSafe for Implicit<'_> {}

impl Implicit<'_> {
    /// `out` = AᵀB if `is_transposed`, and otherwise AB.
    pub fn multiply(self, is_transposed: bool, b: MatRef<'_>, mut out: MatMut<'_>) {
        if out.rows() == 0 || b.rows() == 0 || b.cols() == 0 {
            out.fill(0.0);
        } else if is_transposed {
            self.map.multiply_transposed(b, out);
        } else {
            self.map.multiply(b, out);
        }
    }

    /// The vectors per product in set-up: as many as keep an operand within 64 MiB.
    pub fn batch(self) -> usize {
        ((1 << 23) / self.shape.0.max(self.shape.1).max(1)).clamp(8, 64)
    }

    /// Calls `visit(row, column, value)` for each entry of some rows, if `by_rows`, or else of some
    /// columns. Each costs a product with one vector.
    pub fn visit(
        self,
        by_rows: bool,
        lanes: Range<usize>,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let (count, length) = if by_rows { self.shape } else { (self.shape.1, self.shape.0) };
        let batch = self.batch().min(lanes.len()).max(1);
        let (mut units, mut images) = (vec![0.0; count * batch], vec![0.0; length * batch]);
        for first in lanes.clone().step_by(batch) {
            let width = batch.min(lanes.end - first);
            let mut units = MatMut::columns(&mut units, count, width, count);
            let mut images = MatMut::columns(&mut images, length, width, length);
            units.update(|i, j, _| f64::from(i == first + j));
            self.multiply(by_rows, units.view(), images.view_mut());
            for (index, j, value) in images.view().entries() {
                let (row, column) = if by_rows { (first + j, index) } else { (index, first + j) };
                visit(row, column, value);
            }
        }
    }
}

impl fmt::Debug for Implicit<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "LinearMap({} × {})", self.shape.0, self.shape.1)
    }
}
