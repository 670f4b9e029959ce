//! Loops that do nothing but multiply-add, or read: the limits that the kernels are held to.

use std::hint::black_box;

use super::InstructionSet;
use super::simd::{Instructions, Kernel, Load, Vector};

/// Enough independent sums to fill two pipelines of latency six.
const CHAINS: usize = 12;

/// Does `rounds` × [`CHAINS`] multiply-adds on whole registers, and returns their flops.
pub(crate) fn fused_multiply_adds(instructions: InstructionSet, rounds: usize) -> usize {
    struct Chains<'a>(usize, &'a mut usize);

    impl Kernel for Chains<'_> {
        #[inline(always)]
        unsafe fn run<I: Instructions>(self) {
            // SAFETY: the caller vouches for `I`.
            unsafe {
                let [factor, addend] = black_box([I::Double::splat(0.75); 2]);
                let mut chains = black_box([addend; CHAINS]);
                for _ in 0..self.0 {
                    for chain in &mut chains {
                        *chain = chain.mul_add(factor, addend);
                    }
                }
                black_box(chains);
            }
            *self.1 = 2 * I::Double::LANES * CHAINS * self.0;
        }
    }
    let mut flops = 0;
    instructions.run(Chains(rounds, &mut flops));
    flops
}

/// Reads `entries` as four streams, but for a remainder of under four registers.
pub(crate) fn read(instructions: InstructionSet, entries: &[f64]) {
    struct Read<'a>(&'a [f64]);

    impl Kernel for Read<'_> {
        #[inline(always)]
        unsafe fn run<I: Instructions>(self) {
            let quarter = self.0.len() / (4 * I::Double::LANES) * I::Double::LANES;
            // SAFETY: the caller vouches for `I`, and four quarters fit in the slice.
            unsafe {
                let mut sums = [I::Double::splat(0.0); 4];
                for start in (0..quarter).step_by(I::Double::LANES) {
                    for (stream, sum) in sums.iter_mut().enumerate() {
                        let lanes = I::Double::load(self.0.as_ptr().add(stream * quarter + start));
                        *sum = lanes.mul_add(lanes, *sum);
                    }
                }
                black_box(sums);
            }
        }
    }
    instructions.run(Read(entries));
}
