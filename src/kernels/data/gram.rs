//! AAᵀ and AᵀA.

use super::{Affine, Side, Stored, implicit};
use crate::error::Result;
use crate::kernels::{Block, Engine, Split};
use crate::matrix::{MatMut, MatRef, Matrix, Memory, Scalar};

/// The size of a standardised slab: it stays in the last-level cache while it is multiplied.
const SLAB_BYTES: usize = 2 << 20;

/// Columns of the result per product: their share of the slab stays in the second-level cache.
const STRIP: usize = 48;

impl Affine<'_> {
    /// The Gram matrix with a row and a column for each of `side`, at about mn · side flops.
    pub fn gram(self, engine: &mut Engine, side: Side) -> Result<Matrix> {
        self.gram_by(engine, side, |block, c, a, b| block.multiply_add(c, a, b))
    }

    /// The same in single precision: twice as fast, and right to about six digits.
    pub fn rough_gram(self, engine: &mut Engine, side: Side) -> Result<Matrix> {
        self.gram_by::<f32>(engine, side, |block, c, a, b| block.tuned_product(c, a, b, true))
    }

    fn gram_by<T: Scalar>(
        self,
        engine: &mut Engine,
        side: Side,
        multiply_add: impl Fn(&Block<'_>, MatMut<'_, T>, MatRef<'_, T>, MatRef<'_, T>) + Sync,
    ) -> Result<Matrix> {
        let mut gram = match self.stored {
            Stored::Implicit(map) => implicit::gram(engine, self, map, side)?,
            _ => self.gram_by_slabs(engine, side, multiply_add)?,
        };
        engine.check_interrupt()?;
        if side == Side::Samples {
            engine.ranks.sum(gram.view_mut());
        }
        Ok(gram)
    }

    /// That of this process's variables. It leaves off if interrupted.
    fn gram_by_slabs<T: Scalar>(
        self,
        engine: &mut Engine,
        side: Side,
        multiply_add: impl Fn(&Block<'_>, MatMut<'_, T>, MatRef<'_, T>, MatRef<'_, T>) + Sync,
    ) -> Result<Matrix> {
        let memory = &mut Memory::default();
        let (order, terms) = side.first(self.stored.shape());
        let summed = if side == Side::Samples { Side::Variables } else { Side::Samples };
        let slab_rows = (SLAB_BYTES / size_of::<T>() / order.max(1))
            .clamp(256, 2048)
            .next_multiple_of(256)
            .min(terms)
            .max(1);
        let (mut gram, mut slab) = (memory.matrix(order, order)?, memory.matrix(slab_rows, order)?);
        let copying = Split::new(order, order.max(1), 32 * slab_rows, 0);
        let strips = Split::finest(order, STRIP.min(order.div_ceil(4)));

        for first in (0..terms).step_by(slab_rows) {
            if engine.interrupt.is_raised() {
                break;
            }
            let rows = first..terms.min(first + slab_rows);
            let mut slab = slab.view_mut().row_range(0..rows.len());
            engine.for_rows(copying, [slab.view_mut().transpose()], |block, [tile]| {
                self.stage(block, summed, (rows.clone(), block.rows.clone()), tile.transpose());
            });
            let slab = slab.view();
            engine.for_rows(strips, [gram.view_mut().transpose()], |block, [strip]| {
                let below = block.rows.start..order;
                let lower = strip.transpose().row_range(below.clone());
                multiply_add(
                    block,
                    lower,
                    slab.col_range(below).transpose(),
                    slab.col_range(block.rows.clone()),
                );
            });
        }
        Matrix::from_fn(order, order, |i, j| gram[(i.max(j), i.min(j))].into())
    }
}
