//! Vectors of 32 bytes, and of 16, 8 and 4 for short texts.
//!
//! Every `unsafe` block here rests on one fact, which each caller vouches for: [`available`] holds.

use std::arch::x86_64::*;

use super::{Hits, Kernel, Probe, Vector, drive, test_each};

/// How far ahead text is asked for. The processor's own guesses stop at the end of each page.
const PREFETCH: usize = 1024;

pub(super) fn available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
#[inline(never)]
pub(super) fn scan<K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    drive(
        kernel,
        text,
        from,
        // SAFETY: AVX2 is enabled here, and `drive` asks only for positions in bounds.
        #[inline(always)]
        |at| unsafe {
            _mm_prefetch::<_MM_HINT_T0>(at.wrapping_add(PREFETCH).cast());
            _mm_prefetch::<_MM_HINT_T0>(at.wrapping_add(PREFETCH + 64).cast());
            let low = kernel.rough_bits::<__m256i>(at).or(kernel.rough_bits(at.add(32)));
            let high = kernel.rough_bits::<__m256i>(at.add(64)).or(kernel.rough_bits(at.add(96)));
            K::Probe::passed(low.or(high)) != 0
        },
        // SAFETY: as above.
        #[inline(always)]
        |at| unsafe { test_twice::<K, __m256i>(kernel, at, 64) },
        // SAFETY: as above, and each width is at most `len` and at least half of it.
        #[inline(always)]
        |at, len| unsafe {
            match len {
                32.. => test_twice::<K, __m256i>(kernel, at, len),
                16.. => test_twice::<K, Narrow<16>>(kernel, at, len),
                8.. => test_twice::<K, Narrow<8>>(kernel, at, len),
                4.. => test_twice::<K, Narrow<4>>(kernel, at, len),
                _ => test_each(kernel, at, len),
            }
        },
    )
}

/// Tests `len` positions with one vector at each end.
///
/// # Safety
/// `V::LEN <= len <= 2 * V::LEN`, and `kernel.span() - 1 + len` bytes must be readable at `at`.
#[inline(always)]
unsafe fn test_twice<K: Kernel, V: Vector>(kernel: &K, at: *const u8, len: usize) -> u64 {
    let (second, lanes) = (len - V::LEN, u32::MAX >> (32 - V::LEN));
    // SAFETY: both vectors lie within the positions that the caller vouches for.
    let (low, high) = unsafe { (kernel.test::<V>(at), kernel.test::<V>(at.add(second))) };
    u64::from(low & lanes) | u64::from(high & lanes) << second
}

#[target_feature(enable = "avx2")]
pub(super) fn sort_words(words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    let wanted = _mm256_set1_epi32((high | low) as i32);
    let (mut highs, mut any) = (0, 0);
    for half in words.as_chunks::<32>().0.iter().rev() {
        let [a, b, c, d] = [0, 8, 16, 24].map(|at| {
            // SAFETY: eight words from `at` lie within the 32 of `half`.
            _mm256_and_si256(unsafe { _mm256_loadu_si256(half[at..].as_ptr().cast()) }, wanted)
        });
        // Packing saturates: a word with a high bit becomes 127 or -128, and the rest stay small.
        let bytes = _mm256_packs_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
        let bytes = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        let reaching = |step: i8| {
            u64::from(_mm256_movemask_epi8(_mm256_adds_epu8(bytes, _mm256_set1_epi8(step))) as u32)
        };
        (highs, any) = (highs << 32 | reaching(1), any << 32 | reaching(127));
    }
    (highs, any & !highs)
}

/// The low `N` bytes of an SSE register.
#[derive(Clone, Copy)]
struct Narrow<const N: usize>(__m128i);

impl<const N: usize> Vector for Narrow<N> {
    const LEN: usize = N;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: each arm reads exactly the `N` bytes that the caller vouches for.
        Narrow(unsafe {
            match N {
                16 => _mm_loadu_si128(from.cast()),
                8 => _mm_loadu_si64(from),
                _ => _mm_loadu_si32(from),
            }
        })
    }
    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        // SAFETY: AVX2 is available.
        Narrow(unsafe { _mm_set1_epi8(byte as i8) })
    }
    #[inline(always)]
    unsafe fn by_low_nibble(self, table: &[u8; 16]) -> Self {
        // SAFETY: AVX2 is available, and the table is 16 bytes long.
        Narrow(unsafe {
            _mm_shuffle_epi8(Narrow::<16>::load(table.as_ptr()).0, self.and(Self::splat(15)).0)
        })
    }
    #[inline(always)]
    unsafe fn by_high_nibble(self, table: &[u8; 16]) -> Self {
        // SAFETY: AVX2 is available.
        unsafe { Narrow(_mm_srli_epi16(self.0, 4)).by_low_nibble(table) }
    }
    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        // SAFETY: AVX2 is available.
        Narrow(unsafe { _mm_and_si128(self.0, other.0) })
    }
    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        // SAFETY: AVX2 is available.
        Narrow(unsafe { _mm_or_si128(self.0, other.0) })
    }
    #[inline(always)]
    unsafe fn equals(self, other: Self) -> Self {
        // SAFETY: AVX2 is available.
        Narrow(unsafe { _mm_cmpeq_epi8(self.0, other.0) })
    }
    #[inline(always)]
    unsafe fn top_bits(self) -> u32 {
        // SAFETY: AVX2 is available.
        unsafe { _mm_movemask_epi8(self.0) as u32 }
    }
}

impl Vector for __m256i {
    const LEN: usize = 32;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { _mm256_loadu_si256(from.cast()) }
    }
    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        // SAFETY: AVX2 is available.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }
    #[inline(always)]
    unsafe fn by_low_nibble(self, table: &[u8; 16]) -> Self {
        // SAFETY: AVX2 is available, and the table is 16 bytes long.
        unsafe {
            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast()));
            _mm256_shuffle_epi8(table, self.and(Self::splat(15)))
        }
    }
    #[inline(always)]
    unsafe fn by_high_nibble(self, table: &[u8; 16]) -> Self {
        // SAFETY: AVX2 is available.
        unsafe { _mm256_srli_epi16(self, 4).by_low_nibble(table) }
    }
    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        // SAFETY: AVX2 is available.
        unsafe { _mm256_and_si256(self, other) }
    }
    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        // SAFETY: AVX2 is available.
        unsafe { _mm256_or_si256(self, other) }
    }
    #[inline(always)]
    unsafe fn equals(self, other: Self) -> Self {
        // SAFETY: AVX2 is available.
        unsafe { _mm256_cmpeq_epi8(self, other) }
    }
    #[inline(always)]
    unsafe fn top_bits(self) -> u32 {
        // SAFETY: AVX2 is available.
        unsafe { _mm256_movemask_epi8(self) as u32 }
    }
}
