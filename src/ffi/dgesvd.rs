//! The singular value decomposition of a square matrix.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, operand, require_finite, status};
use crate::error::Result;
use crate::matrix::{Buffer, MatRef, Matrix, Memory};

// Which vectors to compute.
const ALL: c_char = b'A' as c_char;
const NONE: c_char = b'N' as c_char;

/// U and Σ of A = UΣVᵀ, with room to compute them.
pub(crate) struct Svd {
    pub left: Matrix,
    /// In decreasing order.
    pub values: Buffer<f64>,
    input: Matrix,
    work: Buffer<f64>,
}

impl Svd {
    /// The textbook flops of [`compute`](Self::compute) and of
    /// [`compute_values`](Self::compute_values), over the order cubed.
    pub const COST: f64 = 12.0;
    pub const COST_OF_VALUES: f64 = 8.0 / 3.0;

    pub fn new(memory: &mut Memory, order: usize) -> Result<Self> {
        Ok(Self {
            left: memory.matrix(order, order)?,
            values: memory.vector(order)?,
            input: memory.matrix(order, order)?,
            // Five entries per row are required; the rest lets LAPACK use its blocked code.
            work: memory.buffer(order, 70)?,
        })
    }

    pub fn compute(&mut self, matrix: MatRef<'_>) -> Result<()> {
        self.run(matrix, ALL)
    }

    /// Σ alone.
    pub fn compute_values(&mut self, matrix: MatRef<'_>) -> Result<()> {
        self.run(matrix, NONE)
    }

    fn run(&mut self, matrix: MatRef<'_>, left_vectors: c_char) -> Result<()> {
        require_finite(matrix)?;
        self.input.view_mut().copy_from(matrix);
        let order = int(self.values.len())?;
        let (a, lda) = operand(&mut self.input)?;
        let (u, ldu) = operand(&mut self.left)?;
        let (values, lwork) = (self.values.as_mut_ptr(), int(self.work.len())?);
        let (work, mut no_right_vectors) = (self.work.as_mut_ptr(), 0.0);
        // SAFETY: `new` sized every array for this order, and LAPACK never touches the last.
        let info = unsafe {
            lapacke_sys::LAPACKE_dgesvd_work(
                COLUMN_MAJOR,
                left_vectors,
                NONE,
                order,
                order,
                a,
                lda,
                values,
                u,
                ldu,
                &mut no_right_vectors,
                1,
                work,
                lwork,
            )
        };
        status("dgesvd", info)
    }
}
