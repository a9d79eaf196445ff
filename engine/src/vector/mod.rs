//! Scans of text, many bytes at a time.
//!
//! A [`Kernel`] is written once over the [`Vector`] trait, and says at which positions of a block
//! some test passes. [`Cpu::scan`] runs it with AVX2 where the processor has it, and otherwise a
//! byte at a time. No load reaches outside the text: a last partial block overlaps the one before
//! it, and a short text gets narrower vectors.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod kernels;

use crate::alphabet::bits;

pub(crate) use kernels::{Led, Listed, Masked, Members, Nibbles, Probe, Probes, Run};

/// Positions at which a test passed, as bits that count from `base`. None before them was missed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hits {
    pub(crate) base: usize,
    pub(crate) bits: u64,
}

impl Hits {
    #[inline(always)]
    pub(crate) fn of(position: Option<usize>) -> Hits {
        Hits { base: position.unwrap_or(0), bits: position.is_some().into() }
    }

    #[inline(always)]
    pub(crate) fn positions(self) -> impl Iterator<Item = usize> {
        bits(self.bits).map(move |bit| self.base + bit)
    }
}

/// The instructions to use. A value that names AVX2 proves that the processor has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cpu {
    avx2: bool,
}

/// `LEN` bytes, worked on side by side.
///
/// # Safety
/// Every method needs the processor to have the instructions of the implementing type.
pub(crate) trait Vector: Copy {
    const LEN: usize;

    /// Also needs `LEN` readable bytes at `from`.
    unsafe fn load(from: *const u8) -> Self;
    unsafe fn splat(byte: u8) -> Self;
    /// Each byte's entry in `table`, by its low nibble.
    unsafe fn by_low_nibble(self, table: &[u8; 16]) -> Self;
    unsafe fn by_high_nibble(self, table: &[u8; 16]) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    /// All ones where the bytes are equal, and zero elsewhere.
    unsafe fn equals(self, other: Self) -> Self;
    /// The top bit of each of the `LEN` bytes.
    unsafe fn top_bits(self) -> u32;
}

/// A test of the bytes at fixed offsets from a position.
pub(crate) trait Kernel {
    /// The kind of test, which says how to read its bits.
    type Probe: Probe;

    /// How many bytes from a position [`Kernel::bits`] reads: at least one.
    #[inline(always)]
    fn span(&self) -> usize {
        1
    }

    /// Some bits for each of `V::LEN` positions from `at` where the test passes.
    ///
    /// # Safety
    /// `V` must be usable, and `span() - 1 + V::LEN` bytes must be readable at `at`.
    unsafe fn bits<V: Vector>(&self, at: *const u8) -> V;

    /// The same for a cheaper test that may pass more often.
    ///
    /// # Safety
    /// As for [`Kernel::bits`].
    #[inline(always)]
    unsafe fn rough_bits<V: Vector>(&self, at: *const u8) -> V {
        // SAFETY: just what the caller vouches for.
        unsafe { self.bits(at) }
    }

    /// [`Kernel::bits`] as one bit for each position. Higher bits are unspecified.
    ///
    /// # Safety
    /// As for [`Kernel::bits`].
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8) -> u32 {
        // SAFETY: just what the caller vouches for.
        unsafe { Self::Probe::passed(self.bits::<V>(at)) }
    }

    /// The offset of one of its loads. A scan keeps that one from straddling cache lines.
    #[inline(always)]
    fn anchor(&self) -> usize {
        0
    }

    /// How many later positions [`Kernel::combine`] looks at: below 64.
    #[inline(always)]
    fn overlap(&self) -> usize {
        0
    }

    /// Turns the bits of 64 positions into the kernel's answer for them.
    #[inline(always)]
    fn combine(&self, passed: u64) -> u64 {
        passed
    }
}

impl Cpu {
    pub(crate) const PORTABLE: Cpu = Cpu { avx2: false };

    pub(crate) fn detect() -> Cpu {
        #[cfg(target_arch = "x86_64")]
        return Cpu { avx2: avx2::available() };
        #[cfg(not(target_arch = "x86_64"))]
        Cpu::PORTABLE
    }

    pub(crate) fn has_vectors(self) -> bool {
        self.avx2
    }

