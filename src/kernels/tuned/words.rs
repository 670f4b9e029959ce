//! Products of matrices that are rounded to 16-bit words: half the bytes of single precision, and
//! on x86-64 twice its multiply-adds per instruction. They also skip the zeros of B.
//!
//! Each sum is cut into *chunks* of terms. A chunk of a row of A, or of a column of B, is stored as
//! a unit of its own and then its entries in that unit, in pairs. Rows of A are interleaved in
//! *panels*, so that a register holds the same pair of several rows.

use std::array::from_fn;

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::InstructionSet;
use crate::matrix::{MatMut, MatRef};

/// Terms per chunk, and rows per panel.
pub(crate) const CHUNK: usize = 128;
pub(crate) const PANEL: usize = 48;
const PAIRS: usize = CHUNK / 2;

/// The longest chunk, in its units. By Cauchy and Schwarz, the product of two fits in 32 bits.
const LONGEST: f32 = 46_000.0;

/// A chunk of B: its unit, its pairs, and 64 bits that tell which of those are not zero.
type Chunk = [u32; 1 + PAIRS + 2];

/// The room that A takes, in `f32`s.
pub(crate) fn packed_len(rows: usize, depth: usize) -> usize {
    rows.next_multiple_of(PANEL) * (depth.div_ceil(CHUNK) + depth.div_ceil(2))
}

/// The room that a column of B takes, in `f32`s.
pub(crate) fn rounded_len(depth: usize) -> usize {
    depth.div_ceil(CHUNK) * size_of::<Chunk>() / size_of::<f32>()
}

/// Rounds one chunk of some rows into `a`, whose rows have `depth` entries. `tile` is their
/// transpose from (`top`, `left`) on, and has a unit stride.
#[inline(always)]
pub(crate) fn pack(
    a: &mut [f32],
    depth: usize,
    (top, left): (usize, usize),
    tile: MatRef<'_, f32>,
) {
    let (a, mut gathered) = (cast_slice_mut::<_, u32>(a), [0.0; CHUNK]);
    for j in 0..tile.cols() {
        let chunk = if tile.has_contiguous_columns() {
            round(tile.col(j))
        } else {
            gathered.iter_mut().zip(tile.transpose().columns()).for_each(|(to, row)| *to = row[j]);
            round(&gathered[..tile.rows()])
        };
        let (panel, lane) = ((top + j) / PANEL, (top + j) % PANEL);
        let first = panel * packed_len(PANEL, depth) + packed_len(PANEL, left);
        let places = a[first..][..packed_len(PANEL, tile.rows())].as_chunks_mut::<PANEL>().0;
        places.iter_mut().zip(chunk).for_each(|(to, from)| to[lane] = from);
    }
}

/// Rounds each column of `b` into that of `out`.
#[inline(always)]
pub(crate) fn round_columns(mut out: MatMut<'_, f32>, b: MatRef<'_, f32>) {
    for (j, column) in b.columns().enumerate() {
        let chunks: &mut [Chunk] = cast_slice_mut::<_, u32>(out.col_mut(j)).as_chunks_mut().0;
        for (chunk, entries) in chunks.iter_mut().zip(column.chunks(CHUNK)) {
            *chunk = round(entries);
            for half in 0..2 {
                let pairs = chunk[1 + 32 * half..][..32].iter().enumerate();
                chunk[1 + PAIRS + half] =
                    pairs.fold(0, |bits, (k, &pair)| bits | u32::from(pair != 0) << k);
            }
        }
    }
}

