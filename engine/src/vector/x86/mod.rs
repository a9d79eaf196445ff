//! On x86 the back end is chosen when the program runs.

mod avx2;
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
    has_avx2.then_some(32).into_iter().chain(has!("ssse3").then_some(16))
}

/// # Safety
/// `width` must be one of [`widths`].
#[inline(always)]
pub(super) unsafe fn scan<K: Kernel>(width: u8, kernel: &K, text: &[u8], from: usize) -> Hits {
    // SAFETY: the processor has the instructions for that width.
    unsafe {
        if width == 32 { avx2::scan(kernel, text, from) } else { ssse3::scan(kernel, text, from) }
    }
}

/// # Safety
/// `width` must be one of [`widths`].
#[inline(always)]
pub(super) unsafe fn sort_words(width: u8, words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
    // SAFETY: the processor has the instructions for that width.
    unsafe {
        if width == 32 {
            avx2::sort_words(words, high, low)
        } else {
            ssse3::sort_words(words, high, low)
        }
    }
}

/// `width` must be one of [`widths`].
#[inline(always)]
pub(super) unsafe fn perform<T: Task>(width: u8, task: T, text: &[u8]) -> T::Output {
    // SAFETY: the processor has the instructions for that width.
    unsafe { if width == 32 { avx2::perform(task, text) } else { ssse3::perform(task, text) } }
}