    /// The first positions from `from` on at which `kernel` passes.
    #[inline(always)]
    pub(crate) fn scan<K: Kernel>(self, kernel: &K, text: &[u8], from: usize) -> Hits {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is set only where the processor has the features.
            return unsafe { avx2::scan(kernel, text, from) };
        }
        scan_portably(kernel, text, from)
    }

    /// For 64 words: which have a bit of `high` set, and which of the others have a bit of `low`.
    /// `high` must lie above the lowest byte, and `low` within its lowest six bits.
    #[inline]
    pub(crate) fn sort_words(self, words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is set only where the processor has the features.
            return unsafe { avx2::sort_words(words, high, low) };
        }
        let with =
            |flags| words.iter().rfold(0, |all, word| all << 1 | u64::from(word & flags != 0));
        let highs = with(high);
        (highs, with(low) & !highs)
    }
}

#[inline(never)]
fn scan_portably<K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    // SAFETY: single bytes need no instructions, and `drive` asks only for positions in bounds.
    let block = |at: *const u8, len: usize| unsafe { test_each(kernel, at, len) };
    drive(kernel, text, from, |_| true, |at| block(at, 64), block)
}

/// Tests `len` positions, at most 64, one at a time.
///
/// # Safety
/// `kernel.span() - 1 + len` bytes must be readable at `at`.
#[inline(always)]
unsafe fn test_each<K: Kernel>(kernel: &K, at: *const u8, len: usize) -> u64 {
    // SAFETY: the caller vouches for the span of each of these positions.
    (0..len).fold(0, |all, i| all | u64::from(unsafe { kernel.test::<u8>(at.add(i)) } & 1) << i)
}

/// The loop around a kernel. `may_pass` says whether any of 128 positions may, `whole` tests 64 and
/// `part` fewer. All are given only positions whose span lies within `text`.
#[inline(always)]
fn drive<K: Kernel>(
    kernel: &K,
    text: &[u8],
    from: usize,
    may_pass: impl Fn(*const u8) -> bool,
    whole: impl Fn(*const u8) -> u64,
    part: impl Fn(*const u8, usize) -> u64,
) -> Hits {
    let end = (text.len() + 1).saturating_sub(kernel.span());
    let pointer = |at: usize| text.as_ptr().wrapping_add(at);
    let (stride, mut at) = (64 - kernel.overlap(), from);
    let Some(last) = end.checked_sub(64) else {
        return Hits {
            base: at,
            bits: if at < end { kernel.combine(part(pointer(0), end) >> at) } else { 0 },
        };
    };
    // Invariant of each loop: no position before `at` passes.
    if stride == 64 && at <= last {
        let bits = kernel.combine(whole(pointer(at)));
        if bits != 0 {
            return Hits { base: at, bits };
        }
        at += 64 - pointer(at + kernel.anchor()).addr() % 32;
        while at + 64 <= last {
            if may_pass(pointer(at)) {
                match [kernel.combine(whole(pointer(at))), kernel.combine(whole(pointer(at + 64)))]
                {
                    [first, second] if first | second == 0 => {}
                    [0, bits] => return Hits { base: at + 64, bits },
                    [bits, _] => return Hits { base: at, bits },
                }
            }
            at += 128;
        }
    }
    while at <= last {
        let bits = kernel.combine(whole(pointer(at)));
        if bits != 0 {
            return Hits { base: at, bits };
        }
        at += stride;
    }
    Hits {
        base: at,
        bits: if at < end { kernel.combine(whole(pointer(last)) >> (at - last)) } else { 0 },
    }
}

impl Vector for u8 {
    const LEN: usize = 1;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> u8 {
        // SAFETY: the caller vouches for one byte.
        unsafe { *from }
    }
    #[inline(always)]
    unsafe fn splat(byte: u8) -> u8 {
        byte
    }
    #[inline(always)]
    unsafe fn by_low_nibble(self, table: &[u8; 16]) -> u8 {
        table[usize::from(self & 15)]
    }
    #[inline(always)]
    unsafe fn by_high_nibble(self, table: &[u8; 16]) -> u8 {
        table[usize::from(self >> 4)]
    }
    #[inline(always)]
    unsafe fn and(self, other: u8) -> u8 {
        self & other
    }
    #[inline(always)]
    unsafe fn or(self, other: u8) -> u8 {
        self | other
    }
    #[inline(always)]
    unsafe fn equals(self, other: u8) -> u8 {
        if self == other { 0xFF } else { 0 }
    }
    #[inline(always)]
    unsafe fn top_bits(self) -> u32 {
        u32::from(self >> 7)
    }
}
