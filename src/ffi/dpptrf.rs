//! The Cholesky factorisation in packed storage, and its solve.
//!
//! Unlike `dpotrf`, these routines never wake OpenBLAS's threads.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, status};
use crate::error::Result;
use crate::matrix::{Buffer, Memory};

const UPPER: c_char = b'U' as c_char;

/// Where entry (i, j) of a symmetric matrix lies in its packed upper triangle.
#[inline]
pub(crate) fn packed_index(i: usize, j: usize) -> usize {
    let (row, col) = (i.min(j), i.max(j));
    row + col * (col + 1) / 2
}

/// A positive definite matrix, and after [`factor`](Self::factor) its Cholesky factor.
pub(crate) struct PackedCholesky {
    order: usize,
    entries: Buffer<f64>,
}

impl PackedCholesky {
    pub fn new(memory: &mut Memory, order: usize) -> Result<Self> {
        Ok(Self { order, entries: memory.vector(packed_index(0, order))? })
    }

    pub fn entries(&mut self) -> &mut [f64] {
        &mut self.entries
    }

    pub fn factor(&mut self) -> Result<()> {
        let (order, entries) = (int(self.order)?, self.entries.as_mut_ptr());
        // SAFETY: `new` sized the triangle for this order.
        let info = unsafe { lapacke_sys::LAPACKE_dpptrf_work(COLUMN_MAJOR, UPPER, order, entries) };
        status("dpptrf", info)
    }

    /// Overwrites the right side with the solution.
    pub fn solve(&self, right_side: &mut [f64]) -> Result<()> {
        assert_eq!(right_side.len(), self.order);
        let (order, factor, b) = (int(self.order)?, self.entries.as_ptr(), right_side.as_mut_ptr());
        // SAFETY: the triangle and the one right side both have this order.
        let info = unsafe {
            lapacke_sys::LAPACKE_dpptrs_work(COLUMN_MAJOR, UPPER, order, 1, factor, b, order.max(1))
        };
        status("dpptrs", info)
    }
}
