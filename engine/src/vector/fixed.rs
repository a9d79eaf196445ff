//! Elsewhere than on x86, and in an unoptimised build, the back end is chosen when the program is compiled.

use super::{Hits, Kernel, Task, Vector, blocks, portable, window};

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(unoptimized)
))]
type Native = core::arch::aarch64::uint8x16_t;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128", not(unoptimized)))]
type Native = core::arch::wasm32::v128;
#[cfg(any(
    unoptimized,
    not(any(
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
        all(target_arch = "wasm32", target_feature = "simd128"),
    ))
))]
type Native = u8;

/// The width of the target's vectors, if it has any.
pub(super) fn widths() -> impl Iterator<Item = u8> {
    (Native::LEN > 1).then_some(Native::LEN as u8).into_iter()
}

/// # Safety
/// There must be some [`widths`].
#[inline(never)]
pub(super) unsafe fn scan<K: Kernel>(_: u8, kernel: &K, text: &[u8], from: usize) -> Hits {
    if Native::LEN == 1 {
        return portable::scan(kernel, text, from);
    }
    // SAFETY: every processor of the target has these instructions.
    unsafe { blocks::scan::<Native, K>(kernel, text, from) }
}

/// # Safety
/// There must be some [`widths`].
#[inline]
pub(super) unsafe fn sort_words(_: u8, words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    // SAFETY: every processor of the target has these instructions.
    unsafe { blocks::sort_words::<Native>(words, high, low) }
}

/// # Safety
/// There must be some [`widths`].
#[inline(never)]
pub(super) unsafe fn perform<T: Task>(_: u8, task: T, text: &[u8]) -> T::Output {
    if Native::LEN == 1 {
        return portable::perform(task, text);
    }
    // SAFETY: every processor of the target has these instructions.
    unsafe { window::perform::<Native, T>(task, text) }
}
