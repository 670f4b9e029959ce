//! AAᵀ and AᵀA.

use super::{Affine, Side};
use crate::error::Result;
use crate::kernels::{Engine, Split};
use crate::matrix::Matrix;

/// Entries per standardised slab: it stays in the last-level cache while it is multiplied.
const SLAB_ENTRIES: usize = 1 << 19;

/// Columns of the result per product: their share of the slab stays in the second-level cache.
const STRIP: usize = 48;

impl Affine<'_> {
    /// The Gram matrix with a row and a column for each of `side`, at about mn · side flops.
    pub fn gram(self, engine: &mut Engine, side: Side) -> Result<Matrix> {
        let (order, terms) = side.first(self.stored.shape());
        let summed = if side == Side::Samples { Side::Variables } else { Side::Samples };
        let slab_rows = (SLAB_ENTRIES / order.max(1)).clamp(256, 2048).min(terms).max(1);
        let (mut gram, mut slab) = (Matrix::zeros(order, order)?, Matrix::zeros(slab_rows, order)?);
        let copying = Split::new(order, order.max(1), 32 * slab_rows, 0);
        let strips = Split::finest(order, STRIP.min(order.div_ceil(4)));

        for first in (0..terms).step_by(slab_rows) {
            let rows = first..terms.min(first + slab_rows);
            let mut slab = slab.view_mut().row_range(0..rows.len());
            engine.for_rows(copying, [slab.view_mut().transpose()], |block, [tile]| {
                self.stage(block, summed, (rows.clone(), block.rows.clone()), tile.transpose());
            });
            let slab = slab.view();
            engine.for_rows(strips, [gram.view_mut().transpose()], |block, [strip]| {
                let below = block.rows.start..order;
                let lower = strip.transpose().row_range(below.clone());
                block.multiply_add(
                    lower,
                    slab.col_range(below).transpose(),
                    slab.col_range(block.rows.clone()),
                );
            });
        }
        for j in 0..order {
            (0..j).for_each(|i| gram[(i, j)] = gram[(j, i)]);
        }
        if side == Side::Samples {
            engine.ranks.sum(gram.view_mut());
        }
        Ok(gram)
    }
}
