//! x86's AVX2: vectors of 32 bytes.
//!
//! Every `unsafe` block here rests on one fact, which each caller vouches for: the processor has
//! AVX2.

use core::arch::x86_64::*;

use crate::vector::{Bits, Hits, Kernel, Task, Vector, blocks, is_loadable, window};

#[target_feature(enable = "avx2,bmi1,bmi2")]
#[inline(never)]
pub(super) fn scan<K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    // SAFETY: AVX2 is enabled here.
    unsafe { blocks::scan::<__m256i, K>(kernel, text, from) }
}

#[target_feature(enable = "avx2")]
pub(super) fn sort_words(words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    // SAFETY: AVX2 is enabled here.
    unsafe { blocks::sort_words::<__m256i>(words, high, low) }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
#[inline(never)]
pub(super) fn perform<T: Task>(task: T, text: &[u8]) -> T::Output {
    // SAFETY: AVX2 is enabled here.
    unsafe { window::perform::<__m256i, T>(task, text) }
}

impl Vector for __m256i {
    const LEN: usize = 32;
    type Mask = Bits<32>;

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    #[inline(never)]
    unsafe fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    operations! {
        fn load<const N: usize>(from: *const u8) -> Self {
            const { assert!(is_loadable(N)) };
            match N {
                32.. => _mm256_loadu_si256(from.cast()),
                _ => _mm256_zextsi128_si256(__m128i::load::<N>(from)),
            }
        }
        fn prefetch(at: *const u8) { __m128i::prefetch(at) }
        fn splat(byte: u8) -> Self { _mm256_set1_epi8(byte as i8) }
        fn by_low_nibble(self, table: &[u8; 16]) -> Self {
            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast()));
            _mm256_shuffle_epi8(table, self.and(Self::splat(15)))
        }
        fn by_high_nibble(self, table: &[u8; 16]) -> Self {
            _mm256_srli_epi16(self, 4).by_low_nibble(table)
        }
        fn and(self, other: Self) -> Self { _mm256_and_si256(self, other) }
        fn or(self, other: Self) -> Self { _mm256_or_si256(self, other) }
        fn equals(self, other: Self) -> Self { _mm256_cmpeq_epi8(self, other) }
        fn minus(self, other: Self) -> Self { _mm256_sub_epi8(self, other) }
        fn at_most(self, other: Self) -> Self { _mm256_min_epu8(self, other).equals(self) }
        fn full_lanes(self) -> Bits<32> { Bits((_mm256_movemask_epi8(self) as u32).into()) }
        fn nonzero_lanes(self) -> Bits<32> { !self.equals(Self::splat(0)).full_lanes() }
        fn narrow(words: *const u32, wanted: u32) -> Self {
            let wanted = _mm256_set1_epi32(wanted as i32);
            let part = |at: usize| Self::load::<32>(words.add(at).cast()).and(wanted);
            let halves = (_mm256_packs_epi32(part(0), part(8)), _mm256_packs_epi32(part(16), part(24)));
            // Packing works within each half of a vector.
            let order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
            _mm256_permutevar8x32_epi32(_mm256_packs_epi16(halves.0, halves.1), order)
        }
    }
}
