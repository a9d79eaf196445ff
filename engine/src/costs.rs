//! The costs and thresholds of a search. Those that choose a prefilter are in `prefilter/costs.rs`.
//!
//! The unit of cost is the time of one plain DFA step, about five cycles, so a cost is also the
//! number of bytes that could have been scanned instead. The figures come from timing each
//! mechanism alone on x86-64. None changes a result, and none needs to be right to better than a
//! factor of two.

use core::ops::RangeInclusive;
use core::time::Duration;

// The backtracker.

/// The most nodes of its graph. A larger pattern takes longer to compile to steps than its automata
/// take to warm up.
pub(crate) const MOST_BACKTRACKER_NODES: usize = 4096;
/// Counted repeats are written out. The graph may have this many nodes more than four times the
/// size of the tree.
pub(crate) const FREE_BACKTRACKER_NODES: usize = 256;
/// The frames on its stack. They take 3 KB of the thread's stack.
pub(crate) const BACKTRACKER_FRAMES: usize = 192;
/// It tries every start in a text this short, and an iteration does not read ahead there. While
/// there are no automata to hand over to, it takes on more.
pub(crate) const LONGEST_BACKTRACKED_TEXT: usize = 1 << 10;
pub(crate) const LONGEST_FIRST_TEXT: usize = 4 << 10;
/// In a longer text it tries this many starts, for a match that is nearer than the loop is quick to
/// reach. With a prefilter it tries as many as in a first text.
pub(crate) const BACKTRACKED_STARTS: usize = 256;
/// Fewer starts than this are tested one by one in the time that it takes to set a vector scan up.
pub(crate) const FEWEST_SCANNED_STARTS: usize = 4;
/// The fuel that a search starts with: about the cost of the loop's search, or of building the
/// automata for it.
pub(crate) const FUEL: usize = 200;
pub(crate) const FIRST_FUEL: usize = 4000;
/// What each byte that it reaches adds to that, and the same where the automata could cost it much
/// more.
pub(crate) const FUEL_PER_BYTE: usize = 2;
pub(crate) const AMPLE_FUEL_PER_BYTE: usize = 16;
/// Its inner loop stops for a check of the fuel after this many steps: some tens of microseconds.
pub(crate) const STEPS_PER_CHECK: usize = 4096;
/// The frames or slots that it passes, and the bytes that a back-reference compares, in the time of
/// one unit of fuel.
pub(crate) const FRAMES_PER_FUEL: usize = 8;
pub(crate) const COMPARED_PER_FUEL: usize = 16;

/// A counted run this long makes large DFA states, and takes the backtracker more than one vector.
pub(crate) const LONG_RUN: u32 = 48;
/// In the main loop, the slower of the backtracker and the DFA gets turns that cost this much. The
/// turns of the quicker cost this many times what those did.
pub(crate) const TRIAL: usize = 16 << 10;
pub(crate) const LEAD: usize = 32;
/// A unit of fuel in such a turn. Most of it goes on starts that fail, and so on mispredicted branches.
pub(crate) const FUEL_UNIT_IN_TURNS: usize = 7;
/// A DFA of more bytes than this may never stop growing, so the backtracker gets turns beside it.
pub(crate) const GROWING_DFA: usize = 256 << 10;
/// What a byte is taken to cost such a DFA or that of a long run, until it has had a turn.
pub(crate) const LONG_RUN_BYTE: usize = 8;

// Patterns that are not regular.

/// The fuel between two checks of a deadline. It lasts about a tenth of a millisecond.
pub(crate) const RENEWED_FUEL: usize = 16 << 10;
/// A start is tried again with a memo once it has burnt this much, and more for each byte that it has
/// reached.
pub(crate) const PATIENCE: usize = 3 * RENEWED_FUEL;
pub(crate) const PATIENCE_PER_BYTE: usize = 64;
/// A look-up in the memo, in fuel.
pub(crate) const MEMO_FUEL: usize = 3;
/// The memo starts afresh at this many entries, of some 30 bytes each, or at this many for each byte
/// of a longer text.
pub(crate) const MEMO_ENTRIES: usize = 1 << 20;
pub(crate) const MEMO_ENTRIES_PER_BYTE: usize = 4;
/// How many times as many frames a start is given once it has overflowed them. Room that is never
/// written costs no memory.
pub(crate) const FRAME_GROWTH: usize = 8;
/// The starts that the backtracker tries between two runs of the automata. It doubles within this
/// range while a run passes less text than the least, which takes the backtracker about as long as
/// a run takes to set up.
pub(crate) const UNSCREENED_STARTS: RangeInclusive<usize> = 256..=64 << 10;

