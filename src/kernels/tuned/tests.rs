//! Small matrices, treated as if they lay in memory: only very large ones get there unaided.

use super::*;
use crate::kernels::Backend;
use crate::matrix::Memory;

/// Small integers, whose sums are exact in any order and either precision.
fn entry(seed: usize, i: usize, j: usize) -> f64 {
    ((seed + 7 * i + 3 * j * j + i * j) % 11) as f64 - 5.0
}

fn check<S: ComputedIn<T>, T: Scalar>(instructions: InstructionSet) {
    // A side that is contiguous and one that is not, around the streams' counts and pieces.
    for (run, runs) in [(31, 8), (32, 3), (32, 8), (45, 21), (130, 16), (300, 35)] {
        // Runs that touch, and runs far apart.
        for stride in [run, 2 * run + 1] {
            let mut storage = vec![S::rounded(f64::NAN); (runs - 1) * stride + run];
            for (j, column) in storage.chunks_mut(stride).enumerate() {
                (0..run).for_each(|i| column[i] = S::rounded(entry(0, i, j)));
            }
            let stored = MatRef::strided(&storage, run, runs, 1, stride).unwrap();
            for a in [stored, stored.transpose()] {
                for (cols, add) in (1..=9).flat_map(|cols| [(cols, false), (cols, true)]) {
                    let filled = |rows, seed| {
                        let mut matrix = Memory::default().matrix(rows, cols).unwrap();
                        matrix.view_mut().update(|i, j, _| T::rounded(entry(seed, i, j)));
                        matrix
                    };
                    let (b, mut c) = (filled(a.cols(), 1), filled(a.rows(), 2));
                    multiply(instructions, c.view_mut(), (a, b.view()), add, Source::Memory);
                    for (i, j) in (0..a.rows()).flat_map(|i| (0..cols).map(move |j| (i, j))) {
                        let sum: f64 =
                            (0..a.cols()).map(|k| a[(i, k)].into() * entry(1, k, j)).sum();
                        let expected = if add { sum + entry(2, i, j) } else { sum };
                        assert_eq!(c[(i, j)].into(), expected, "{a:?}, {cols} columns");
                    }
                }
            }
        }
    }
}

#[test]
fn streamed_products_are_exact_on_integers() {
    for instructions in Backend::ALL.iter().copied().filter_map(InstructionSet::detect) {
        check::<f64, f64>(instructions);
        check::<f32, f64>(instructions);
        check::<f32, f32>(instructions);
    }
}

/// Or the tests of every available back end would pass without them.
#[cfg(target_arch = "aarch64")]
#[test]
fn neon_is_the_default_on_arm() {
    let chosen = crate::kernels::execution::Kernels::new(Backend::Tuned).unwrap().backend;
    assert_eq!(chosen, Backend::TunedNeon);
}

/// Chunks as long as they can be and chunks with one entry, zeros, and every kind of ragged edge.
#[test]
fn products_in_words_are_right_to_their_rounding() {
    let fills: [fn(usize, usize) -> f64; 4] = [
        |i, j| entry(0, i, j) * 10_f64.powi(j as i32 % 5 - 2),
        |_, _| -1.0,
        |i, j| if (i + j) % 128 == 0 { 3.0 } else { 0.0 },
        |i, j| if j == 1 { 0.0 } else { (i as f64).sin() },
    ];
    let shapes = [(1, 1, 1), (47, 127, 2), (48, 128, 3), (49, 129, 5), (100, 300, 16)];
    let sets = Backend::ALL.iter().copied().filter_map(InstructionSet::detect);
    for instructions in sets.filter(|set| set.has_words()) {
        for ((rows, depth, cols), fill) in shapes.into_iter().flat_map(|s| fills.map(|f| (s, f))) {
            let filled = |rows, cols, entry: &dyn Fn(usize, usize) -> f64| {
                let mut matrix = Memory::default().matrix::<f32>(rows, cols).unwrap();
                matrix.view_mut().update(|i, j, _| entry(i, j) as f32);
                matrix
            };
            let (transposed, b) = (filled(depth, rows, &fill), filled(depth, cols, &fill));
            let straight = filled(rows, depth, &|i, k| fill(k, i));
            let mut rounded = filled(words::rounded_len(depth), cols, &|_, _| f64::NAN);
            words::round_columns(rounded.view_mut(), b.view());

            for a in [transposed.view(), straight.view().transpose()] {
                let mut packed = vec![f32::NAN; words::packed_len(rows, depth)];
                for left in (0..depth).step_by(words::CHUNK) {
                    let tile = a.row_range(left..depth.min(left + words::CHUNK));
                    words::pack(&mut packed, depth, (0, left), tile);
                }
                let mut c = filled(rows.next_multiple_of(words::PANEL), cols, &|_, _| f64::NAN);
                words::multiply(instructions, c.view_mut(), (&packed, depth), rounded.view());
                for (i, j, found) in c.view().row_range(0..rows).entries() {
                    let dot = |i, j| (0..depth).map(|k| fill(k, i) * fill(k, j)).sum::<f64>();
                    let bound = 3e-4 * (dot(i, i) * dot(j, j)).sqrt();
                    assert!((found - dot(i, j)).abs() <= bound, "{rows} × {depth}: {i}, {j}");
                }
            }
        }
    }
}
