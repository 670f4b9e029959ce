//! NEON registers.
//!
//! Each body is a few intrinsics under the contract of the trait that it implements. NEON has no
//! masked loads or stores, so a part of a register goes through [`Portable`](super::portable)'s lanes.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::aarch64::*;

use bytemuck::cast;

use super::simd::{Instructions, Load, Vector};

pub(super) struct Neon;

/// There are 32 registers, as with AVX-512, and so the same tiles.
impl Instructions for Neon {
    type Double = float64x2_t;
    type Single = float32x4_t;
    const AXPY_TILE: (usize, usize) = (3, 8);
    const DOT_WIDTH: usize = 6;
}

macro_rules! load {
    ($register:ty, $lanes:ty, $stored:ty, |$from:ident| $whole:expr) => {
        impl Load<$stored> for $register {
            #[inline(always)]
            unsafe fn load($from: *const $stored) -> Self {
                $whole
            }

            #[inline(always)]
            unsafe fn load_first(from: *const $stored, count: usize) -> Self {
                cast(<$lanes>::load_first(from, count))
            }
        }
    };
}

macro_rules! vector {
    ($register:ty, [$scalar:ty; $lanes:literal], $splat:ident, $fma:ident, $store:ident, |$four:pat_param| $totals:expr) => {
        impl Vector<$scalar> for $register {
            const LANES: usize = $lanes;

            #[inline(always)]
            unsafe fn splat(value: $scalar) -> Self {
                $splat(value)
            }

            #[inline(always)]
            unsafe fn mul_add(self, factor: Self, addend: Self) -> Self {
                $fma(addend, self, factor)
            }

            #[inline(always)]
            unsafe fn store(self, to: *mut $scalar) {
                $store(to, self);
            }

            #[inline(always)]
            unsafe fn store_first(self, to: *mut $scalar, count: usize) {
                cast::<Self, [$scalar; $lanes]>(self).store_first(to, count);
            }

            #[inline(always)]
            unsafe fn totals($four: [Self; 4]) -> [$scalar; 4] {
                cast($totals)
            }
        }
    };
}

load!(float64x2_t, [f64; 2], f64, |from| vld1q_f64(from));
load!(float32x4_t, [f32; 4], f32, |from| vld1q_f32(from));
load!(float64x2_t, [f64; 2], f32, |from| vcvt_f64_f32(vld1_f32(from)));

// A pairwise add sums the neighbouring lanes of two registers at once.
vector!(float64x2_t, [f64; 2], vdupq_n_f64, vfmaq_f64, vst1q_f64, |[a, b, c, d]| [
    vpaddq_f64(a, b),
    vpaddq_f64(c, d)
]);
vector!(float32x4_t, [f32; 4], vdupq_n_f32, vfmaq_f32, vst1q_f32, |[a, b, c, d]| vpaddq_f32(
    vpaddq_f32(a, b),
    vpaddq_f32(c, d)
));