// Promotion.

/// A search by the backtracker, and each unit of fuel that it burns.
pub(crate) const BACKTRACKER_CALL: usize = 14;
pub(crate) const FUEL_UNIT: usize = 4;
/// A search by the dense DFA, besides the bytes that it reads.
pub(crate) const TABLE_CALL: usize = 6;
/// A search by the loop, or a capture pass, besides the bytes that they read.
pub(crate) const LOOP_CALL: usize = 24;
/// The same for a search that asks an oracle.
pub(crate) const ASKING_CALL: usize = 80;
/// The automata pass this many bytes with no match in a step, by a prefilter, lanes or a table.
pub(crate) const PASSED_PER_STEP: usize = 16;
/// How many times quicker than the backtracker a dense DFA usually is.
pub(crate) const TABLE_GAIN: usize = 3;
/// A byte of a capture pass.
pub(crate) const HISTORY_BYTE: usize = 3;
/// Building a regex's automata and filling their caches, and how much more for each state of its
/// NFA.
pub(crate) const AUTOMATA: usize = 16_000;
pub(crate) const AUTOMATA_PER_STATE: usize = 600;
/// The NFA states that count towards that price. A lazy DFA builds only what the text asks for.
pub(crate) const MOST_PRICED_STATES: u32 = 1 << 10;
/// Whether texts mostly match is judged by about this many of the last.
pub(crate) const JUDGED_TEXTS: usize = 64;
/// An account is closed after this many credits, so that threads stop writing to it.
pub(crate) const MOST_CREDITS: u32 = 4096;

// Lists of rules.

/// Fewer rules than this are quicker one by one than in one DFA, since each has its own prefilter
/// or table.
pub(crate) const FEWEST_JOINED_RULES: usize = 3;
/// Fewer than this are each tried in less time than the index takes to read the text.
pub(crate) const FEWEST_INDEXED_RULES: usize = 8;
/// To note which bytes a text has takes about as long as to try this many rules on it.
pub(crate) const FEWEST_INVENTORIED_RULES: usize = 3;
/// With fewer patterns than this, a second tree for choosing lines costs more than its trie gains.
pub(crate) const FEWEST_UNORDERED_PATTERNS: usize = 1000;
/// An index that lists more rules than this under the average clause names so many candidates that
/// simulating a trie is quicker.
pub(crate) const MOST_RULES_PER_CLAUSE: usize = 16;
/// Warming up the DFA of a large set, for each state of its NFA and at most.
pub(crate) const SET_DFA_PER_STATE: usize = 1000;
pub(crate) const DEAREST_SET_DFA: usize = 16 << 20;
/// A set that can do without its DFA gives it up past this many bytes. It no longer stays in the
/// processor's cache.
pub(crate) const LARGEST_TRIED_DFA: usize = 3 << 20;
/// What a byte of a long text costs the index and the candidates, more than the DFA with its
/// prefilter.
pub(crate) const LONG_INDEX_LOSS: usize = 8;
/// The index's automaton has full rows, of 128 bytes, up to this many states. They are numbered in
/// 15 bits.
pub(crate) const MOST_DENSE_LITERAL_STATES: usize = 32_000;
/// The starts that a lexer tries before the automata take over, and the work that each earns it.
pub(crate) const LEXED_STARTS: usize = 256;
pub(crate) const LEXER_WORK_PER_BYTE: usize = 256;
/// Merging the matches of many patterns may read each byte about this often for each of them.
pub(crate) const MERGE_WORK_PER_BYTE: usize = 16;
/// A list of words whose DFA has overflowed goes to aho-corasick, if it has no more NFA states than
/// this for each byte of text so far and in sight. Otherwise simulating takes less time than
/// building.
pub(crate) const WORD_STATES_PER_BYTE: usize = 16;

// The simulation and the cache.

