//! The tuned back end: SIMD kernels that read A where it lies.
//!
//! `dgemm` repacks A on every call, which at small p costs more than the product. Here a product
//! takes whichever form runs along the large operand's contiguous side: [`axpy`], [`dot`] or
//! [`broadcast`]. Where memory is the limit, [`stream`] orders the first two for it.
#![allow(unsafe_code)]

mod axpy;
mod broadcast;
mod dot;
mod fetch;
mod map;
#[cfg(target_arch = "aarch64")]
mod neon;
mod peak;
mod portable;
mod product;
mod simd;
mod stream;
#[cfg(test)]
mod tests;
mod tile;
mod transpose;
pub(super) mod words;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use broadcast::fills_lanes;
pub(super) use fetch::Source;
pub(super) use map::Map;
pub(super) use peak::{fused_multiply_adds, read};
pub(crate) use simd::{ComputedIn, InstructionSet};
pub(super) use stream::MOST_COLUMNS as STREAMED_COLUMNS;
pub(super) use transpose::transpose;

use self::axpy::Axpy;
use self::broadcast::Broadcast;
use self::dot::Dot;
use self::product::{Product, Raw};
use crate::matrix::{MatMut, MatRef, Scalar};

/// C = AB, or C += AB when `add`, for any shapes and strides. A comes from `source`.
pub(super) fn multiply<S: ComputedIn<T>, T: Scalar>(
    instructions: InstructionSet,
    mut c: MatMut<'_, T>,
    (a, b): (MatRef<'_, S>, MatRef<'_, T>),
    add: bool,
    source: Source,
) {
    let fits_axpy = a.has_contiguous_columns() && c.view().has_contiguous_columns();
    let fits_dot = a.has_contiguous_rows() && b.has_contiguous_columns();
    match product(&mut c, (a, b), add, source) {
        Some(product) if fits_dot && (!fits_axpy || product.depth > product.rows) => {
            if let Some(rest) = stream::take_rows(instructions, product, source) {
                instructions.run(Dot(rest));
            }
        }
        Some(product) if fits_axpy => {
            if let Some(rest) = stream::take_terms(instructions, product, source) {
                instructions.run(Axpy(rest));
            }
        }
        _ => c.update(|i, j, old| {
            let terms = (0..a.cols()).map(|k| T::rounded(a[(i, k)].into()) * b[(k, j)]);
            terms.fold(if add { old } else { T::zeroed() }, |sum, term| sum + term)
        }),
    }
}

/// The same where B is the large operand, has rows, and all three have contiguous columns.
pub(super) fn multiply_wide(
    instructions: InstructionSet,
    mut c: MatMut<'_>,
    (a, b): (MatRef<'_>, MatRef<'_>),
    add: bool,
    source: Source,
) {
    assert!([c.view(), a, b].iter().all(|matrix| matrix.has_contiguous_columns()));
    assert!(b.rows() > 0);
    if let Some(product) = product(&mut c, (a, b), add, source) {
        instructions.run(Broadcast(product));
    }
}

/// The operands as the kernels take them, unless a side is 0.
#[inline(always)]
fn product<S: Scalar, T: Scalar>(
    c: &mut MatMut<'_, T>,
    (a, b): (MatRef<'_, S>, MatRef<'_, T>),
    add: bool,
    source: Source,
) -> Option<Product<S, T>> {
    let (rows, depth, cols) = (a.rows(), a.cols(), b.cols());
    assert!(c.shape() == (rows, cols) && depth == b.rows());
    let (c, a, b) = (Raw::to_write(c), Raw::to_read(a), Raw::to_read(b));
    let fetches = source != Source::OwnCache;
    (rows.min(depth).min(cols) > 0).then_some(Product { c, a, b, rows, depth, cols, add, fetches })
}
