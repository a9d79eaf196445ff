//! Which back end runs.

use super::{Hits, Kernel, Task, native, portable};

/// The instructions to use. A value proves that the processor has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cpu {
    /// The bytes to a vector. An architecture has one back end for each width.
    width: u8,
}

impl Cpu {
    /// With the widest vectors that there are, unless a test or a benchmark asks for at `most` so
    /// many bytes.
    pub(crate) fn detect(most: Option<u8>) -> Cpu {
        let most = most.or_else(most_by_environment).unwrap_or(u8::MAX);
        Cpu { width: native::widths().find(|&width| width <= most).unwrap_or(1) }
    }

    pub(crate) fn width(self) -> u8 {
        self.width
    }

    pub(crate) fn has_vectors(self) -> bool {
        self.width > 1
    }

    /// The first positions from `from` on at which `kernel` passes.
    #[inline(always)]
    pub(crate) fn scan<K: Kernel>(self, kernel: &K, text: &[u8], from: usize) -> Hits {
        match self.width {
            // SAFETY: any width but 1 is one of `native::widths`.
            2.. => unsafe { native::scan(self.width, kernel, text, from) },
            _ => portable::scan(kernel, text, from),
        }
    }

    #[inline(always)]
    pub(crate) fn perform<T: Task>(self, task: T, text: &[u8]) -> T::Output {
        match self.width {
            // SAFETY: any width but 1 is one of `native::widths`.
            2.. => unsafe { native::perform(self.width, task, text) },
            _ => portable::perform(task, text),
        }
    }

    /// For 64 words: which have a bit of `high` set, and which of the others have a bit of `low`.
    /// `high` must lie above the lowest byte, and `low` within its lowest six bits.
    #[inline]
    pub(crate) fn sort_words(self, words: &[u32; 64], high: u32, low: u32) -> (u64, u64) {
        match self.width {
            // SAFETY: any width but 1 is one of `native::widths`.
            2.. => unsafe { native::sort_words(self.width, words, high, low) },
            _ => portable::sort_words(words, high, low),
        }
    }
}

/// `NREGEX_VECTOR_BYTES` lets a whole benchmark run on a narrower back end.
fn most_by_environment() -> Option<u8> {
    #[cfg(feature = "__tuning")]
    {
        static MOST: std::sync::OnceLock<Option<u8>> = std::sync::OnceLock::new();
        *MOST.get_or_init(|| std::env::var("NREGEX_VECTOR_BYTES").ok()?.parse().ok())
    }
    #[cfg(not(feature = "__tuning"))]
    None
}
