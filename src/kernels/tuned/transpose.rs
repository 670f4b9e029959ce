//! A transposing copy.
// Squares are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use std::array::from_fn;

use super::InstructionSet;
use super::product::Raw;
use crate::matrix::{MatMut, MatRef};

/// The side of a square that the compiler transposes in registers.
const SIDE: usize = 8;

/// `out` = `source`ᵀ, where both have contiguous columns.
pub(crate) fn transpose(instructions: InstructionSet, mut out: MatMut<'_>, source: MatRef<'_>) {
    let (rows, cols) = source.shape();
    assert!(out.shape() == (cols, rows));
    assert!(source.has_contiguous_columns() && out.view().has_contiguous_columns());
    let (whole_rows, whole_cols) = (rows - rows % SIDE, cols - cols % SIDE);
    let (to, from) = (Raw::to_write(&mut out).contiguous(), Raw::to_read(source).contiguous());
    instructions.enable(
        #[inline(always)]
        || {
            // The long side runs innermost: that matrix is the one that lies in memory.
            let (short, long) = (whole_rows.min(whole_cols), whole_rows.max(whole_cols));
            for outer in (0..short).step_by(SIDE) {
                for inner in (0..long).step_by(SIDE) {
                    let (i, j) =
                        if whole_rows > whole_cols { (inner, outer) } else { (outer, inner) };
                    // SAFETY: the square at (i, j) lies in `source`, and the one at (j, i) in `out`.
                    unsafe {
                        let square: [[f64; SIDE]; SIDE] = from_fn(|k| *from.at(i, j + k).cast());
                        for k in 0..SIDE {
                            *to.at(j, i + k).cast::<[f64; SIDE]>() = from_fn(|l| square[l][k]);
                        }
                    }
                }
            }
        },
    );
    let (left, mut right) = out.split_cols(whole_rows);
    right.copy_from(source.row_range(whole_rows..rows).transpose());
    let corner = source.row_range(0..whole_rows).col_range(whole_cols..cols);
    left.row_range(whole_cols..cols).copy_from(corner.transpose());
}
