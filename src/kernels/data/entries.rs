//! The stored entries one by one, for the few passes of set-up that are no products.

use std::ops::Range;

use super::Stored;
use crate::kernels::Interrupt;
use crate::matrix::{MatRef, Scalar};

/// About this many entries are visited between two looks at the interrupt.
const BAND: usize = 1 << 20;

impl<'a> Stored<'a> {
    /// Calls `visit(row, column, value)` for every stored entry, in the order of memory. It leaves
    /// off if interrupted.
    pub fn for_each(self, interrupt: &Interrupt, mut visit: impl FnMut(usize, usize, f64)) {
        let (rows, cols) = self.shape();
        let lanes = if self.is_by_columns() { cols } else { rows };
        let step = match self {
            Self::Implicit(a) => a.batch(),
            _ => lanes.div_ceil(self.entries() / BAND + 1).max(1),
        };
        for first in (0..lanes).step_by(step).take_while(|_| !interrupt.is_raised()) {
            self.visit_lanes(first..lanes.min(first + step), &mut visit);
        }
    }

    /// The same for some of the columns or rows, whichever the entries are stored by.
    fn visit_lanes(self, lanes: Range<usize>, visit: impl FnMut(usize, usize, f64)) {
        let (rows, cols) = self.shape();
        match self {
            Self::Double(a) => visit_dense(a, lanes, visit),
            Self::Single(a) => visit_dense(a, lanes, visit),
            Self::Sparse(a) if self.is_by_columns() => a.visit(0..rows, lanes, visit),
            Self::Sparse(a) => a.visit(lanes, 0..cols, visit),
            Self::Implicit(a) => a.visit(!self.is_by_columns(), lanes, visit),
        }
    }

    /// The same shape and pattern with other values, in the order of [`for_each`](Self::for_each).
    pub fn with_values(self, values: &'a [f64]) -> Self {
        let (rows, cols) = self.shape();
        let dense = if self.is_by_columns() { MatRef::col_major } else { MatRef::row_major };
        match self {
            Self::Sparse(a) => Self::Sparse(a.with_values(values)),
            _ => Self::Double(dense(values, rows, cols).expect("a value for each entry")),
        }
    }

    /// Whether the values were rounded to `f32`.
    pub fn is_single(self) -> bool {
        match self {
            Self::Sparse(a) => a.is_single(),
            _ => matches!(self, Self::Single(_)),
        }
    }

    fn is_by_columns(self) -> bool {
        match self {
            Self::Double(a) => a.runs_down_columns(),
            Self::Single(a) => a.runs_down_columns(),
            Self::Sparse(a) => a.lanes_are_columns(),
            Self::Implicit(a) => a.shape.1 <= a.shape.0,
        }
    }
}

fn visit_dense<T: Scalar>(
    a: MatRef<'_, T>,
    lanes: Range<usize>,
    mut visit: impl FnMut(usize, usize, f64),
) {
    if a.runs_down_columns() {
        lanes.for_each(|j| (0..a.rows()).for_each(|i| visit(i, j, a[(i, j)].into())));
    } else {
        lanes.for_each(|i| (0..a.cols()).for_each(|j| visit(i, j, a[(i, j)].into())));
    }
}
