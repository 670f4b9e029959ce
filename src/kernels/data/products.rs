//! AX and AᵀU in double precision.
//!
//! Let W be A or Aᵀ, whichever is divided among the threads by its rows. Then one product is WB,
//! whose rows are independent, and the other is WᵀB, a sum over blocks. Wide and tall data differ
//! only in which is which.

use super::{Affine, BLOCK_ROWS, Side, Stored, block_rows, sparse, transposed};
use crate::error::Result;
use crate::kernels::{Block, Engine, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory, Scalar};

/// The side of a square tile that is copied before it is multiplied.
const TILE: usize = 128;

/// The plan and the memory for products with data of one shape.
pub(crate) struct Products {
    divided: Side,
    split: Split,
    /// The operand or result along the other side, transposed.
    transposed: Matrix,
}

impl Products {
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
        let rows = block_rows((long, short), width);
        let split = engine.split(long, rows, work_per_row, short.saturating_mul(width));
        engine.reserve(memory, split, (short, width), &[(TILE, TILE)])?;
        let transposed = transposed::room(memory, engine, split, (short, width))?;
        Ok(Self { divided, split, transposed })
    }

    /// For this data and operands of up to `width` columns.
    pub fn new(
        memory: &mut Memory,
        engine: &mut Engine,
        stored: Stored<'_>,
        width: usize,
    ) -> Result<Self> {
        let matrix = match stored {
            Stored::Sparse(matrix) => matrix,
            Stored::Implicit(_) => return Self::dense(memory, engine, (0, 0), width),
            _ => return Self::dense(memory, engine, stored.shape(), width),
        };
        let divided = if matrix.lanes_are_columns() { Side::Variables } else { Side::Samples };
        let (lanes, length) = divided.first(stored.shape());
        let packed = length.saturating_mul(sparse::padded(width));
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
        let Self { divided, split, transposed: room } = self;
        let (divided, split, is_sum) = (*divided, *split, result != *divided);
        let is_plain = a.shifts.is_none() && a.factors.is_none();
        let is_tuned = engine.is_tuned();
        let dense = |block: &Block<'_>, c: MatMut<'_>, b: MatRef<'_>| match a.stored {
            Stored::Double(w) if is_plain && w.has_unit_stride() => {
                block.product(c, oriented(block.of(divided.as_rows(w)), is_sum), b, is_sum);
            }
            Stored::Single(w) if is_plain && is_tuned && w.has_unit_stride() => {
                block.tuned_product(c, oriented(block.of(divided.as_rows(w)), is_sum), b, is_sum);
            }
            _ => by_tiles(block, a, divided, is_sum, c, b),
        };
        let transposes = |w: MatRef<'_>| {
            is_plain && is_tuned && transposed::pays(oriented(w, is_sum), w.cols(), b.cols())
        };
        let c = out.view_mut();
        match a.stored {
            Stored::Implicit(map) => map.multiply(result == Side::Variables, b, c),
            Stored::Sparse(w) if is_sum => sparse::scatter(engine, split, w, c, b, room),
            Stored::Sparse(w) => sparse::gather(engine, split, w, c, b, room),
            Stored::Double(w) if transposes(divided.as_rows(w)) => {
                let product = if is_sum { transposed::sum } else { transposed::rows };
                product(engine, split, divided.as_rows(w), c, b, room);
            }
            _ if is_sum => engine.sum_over_rows(split, c, |block, c| dense(block, c, block.of(b))),
            _ => engine.for_rows(split, [c], |block, [c]| dense(block, c, b)),
        }
        if result == Side::Samples {
            engine.ranks.sum(out);
        }
    }

    /// ‖U‖² for the `scores` U of dense data. `sums` is p × 1 scratch.
    pub fn squared_norm(&self, engine: &mut Engine, scores: MatRef<'_>, sums: &mut Matrix) -> f64 {
        let is_tall = self.divided == Side::Samples;
        let split = if is_tall { self.split } else { Split::whole(scores.rows()) };
        engine.sum_over_rows(split, sums.view_mut(), |block, sums| {
            block.map_sum([block.operand(scores)], [], sums, |[score], []| [score * score]);
        });
        sums.col(0).iter().sum()
    }
}

/// Wᵀ for a sum over W's rows, and otherwise W.
fn oriented<T: Scalar>(w: MatRef<'_, T>, is_sum: bool) -> MatRef<'_, T> {
    if is_sum { w.transpose() } else { w }
}

/// C += WᵀB if `is_sum`, else C = WB, for the block's rows of W, through a copy of each tile.
fn by_tiles(
    block: &Block<'_>,
    a: Affine<'_>,
    divided: Side,
    is_sum: bool,
    mut c: MatMut<'_>,
    b: MatRef<'_>,
) {
    let pieces = |len: usize| (0..len).step_by(TILE).map(move |start| start..len.min(start + TILE));
    let (first, short) = (block.rows.start, divided.first(a.stored.shape()).1);
    // A tile laid out like the data needs no transposing.
    let runs_down = match a.stored {
        Stored::Double(w) => divided.as_rows(w).runs_down_columns(),
        Stored::Single(w) => divided.as_rows(w).runs_down_columns(),
        Stored::Sparse(_) | Stored::Implicit(_) => true,
    };
    let room = block.scratch(TILE, TILE);
    let mut room = if runs_down { room } else { room.transpose() };
    if !is_sum {
        c.fill(0.0);
    }
    for rows in pieces(block.rows.len()) {
        for cols in pieces(short) {
            let mut tile = room.view_mut().row_range(0..rows.len()).col_range(0..cols.len());
            let along = first + rows.start..first + rows.end;
            a.stage(block, divided, (along, cols.clone()), tile.view_mut());
            let (of_c, of_b) = if is_sum { (cols, rows.clone()) } else { (rows.clone(), cols) };
            let c = c.view_mut().row_range(of_c);
            block.multiply_add(c, oriented(tile.view(), is_sum), b.row_range(of_b));
        }
    }
}
