//! The projection on a tangent space.

use super::symmetrise;
use crate::kernels::{Engine, Operation};
use crate::matrix::{MatMut, MatRef, Matrix};

/// V ← V − X sym(XᵀV), in 4np² flops. `square` is p × p scratch.
pub(crate) fn project(engine: &mut Engine, x: MatRef<'_>, v: MatMut<'_>, square: &mut Matrix) {
    engine.begin(Operation::Projection);
    engine.inner_products(square, x, v.view());
    symmetrise(square);
    square.view_mut().update(|_, _, entry| -entry);
    engine.for_variables([v], |block, [v]| block.multiply_add(v, block.of(x), square.view()));
}
