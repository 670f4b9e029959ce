//! What a sweep can do on one block of rows.

use std::cell::Cell;
use std::ops::Range;

use super::Operand;
use super::execution::{Backend, Kernels};
use super::tuned::{self, ComputedIn, Source, words};
use crate::ffi;
use crate::matrix::{MatMut, MatRef, Scalar, column_stride};

/// Some rows of a sweep, with the kernels and the scratch memory to work on them.
pub(crate) struct Block<'a> {
    pub rows: Range<usize>,
    all_rows: usize,
    kernels: Kernels,
    scratch: Cell<&'a mut [f64]>,
    flops: Cell<u64>,
    bytes: Cell<u64>,
}

impl<'a> Block<'a> {
    #[inline]
    pub(super) fn new(
        kernels: Kernels,
        rows: Range<usize>,
        all_rows: usize,
        scratch: &'a mut [f64],
    ) -> Self {
        Self {
            rows,
            all_rows,
            kernels,
            scratch: Cell::new(scratch),
            flops: Cell::new(0),
            bytes: Cell::new(0),
        }
    }

    /// This block's rows of a matrix.
    #[inline]
    pub fn of<'m, T: Scalar>(&self, matrix: MatRef<'m, T>) -> MatRef<'m, T> {
        matrix.row_range(self.rows.clone())
    }

    /// This block's rows of an entrywise input.
    #[inline]
    pub fn operand<'m, T: Scalar>(&self, operand: impl Into<Operand<'m, T>>) -> Operand<'m, T> {
        operand.into().row_range(self.rows.clone())
    }

    /// A temporary with this block's rows, holding whatever an earlier block left in it.
    #[inline]
    pub fn temporary(&self, cols: usize) -> MatMut<'a> {
        self.scratch(self.rows.len(), cols)
    }

    /// A temporary of any shape, out of what [`Engine::reserve`](super::Engine::reserve) set aside.
    #[inline]
    pub fn scratch<T: Scalar>(&self, rows: usize, cols: usize) -> MatMut<'a, T> {
        let stride = column_stride::<T>(rows);
        let (taken, rest) = self.scratch.take().split_at_mut(stride * cols * size_of::<T>() / 8);
        self.scratch.set(rest);
        MatMut::columns(bytemuck::cast_slice_mut(taken), rows, cols, stride)
    }

    /// C = AB.
    #[inline]
    pub fn multiply(&self, c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>) {
        self.product(c, a, b, false);
    }

    /// C += AB.
    #[inline]
    pub fn multiply_add(&self, c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>) {
        self.product(c, a, b, true);
    }

    pub(super) fn product(&self, mut c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>, add: bool) {
        if self.kernels.backend == Backend::Blas && ffi::dgemm(c.view_mut(), a, b, add) {
            self.count_product(a, b);
        } else {
            self.tuned_product(c, a, b, add);
        }
    }

    /// C = AB or C += AB, where A may be stored in less precision than the arithmetic has.
    pub(super) fn tuned_product<S: ComputedIn<T>, T: Scalar>(
        &self,
        c: MatMut<'_, T>,
        a: MatRef<'_, S>,
        b: MatRef<'_, T>,
        add: bool,
    ) {
        self.count_product(a, b);
        tuned::multiply(self.kernels.instructions, c, (a, b), add, self.source(a));
    }

    /// The same where B is the large operand, and all three have contiguous columns.
    pub(super) fn wide_product(&self, c: MatMut<'_>, a: MatRef<'_>, b: MatRef<'_>, add: bool) {
        self.count_product(a, b);
        tuned::multiply_wide(self.kernels.instructions, c, (a, b), add, self.source(b));
    }

    /// AB in a temporary, for an A of this shape and a B that are both in [`words`].
    pub(super) fn word_product(
        &self,
        (a, rows, depth): (&[f32], usize, usize),
        b: MatRef<'_, f32>,
    ) -> MatMut<'a, f32> {
        let mut c = self.scratch(rows.next_multiple_of(words::PANEL), b.cols());
        words::multiply(self.kernels.instructions, c.view_mut(), (a, depth), b);
        let entries = words::packed_len(rows, depth) + (b.rows() + rows) * b.cols();
        self.count(2 * rows * depth * b.cols(), size_of::<f32>() * entries);
        c.row_range(0..rows)
    }

    /// `sums` += `terms`, so that the error of a sum does not grow with its number of blocks.
    #[inline]
    pub(super) fn add_in_double(&self, mut sums: MatMut<'_>, terms: MatRef<'_, f32>) {
        self.vectorised(
            #[inline(always)]
            || {
                for (j, terms) in terms.columns().enumerate() {
                    let pairs = sums.col_mut(j).iter_mut().zip(terms);
                    pairs.for_each(|(sum, &term)| *sum += f64::from(term));
                }
            },
        );
    }

    /// `out` = `source`ᵀ, where both have contiguous columns.
    pub(super) fn transpose(&self, out: MatMut<'_>, source: MatRef<'_>) {
        tuned::transpose(self.kernels.instructions, out, source);
    }

    /// Where the matrix lies that this is a block of.
    #[inline]
    fn source<S: Scalar>(&self, block: MatRef<'_, S>) -> Source {
        let (rows, cols) = block.shape();
        let width = if rows == self.rows.len() { cols } else { rows };
        let source = Source::of(self.all_rows * width * size_of::<S>());
        // What has not this block's rows either way is a piece that was just copied.
        let is_copy = rows != self.rows.len() && cols != self.rows.len();
        if is_copy { source.min(Source::SharedCache) } else { source }
    }

    /// Applies `formula(inputs, outputs)` to every entry, in SIMD lanes.
    ///
    /// The formula sees the outputs' old values.
    #[inline]
    pub fn map<T: Scalar, const I: usize, const O: usize>(
        &self,
        inputs: [Operand<'_, T>; I],
        outputs: [MatMut<'_, T>; O],
        formula: impl Fn([T; I], &mut [T; O]),
    ) {
        let no_sums = MatMut::columns(&mut [], outputs[0].cols(), 0, outputs[0].cols());
        self.map_sum(
            inputs,
            outputs,
            no_sums,
            #[inline(always)]
            |inputs, outputs| {
                formula(inputs, outputs);
                []
            },
        );
    }

    /// Like [`map`](Self::map), and adds what the formula returns in column j to row j of `sums`.
    #[inline]
    pub fn map_sum<T: Scalar, const I: usize, const O: usize, const S: usize>(
        &self,
        inputs: [Operand<'_, T>; I],
        outputs: [MatMut<'_, T>; O],
        sums: MatMut<'_>,
        formula: impl Fn([T; I], &mut [T; O]) -> [T; S],
    ) {
        self.map_sum_with_coefficients::<T, I, I, O, S>(inputs, outputs, sums, formula);
    }

    /// The same where the inputs after the first `ARRAYS` are often constant down each column.
    /// They then stay in registers, with whatever the formula computes from them alone.
    #[inline]
    pub fn map_sum_with_coefficients<
        T: Scalar,
        const ARRAYS: usize,
        const I: usize,
        const O: usize,
        const S: usize,
    >(
        &self,
        inputs: [Operand<'_, T>; I],
        outputs: [MatMut<'_, T>; O],
        sums: MatMut<'_>,
        formula: impl Fn([T; I], &mut [T; O]) -> [T; S],
    ) {
        let arrays = O + inputs.iter().filter(|input| matches!(input, Operand::Entries(_))).count();
        self.count(0, size_of::<T>() * arrays * self.rows.len() * sums.rows());
        let fetches = Source::of(size_of::<T>() * self.all_rows * sums.rows()) != Source::OwnCache;
        tuned::Map { rows: self.rows.len(), fetches, inputs, outputs, sums, formula }
            .run::<ARRAYS>(self.kernels.instructions);
    }

    /// Runs plain loops that the compiler vectorises for this back end's instruction set.
    #[inline]
    pub(super) fn vectorised(&self, loops: impl FnOnce()) {
        self.kernels.instructions.enable(loops);
    }

    #[inline]
    fn count_product<S: Scalar, T: Scalar>(&self, a: MatRef<'_, S>, b: MatRef<'_, T>) {
        let (rows, depth, cols) = (a.rows(), a.cols(), b.cols());
        let bytes = size_of::<S>() * rows * depth + size_of::<T>() * (depth + rows) * cols;
        self.count(2 * rows * depth * cols, bytes);
    }

    #[inline]
    pub(super) fn count(&self, flops: usize, bytes: usize) {
        self.flops.set(self.flops.get() + flops as u64);
        self.bytes.set(self.bytes.get() + bytes as u64);
    }

    /// The flops and bytes counted so far.
    #[inline]
    pub(super) fn counted(&self) -> (u64, u64) {
        (self.flops.get(), self.bytes.get())
    }
}
