//! Scans of text, many bytes at a time.
//!
//! A [`Kernel`] is written once over the [`Vector`] trait, and says at which positions of a block
//! some test passes. [`Cpu::scan`] runs it, by the loops of `blocks`, with the widest vectors that
//! the processor has. Each back end is one implementation of the trait. Other code gets at vectors
//! through a [`Window`].
#![allow(unsafe_code)]

/// Makes each function an unsafe one that is always inlined, since only its caller knows which
/// instructions may be used.
macro_rules! operations {
    ($(fn $name:ident $(<const $len:ident: usize>)? ($($inputs:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        unsafe fn $name $(<const $len: usize>)? ($($inputs)*) $(-> $output)? {
            // SAFETY: the caller vouches for the instructions, and for the memory that a load
            // reads.
            unsafe { $body }
        }
    )*};
}

mod blocks;
mod cpu;
mod few;
mod kernels;
#[cfg_attr(
    all(target_arch = "x86_64", target_feature = "sse2", not(unoptimized)),
    path = "x86/mod.rs"
)]
#[cfg_attr(
    not(all(target_arch = "x86_64", target_feature = "sse2", not(unoptimized))),
    path = "fixed.rs"
)]
mod native;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
mod stack;
mod template;
mod window;

use core::ops::{Not, Range};

use crate::alphabet::bits;

pub(crate) use cpu::Cpu;
pub(crate) use few::FewBytes;
pub(crate) use kernels::{Masked, Members, Nibbles, Probe, Probes, SetRun, TwoStage, Unusual};
pub(crate) use stack::{Overflow, Stack};
pub(crate) use template::{AsciiClass, Lane, Template};
pub(crate) use window::{Block, Task, View, Window};

/// Positions at which a test passed, as bits that count from `base`. None before them was missed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hits {
    pub(crate) base: usize,
    pub(crate) bits: u64,
}

impl Hits {
    /// The last of some `positions` that passes. Kernels only run forwards, so `scan` is given a block of
    /// them at a time, and gives its first hits there.
    #[inline(always)]
    pub(crate) fn last_in(
        positions: Range<usize>,
        scan: impl Fn(Range<usize>) -> Hits,
    ) -> Option<usize> {
        let mut end = positions.end;
        // Invariant: none passes from `end` on.
        while end > positions.start {
            let start = positions.start.max(end.saturating_sub(u64::BITS as usize));
            let mut after = start;
            while after < end
                && let Hits { base, bits: bits @ 1.. } = scan(after..end)
            {
                after = base + bits.ilog2() as usize + 1;
            }
            if after > start {
                return Some(after - 1);
            }
            end = start;
        }
        None
    }

    #[inline(always)]
    pub(crate) fn of(position: Option<usize>) -> Hits {
        Hits { base: position.unwrap_or(0), bits: position.is_some().into() }
    }

    #[inline(always)]
    pub(crate) fn positions(self) -> impl Iterator<Item = usize> {
        bits(self.bits).map(move |bit| self.base + bit)
    }
}

/// `LEN` bytes, worked on side by side.
///
/// # Safety
/// Every method needs the processor to have the instructions of the implementing type.
pub(crate) trait Vector: Copy {
    const LEN: usize;
    /// Whether [`Vector::load_first`] is one instruction.
    const HAS_MASKED_LOADS: bool = false;
    type Mask: Mask;

    /// Reads `N` bytes, or `LEN` if that is less. They must be readable. Any further lanes are
    /// unspecified. A wider vector than a byte compiles only with an `N` that [`is_loadable`].
    unsafe fn load<const N: usize>(from: *const u8) -> Self;
    /// Reads `len` bytes, fewer than `LEN`. They must be readable. The other lanes are zero.
    #[inline(always)]
    unsafe fn load_first(from: *const u8, len: usize) -> Self {
        let mut padded = [0; 64];
        // SAFETY: the caller vouches for the instructions and for `len` bytes, and no vector is
        // wider than the copy.
        unsafe {
            padded[..len].copy_from_slice(core::slice::from_raw_parts(from, len));
            Self::load::<64>(padded.as_ptr())
        }
    }
    /// Asks for the memory at any address, where that helps.
    #[inline(always)]
    unsafe fn prefetch(_: *const u8) {}
    /// Runs `work` as a function of its own, which may use these instructions if `work` is inlined
    /// in it.
    #[inline(never)]
    unsafe fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    unsafe fn splat(byte: u8) -> Self;
    /// Each byte's entry in `table`, by its low nibble.
    unsafe fn by_low_nibble(self, table: &[u8; 16]) -> Self;
    unsafe fn by_high_nibble(self, table: &[u8; 16]) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    /// All ones where the bytes are equal, and zero elsewhere.
    unsafe fn equals(self, other: Self) -> Self;
    /// The difference of each pair of bytes, which wraps around.
    unsafe fn minus(self, other: Self) -> Self;
    /// All ones where a byte is at most that of `other`, and zero elsewhere.
    unsafe fn at_most(self, other: Self) -> Self;
    /// The lanes that are all ones, where the others are zero.
    unsafe fn full_lanes(self) -> Self::Mask;
    unsafe fn nonzero_lanes(self) -> Self::Mask;
    /// The `wanted` bits of `LEN` readable words, each as a byte. One that does not fit in seven
    /// bits gets one of the top two.
    unsafe fn narrow(words: *const u32, wanted: u32) -> Self;
}

