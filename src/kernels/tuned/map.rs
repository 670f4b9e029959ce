//! Entrywise formulas, written for one entry and run in SIMD lanes.
// Lanes are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use std::array::from_fn;

use super::fetch::prefetch;
use super::simd::{InstructionSet, Instructions, Kernel};
use crate::kernels::Operand;
use crate::matrix::{MatMut, Scalar};

/// A `formula` to apply to each of `rows` × `sums.rows()` entries. What it returns in column j is
/// added to row j of `sums`.
pub(crate) struct Map<'a, T, F, const I: usize, const O: usize> {
    pub rows: usize,
    /// Whether to ask for the same number of rows below.
    pub fetches: bool,
    pub inputs: [Operand<'a, T>; I],
    pub outputs: [MatMut<'a, T>; O],
    pub sums: MatMut<'a>,
    pub formula: F,
}

/// A map whose inputs after the first `VARYING` are constant down each column.
struct Varying<M, const VARYING: usize>(M);

impl<T: Scalar, F, const I: usize, const O: usize, const S: usize> Map<'_, T, F, I, O>
where
    F: Fn([T; I], &mut [T; O]) -> [T; S],
{
    /// If the inputs after the first `ARRAYS` are constant down each column, they stay in registers.
    #[inline]
    pub fn run<const ARRAYS: usize>(self, instructions: InstructionSet) {
        if self.inputs[ARRAYS..].iter().all(|input| matches!(input, Operand::PerColumn(_))) {
            instructions.run(Varying::<_, ARRAYS>(self));
        } else {
            instructions.run(Varying::<_, I>(self));
        }
    }

    #[inline(always)]
    fn column<const VARYING: usize, const LANES: usize>(&mut self, j: usize) {
        let Self { rows, fetches, ref formula, .. } = *self;
        let mut constants = [[T::zeroed(); LANES]; I];
        let mut sources = [(std::ptr::null(), usize::MAX); I];
        for k in 0..I {
            match self.inputs[k] {
                Operand::Entries(entries) => sources[k].0 = entries.col(j)[..rows].as_ptr(),
                Operand::PerRow(values) => sources[k].0 = values[..rows].as_ptr(),
                Operand::PerColumn(values) => constants[k] = [values[j]; LANES],
            }
        }
        // A constant is read like a column whose index is masked to zero, without a branch.
        for k in (0..I).filter(|&k| matches!(self.inputs[k], Operand::PerColumn(_))) {
            sources[k] = (constants[k].as_ptr(), 0);
        }
        let source = |k: usize, row: usize| sources[k].0.wrapping_add(row & sources[k].1);
        let mut targets = [std::ptr::null_mut(); O];
        (0..O).for_each(|k| targets[k] = self.outputs[k].col_mut(j)[..rows].as_mut_ptr());

        let mut inputs = constants.map(|lanes| [lanes[0]; LANES]);
        let (mut outputs, mut sums) = ([[T::zeroed(); LANES]; O], [[T::zeroed(); LANES]; S]);
        let whole = rows - rows % LANES;
        for start in (0..whole).step_by(LANES) {
            if fetches {
                // The next block's rows follow these.
                (0..VARYING).for_each(|k| prefetch(source(k, start + rows)));
                (0..O).for_each(|k| prefetch(targets[k].wrapping_add(start + rows)));
            }
            // SAFETY: the slices above have `rows` entries, and a constant fills its lanes.
            unsafe {
                (0..VARYING).for_each(|k| inputs[k] = *source(k, start).cast());
                (0..O).for_each(|k| outputs[k] = *targets[k].add(start).cast());
            }
            for lane in 0..LANES {
                let mut results = from_fn(|k| outputs[k][lane]);
                let terms = formula(from_fn(|k| inputs[k][lane]), &mut results);
                (0..O).for_each(|k| outputs[k][lane] = results[k]);
                (0..S).for_each(|k| sums[k][lane] = sums[k][lane] + terms[k]);
            }
            // SAFETY: as above.
            (0..O).for_each(|k| unsafe { *targets[k].add(start).cast() = outputs[k] });
        }
        let mut totals =
            std::hint::black_box(sums).map(|lanes| lanes.into_iter().map(T::into).sum::<f64>());
        for row in whole..rows {
            // SAFETY: as above.
            unsafe {
                let mut results = from_fn(|k| *targets[k].add(row));
                let terms = formula(from_fn(|k| *source(k, row)), &mut results);
                (0..O).for_each(|k| *targets[k].add(row) = results[k]);
                (0..S).for_each(|k| totals[k] += terms[k].into());
            }
        }
        (0..S).for_each(|k| self.sums[(j, k)] += totals[k]);
    }
}

impl<T: Scalar, F, const I: usize, const O: usize, const S: usize, const VARYING: usize> Kernel
    for Varying<Map<'_, T, F, I, O>, VARYING>
where
    F: Fn([T; I], &mut [T; O]) -> [T; S],
{
    #[inline(always)]
    unsafe fn run<Set: Instructions>(mut self) {
        for j in 0..self.0.sums.rows() {
            // More than a register at a time would not leave enough of them.
            match const { size_of::<Set::Double>() / size_of::<T>() } {
                16 => self.0.column::<VARYING, 16>(j),
                8 => self.0.column::<VARYING, 8>(j),
                _ => self.0.column::<VARYING, 4>(j),
            }
        }
    }
}