/// A step of the simulation, besides its threads: the closure's set-up, a hash and a look-up.
pub(crate) const STEP: usize = 40;
/// One thread in such a step.
pub(crate) const THREAD: usize = 4;
/// Building a state costs about this many such steps.
pub(crate) const STEPS_PER_STATE: usize = 3;
/// Clearing no sooner than this many bytes to a state keeps a cache that never helps to a tenth of
/// the time.
pub(crate) const BYTES_PER_STATE: usize = 32;
/// Decoding this many bytes takes as long as filling the table for characters of two bytes.
pub(crate) const PAIR_TABLE: usize = 4 << 10;
/// The same for characters of three.
pub(crate) const TRIPLE_TABLE: usize = 32 << 10;

// The inner loop.

/// Bytes to a round of the inner loop, which tests once a round whether the state has changed.
pub(crate) const BLOCK: usize = 4;
/// The blocks that a state must last to be accelerated. They take about as long as entering and
/// leaving the vector scan.
pub(crate) const STEADY_BLOCKS: usize = 4;
/// The loops that decode or run backwards test only after this many bytes whether the state has
/// changed.
pub(crate) const LONG_BLOCK: usize = 64;

// The main loop.

/// Choosing a leg and entering it, and the bytes of one.
pub(crate) const LEG: usize = 10;
pub(crate) const STRETCH: usize = 512;
/// Less text than this is scanned in the time that it takes to ask a prefilter.
pub(crate) const BRIEF_TEXT: usize = 16;
/// On a text this short, asking the prefilter twice costs less than taking the scratch once.
pub(crate) const SHORT_TEXT: usize = 256;
/// An iteration over a long text looks for this many matches one at a time, since a caller who
/// stops early mostly stops by then.
pub(crate) const FIRST_MATCHES: u8 = 4;
/// How far an iteration searches past a match for more. It grows with the text behind, so little is
/// wasted on a caller who stops; the most stays in the processor's cache until the caller reads it.
pub(crate) const READ_AHEAD: RangeInclusive<usize> = 256..=16 << 10;
/// Matches that are queued before the caller gets them, besides those of one window of lanes.
pub(crate) const QUEUED_MATCHES: usize = 256;

/// A backward search scans this much before it asks a forward one, which takes about as long to set up.
pub(crate) const BACKWARD_STRETCH: usize = 192;
/// The first window of those forward searches, and the most matches that it keeps of one.
pub(crate) const FIRST_PREVIEW: usize = 256;
pub(crate) const PREVIEWED_MATCHES: usize = 2 << 10;
/// To list a match there, and to find that the reverse DFA must read it all the same.
pub(crate) const PREVIEWED_MATCH: isize = 20;

// The prefilter.

/// A prefilter is built only after this much text. The DFA scans less in the time that building
/// takes.
pub(crate) const TEXT_BEFORE_PREFILTER: usize = 512;
/// If the text comes in short strings, each state of the NFA adds this much to that, up to a limit.
pub(crate) const TEXT_BEFORE_PREFILTER_PER_STATE: usize = 32;
pub(crate) const MOST_TEXT_BEFORE_PREFILTER: usize = 64 << 10;
/// A call of the prefilter with no hit, with a hit that is the match, and with one for the DFA to
/// decide.
pub(crate) const PREFILTER_MISS: usize = 4;
pub(crate) const PREFILTER_MATCH: usize = 14;
pub(crate) const PREFILTER_HIT: usize = 40;
/// A candidate that the prefilter tests in vain.
pub(crate) const FALSE_CANDIDATE: usize = 8;
/// The same where some bytes of the needle must be looked up in sets.
pub(crate) const FALSE_CANDIDATE_WITH_SETS: usize = 24;
/// What false candidates may cost in one call, beyond the text passed, before the DFA takes over.
pub(crate) const PREFILTER_BUDGET: usize = 400;
/// How many times that they may cost while the alternative is the simulation.
pub(crate) const SIMULATION_FACTOR: usize = 8;
/// The credit that a prefilter starts with, and the most that it saves up. The most bounds how long
/// a change of text goes unnoticed.
pub(crate) const PREFILTER_CREDIT: RangeInclusive<usize> = 512..=8 << 10;
/// The bytes for which the prefilter or the lanes are paused when they do not pay.
pub(crate) const PAUSE: RangeInclusive<u64> = 1 << 10..=1 << 20;
/// A prefilter's scan passes about this many bytes in the time of one step.
pub(crate) const PREFILTERED_PER_STEP: usize = 64;
/// On this much text, a prefilter that suits it saves about as much as it takes to choose one.
pub(crate) const TEXT_BEFORE_SAMPLING: u64 = 16 << 10;
/// Less text than this is too small a sample.
pub(crate) const LEAST_SAMPLED_TEXT: usize = 1 << 10;
/// That sample is small, and misjudges rare bytes. A large one follows once searching has cost ten
/// times as much as it does.
pub(crate) const WORK_BEFORE_LARGE_SAMPLE: u64 = 256 << 10;
pub(crate) const SAMPLE_LENS: [usize; 2] = [32 << 10, 4 << 10];
/// No sample is taken for a larger NFA. Some of its many needles are sure to be missing from the
/// sample and common in the text.
pub(crate) const MOST_SAMPLING_STATES: u32 = 2 << 10;

