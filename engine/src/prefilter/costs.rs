//! What each part of a prefilter is expected to cost, in processor cycles. Scans are in cycles for
//! a byte of text.
//!
//! Each scan was timed alone with AVX2, on text in the cache. The costs of other vectors and of
//! memchr are estimates beside those. The figures only rank one prefilter against another, and a
//! search notices if they have misled it.

use crate::vector::Cpu;

// Scans.

/// How many times its figure here a vector scan costs on `cpu`. Half the width takes not quite
/// twice as long, since memory is no slower.
pub(super) fn by_width(cpu: Cpu) -> f32 {
    match cpu.width() {
        64.. => 0.6,
        32 => 1.0,
        16 => 1.8,
        _ => 25.0,
    }
}

/// One probe at every position: for a byte, for a masked byte, for any set, and for Teddy's
/// buckets.
pub(super) const BYTE_PROBE: f32 = 0.024;
pub(super) const MASKED_PROBE: f32 = 0.03;
pub(super) const SET_PROBE: f32 = 0.08;
pub(super) const TEDDY_PROBE: f32 = 0.075;
/// A position that passes the first stage of a scan but not the second: a mispredicted branch.
pub(super) const FALSE_FIRST_STAGE: f32 = 25.0;
/// One block of 64 bytes in the scan for a run. Blocks overlap by the run's length.
pub(super) const RUN_BLOCK: f32 = 9.0;
pub(super) const SHIFT_OR: f32 = 1.0;
/// Shift-or's table takes 64 KB and long to fill, so it is considered only if the other scans cost
/// this much.
pub(super) const WORTH_SHIFT_OR: f32 = 2.0 * SHIFT_OR;
/// Hashing one q-gram. The stride divides it.
pub(super) const GRAM: f32 = 2.6;
/// Without vectors: the loop around a kernel.
pub(super) const PORTABLE: f32 = 1.0;
/// Without vectors: memchr, which reads a word at a time, and what each byte that it looks for
/// adds.
pub(super) const MEMCHR: f32 = 0.1;
pub(super) const MEMCHR_BYTE: f32 = 0.2;

// Candidates and hits.

/// A position that a scan lets through: a mispredicted branch, and the test of one needle.
pub(super) const CANDIDATE: f32 = 60.0;
/// Each further needle that must be tested there.
pub(super) const FURTHER_NEEDLE: f32 = 4.0;
/// How many times that a candidate costs with memchr, whose scan must be left and entered again.
pub(super) const MEMCHR_FACTOR: f32 = 2.5;
/// Starting the DFA at a hit.
pub(super) const HIT: f32 = 180.0;
/// The other hits are matches, which the DFA would have had to read anyway.
pub(super) const SHARE_OF_FALSE_HITS: f32 = 0.5;
/// Each byte between the start of a match and its hit. It is walked back over, and then scanned.
pub(super) const PREFIX_BYTE: f32 = 6.0;

/// Each byte that a match may have after its hit. It counts for little, since it is mostly read in
/// a true match, which any other factor would lead to as well.
pub(super) const SUFFIX_BYTE: f32 = 0.25;

// Factor sets.

/// What one more factor adds to a scan.
pub(super) const FACTOR: f32 = 0.002;
/// What it adds besides, divided by its length. A short factor shortens the stride for all.
pub(super) const SHORT_FACTOR: f32 = 0.008;
/// What it adds for each byte of its prefix, which is walked at the hits of the others too.
pub(super) const SHARED_PREFIX_BYTE: f32 = 0.0002;
/// With this many factors, Teddy's buckets are full and the scan sees only a few adjacent bytes of
/// each.
pub(super) const CROWD: f32 = 50.0;
/// A later factor set replaces the best so far only at less than this share of its cost. An earlier
/// one has the shorter prefix, and the estimates are rough.
pub(super) const CLEAR_GAIN: f32 = 0.95;
/// A set that holds this share of the text's bytes tells nothing, and is dropped from the end of a
/// factor.
pub(super) const USELESS_SHARE: f32 = 0.95;
/// However rare a factor looks, people search for things that their text has.
pub(super) const LEAST_CHANCE: f32 = 2e-5;
/// The ends of a text count as this share of its positions. The second figure is for a text that
/// is long enough to be sampled. In a short one, a rare factor is better.
pub(super) const EDGE_SHARE: [f32; 2] = [5e-4, 1e-6];
/// A factor that is this rare without the bytes beyond the match does without them.
/// Loose ones, such as those beyond `\b`, are worth a tenth as much.
pub(super) const RARE_ENOUGH: f32 = 1e-4;
pub(super) const LOOSE_SHARE: f32 = 0.1;

// Whole prefilters.

/// What a scan for outliers adds in a short text, where it is a call of its own.
pub(super) const SHORT_OUTLIERS: f32 = 0.5;

/// A prefilter that costs more than this is slower than the DFA.
pub(super) const HOPELESS: f32 = 8.0;
/// One that costs less than this is not worth the time that it takes to look for a better one.
pub(super) const CHEAP: f32 = 0.3;
/// One that costs less than this runs before the dense DFA.
pub(super) const QUICK: f32 = 0.6;
/// One that costs less than this finds nothing in enough short texts to run before the main loop.
pub(super) const WORTH_A_LOOK: f32 = 3.0;
/// One that has served is replaced only at less than this share of its cost.
pub(super) const GAIN_BEYOND_CHANCE: f32 = 0.75;
/// The hits of a longer list are estimated from this many needles, and no factor set is sought for
/// it.
pub(super) const MOST_RATED_NEEDLES: usize = 1000;

// Frequencies.

/// A vector scan probes up to this many bytes of a needle.
pub(super) const PROBED_BYTES: usize = 4;
/// Bytes of a string beyond this many do not make it rarer. A text that has so much of it mostly
/// has the rest.
pub(super) const TELLING_BYTES: usize = 12;
/// Adjacent bytes, such as `="` and `)\n`, go together this much more often than bytes further
/// apart.
pub(super) const NEIGHBOUR_FACTOR: f32 = 1.5;
/// The length of a typical short text. Probes that lie far apart cannot be run on its last bytes.
pub(super) const SHORT_TEXT_LEN: f32 = 200.0;
/// A sample consists of stretches of this many bytes, which are spread over up to this much text.
pub(super) const SAMPLE_STRETCH: usize = 128;
pub(super) const SAMPLED_TEXT: usize = 256 << 10;
