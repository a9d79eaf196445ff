//! Counts of the work that DFAs do, readable from any thread. Each counter has one writer, so
//! counting costs a plain store and threads never contend.

use alloc::sync::Arc;
use alloc::vec::Vec;
#[cfg(not(target_has_atomic = "64"))]
use core::sync::atomic::AtomicU32 as AtomicCount;
#[cfg(target_has_atomic = "64")]
use core::sync::atomic::AtomicU64 as AtomicCount;
use core::sync::atomic::Ordering::Relaxed;

use crate::platform::Lock;

/// A way to search. A regex starts with the lightest, and builds the next when its use would have
/// paid for that.
///
/// ```
/// let version = nregex::Regex::new(r"v(\d+)")?;
/// assert!(version.is_match("v2"));
/// assert_eq!(version.stats().tier, nregex::Tier::Backtracker);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Tier {
    /// No search has needed anything yet.
    #[default]
    Unused,
    /// A small program that tries one path at a time, and gives up rather than take more than
    /// linear time.
    Backtracker,
    /// Automata whose states are built as the text demands, in a cache for each thread.
    LazyDfa,
    /// A table that all threads share. It searches short texts, and the start of long ones.
    Table,
}

/// What the searches of one regex have done so far, on all threads and in all its clones.
///
/// ```
/// let stats = nregex::Regex::new(r"\w+")?.stats();
/// println!("{} bytes of heap", stats.program_bytes + stats.cache_bytes);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The heaviest way to search that has been built. The lighter ones still answer where they are
    /// quicker.
    pub tier: Tier,
    /// DFA states built, counting again those that were built after a clear.
    pub states_built: u64,
    /// Times that a full DFA cache was cleared.
    pub cache_clears: u64,
    /// Bytes of text run by state-set simulation because the cache was full.
    pub simulated_bytes: u64,
    /// Heap held by the compiled pattern, which all threads share.
    pub program_bytes: usize,
    /// Heap held by the DFA caches of all threads, and by the buffers that go with them.
    pub cache_bytes: usize,
    /// Bytes that prefilters have walked back over, from a hit to where a match could start.
    pub(crate) walked_back: u64,
    /// Fuel that the backtracker has burnt. It is counted only where tests force that tier.
    pub(crate) burnt: u64,
    /// Times that the DFA of a set has reported a pattern, counting repeats.
    pub(crate) reported: u64,
}

impl Stats {
    /// The steps that the tests of linear work count: with no cache, all that are not a vector
    /// scan.
    #[cfg(feature = "__tuning")]
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.simulated_bytes + self.walked_back + self.burnt
    }

    /// Times that the DFA of a set has reported a pattern, counting repeats.
    #[cfg(feature = "__tuning")]
    #[doc(hidden)]
    pub fn reported(&self) -> u64 {
        self.reported
    }

    pub(crate) fn plus(self, other: Stats) -> Stats {
        Stats {
            tier: self.tier.max(other.tier),
            burnt: self.burnt + other.burnt,
            reported: self.reported + other.reported,
            states_built: self.states_built + other.states_built,
            cache_clears: self.cache_clears + other.cache_clears,
            simulated_bytes: self.simulated_bytes + other.simulated_bytes,
            program_bytes: self.program_bytes + other.program_bytes,
            cache_bytes: self.cache_bytes + other.cache_bytes,
            walked_back: self.walked_back + other.walked_back,
        }
    }
}

#[derive(Default)]
pub(crate) struct Counter(AtomicCount);

impl Counter {
    #[inline]
    pub(crate) fn get(&self) -> u64 {
        self.0.load(Relaxed) as _
    }

    #[inline]
    pub(crate) fn set(&self, value: usize) {
        self.0.store(value as _, Relaxed);
    }

    #[inline]
    pub(crate) fn add(&self, more: usize) {
        self.0.store((self.get() + more as u64) as _, Relaxed);
    }
}

/// The counts of one DFA, or of the rest of a thread's scratch.
#[derive(Default)]
pub(crate) struct Meter {
    pub(super) states_built: Counter,
    pub(super) clears: Counter,
    pub(super) simulated_bytes: Counter,
    pub(crate) walked_back: Counter,
    pub(super) reported: Counter,
    /// The heap of its cache, of its other buffers, and of a capture pass that runs it.
    pub(super) heap_bytes: Counter,
    pub(crate) buffer_bytes: Counter,
    pub(crate) capture_bytes: Counter,
}

impl Meter {
    fn held_bytes(&self) -> usize {
        let counted = self.heap_bytes.get() + self.buffer_bytes.get() + self.capture_bytes.get();
        size_of::<Meter>() + counted as usize
    }

    fn work(&self) -> Stats {
        Stats {
            states_built: self.states_built.get(),
            cache_clears: self.clears.get(),
            simulated_bytes: self.simulated_bytes.get(),
            walked_back: self.walked_back.get(),
            reported: self.reported.get(),
            ..Stats::default()
        }
    }
}

/// The meters of all the DFAs of one regex.
#[derive(Default)]
pub(crate) struct Meters(Lock<Register>);

#[derive(Default)]
struct Register {
    meters: Vec<Arc<Meter>>,
    /// The work of the DFAs whose meters have been dropped.
    retired: Stats,
}

impl Meters {
    /// A meter for a new DFA, in amortised constant time.
    pub(crate) fn issue(&self) -> Arc<Meter> {
        self.0.with(|Register { meters, retired }| {
            if meters.len() == meters.capacity() {
                for meter in meters.extract_if(.., |meter| Arc::get_mut(meter).is_some()) {
                    *retired = retired.plus(meter.work());
                }
                meters.reserve(meters.len());
            }
            let meter = Arc::<Meter>::default();
            meters.push(meter.clone());
            meter
        })
    }

    pub(crate) fn total(&self) -> Stats {
        self.0.with(|register| {
            register.meters.iter().fold(register.retired, |total, meter| {
                let cache_bytes = if Arc::strong_count(meter) > 1 { meter.held_bytes() } else { 0 };
                total.plus(Stats { cache_bytes, ..meter.work() })
            })
        })
    }
}
