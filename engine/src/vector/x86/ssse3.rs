//! x86's SSSE3: vectors of 16 bytes, for processors and virtual machines without AVX2.
//!
//! Every `unsafe` block here rests on one fact, which each caller vouches for: the processor has
//! SSSE3.

use core::arch::x86_64::*;

use crate::vector::{Bits, Hits, Kernel, Task, Vector, blocks, is_loadable, window};

#[target_feature(enable = "ssse3")]
#[inline(never)]
pub(super) fn scan<K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    // SAFETY: SSSE3 is enabled here.
    unsafe { blocks::scan::<__m128i, K>(kernel, text, from) }
}

#[target_feature(enable = "ssse3")]
pub(super) fn sort_words(words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    // SAFETY: SSSE3 is enabled here.
    unsafe { blocks::sort_words::<__m128i>(words, high, low) }
}

#[target_feature(enable = "ssse3")]
#[inline(never)]
pub(super) fn perform<T: Task>(task: T, text: &[u8]) -> T::Output {
    // SAFETY: SSSE3 is enabled here.
    unsafe { window::perform::<__m128i, T>(task, text) }
}

impl Vector for __m128i {
    const LEN: usize = 16;
    type Mask = Bits<16>;

    #[target_feature(enable = "ssse3")]
    #[inline(never)]
    unsafe fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    operations! {
        fn load<const N: usize>(from: *const u8) -> Self {
            const { assert!(is_loadable(N)) };
            match N {
                16.. => _mm_loadu_si128(from.cast()),
                8 => _mm_loadu_si64(from),
                _ => _mm_loadu_si32(from),
            }
        }
        fn prefetch(at: *const u8) { _mm_prefetch::<_MM_HINT_T0>(at.cast()) }
        fn splat(byte: u8) -> Self { _mm_set1_epi8(byte as i8) }
        fn by_low_nibble(self, table: &[u8; 16]) -> Self {
            _mm_shuffle_epi8(Self::load::<16>(table.as_ptr()), self.and(Self::splat(15)))
        }
        fn by_high_nibble(self, table: &[u8; 16]) -> Self {
            _mm_srli_epi16(self, 4).by_low_nibble(table)
        }
        fn and(self, other: Self) -> Self { _mm_and_si128(self, other) }
        fn or(self, other: Self) -> Self { _mm_or_si128(self, other) }
        fn equals(self, other: Self) -> Self { _mm_cmpeq_epi8(self, other) }
        fn minus(self, other: Self) -> Self { _mm_sub_epi8(self, other) }
        fn at_most(self, other: Self) -> Self { _mm_min_epu8(self, other).equals(self) }
        fn full_lanes(self) -> Bits<16> { Bits((_mm_movemask_epi8(self) as u32).into()) }
        fn nonzero_lanes(self) -> Bits<16> { !self.equals(Self::splat(0)).full_lanes() }
        fn narrow(words: *const u32, wanted: u32) -> Self {
            let wanted = _mm_set1_epi32(wanted as i32);
            let part = |at: usize| Self::load::<16>(words.add(at).cast()).and(wanted);
            _mm_packs_epi16(_mm_packs_epi32(part(0), part(4)), _mm_packs_epi32(part(8), part(12)))
        }
    }
}
