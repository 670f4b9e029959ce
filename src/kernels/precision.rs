//! Products in the precision of their operands, for sweeps that are written once for both.

use super::Block;
use crate::matrix::{MatMut, MatRef, Scalar};

pub(crate) trait Precision: Scalar {
    /// The distance from 1 to the next number.
    const EPSILON: f64;

    /// C = AB.
    fn multiply(block: &Block<'_>, c: MatMut<'_, Self>, a: MatRef<'_, Self>, b: MatRef<'_, Self>);

    /// `sums` += AB. It may take a temporary of that shape.
    fn accumulate(block: &Block<'_>, sums: MatMut<'_>, a: MatRef<'_, Self>, b: MatRef<'_, Self>);
}

impl Precision for f64 {
    const EPSILON: f64 = Self::EPSILON;

    #[inline]
    fn multiply(block: &Block<'_>, c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>) {
        block.multiply(c, a, b);
    }

    #[inline]
    fn accumulate(block: &Block<'_>, sums: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>) {
        block.multiply_add(sums, a, b);
    }
}

impl Precision for f32 {
    const EPSILON: f64 = Self::EPSILON as f64;

    #[inline]
    fn multiply(block: &Block<'_>, c: MatMut<'_, f32>, a: MatRef<'_, f32>, b: MatRef<'_, f32>) {
        block.tuned_product(c, a, b, false);
    }

    #[inline]
    fn accumulate(block: &Block<'_>, sums: MatMut<'_>, a: MatRef<'_, f32>, b: MatRef<'_, f32>) {
        let mut product = block.scratch(sums.rows(), sums.cols());
        block.tuned_product(product.view_mut(), a, b, false);
        block.add_in_double(sums, product.view());
    }
}
