//! The singular value decomposition of a square matrix.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, operand, require_finite, status};
use crate::error::Result;
use crate::matrix::{Buffer, MatRef, Matrix, Memory};

/// A = UΣVᵀ, with room to compute it.
pub(crate) struct Svd {
    pub left: Matrix,
    /// In decreasing order.
    pub values: Buffer<f64>,
    pub right_transposed: Matrix,
    input: Matrix,
    work: Buffer<f64>,
}

impl Svd {
    pub fn new(memory: &mut Memory, order: usize) -> Result<Self> {
        Ok(Self {
            left: memory.matrix(order, order)?,
            values: memory.vector(order)?,
            right_transposed: memory.matrix(order, order)?,
            input: memory.matrix(order, order)?,
            // Five entries per row are required; the rest lets LAPACK use its blocked code.
            work: memory.buffer(order, 70)?,
        })
    }

    pub fn compute(&mut self, matrix: MatRef<'_>) -> Result<()> {
        require_finite(matrix)?;
        self.input.view_mut().copy_from(matrix);
        let (order, all) = (int(self.values.len())?, b'A' as c_char);
        let (a, lda) = operand(&mut self.input)?;
        let (u, ldu) = operand(&mut self.left)?;
        let (vt, ldvt) = operand(&mut self.right_transposed)?;
        let (values, lwork) = (self.values.as_mut_ptr(), int(self.work.len())?);
        let work = self.work.as_mut_ptr();
        // SAFETY: `new` sized every array for this order.
        let info = unsafe {
            lapacke_sys::LAPACKE_dgesvd_work(
                COLUMN_MAJOR,
                all,
                all,
                order,
                order,
                a,
                lda,
                values,
                u,
                ldu,
                vt,
                ldvt,
                work,
                lwork,
            )
        };
        status("dgesvd", info)
    }
}
