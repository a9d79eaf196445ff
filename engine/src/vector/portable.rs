//! A single byte as a vector, for processors that have no others and for the shortest texts.

use super::{Bits, Fixed, Hits, Kernel, Mask, Task, Vector, window};

#[inline(never)]
pub(super) fn scan<K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    let end = (text.len() + 1).saturating_sub(kernel.span());
    let mut at = from;
    // Invariant: no position before `at` passes.
    while at < end {
        // SAFETY: the span of a position below `end` lies within the text.
        if unsafe { test_one(kernel, text.as_ptr().add(at)) } == 0 {
            at += 1;
            continue;
        }
        // Some positions more, so that a caller who goes on past a hit need not come back for each.
        let len = (end - at).min(kernel.overlap() + 16);
        // SAFETY: as above.
        let bits = kernel.combine(unsafe { test_each(kernel, text.as_ptr().add(at), len) });
        if bits != 0 {
            return Hits { base: at, bits };
        }
        at += 16;
    }
    Hits::default()
}

/// Tests `len` positions, at most 64, one at a time.
///
/// # Safety
/// `kernel.span() - 1 + len` bytes must be readable at `at`.
#[inline(never)]
pub(super) unsafe fn test_each<K: Kernel>(kernel: &K, at: *const u8, len: usize) -> u64 {
    // SAFETY: the caller vouches for the span of each of these positions.
    (0..len).rfold(0, |all, offset| all << 1 | unsafe { test_one(kernel, at.add(offset)) })
}

/// # Safety
/// `kernel.span()` bytes must be readable at `at`.
#[inline(always)]
unsafe fn test_one<K: Kernel>(kernel: &K, at: *const u8) -> u64 {
    // SAFETY: single bytes need no instructions, and the caller vouches for the span.
    unsafe { kernel.test::<u8>(at, Fixed::<1>).bits() }
}

#[inline(never)]
pub(super) fn perform<T: Task>(task: T, text: &[u8]) -> T::Output {
    // SAFETY: single bytes need no instructions.
    unsafe { window::perform::<u8, T>(task, text) }
}

pub(super) fn sort_words(words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    let with = |flags| words.iter().rfold(0, |all, word| all << 1 | u64::from(word & flags != 0));
    let highs = with(high);
    (highs, with(low) & !highs)
}

impl Vector for u8 {
    const LEN: usize = 1;
    type Mask = Bits<1>;

    operations! {
        fn load<const N: usize>(from: *const u8) -> u8 { *from }
        fn splat(byte: u8) -> u8 { byte }
        fn by_low_nibble(self, table: &[u8; 16]) -> u8 { table[usize::from(self & 15)] }
        fn by_high_nibble(self, table: &[u8; 16]) -> u8 { table[usize::from(self >> 4)] }
        fn and(self, other: u8) -> u8 { self & other }
        fn or(self, other: u8) -> u8 { self | other }
        fn equals(self, other: u8) -> u8 { if self == other { 0xFF } else { 0 } }
        fn minus(self, other: u8) -> u8 { self.wrapping_sub(other) }
        fn at_most(self, other: u8) -> u8 { if self <= other { 0xFF } else { 0 } }
        fn full_lanes(self) -> Bits<1> { self.nonzero_lanes() }
        fn nonzero_lanes(self) -> Bits<1> { Bits((self != 0).into()) }
        fn narrow(words: *const u32, wanted: u32) -> u8 { (*words & wanted).min(0xFF) as u8 }
    }
}