// The dense DFA.

/// The most transitions that it has, at four bytes each. That times the states of the NFA is
/// bounded too, which keeps building to milliseconds.
pub(crate) const TABLE_TRANSITIONS: usize = 8 << 10;
pub(crate) const TABLE_WORK: usize = 4 << 20;
/// With more classes, there would be room for hardly any states.
pub(crate) const MOST_TABLED_CLASSES: usize = 320;
/// One with more states is not minimised. That takes long, and seldom leaves few enough states for
/// a table of shifts.
pub(crate) const MOST_MINIMISED: usize = 64;
/// A set with more NFA states than this has none for listing its patterns.
pub(crate) const LARGEST_TABLED_SET: u32 = 1 << 10;
/// It reads all of a text this long, unless the main loop has a better prefilter.
pub(crate) const TABLE_REACH: usize = 1 << 10;
/// Otherwise it hands a search over after this many steps. The main loop's prefilter, lanes and
/// acceleration then save more than its set-up costs.
pub(crate) const TABLE_STEPS: usize = 64;
/// Its prefilter looks this far. To scan that much takes longer than to set the main loop up.
pub(crate) const TABLE_PREFILTER_REACH: usize = 8 << 10;
/// A scan for the first byte of a match pays if it stops at less than this share of a usual text.
/// It then spares the table a mispredicted branch.
pub(crate) const HIGHEST_GATED_SHARE: f32 = 0.4;
/// Under this share it also pays to go back to that scan after a false hit.
pub(crate) const HIGHEST_RARE_SHARE: f32 = 0.05;
/// Where every match is this long, a test of the text's length is worth its branch.
pub(crate) const TELLING_LENGTH: usize = 8;
/// After this many steps in one state, the table expects a long run in it.
pub(crate) const TABLE_STREAK: usize = 12;
/// After each false hit, the table runs this many bytes more before it asks for the next.
pub(crate) const FALSE_HIT_PAUSE: usize = 6;
/// Shifts read this many bytes in the time that a gate takes to rule a text out.
pub(crate) const BRIEF_HEAD: usize = 24;
/// Shifts, or else loads, read this many in the time that it takes to find a match.
pub(crate) const SHIFTED_HEAD: usize = 128;
pub(crate) const LOADED_HEAD: usize = 48;
/// Loads read this many in the time that an exact prefilter takes to find its word.
pub(crate) const LITERAL_HEAD: usize = 8;
/// For a larger NFA, choosing a second prefilter takes too long, so the dense DFA uses the shared
/// one.
pub(crate) const MOST_STATES_FOR_OWN_PREFILTER: u32 = 512;

// Lanes.

/// How many times quicker lanes are than a single scan.
pub(crate) const LANES_GAIN: usize = 3;
/// The bytes of a window that pay for one step which the real scan must take itself.
pub(crate) const WINDOW_BYTES_PER_STEP: usize = 4;
/// Bytes of a window that are looked at to tell whether it has many characters of three bytes.
pub(crate) const WINDOW_SAMPLES: usize = 32;
/// Lanes that are paused this long have failed too often in a row for a cold cache to be the cause.
pub(crate) const HOPELESS_PAUSE: u64 = 16 << 10;

// Rereading.

/// A search may read this far past its match for nothing: about the cost of carrying threads on.
pub(crate) const FREE_REREAD: usize = 16;
/// Beyond that, each byte of progress pays for this much waste.
pub(crate) const WASTE_PER_BYTE: usize = 2;
/// Carrying failed threads may waste this fraction of what rereading has.
pub(crate) const CARRYING_SHARE: usize = 8;

