//! The tuned back end: SIMD kernels that read A where it lies.
//!
//! `dgemm` repacks A on every call, which at small p costs more than the product. Here a product
//! takes one of two forms, whichever runs along A's contiguous side: [`axpy`] or [`dot`].
#![allow(unsafe_code)]

mod axpy;
mod dot;
mod map;
mod peak;
mod portable;
mod simd;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use map::map;
pub(super) use peak::{fused_multiply_adds, read};
pub(crate) use simd::{ComputedIn, InstructionSet};

use self::simd::{Instructions, Kernel};
use crate::matrix::{MatMut, MatRef, Scalar};

/// A strided matrix whose shape the caller tracks.
#[derive(Clone, Copy)]
struct Raw<T> {
    first: *mut T,
    row_stride: usize,
    col_stride: usize,
}

impl<T: Copy> Raw<T> {
    fn new((first, row_stride, col_stride): (*const T, usize, usize)) -> Self {
        Self { first: first.cast_mut(), row_stride, col_stride }
    }

    #[inline(always)]
    fn at(self, row: usize, col: usize) -> *mut T {
        let offset =
            row.wrapping_mul(self.row_stride).wrapping_add(col.wrapping_mul(self.col_stride));
        self.first.wrapping_add(offset)
    }

    #[inline(always)]
    fn from(self, row: usize, col: usize) -> Self {
        Self { first: self.at(row, col), ..self }
    }
}

/// C = AB or C += AB, with C `rows` × `cols` and A `rows` × `depth`. No side is 0.
#[derive(Clone, Copy)]
struct Product<S, T> {
    c: Raw<T>,
    a: Raw<S>,
    b: Raw<T>,
    rows: usize,
    depth: usize,
    cols: usize,
    add: bool,
}

impl<S: Copy, T: Copy> Product<S, T> {
    /// The product with at most `rows` rows from `start` on.
    #[inline(always)]
    fn rows_from(self, start: usize, rows: usize) -> Self {
        let (c, a) = (self.c.from(start, 0), self.a.from(start, 0));
        Self { c, a, rows: rows.min(self.rows - start), ..self }
    }

    /// The terms `start..start + depth` of every sum.
    #[inline(always)]
    fn terms_from(self, start: usize, depth: usize) -> Self {
        let (a, b) = (self.a.from(0, start), self.b.from(start, 0));
        Self { a, b, depth: depth.min(self.depth - start), add: self.add || start > 0, ..self }
    }

    #[inline(always)]
    fn cols_from(self, start: usize) -> Self {
        Self { c: self.c.from(0, start), b: self.b.from(0, start), cols: self.cols - start, ..self }
    }
}

/// The size of the equal pieces, none over `most`, that `total` falls into.
#[inline(always)]
fn even_piece(total: usize, most: usize) -> usize {
    if total <= most { total } else { total.div_ceil(total.div_ceil(most)) }
}

/// Where to fetch A ahead of its use. The groups of columns all read the same part of A, and take
/// turns, so that requests to memory flow evenly and do not come in bursts.
#[derive(Clone, Copy)]
struct Fetch {
    /// The distance in entries, modulo 2⁶⁴.
    ahead: usize,
    groups: usize,
    /// Steps until this group's turn.
    wait: usize,
}

impl Fetch {
    #[inline(always)]
    fn is_due(&mut self) -> bool {
        let is_due = self.wait == 0;
        self.wait = if is_due { self.groups } else { self.wait } - 1;
        is_due
    }
}

/// Runs `$strip::<…, WIDTH>(columns, fetch)` on each group of `$width` columns of a product.
macro_rules! for_each_group {
    ($product:expr, $width:expr, $ahead:expr, $strip:ident::<$($fixed:tt),*>) => {{
        let groups = $product.cols.div_ceil($width);
        for group in 0..groups {
            let columns = $product.cols_from(group * $width);
            let fetch = Fetch { ahead: $ahead, groups, wait: group };
            match $width.min(columns.cols) {
                1 => $strip::<$($fixed,)* 1>(columns, fetch),
                2 => $strip::<$($fixed,)* 2>(columns, fetch),
                3 => $strip::<$($fixed,)* 3>(columns, fetch),
                4 => $strip::<$($fixed,)* 4>(columns, fetch),
                5 => $strip::<$($fixed,)* 5>(columns, fetch),
                _ => $strip::<$($fixed,)* 6>(columns, fetch),
            }
        }
    }};
}
use for_each_group;

struct Axpy<S, T>(Product<S, T>);
struct Dot<S, T>(Product<S, T>);

impl<S: ComputedIn<T>, T: Scalar> Kernel for Axpy<S, T> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        // SAFETY: `multiply` chose this form for these strides; the caller vouches for `I`.
        unsafe {
            axpy::product::<S::Vector<I>, S, T>(self.0, even_piece(self.0.cols, I::TILE_WIDTH))
        }
    }
}

impl<S: ComputedIn<T>, T: Scalar> Kernel for Dot<S, T> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(self) {
        // SAFETY: as above.
        unsafe {
            dot::product::<S::Vector<I>, S, T>(self.0, even_piece(self.0.cols, I::TILE_WIDTH))
        }
    }
}

/// C = AB, or C += AB when `add`, for any shapes and strides.
pub(super) fn multiply<S: ComputedIn<T>, T: Scalar>(
    instructions: InstructionSet,
    mut c: MatMut<'_, T>,
    a: MatRef<'_, S>,
    b: MatRef<'_, T>,
    add: bool,
) {
    let (rows, depth, cols) = (a.rows(), a.cols(), b.cols());
    assert!(c.shape() == (rows, cols) && depth == b.rows());
    let empty = rows == 0 || depth == 0 || cols == 0;
    let fits_axpy = !empty && a.has_contiguous_columns() && c.view().has_contiguous_columns();
    let fits_dot = !empty && a.has_contiguous_rows() && b.has_contiguous_columns();

    let (first, row_stride, col_stride) = c.raw_parts();
    let target = Raw { first, row_stride, col_stride };
    let product = Product {
        c: target,
        a: Raw::new(a.raw_parts()),
        b: Raw::new(b.raw_parts()),
        rows,
        depth,
        cols,
        add,
    };
    if fits_dot && (!fits_axpy || depth > rows) {
        instructions.run(Dot(product));
    } else if fits_axpy {
        instructions.run(Axpy(product));
    } else {
        c.update(|i, j, old| {
            let terms = (0..depth).map(|k| T::rounded(a[(i, k)].into()) * b[(k, j)]);
            terms.fold(if add { old } else { T::zeroed() }, |sum, term| sum + term)
        });
    }
}
