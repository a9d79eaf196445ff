//! WebAssembly's simd128: vectors of 16 bytes.
//!
//! A module either has these instructions or fails to load, so they are chosen when it is compiled.

use core::arch::wasm32::*;

use super::{Bits, Vector, is_loadable};

impl Vector for v128 {
    const LEN: usize = 16;
    type Mask = Bits<16>;

    operations! {
        fn load<const N: usize>(from: *const u8) -> Self {
            const { assert!(is_loadable(N)) };
            match N {
                16.. => v128_load(from.cast()),
                8 => v128_load64_zero(from.cast()),
                _ => v128_load32_zero(from.cast()),
            }
        }
        fn splat(byte: u8) -> Self { u8x16_splat(byte) }
        fn by_low_nibble(self, table: &[u8; 16]) -> Self {
            u8x16_swizzle(Self::load::<16>(table.as_ptr()), self.and(Self::splat(15)))
        }
        fn by_high_nibble(self, table: &[u8; 16]) -> Self {
            u16x8_shr(self, 4).by_low_nibble(table)
        }
        fn and(self, other: Self) -> Self { v128_and(self, other) }
        fn or(self, other: Self) -> Self { v128_or(self, other) }
        fn equals(self, other: Self) -> Self { u8x16_eq(self, other) }
        fn minus(self, other: Self) -> Self { u8x16_sub(self, other) }
        fn at_most(self, other: Self) -> Self { u8x16_le(self, other) }
        fn full_lanes(self) -> Bits<16> { Bits(u8x16_bitmask(self).into()) }
        fn nonzero_lanes(self) -> Bits<16> { !self.equals(Self::splat(0)).full_lanes() }
        fn narrow(words: *const u32, wanted: u32) -> Self {
            let part = |at: usize| Self::load::<16>(words.add(at).cast()).and(u32x4_splat(wanted));
            let half = |at: usize| i16x8_narrow_i32x4(part(at), part(at + 4));
            i8x16_narrow_i16x8(half(0), half(8))
        }
    }
}
