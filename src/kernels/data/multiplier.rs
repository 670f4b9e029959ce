//! AX and AᵀU in double precision.
//!
//! Let W be A or Aᵀ, whichever is divided among the threads by its rows. Then one product is WB,
//! whose rows are independent, and the other is WᵀB, a sum over blocks. Wide and tall data differ
//! only in which is which.

use super::{Affine, BLOCK_ROWS, Side, Stored, sparse};
use crate::error::Result;
use crate::kernels::{Block, Engine, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};

/// The side of a square tile that is copied before it is multiplied.
const TILE: usize = 128;

/// The plan and the memory for products with data of one shape.
pub(crate) struct Multiplier {
    divided: Side,
    split: Split,
    /// For sparse data: the operand or result along the other side, transposed.
    transposed: Matrix,
}

impl Multiplier {
    /// For dense data and operands of up to `width` columns.
    pub fn dense(
        memory: &mut Memory,
        engine: &mut Engine,
        shape: (usize, usize),
        width: usize,
    ) -> Result<Self> {
        let divided = Side::longer(shape);
        let (long, short) = divided.first(shape);
        let work_per_row = short.saturating_mul(width.max(4));
        let split = engine.split(long, BLOCK_ROWS, work_per_row, short.saturating_mul(width));
        engine.reserve(memory, split, (short, width), &[(TILE, TILE)])?;
        Ok(Self { divided, split, transposed: memory.matrix(0, 0)? })
    }

    /// For this data and operands of up to `width` columns.
    pub fn new(
        memory: &mut Memory,
        engine: &mut Engine,
        stored: Stored<'_>,
        width: usize,
    ) -> Result<Self> {
        let Stored::Sparse(matrix) = stored else {
            return Self::dense(memory, engine, stored.shape(), width);
        };
        let divided = if matrix.lanes_are_columns() { Side::Variables } else { Side::Samples };
        let (lanes, length) = divided.first(stored.shape());
        let packed = length.saturating_mul(width);
        // An indexed multiply-add costs about as much as 64 in a dense tile.
        let work_per_lane = 64 * width * (1 + matrix.stored() / lanes.max(1));
        let split = engine.split(lanes, BLOCK_ROWS, work_per_lane, packed);
        engine.reserve(memory, split, (packed, 1), &[])?;
        Ok(Self { divided, split, transposed: memory.matrix(packed, 1)? })
    }

    /// `out` = AB if `result` is the samples, and AᵀB if it is the variables.
    ///
    /// Shifts and factors are applied to dense data alone, and about halve the speed.
    pub fn multiply(
        &mut self,
        engine: &mut Engine,
        a: Affine<'_>,
        result: Side,
        mut out: MatMut<'_>,
        b: MatRef<'_>,
    ) {
        let (divided, split) = (self.divided, self.split);
        let is_plain = a.shifts.is_none() && a.factors.is_none();
        let is_tuned = engine.is_tuned();
        let dense = |block: &Block<'_>, c: MatMut<'_>, b: MatRef<'_>| match a.stored {
            Stored::Double(w) if is_plain && has_unit_stride(w) => {
                let w = block.of(divided.as_rows(w));
                if result == divided {
                    block.multiply(c, w, b)
                } else {
                    block.multiply_add(c, w.transpose(), b)
                }
            }
            Stored::Single(w) if is_plain && is_tuned && has_unit_stride(w) => {
                let w = block.of(divided.as_rows(w));
                block.tuned_product(
                    c,
                    if result == divided { w } else { w.transpose() },
                    b,
                    result != divided,
                );
            }
            _ => by_tiles(block, a, divided, result == divided, c, b),
        };
        match (a.stored, result == divided) {
            (Stored::Sparse(w), true) => {
                sparse::gather(engine, split, w, out.view_mut(), b, &mut self.transposed)
            }
            (Stored::Sparse(w), false) => {
                sparse::scatter(engine, split, w, out.view_mut(), b, &mut self.transposed)
            }
            (_, true) => {
                engine.for_rows(split, [out.view_mut()], |block, [out]| dense(block, out, b))
            }
            (_, false) => engine.sum_over_rows(split, out.view_mut(), |block, sums| {
                dense(block, sums, block.of(b))
            }),
        }
        if result == Side::Samples {
            engine.ranks.sum(out);
        }
    }
}

pub(super) fn has_unit_stride<T: crate::matrix::Scalar>(matrix: MatRef<'_, T>) -> bool {
    matrix.has_contiguous_columns() || matrix.has_contiguous_rows()
}

/// C = WB if `plain`, else C += WᵀB, for the block's rows of W, through a copy of each tile.
fn by_tiles(
    block: &Block<'_>,
    a: Affine<'_>,
    divided: Side,
    plain: bool,
    mut c: MatMut<'_>,
    b: MatRef<'_>,
) {
    let pieces = |len: usize| (0..len).step_by(TILE).map(move |start| start..len.min(start + TILE));
    let (first, short) = (block.rows.start, divided.first(a.stored.shape()).1);
    // A tile laid out like the data needs no transposing.
    let runs_down = match a.stored {
        Stored::Double(w) => divided.as_rows(w).runs_down_columns(),
        Stored::Single(w) => divided.as_rows(w).runs_down_columns(),
        Stored::Sparse(_) => true,
    };
    let room = block.scratch(TILE, TILE);
    let mut room = if runs_down { room } else { room.transpose() };
    if plain {
        c.fill(0.0);
    }
    for rows in pieces(block.rows.len()) {
        for cols in pieces(short) {
            let mut tile = room.view_mut().row_range(0..rows.len()).col_range(0..cols.len());
            a.stage(
                block,
                divided,
                (first + rows.start..first + rows.end, cols.clone()),
                tile.view_mut(),
            );
            if plain {
                block.multiply_add(
                    c.view_mut().row_range(rows.clone()),
                    tile.view(),
                    b.row_range(cols),
                );
            } else {
                block.multiply_add(
                    c.view_mut().row_range(cols),
                    tile.view().transpose(),
                    b.row_range(rows.clone()),
                );
            }
        }
    }
}
