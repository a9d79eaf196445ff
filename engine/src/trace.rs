//! Lets a test see which paths its searches took.
//!
//! Every path gives the same answers, so a test that has drifted off the one that it names still
//! passes. Each path therefore notes itself here. Without the feature `__trace` a note is no code.

/// A mechanism that a search may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// The backtracker tried some starts.
    Backtracker,
    /// The backtracker remembered its failures.
    Memo,
    /// The dense DFA gave an answer.
    DenseDfa,
    /// A scan added a transition to the table of a lazy DFA.
    LazyDfa,
    /// A scan took a step for which the cache had no room.
    Simulation,
    /// The backtracker had a turn in the main loop.
    Turns,
    /// The main loop asked its prefilter.
    Prefilter,
    /// A prefilter was chosen from a sample of the text.
    Sampling,
    /// Lanes scanned a window.
    Lanes,
    /// A search carried the failed threads of the last one.
    Carrying,
    /// A vector scan left a state's loop.
    Acceleration,
    /// A table by two or three bytes was built for the classes of wide characters.
    WideTables,
    /// A capture pass found the groups of a match.
    CapturePass,
    /// The patterns of a list were tried one by one.
    List,
    /// A DFA named the patterns of a list to try at each position.
    Lexer,
    /// aho-corasick searched for a plain list of words.
    Words,
    /// Forward searches led a backward one.
    Preview,
}

#[cfg(not(feature = "__trace"))]
#[inline(always)]
pub(crate) fn note(_: Path) {}

#[cfg(feature = "__trace")]
pub(crate) use recording::note;
#[cfg(feature = "__trace")]
pub use recording::paths_taken;

#[cfg(feature = "__trace")]
mod recording {
    use alloc::vec::Vec;
    use core::cell::{Cell, RefCell};

    use super::Path;

    std::thread_local! {
        /// A bit for each path in `TAKEN`, or all bits while nobody asks.
        static KNOWN: Cell<u32> = const { Cell::new(!0) };
        static TAKEN: RefCell<Vec<Path>> = const { RefCell::new(Vec::new()) };
    }

    #[inline]
    pub(crate) fn note(path: Path) {
        let bit = 1 << path as u32;
        if KNOWN.replace(KNOWN.get() | bit) & bit == 0 {
            TAKEN.with_borrow_mut(|taken| taken.push(path));
        }
    }

    /// Runs `work`, and gives the paths that it took on this thread. Calls must not nest.
    pub fn paths_taken<R>(work: impl FnOnce() -> R) -> (R, Vec<Path>) {
        KNOWN.set(0);
        let result = work();
        KNOWN.set(!0);
        (result, TAKEN.take())
    }
}
