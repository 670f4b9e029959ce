//! Products that would sum along W's contiguous side, computed as their transposes.
//!
//! That puts the components in the SIMD lanes and needs no sums across lanes, at the price of
//! transposing the two thin matrices. W itself is still read where it lies.

use crate::error::Result;
use crate::kernels::tuned::fills_lanes;
use crate::kernels::{Engine, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory};

/// With fewer columns of W than this, transposing costs what it saves.
const SHORTEST: usize = 128;

/// Whether to transpose the product of `left`, which is W or Wᵀ, with `width` columns.
pub(super) fn pays(left: MatRef<'_>, short: usize, width: usize) -> bool {
    left.has_contiguous_rows() && short >= SHORTEST && fills_lanes(width)
}

/// Room for the transpose of a `short` × `width` matrix, if any product up to that width needs it.
pub(super) fn room(
    memory: &mut Memory,
    engine: &mut Engine,
    split: Split,
    (short, width): (usize, usize),
) -> Result<Matrix> {
    let is_needed = engine.is_tuned() && short >= SHORTEST && (1..=width).any(fills_lanes);
    let rows = if is_needed { width } else { 0 };
    engine.reserve(memory, split, (rows, short), &[(rows, split.block_rows)])?;
    memory.matrix(rows, short)
}

/// `out` = WB, for a W with contiguous rows.
pub(super) fn rows(
    engine: &mut Engine,
    split: Split,
    w: MatRef<'_>,
    out: MatMut<'_>,
    b: MatRef<'_>,
    room: &mut Matrix,
) {
    let mut room = room.view_mut().row_range(0..b.cols());
    engine.here(|block| block.transpose(room.view_mut(), b));
    let b = room.view();
    engine.for_rows(split, [out], |block, [out]| {
        let mut product = block.scratch(b.rows(), block.rows.len());
        block.wide_product(product.view_mut(), b, block.of(w).transpose(), false);
        block.transpose(out, product.view());
    });
}

/// `out` = WᵀB, for a W with contiguous columns.
pub(super) fn sum(
    engine: &mut Engine,
    split: Split,
    w: MatRef<'_>,
    out: MatMut<'_>,
    b: MatRef<'_>,
    room: &mut Matrix,
) {
    let mut room = room.view_mut().row_range(0..b.cols());
    engine.sum_over_rows(split, room.view_mut(), |block, sums| {
        let mut factors = block.scratch(b.cols(), block.rows.len());
        block.transpose(factors.view_mut(), block.of(b));
        block.wide_product(sums, factors.view(), block.of(w), true);
    });
    engine.here(|block| block.transpose(out, room.view()));
}
