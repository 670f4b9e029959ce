//! Entrywise formulas, written for one entry and run in SIMD lanes.
// Lanes are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use std::array::from_fn;

use super::InstructionSet;
use super::simd::prefetch;
use crate::kernels::Operand;
use crate::matrix::MatMut;

const LANES: usize = 8;
type Lanes = [f64; LANES];

/// Applies `formula` to each of `rows` × `sums.rows()` entries, and adds what it returns in column
/// j to row j of `sums`. If it `fetches`, it also asks for the same number of rows below.
#[inline]
pub(crate) fn map<const I: usize, const O: usize, const S: usize>(
    instructions: InstructionSet,
    rows: usize,
    fetches: bool,
    inputs: [Operand<'_>; I],
    mut outputs: [MatMut<'_>; O],
    mut sums: MatMut<'_>,
    formula: impl Fn([f64; I], &mut [f64; O]) -> [f64; S],
) {
    instructions.enable(
        #[inline(always)]
        || {
            for j in 0..sums.rows() {
                let constants: [Lanes; I] = from_fn(|k| match inputs[k] {
                    Operand::PerColumn(values) => [values[j]; LANES],
                    _ => [0.0; LANES],
                });
                // A constant is read like a column whose index is masked to zero, without a branch.
                let sources = from_fn(|k| match inputs[k] {
                    Operand::Entries(entries) => (entries.col(j)[..rows].as_ptr(), usize::MAX),
                    Operand::PerRow(values) => (values[..rows].as_ptr(), usize::MAX),
                    Operand::PerColumn(_) => (constants[k].as_ptr(), 0),
                });
                let targets = from_fn(|k| outputs[k].col_mut(j)[..rows].as_mut_ptr());
                // SAFETY: the slices above have `rows` entries, and a constant fills its lanes.
                let totals = unsafe { column(rows, fetches, sources, targets, &formula) };
                for k in 0..S {
                    sums[(j, k)] += totals[k];
                }
            }
        },
    );
}

#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn column<const I: usize, const O: usize, const S: usize>(
    rows: usize,
    fetches: bool,
    sources: [(*const f64, usize); I],
    targets: [*mut f64; O],
    formula: &impl Fn([f64; I], &mut [f64; O]) -> [f64; S],
) -> [f64; S] {
    let (mut inputs, mut outputs) = ([[0.0; LANES]; I], [[0.0; LANES]; O]);
    let mut sums = [[0.0; LANES]; S];
    let whole = rows - rows % LANES;
    for start in (0..whole).step_by(LANES) {
        if fetches {
            // The next block's rows follow these.
            (0..I).for_each(|k| prefetch(sources[k].0.wrapping_add((start + rows) & sources[k].1)));
            (0..O).for_each(|k| prefetch(targets[k].wrapping_add(start + rows)));
        }
        for k in 0..I {
            inputs[k] = *sources[k].0.add(start & sources[k].1).cast::<Lanes>();
        }
        for k in 0..O {
            outputs[k] = *targets[k].add(start).cast::<Lanes>();
        }
        for lane in 0..LANES {
            let mut results = from_fn(|k| outputs[k][lane]);
            let terms = formula(from_fn(|k| inputs[k][lane]), &mut results);
            (0..O).for_each(|k| outputs[k][lane] = results[k]);
            (0..S).for_each(|k| sums[k][lane] += terms[k]);
        }
        for k in 0..O {
            *targets[k].add(start).cast::<Lanes>() = outputs[k];
        }
    }
    let mut totals = std::hint::black_box(sums).map(|lanes| lanes.into_iter().sum::<f64>());
    for row in whole..rows {
        let mut results = from_fn(|k| *targets[k].add(row));
        let terms = formula(from_fn(|k| *sources[k].0.add(row & sources[k].1)), &mut results);
        (0..O).for_each(|k| *targets[k].add(row) = results[k]);
        (0..S).for_each(|k| totals[k] += terms[k]);
    }
    totals
}