/// Whether every vector has a load of just `len` bytes. The narrowest reads four.
#[allow(dead_code, reason = "a target without vectors loads single bytes")]
const fn is_loadable(len: usize) -> bool {
    len >= 4 && len.is_power_of_two()
}

/// Some of the lanes of a vector.
///
/// # Safety
/// Every method needs the instructions of that vector.
pub(crate) trait Mask: Copy {
    unsafe fn any(self) -> bool;
    /// A bit for each lane, from the lowest.
    unsafe fn bits(self) -> u64;
    /// The same for a block of 64 lanes, given the mask that starts at each offset in it.
    unsafe fn of_block(mask_at: impl Fn(usize) -> Self) -> u64;
}

/// The mask of a vector of `LEN` lanes that has an instruction to take a bit from each.
#[derive(Clone, Copy)]
pub(crate) struct Bits<const LEN: usize>(u64);

impl<const LEN: usize> Mask for Bits<LEN> {
    operations! {
        fn any(self) -> bool { self.0 != 0 }
        fn bits(self) -> u64 { self.0 }
        fn of_block(mask_at: impl Fn(usize) -> Self) -> u64 {
            let mut all = 0;
            for mask in 0..64 / LEN {
                all |= mask_at(mask * LEN).0 << (mask * LEN);
            }
            all
        }
    }
}

impl<const LEN: usize> Not for Bits<LEN> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Bits(self.0 ^ !0 >> (64 - LEN))
    }
}

/// How many positions of a vector a kernel is to test.
pub(crate) trait Positions: Copy {
    /// # Safety
    /// `V` must be usable, and a byte for each of the positions must be readable.
    unsafe fn load<V: Vector>(self, from: *const u8) -> V;
}

/// As many as [`Vector::load`] reads.
#[derive(Clone, Copy)]
struct Fixed<const N: usize>;

/// A whole vector.
const ALL: Fixed<64> = Fixed;

/// This many, which is fewer than a vector has.
#[derive(Clone, Copy)]
struct First(usize);

impl<const N: usize> Positions for Fixed<N> {
    #[inline(always)]
    unsafe fn load<V: Vector>(self, from: *const u8) -> V {
        // SAFETY: just what the caller vouches for.
        unsafe { V::load::<N>(from) }
    }
}

impl Positions for First {
    #[inline(always)]
    unsafe fn load<V: Vector>(self, from: *const u8) -> V {
        // SAFETY: just what the caller vouches for.
        unsafe { V::load_first(from, self.0) }
    }
}

/// A test of the bytes at fixed offsets from a position.
///
/// # Safety
/// The scans rest their bounds on [`Kernel::span`]. It must be at least 1 and the same at every
/// call, and no method may read that far or further past one of the positions that it is given.
pub(crate) unsafe trait Kernel {
    /// The kind of test, which says how to read its bits.
    type Probe: Probe;

    /// How many bytes from a position [`Kernel::bits`] reads.
    #[inline(always)]
    fn span(&self) -> usize {
        1
    }

    /// Some bits for each of the `positions` from `at` where the test passes.
    ///
    /// # Safety
    /// `V` must be usable, and the span of each of those positions must be readable.
    unsafe fn bits<V: Vector>(&self, at: *const u8, positions: impl Positions) -> V;

    /// The same for a whole vector, by a cheaper test that may pass more often.
    ///
    /// # Safety
    /// As for [`Kernel::bits`].
    #[inline(always)]
    unsafe fn rough_bits<V: Vector>(&self, at: *const u8) -> V {
        // SAFETY: just what the caller vouches for.
        unsafe { self.bits(at, ALL) }
    }

    /// [`Kernel::bits`] as a mask.
    ///
    /// # Safety
    /// As for [`Kernel::bits`].
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, at: *const u8, positions: impl Positions) -> V::Mask {
        // SAFETY: just what the caller vouches for.
        unsafe { Self::Probe::passed(self.bits::<V>(at, positions)) }
    }

    /// The offset of one of its loads. A scan keeps that one from straddling cache lines.
    #[inline(always)]
    fn aligned_offset(&self) -> usize {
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
