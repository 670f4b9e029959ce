//! Entrywise formulas, written for one entry and run in SIMD lanes.
// Lanes are indexed by constants, so that they stay in registers.
#![allow(clippy::needless_range_loop)]

use std::array::from_fn;

use super::InstructionSet;
use super::fetch::prefetch;
use crate::kernels::Operand;
use crate::matrix::MatMut;

const LANES: usize = 8;
type Lanes = [f64; LANES];

/// Applies `formula` to each of `rows` × `sums.rows()` entries, and adds what it returns in column
/// j to row j of `sums`. If it `fetches`, it also asks for the same number of rows below.
///
/// All inputs but the first `VARYING` must be constant down each column.
#[inline]
pub(crate) fn map<const VARYING: usize, const I: usize, const O: usize, const S: usize>(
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
                let mut constants = [[0.0; LANES]; I];
                let mut sources = [(std::ptr::null(), usize::MAX); I];
                for k in 0..I {
                    match inputs[k] {
                        Operand::Entries(entries) => sources[k].0 = entries.col(j)[..rows].as_ptr(),
                        Operand::PerRow(values) => sources[k].0 = values[..rows].as_ptr(),
                        Operand::PerColumn(values) => constants[k] = [values[j]; LANES],
                    }
                }
                // A constant is read like a column whose index is masked to zero, without a branch.
                for k in (0..I).filter(|&k| matches!(inputs[k], Operand::PerColumn(_))) {
                    sources[k] = (constants[k].as_ptr(), 0);
                }
                let mut targets = [std::ptr::null_mut(); O];
                (0..O).for_each(|k| targets[k] = outputs[k].col_mut(j)[..rows].as_mut_ptr());
                // SAFETY: the slices above have `rows` entries, and a constant fills its lanes.
                let totals = unsafe {
                    column::<VARYING, I, O, S>(
                        rows,
                        fetches,
                        constants.map(|lanes| lanes[0]),
                        sources,
                        targets,
                        &formula,
                    )
                };
                for k in 0..S {
                    sums[(j, k)] += totals[k];
                }
            }
        },
    );
}

#[inline(always)]
#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn column<const VARYING: usize, const I: usize, const O: usize, const S: usize>(
    rows: usize,
    fetches: bool,
    constants: [f64; I],
    sources: [(*const f64, usize); I],
    targets: [*mut f64; O],
    formula: &impl Fn([f64; I], &mut [f64; O]) -> [f64; S],
) -> [f64; S] {
    let (mut inputs, mut outputs) =
        (constants.map(|constant| [constant; LANES]), [[0.0; LANES]; O]);
    let mut sums = [[0.0; LANES]; S];
    let whole = rows - rows % LANES;
    for start in (0..whole).step_by(LANES) {
        if fetches {
            // The next block's rows follow these.
            (0..VARYING)
                .for_each(|k| prefetch(sources[k].0.wrapping_add((start + rows) & sources[k].1)));
            (0..O).for_each(|k| prefetch(targets[k].wrapping_add(start + rows)));
        }
        for k in 0..VARYING {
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
