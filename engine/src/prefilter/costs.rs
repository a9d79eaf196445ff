//! What each way of filtering is expected to cost, in cycles. Scans are in cycles a byte.
//!
//! The scans were each timed alone with AVX2, on text in the cache; what other vectors and memchr
//! cost beside them is estimated. The figures only rank one prefilter against another, and a prefilter that they
//! mislead finds that out as it runs.

use crate::vector::Cpu;

/// How many times its figure here a kernel costs on `cpu`. Vectors of half the width take not quite twice
/// as long, since memory is no slower.
pub(super) fn by_width(cpu: Cpu) -> f32 {
    match cpu.width() {
        64.. => 0.6,
        32 => 1.0,
        16 => 1.8,
        _ => 25.0,
    }
}

/// One probe: for a byte, a masked byte, any set, and eight buckets.
pub(super) const BYTE_PROBE: f32 = 0.024;
pub(super) const MASKED_PROBE: f32 = 0.03;
pub(super) const SET_PROBE: f32 = 0.08;
pub(super) const TEDDY_PROBE: f32 = 0.075;
/// A place that passes the lead of a scan and not the rest: a mispredicted branch.
pub(super) const FALSE_FIRST_STAGE: f32 = 25.0;
/// One block of the scan for a run. Blocks overlap by the run's length.
pub(super) const RUN_BLOCK: f32 = 9.0;
/// The table of byte pairs.
pub(super) const SHIFT_OR: f32 = 1.0;
/// Hashing one gram. The stride divides it.
pub(super) const GRAM: f32 = 2.6;
/// Without vectors: the loop around a kernel; and memchr, which reads a word at a time, and what each byte
/// that it looks for adds.
pub(super) const PORTABLE: f32 = 1.0;
pub(super) const MEMCHR: f32 = 0.1;
pub(super) const MEMCHR_BYTE: f32 = 0.2;

/// A place that a scan lets through: a mispredicted branch and a look at a piece.
pub(super) const CANDIDATE: f32 = 40.0;
/// Each further piece that must be tried there.
pub(super) const FURTHER_NEEDLE: f32 = 4.0;
/// How many times that a candidate costs when memchr's scan must be left and entered again.
pub(super) const MEMCHR_FACTOR: f32 = 2.5;
/// Starting the DFA at a hit.
pub(super) const HIT: f32 = 180.0;
/// Each byte between a hit and the start of a match, which is walked back over and then scanned.
pub(super) const PREFIX_BYTE: f32 = 6.0;
/// What one more piece adds to a scan, a byte: in any case, if it is too short to stride over, and for
/// each byte of its reach, which is walked at the hits of the others too.
pub(super) const FACTOR: f32 = 0.002;
pub(super) const SHORT_FACTOR: f32 = 0.008;
pub(super) const SHARED_PREFIX_BYTE: f32 = 0.0002;

/// A prefilter that costs more than this is no match for the DFA.
pub(super) const HOPELESS: f32 = 8.0;
/// One that costs less than this is not worth the time that it takes to look for a better one.
pub(super) const CHEAP: f32 = 0.3;
/// One that costs less than this is asked about a short text before the scratch is taken.
pub(super) const QUICK: f32 = 0.6;

/// With more steps than this that need a test of their own, the DFA checks a word sooner.
pub(super) const PLAIN_TESTS: usize = 4;

/// However rare a piece looks, people search for things that their text has.
pub(super) const LEAST_CHANCE: f32 = 2e-5;
/// The ends of a text count as this share of its places. In a short text they are more, and a rare piece is better.
pub(super) const EDGE_SHARE: f32 = 5e-4;
/// A piece that is rarer than this without the line ends around it does without them.
pub(super) const RARE_ENOUGH: f32 = 1e-4;

/// A sample is of stretches of this many bytes, spread over up to this much text.
pub(super) const SAMPLE_STRETCH: usize = 128;
pub(super) const SAMPLED_TEXT: usize = 256 << 10;
