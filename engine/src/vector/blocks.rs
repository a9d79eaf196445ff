//! The loops around a kernel, for vectors of 16, 32 or 64 bytes. They work in blocks of 64
//! positions.
//!
//! No load reaches outside the text: a last partial block overlaps the one before it, and a short
//! text gets masked loads, or else narrower ones.

use super::portable::test_each;
use super::{ALL, First, Fixed, Hits, Kernel, Mask, Probe, Vector};

/// How far ahead text is asked for. The processor's own guesses stop at the end of each page.
const PREFETCH: usize = 1024;

/// [`Cpu::scan`](super::Cpu::scan).
///
/// # Safety
/// `V` must be usable.
#[inline(always)]
pub(super) unsafe fn scan<V: Vector, K: Kernel>(kernel: &K, text: &[u8], from: usize) -> Hits {
    // The span of each position below `end` lies within the text.
    let end = (text.len() + 1).saturating_sub(kernel.span());
    let pointer = |at: usize| text.as_ptr().wrapping_add(at);
    if from >= end {
        return Hits::default();
    }
    let Some(last) = end.checked_sub(64) else {
        // SAFETY: the caller vouches for `V`, and these positions are below `end`.
        let bits = unsafe { test_few::<V, K>(kernel, pointer(0), end) };
        return Hits { base: from, bits: kernel.combine(bits >> from) };
    };
    let (stride, mut at) = (64 - kernel.overlap(), from);
    // Invariant of both loops: no position before `at` passes.
    loop {
        let block = at.min(last);
        // SAFETY: the caller vouches for `V`, and a block that starts by `last` stops by `end`.
        let bits = unsafe { test_block::<V, K>(kernel, pointer(block)) } >> (at - block);
        if bits != 0 || at >= last {
            return Hits { base: at, bits };
        }
        if stride < 64 || at > from {
            at += stride;
            continue;
        }
        at += 64 - pointer(at + kernel.aligned_offset()).addr() % V::LEN;
        while at + 64 < last {
            // SAFETY: as above, for both blocks.
            unsafe {
                if may_pass::<V, K>(kernel, pointer(at)) {
                    let first = test_block::<V, K>(kernel, pointer(at));
                    match [first, test_block::<V, K>(kernel, pointer(at + 64))] {
                        [first, second] if first | second == 0 => {}
                        [0, bits] => return Hits { base: at + 64, bits },
                        [bits, _] => return Hits { base: at, bits },
                    }
                }
            }
            at += 128;
        }
    }
}

/// The kernel's answer for 64 positions.
///
/// # Safety
/// `V` must be usable, and `kernel.span() - 1 + 64` bytes must be readable at `at`.
#[inline(always)]
unsafe fn test_block<V: Vector, K: Kernel>(kernel: &K, at: *const u8) -> u64 {
    // SAFETY: the vectors of a block cover just the positions that the caller vouches for.
    kernel.combine(unsafe {
        V::Mask::of_block(
            #[inline(always)]
            |offset| kernel.test::<V>(at.add(offset), ALL),
        )
    })
}

/// Whether any of 128 positions passes the kernel's rough test.
///
/// # Safety
/// `V` must be usable, and `kernel.span() - 1 + 128` bytes must be readable at `at`.
#[inline(always)]
unsafe fn may_pass<V: Vector, K: Kernel>(kernel: &K, at: *const u8) -> bool {
    // SAFETY: the vectors cover just those positions, and a prefetch reads nothing.
    unsafe {
        V::prefetch(at.wrapping_add(PREFETCH));
        V::prefetch(at.wrapping_add(PREFETCH + 64));
        let mut any = kernel.rough_bits::<V>(at);
        for vector in 1..128 / V::LEN {
            any = any.or(kernel.rough_bits(at.add(vector * V::LEN)));
        }
        K::Probe::passed(any).any()
    }
}

/// Tests from 1 to 63 positions.
///
/// # Safety
/// `V` must be usable, and `kernel.span() - 1 + len` bytes must be readable at `at`.
#[inline(always)]
unsafe fn test_few<V: Vector, K: Kernel>(kernel: &K, at: *const u8, len: usize) -> u64 {
    // SAFETY: the caller vouches for all that these need, and each width is at most `len`.
    unsafe {
        if V::HAS_MASKED_LOADS {
            return kernel.test::<V>(at, First(len)).bits() & ((1 << len) - 1);
        }
        match len {
            32.. if V::LEN >= 32 => test_by::<V, K, 32>(kernel, at, len),
            16.. => test_by::<V, K, 16>(kernel, at, len),
            8.. => test_by::<V, K, 8>(kernel, at, len),
            4.. => test_by::<V, K, 4>(kernel, at, len),
            _ => test_each(kernel, at, len),
        }
    }
}

/// Tests `len` positions, `N` at a time. The last `N` overlap those before them.
///
/// # Safety
/// As for [`test_few`], and `N` must be at most `len` and `V::LEN`.
#[inline(always)]
unsafe fn test_by<V: Vector, K: Kernel, const N: usize>(
    kernel: &K,
    at: *const u8,
    len: usize,
) -> u64 {
    let (mut all, mut offset) = (0, len - N);
    loop {
        // SAFETY: these `N` positions are among the `len` that the caller vouches for.
        all |= (unsafe { kernel.test::<V>(at.add(offset), Fixed::<N>).bits() } & !0 >> (64 - N))
            << offset;
        if offset == 0 {
            return all;
        }
        offset = offset.saturating_sub(N);
    }
}

/// [`Cpu::sort_words`](super::Cpu::sort_words).
///
/// # Safety
/// `V` must be usable.
#[inline(always)]
pub(super) unsafe fn sort_words<V: Vector>(words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    let (mut highs, mut any) = (0, 0);
    for at in (0..64).step_by(V::LEN) {
        // SAFETY: the caller vouches for `V`, and `V::LEN` words from `at` lie within the 64.
        unsafe {
            let bytes = V::narrow(words.as_ptr().add(at), high | low);
            highs |= bytes.and(V::splat(0xC0)).nonzero_lanes().bits() << at;
            any |= bytes.nonzero_lanes().bits() << at;
        }
    }
    (highs, any & !highs)
}
