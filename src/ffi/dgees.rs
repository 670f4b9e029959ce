//! The real Schur decomposition.

use std::ffi::c_char;

use super::{COLUMN_MAJOR, int, operand, require_finite, status};
use crate::error::Result;
use crate::matrix::{Buffer, MatRef, Matrix, Memory};

/// A = QTQᵀ with T quasi-triangular, with room to compute it.
pub(crate) struct Schur {
    pub triangle: Matrix,
    pub vectors: Matrix,
    /// The real parts of the eigenvalues.
    pub real: Buffer<f64>,
    imaginary: Buffer<f64>,
    work: Buffer<f64>,
}

impl Schur {
    pub fn new(memory: &mut Memory, order: usize) -> Result<Self> {
        Ok(Self {
            triangle: memory.matrix(order, order)?,
            vectors: memory.matrix(order, order)?,
            real: memory.vector(order)?,
            imaginary: memory.vector(order)?,
            // Three entries per row are required; the rest lets LAPACK use its blocked code.
            work: memory.buffer(order, 70)?,
        })
    }

    pub fn compute(&mut self, matrix: MatRef<'_>) -> Result<()> {
        require_finite(matrix)?;
        self.triangle.view_mut().copy_from(matrix);
        let (order, lwork) = (int(self.real.len())?, int(self.work.len())?);
        let (t, ldt) = operand(&mut self.triangle)?;
        let (q, ldq) = operand(&mut self.vectors)?;
        let (real, imaginary) = (self.real.as_mut_ptr(), self.imaginary.as_mut_ptr());
        let (with_vectors, unsorted) = (b'V' as c_char, b'N' as c_char);
        let (mut selected, mut unused_flags) = (0, 0);
        // SAFETY: `new` sized every array for this order; without sorting the flags are not read.
        let info = unsafe {
            lapacke_sys::LAPACKE_dgees_work(
                COLUMN_MAJOR,
                with_vectors,
                unsorted,
                None,
                order,
                t,
                ldt,
                &mut selected,
                real,
                imaginary,
                q,
                ldq,
                self.work.as_mut_ptr(),
                lwork,
                &mut unused_flags,
            )
        };
        status("dgees", info)
    }
}
