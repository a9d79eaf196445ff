//! On x86 the back end is chosen when the program runs.

mod avx2;
#[cfg(has_avx512)]
#[clippy::msrv = "1.89"]
mod avx512;
mod ssse3;

use super::{Hits, Kernel, Task};

/// Those that the processor has, from the widest down.
pub(super) fn widths() -> impl Iterator<Item = u8> {
    macro_rules! has {
        ($feature:tt) => {{
            #[cfg(not(target_os = "none"))]
            let has = std::is_x86_feature_detected!($feature);
            #[cfg(target_os = "none")]
            let has = cfg!(target_feature = $feature);
            has
        }};
    }
    let has_avx2 = has!("avx2") && has!("bmi1") && has!("bmi2");
    // The first processors with AVX-512 slow their clock for it. Those with VBMI do not.
    let has_avx512 = cfg!(has_avx512) && has_avx2 && has!("avx512bw") && has!("avx512vbmi");
    let widths = [(64, has_avx512), (32, has_avx2), (16, has!("ssse3"))];
    widths.into_iter().filter_map(|(width, is_there)| is_there.then_some(width))
}

/// # Safety
/// `width` must be one of [`widths`].
#[inline(always)]
pub(super) unsafe fn scan<K: Kernel>(width: u8, kernel: &K, text: &[u8], from: usize) -> Hits {
    // SAFETY: the processor has the instructions for that width.
    unsafe {
        match width {
            #[cfg(has_avx512)]
            64 => avx512::scan(kernel, text, from),
            32 => avx2::scan(kernel, text, from),
            _ => ssse3::scan(kernel, text, from),
        }
    }
}

/// # Safety
/// `width` must be one of [`widths`].
#[inline(always)]
pub(super) unsafe fn sort_words(width: u8, words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    // SAFETY: the processor has the instructions for that width.
    unsafe {
        match width {
            #[cfg(has_avx512)]
            64 => avx512::sort_words(words, high, low),
            32 => avx2::sort_words(words, high, low),
            _ => ssse3::sort_words(words, high, low),
        }
    }
}

/// A task looks at a few bytes at a time, and so has no use for more than 32.
///
/// # Safety
/// `width` must be one of [`widths`].
#[inline(always)]
pub(super) unsafe fn perform<T: Task>(width: u8, task: T, text: &[u8]) -> T::Output {
    // SAFETY: the processor has the instructions for that width, and for each narrower one.
    unsafe { if width >= 32 { avx2::perform(task, text) } else { ssse3::perform(task, text) } }
}
