//! The costs and thresholds of a search. Those that choose a filter are in `filter/costs.rs`.
//!
//! The unit of cost is the time of one plain DFA step, about five cycles, so a cost is also the
//! number of bytes that could have been scanned instead. The figures come from timing each mechanism
//! alone on x86-64. None changes a result, and none needs to be right to better than a factor of two.

use std::ops::RangeInclusive;

// The simulation and the cache.

/// A step of the simulation, besides its threads: the closure's set-up, a hash and a look-up.
pub(crate) const STEP: usize = 40;
/// One thread in such a step.
pub(crate) const THREAD: usize = 4;
/// Building a state costs about three steps of simulation. Clearing no sooner than this many bytes
/// to a state keeps a cache that never helps to a tenth of the time.
pub(crate) const BYTES_PER_STATE: usize = 32;
/// Decoding this many bytes takes as long as filling the table for characters of two bytes.
pub(crate) const PAIR_TABLE: usize = 4 << 10;

// The inner loop.

/// Bytes to a round of the inner loop, which tests once a round whether the state has changed.
pub(crate) const BLOCK: usize = 4;
/// Entering and leaving an accelerated state, with the branch that is mispredicted on the way.
pub(crate) const ACCELERATION: usize = 16;
/// The blocks that a state must last to be accelerated. Skips that fall short raise it in this range.
pub(crate) const STEADY_BLOCKS: RangeInclusive<u32> = 2..=16;

// Groups.

/// Events in one stretch of the capture trail, which then takes 1 MB.
pub(crate) const TRAIL_EVENTS: usize = 1 << 15;
/// Words of the records of simulated steps that one stretch may hold: 1 MB again.
pub(crate) const LOOSE_RECORD_WORDS: usize = 1 << 18;
/// Checkpoints of one pass are thinned out when they take this many bytes: 1 MB once more.
pub(crate) const CHECKPOINT_BYTES: usize = 1 << 20;
/// They are not thinned out below this many, which sets how often a long match is read again.
pub(crate) const FEWEST_CHECKPOINTS: usize = 8;