#[inline(always)]
fn round(entries: &[f32]) -> Chunk {
    let mut padded;
    let entries: &[f32; CHUNK] = match entries.try_into() {
        Ok(whole) => whole,
        Err(_) => {
            padded = [0.0; CHUNK];
            padded[..entries.len()].copy_from_slice(entries);
            &padded
        }
    };
    let mut squares = [0.0; 16];
    for group in entries.as_chunks::<16>().0 {
        squares = from_fn(|k| squares[k] + group[k] * group[k]);
    }
    let length = (0..4).map(|k| (squares[k] + squares[k + 4]) + (squares[k + 8] + squares[k + 12]));
    // Magnitudes are ordered as their bits are.
    let largest = f32::from_bits(entries.iter().fold(0, |most, e| e.abs().to_bits().max(most)));
    // The last term outweighs any squares that underflowed.
    let unit = (length.sum::<f32>().sqrt() / LONGEST).max(largest / 32_767.0).max(1e-20);

    let (mut chunk, per_unit) = ([unit.to_bits(); 1 + PAIRS + 2], unit.recip());
    for (word, entry) in cast_slice_mut::<_, u16>(&mut chunk[1..]).iter_mut().zip(entries) {
        // Adding 1.5 × 2²³ leaves the nearest integer in the low bits.
        *word = (entry * per_unit + 12_582_912.0).to_bits() as u16;
    }
    chunk
}

/// C = AB, for a [`pack`]ed A of this `depth` and a B from [`round_columns`]. C has whole panels of
/// rows.
pub(crate) fn multiply(
    instructions: InstructionSet,
    mut c: MatMut<'_, f32>,
    (a, depth): (&[f32], usize),
    b: MatRef<'_, f32>,
) {
    assert!(instructions.has_words());
    c.fill(0.0);
    let a = &a[..packed_len(c.rows(), depth)];
    // SAFETY: only instruction sets that include AVX2 have words.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        avx2::multiply_add(c, a.chunks(packed_len(PANEL, depth)), b);
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::slice::Chunks;

    use super::super::fetch::prefetch_to;
    use super::*;

    /// Registers per panel.
    const HEIGHT: usize = PANEL / 8;

    #[target_feature(enable = "avx2,fma")]
    pub fn multiply_add(mut c: MatMut<'_, f32>, panels: Chunks<'_, f32>, b: MatRef<'_, f32>) {
        for (panel, rows) in panels.enumerate() {
            for (index, a) in rows.as_chunks::<PANEL>().0.chunks(1 + PAIRS).enumerate() {
                let chunk = |j| &cast_slice::<_, u32>(b.col(j)).as_chunks().0[index];
                // Each step fetches its share of the next chunk, so that requests flow evenly.
                let steps: u32 = (0..b.cols()).map(|j| nonzero(chunk(j)).count_ones()).sum();
                let pace = size_of_val(a).div_ceil(steps.max(1) as usize);
                let mut next = a.as_ptr_range().end;
                for j in 0..b.cols() {
                    tile(&mut c.col_mut(j).as_chunks_mut().0[panel], a, chunk(j), || {
                        prefetch_to::<_, true>(next);
                        next = next.wrapping_byte_add(pace);
                    });
                }
            }
        }
    }

    fn nonzero(b: &Chunk) -> u64 {
        u64::from(b[1 + PAIRS]) | u64::from(b[2 + PAIRS]) << 32
    }

    /// Adds one chunk's terms to one column of a panel. It calls `fetch` at each step.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn tile(c: &mut [f32; PANEL], a: &[[f32; PANEL]], b: &Chunk, mut fetch: impl FnMut()) {
        let mut left = nonzero(b);
        assert!(((u64::BITS - left.leading_zeros()) as usize) < a.len());
        let mut sums = [_mm256_setzero_si256(); HEIGHT];
        while left != 0 {
            let k = 1 + left.trailing_zeros() as usize;
            left &= left - 1;
            fetch();
            // SAFETY: the highest bit was checked.
            let pairs: [__m256i; HEIGHT] = cast(unsafe { *a.get_unchecked(k) });
            let factors = _mm256_set1_epi32(b[k] as i32);
            for (sum, pairs) in sums.iter_mut().zip(pairs) {
                *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(pairs, factors));
            }
        }
        let (units, mut totals): ([__m256; HEIGHT], [__m256; HEIGHT]) = (cast(a[0]), cast(*c));
        for ((total, sum), units) in totals.iter_mut().zip(sums).zip(units) {
            let units = _mm256_mul_ps(units, _mm256_set1_ps(f32::from_bits(b[0])));
            *total = _mm256_fmadd_ps(_mm256_cvtepi32_ps(sum), units, *total);
        }
        *c = cast(totals);
    }
}
