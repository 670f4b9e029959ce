//! AVX-512 and AVX2 registers.
//!
//! Each body is a few intrinsics under the contract of the trait that it implements.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;

use super::simd::{Instructions, Load, Vector};

pub(super) struct Avx512;
pub(super) struct Avx2;

impl Instructions for Avx512 {
    type Double = __m512d;
    type Single = __m512;
    const AXPY_TILE: (usize, usize) = (3, 8);
    const DOT_WIDTH: usize = 6;
}

impl Instructions for Avx2 {
    type Double = __m256d;
    type Single = __m256;
    const AXPY_TILE: (usize, usize) = (2, 6);
    const DOT_WIDTH: usize = 3;
}

macro_rules! load {
    ($register:ty, $stored:ty, |$from:ident, $count:ident| $whole:expr, $first:expr) => {
        impl Load<$stored> for $register {
            #[inline(always)]
            unsafe fn load($from: *const $stored) -> Self {
                $whole
            }

            #[inline(always)]
            unsafe fn load_first($from: *const $stored, $count: usize) -> Self {
                $first
            }
        }
    };
}

macro_rules! vector {
    ($register:ty, $scalar:ty, $splat:ident, $fma:ident, $store:ident, $masked:ident($mask:ident), $totals:ident) => {
        impl Vector<$scalar> for $register {
            const LANES: usize = size_of::<$register>() / size_of::<$scalar>();

            #[inline(always)]
            unsafe fn splat(value: $scalar) -> Self {
                $splat(value)
            }

            #[inline(always)]
            unsafe fn mul_add(self, factor: Self, addend: Self) -> Self {
                $fma(self, factor, addend)
            }

            #[inline(always)]
            unsafe fn store(self, to: *mut $scalar) {
                $store(to, self);
            }

            #[inline(always)]
            unsafe fn store_first(self, to: *mut $scalar, count: usize) {
                $masked(to, $mask(count), self);
            }

            #[inline(always)]
            unsafe fn totals(vectors: [Self; 4]) -> [$scalar; 4] {
                bytemuck::cast($totals(vectors))
            }
        }
    };
}

load!(
    __m512d,
    f64,
    |from, count| _mm512_loadu_pd(from),
    _mm512_maskz_loadu_pd(bits_8(count), from)
);
load!(
    __m512,
    f32,
    |from, count| _mm512_loadu_ps(from),
    _mm512_maskz_loadu_ps(bits_16(count), from)
);
load!(
    __m512d,
    f32,
    |from, count| _mm512_cvtps_pd(_mm256_loadu_ps(from)),
    _mm512_cvtps_pd(_mm256_maskz_loadu_ps(bits_8(count), from))
);
load!(__m256d, f64, |from, count| _mm256_loadu_pd(from), _mm256_maskload_pd(from, lanes_4(count)));
load!(__m256, f32, |from, count| _mm256_loadu_ps(from), _mm256_maskload_ps(from, lanes_8(count)));
load!(
    __m256d,
    f32,
    |from, count| _mm256_cvtps_pd(_mm_loadu_ps(from)),
    _mm256_cvtps_pd(_mm_maskload_ps(from, _mm256_castsi256_si128(lanes_8(count))))
);

vector!(
    __m512d,
    f64,
    _mm512_set1_pd,
    _mm512_fmadd_pd,
    _mm512_storeu_pd,
    _mm512_mask_storeu_pd(bits_8),
    totals_8_doubles
);
vector!(
    __m512,
    f32,
    _mm512_set1_ps,
    _mm512_fmadd_ps,
    _mm512_storeu_ps,
    _mm512_mask_storeu_ps(bits_16),
    totals_16_singles
);
vector!(
    __m256d,
    f64,
    _mm256_set1_pd,
    _mm256_fmadd_pd,
    _mm256_storeu_pd,
    _mm256_maskstore_pd(lanes_4),
    totals_4_doubles
);
vector!(
    __m256,
    f32,
    _mm256_set1_ps,
    _mm256_fmadd_ps,
    _mm256_storeu_ps,
    _mm256_maskstore_ps(lanes_8),
    totals_8_singles
);

// Masks of the first `count` lanes.

#[inline(always)]
fn bits_16(count: usize) -> u16 {
    ((1_u32 << count) - 1) as u16
}

#[inline(always)]
fn bits_8(count: usize) -> u8 {
    bits_16(count) as u8
}

#[inline(always)]
unsafe fn lanes_8(count: usize) -> __m256i {
    _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7))
}

#[inline(always)]
unsafe fn lanes_4(count: usize) -> __m256i {
    _mm256_cmpgt_epi64(_mm256_set1_epi64x(count as i64), _mm256_setr_epi64x(0, 1, 2, 3))
}

// Four sums at once: transposing while adding takes half the shuffles of four separate sums.

#[inline(always)]
unsafe fn totals_8_doubles([a, b, c, d]: [__m512d; 4]) -> __m256d {
    let ab = _mm512_add_pd(_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b));
    let cd = _mm512_add_pd(_mm512_unpacklo_pd(c, d), _mm512_unpackhi_pd(c, d));
    let even = _mm512_permutex2var_pd(ab, _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), cd);
    let odd = _mm512_permutex2var_pd(ab, _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15), cd);
    let halves = _mm512_add_pd(even, odd);
    _mm256_add_pd(_mm512_castpd512_pd256(halves), _mm512_extractf64x4_pd::<1>(halves))
}

#[inline(always)]
unsafe fn totals_4_doubles([a, b, c, d]: [__m256d; 4]) -> __m256d {
    let ab = _mm256_add_pd(_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
    let cd = _mm256_add_pd(_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
    _mm256_add_pd(_mm256_blend_pd::<0b1100>(ab, cd), _mm256_permute2f128_pd::<0x21>(ab, cd))
}

#[inline(always)]
unsafe fn totals_16_singles([a, b, c, d]: [__m512; 4]) -> __m128 {
    let ab = _mm512_add_ps(_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
    let cd = _mm512_add_ps(_mm512_unpacklo_ps(c, d), _mm512_unpackhi_ps(c, d));
    let quarters =
        _mm512_add_ps(_mm512_shuffle_ps::<0x44>(ab, cd), _mm512_shuffle_ps::<0xee>(ab, cd));
    let halves =
        _mm256_add_ps(_mm512_castps512_ps256(quarters), _mm512_extractf32x8_ps::<1>(quarters));
    _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps::<1>(halves))
}

#[inline(always)]
unsafe fn totals_8_singles([a, b, c, d]: [__m256; 4]) -> __m128 {
    let ab = _mm256_add_ps(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    let cd = _mm256_add_ps(_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
    let halves =
        _mm256_add_ps(_mm256_shuffle_ps::<0x44>(ab, cd), _mm256_shuffle_ps::<0xee>(ab, cd));
    _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps::<1>(halves))
}
