//! Registers as plain arrays, which the compiler maps to whatever 128-bit SIMD the target has.

use std::array::from_fn;

use super::simd::{Instructions, Load, Vector};
use crate::matrix::Scalar;

pub(super) struct Portable;

impl Instructions for Portable {
    type Double = [f64; 2];
    type Single = [f32; 4];
    const AXPY_TILE: (usize, usize) = (2, 4);
    const DOT_WIDTH: usize = 2;
}

impl<S: Scalar, T: Scalar, const N: usize> Load<S> for [T; N] {
    #[inline(always)]
    unsafe fn load(from: *const S) -> Self {
        // SAFETY: the caller vouches for all lanes.
        unsafe { Self::load_first(from, N) }
    }

    #[inline(always)]
    unsafe fn load_first(from: *const S, count: usize) -> Self {
        // SAFETY: the caller vouches for `count` lanes.
        let entry = |lane| unsafe { *from.add(lane) }.into();
        from_fn(|lane| T::rounded(if lane < count { entry(lane) } else { 0.0 }))
    }
}

impl<T: Scalar, const N: usize> Vector<T> for [T; N] {
    const LANES: usize = N;

    #[inline(always)]
    unsafe fn splat(value: T) -> Self {
        [value; N]
    }

    /// Not fused: where the processor has no such instruction, that would be a library call.
    #[inline(always)]
    unsafe fn mul_add(self, factor: Self, addend: Self) -> Self {
        from_fn(|lane| self[lane] * factor[lane] + addend[lane])
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut T) {
        // SAFETY: the caller vouches for all lanes.
        unsafe { self.store_first(to, N) }
    }

    #[inline(always)]
    unsafe fn store_first(self, to: *mut T, count: usize) {
        for (lane, value) in self.into_iter().enumerate().take(count) {
            // SAFETY: the caller vouches for `count` lanes.
            unsafe { *to.add(lane) = value };
        }
    }

    #[inline(always)]
    unsafe fn totals(vectors: [Self; 4]) -> [T; 4] {
        vectors.map(|lanes| lanes.into_iter().fold(T::zeroed(), |sum, lane| sum + lane))
    }
}
