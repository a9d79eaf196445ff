//! ARM's NEON: vectors of 16 bytes.
//!
//! Every `unsafe` block here rests on the target having NEON, without which this file is not
//! compiled.

use core::arch::aarch64::*;

use super::{Mask, Vector, is_loadable};

impl Vector for uint8x16_t {
    const LEN: usize = 16;
    type Mask = Lanes;

    operations! {
        fn load<const N: usize>(from: *const u8) -> Self {
            const { assert!(is_loadable(N)) };
            match N {
                16.. => vld1q_u8(from),
                8 => vcombine_u8(vld1_u8(from), vdup_n_u8(0)),
                _ => vreinterpretq_u8_u32(vdupq_n_u32(from.cast::<u32>().read_unaligned())),
            }
        }
        fn splat(byte: u8) -> Self { vdupq_n_u8(byte) }
        fn by_low_nibble(self, table: &[u8; 16]) -> Self {
            vqtbl1q_u8(vld1q_u8(table.as_ptr()), self.and(Self::splat(15)))
        }
        fn by_high_nibble(self, table: &[u8; 16]) -> Self {
            vqtbl1q_u8(vld1q_u8(table.as_ptr()), vshrq_n_u8::<4>(self))
        }
        fn and(self, other: Self) -> Self { vandq_u8(self, other) }
        fn or(self, other: Self) -> Self { vorrq_u8(self, other) }
        fn equals(self, other: Self) -> Self { vceqq_u8(self, other) }
        fn minus(self, other: Self) -> Self { vsubq_u8(self, other) }
        fn at_most(self, other: Self) -> Self { vcleq_u8(self, other) }
        fn full_lanes(self) -> Lanes { Lanes(self) }
        fn nonzero_lanes(self) -> Lanes { Lanes(vtstq_u8(self, self)) }
        fn narrow(words: *const u32, wanted: u32) -> Self {
            let part = |at: usize| vandq_u32(vld1q_u32(words.add(at)), vdupq_n_u32(wanted));
            let half = |at: usize| vqmovn_high_u32(vqmovn_u32(part(at)), part(at + 4));
            vqmovn_high_u16(vqmovn_u16(half(0)), half(8))
        }
    }
}

/// NEON has no instruction that takes a bit from each lane. So a mask stays a vector, of lanes that
/// are all ones or zero, until its bits are needed.
#[derive(Clone, Copy)]
pub(crate) struct Lanes(uint8x16_t);

/// Eight lanes that keep one of these each add up to a byte of bits.
const WEIGHTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

impl Mask for Lanes {
    operations! {
        fn any(self) -> bool { low_half(vpmaxq_u8(self.0, self.0)) != 0 }
        fn bits(self) -> u64 {
            let ones = self.0.and(vld1q_u8(WEIGHTS.as_ptr()));
            let pairs = vpaddq_u8(ones, ones);
            let fours = vpaddq_u8(pairs, pairs);
            low_half(vpaddq_u8(fours, fours)) & 0xFFFF
        }
        fn of_block(mask_at: impl Fn(usize) -> Self) -> u64 {
            let weighed = |at: usize| mask_at(at).0.and(vld1q_u8(WEIGHTS.as_ptr()));
            let pairs = (vpaddq_u8(weighed(0), weighed(16)), vpaddq_u8(weighed(32), weighed(48)));
            let fours = vpaddq_u8(pairs.0, pairs.1);
            low_half(vpaddq_u8(fours, fours))
        }
    }
}

#[inline(always)]
fn low_half(vector: uint8x16_t) -> u64 {
    // SAFETY: the target has NEON.
    unsafe { vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vector)) }
}
