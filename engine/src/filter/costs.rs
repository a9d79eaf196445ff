//! What each way of filtering is expected to cost, in cycles. Scans are in cycles a byte.
//!
//! The scans were each timed alone with AVX2, on text in the cache. The figures only rank one filter
//! against another, and a filter that they mislead finds that out as it runs.

/// A test of one to four masked bytes, of one, two or four sets, and of two to four buckets.
pub(super) const MASKED_PROBES: [f32; 4] = [0.03, 0.05, 0.06, 0.08];
pub(super) const SET_PROBES: [f32; 3] = [0.07, 0.13, 0.26];
pub(super) const BUCKET_PROBES: [f32; 3] = [0.12, 0.18, 0.24];
/// One block of the scan for a run. Blocks overlap by the run's length.
pub(super) const RUN_BLOCK: f32 = 9.0;
/// The table of byte pairs.
pub(super) const PAIRS: f32 = 1.0;
/// Hashing one gram. The stride divides it.
pub(super) const GRAM: f32 = 2.6;
/// What running a kernel a byte at a time adds.
pub(super) const PORTABLE: f32 = 3.0;
/// memchr, and what each byte that it looks for adds.
pub(super) const MEMCHR: f32 = 0.03;
pub(super) const MEMCHR_BYTE: f32 = 0.015;
pub(super) const MEMMEM: f32 = 0.05;
/// aho-corasick's vector search.
pub(super) const PACKED: f32 = 0.4;

/// A place that a scan lets through: a mispredicted branch and a look at a piece.
pub(super) const CANDIDATE: f32 = 30.0;
/// Each further piece that must be tried there.
pub(super) const FURTHER_PIECE: f32 = 4.0;
/// How many times that a candidate costs when another crate's scan must be left and entered again.
pub(super) const LIBRARY_FACTOR: f32 = 2.5;
/// Starting the DFA at a hit.
pub(super) const HIT: f32 = 120.0;
/// Each byte between a hit and the start of a match, which is walked back over and then scanned.
pub(super) const REACH_BYTE: f32 = 6.0;
/// What one more piece adds to a scan, a byte: in any case, if it is too short to stride over, and for
/// each byte of its reach, which is walked at the hits of the others too.
pub(super) const PIECE: f32 = 0.002;
pub(super) const SHORT_PIECE: f32 = 0.008;
pub(super) const SHARED_REACH_BYTE: f32 = 0.0002;

/// A filter that costs more than this is no match for the DFA.
pub(super) const HOPELESS: f32 = 8.0;
/// One that costs less than this is not worth the time that it takes to look for a better one.
pub(super) const CHEAP: f32 = 0.3;
/// One that costs less than this is asked about a short text before the scratch is taken.
pub(super) const QUICK: f32 = 0.6;

/// However rare a piece looks, people search for things that their text has.
pub(super) const LEAST_CHANCE: f32 = 2e-5;
/// A piece that is rarer than this without the line ends around it does without them.
pub(super) const RARE_ENOUGH: f32 = 1e-4;
/// With a false candidate in fewer bytes than this, a scan turns to more probes.
pub(super) const BYTES_PER_MISS: usize = 1 << 10;