// Deadlines.

/// The most text to a leg of a search with a deadline: under a millisecond with known transitions.
pub(crate) const STRIDE: usize = 64 << 10;
/// Legs between two readings of the clock, each of which costs a few dozen steps.
pub(crate) const LEGS_PER_CHECK: u32 = 16;
/// A generous bound on the time that building a prefilter takes, and a dense DFA, for each state of
/// the NFA. A search with less time left does without.
pub(crate) const PREFILTER_BUILDING: Duration = Duration::from_micros(10);
pub(crate) const TABLE_BUILDING: Duration = Duration::from_micros(50);
/// A thread shares one reading of the clock among this much work, once this many readings in a row
/// have come this close. A search counts as no less than a poll, so 64 can share one.
#[cfg(not(target_os = "none"))]
pub(crate) const READING_SHARE: usize = 64 * POLL;
#[cfg(not(target_os = "none"))]
pub(crate) const POLL: usize = 128;
#[cfg(not(target_os = "none"))]
pub(crate) const READING_STREAK: usize = 256;
#[cfg(not(target_os = "none"))]
pub(crate) const CLOSE_READINGS: Duration = Duration::from_micros(100);

// Streams.

/// Up to this much kept text is copied to the thread's own buffer to meet a chunk, so that a stream
/// needs no more room than this.
pub(crate) const LITTLE_KEPT: usize = 256;
/// A chunk this small is copied whole, which costs less than a second pause at its seam.
pub(crate) const COPIED_WHOLE: usize = 4 << 10;
/// Of a larger one, this much is copied first. Most threads do not live longer.
pub(crate) const FIRST_SEAM: usize = 16;

// Groups.

/// A capture pass simulates a state with more threads than this. A few such states, with their
/// records, would fill its cache.
pub(crate) const MOST_CAPTURING_THREADS: usize = 1 << 14;
/// A capture pass that shares a budget keeps a buffer of up to this many bytes for the next match.
/// Filling a larger one took far longer than allocating it again will.
pub(crate) const KEPT_BUFFER: usize = 64 << 10;
/// Events in one stretch of the capture history, which then takes 1 MB.
pub(crate) const HISTORY_EVENTS: usize = 1 << 15;
/// Words of the records of simulated steps that one stretch may hold: 2 MB.
pub(crate) const LOOSE_RECORD_WORDS: usize = 1 << 19;
/// Checkpoints of one pass are thinned out when they take this many bytes.
pub(crate) const CHECKPOINT_BYTES: usize = 1 << 20;
/// They are not thinned out below this many, which sets how often a long match is read again.
pub(crate) const FEWEST_CHECKPOINTS: usize = 8;

// Look-around.

/// Leaving the inner loop to ask the oracle, besides the text that it reads.
pub(crate) const QUESTION: usize = 16;
/// A byte of a sweep.
pub(crate) const SWEPT_BYTE: usize = 4;
/// A sweep reads its window twice, and the window is three times the text that direct runs have
/// covered. So it is due once they have read each byte this often, and this many bytes more, which
/// is about what starting a sweep costs.
pub(crate) const DIRECT_READS_PER_BYTE: usize = 4;
pub(crate) const FREE_DIRECT_READING: usize = 64;
/// A look-around of up to this many bytes is run again each time, unless its DFA has overflowed.
/// Memoising it would cost as much.
pub(crate) const LONGEST_UNMEMOISED_SUBPATTERN: u32 = 64;
/// Windows that follow each other double up to this, so that starting a sweep costs next to
/// nothing.
pub(crate) const LONGEST_SWEEP_AHEAD: usize = 16 << 10;
/// The steps that a DFA may spend on proofs that threads are certain to match: some hundreds of
/// microseconds.
pub(crate) const MOST_PROOF_STEPS: usize = 8000;

// Every match of every pattern of a set.

/// The bytes that a set reads before it lists its patterns' matches in them. A pattern that has one
/// reads about as many again, so fewer is cheaper until the pauses cost more.
pub(crate) const EACH_WINDOW: usize = 16 << 10;
/// In a text this short, to search it once for each candidate costs less than to keep their
/// searches in step.
pub(crate) const EACH_AT_ONCE: usize = 1 << 10;
