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
