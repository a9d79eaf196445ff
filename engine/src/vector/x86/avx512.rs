//! x86's AVX-512: vectors of 64 bytes, and loads that leave some lanes unread.
//!
//! Every `unsafe` block here rests on one fact, which each caller vouches for: the processor has
//! AVX-512 with its BW and VBMI extensions.

use core::arch::x86_64::*;

use crate::vector::{Bits, Hits, Kernel, Vector, blocks, is_loadable};

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi1,bmi2")]
#[inline(never)]
pub(super) fn scan<K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    // SAFETY: AVX-512 is enabled here.
    unsafe { blocks::scan::<__m512i, K>(kernel, text, from) }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub(super) fn sort_words(words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    // SAFETY: AVX-512 is enabled here.
    unsafe { blocks::sort_words::<__m512i>(words, high, low) }
}

impl Vector for __m512i {
    const LEN: usize = 64;
    const HAS_MASKED_LOADS: bool = true;
    type Mask = Bits<64>;

    operations! {
        fn load<const N: usize>(from: *const u8) -> Self {
            const { assert!(is_loadable(N)) };
            if N >= 64 { _mm512_loadu_si512(from.cast()) } else { Self::load_first(from, N) }
        }
        fn load_first(from: *const u8, len: usize) -> Self {
            _mm512_maskz_loadu_epi8((1 << len) - 1, from.cast())
        }
        fn prefetch(at: *const u8) { __m128i::prefetch(at) }
        fn splat(byte: u8) -> Self { _mm512_set1_epi8(byte as i8) }
        fn by_low_nibble(self, table: &[u8; 16]) -> Self {
            // The permutation goes by six bits. With four copies of the table, the upper two do not
            // matter.
            _mm512_permutexvar_epi8(self, _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast())))
        }
        fn by_high_nibble(self, table: &[u8; 16]) -> Self {
            _mm512_srli_epi16(self, 4).by_low_nibble(table)
        }
        fn and(self, other: Self) -> Self { _mm512_and_si512(self, other) }
        fn or(self, other: Self) -> Self { _mm512_or_si512(self, other) }
        fn equals(self, other: Self) -> Self { _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self, other)) }
        fn minus(self, other: Self) -> Self { _mm512_sub_epi8(self, other) }
        fn at_most(self, other: Self) -> Self { _mm512_movm_epi8(_mm512_cmple_epu8_mask(self, other)) }
        fn full_lanes(self) -> Bits<64> { Bits(_mm512_movepi8_mask(self)) }
        fn nonzero_lanes(self) -> Bits<64> { Bits(_mm512_test_epi8_mask(self, self)) }
        fn narrow(words: *const u32, wanted: u32) -> Self {
            let wanted = _mm512_set1_epi32(wanted as i32);
            let part = |at: usize| Self::load::<64>(words.add(at).cast()).and(wanted);
            let halves = (_mm512_packs_epi32(part(0), part(16)), _mm512_packs_epi32(part(32), part(48)));
            // Packing works within each quarter of a vector.
            let order = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
            _mm512_permutexvar_epi32(order, _mm512_packs_epi16(halves.0, halves.1))
        }
    }
}
