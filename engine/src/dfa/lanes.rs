//! Lanes: eight scans through one table, side by side.
//!
//! A DFA step waits for the load before it, so a single scan leaves the processor mostly idle. Here
//! a window of text is cut into eight lanes that are stepped together. Each but the first starts
//! from a guess, the idle state. Every transition is written to a *trace*.
//!
//! Most DFAs forget their past within a few symbols, so most of the trace is right. But it is only
//! a hint. The real scan follows, and wherever its state equals the trace's it jumps to the next
//! flagged transition, since a DFA in the same state on the same text does the same. Elsewhere it
//! steps by itself until the two agree again.
//!
//! ```text
//! text    the quick br|own fox jumps        `\w+`, with a lane that starts at the bar
//! trace   www.wwwww.ww|Www.www.wwwww        W: the lane thinks that a word starts here
//! real    >>>>>>>>>>>>|s>>>>>>>>>>>>        >: follows the trace    s: steps by itself
//! ```

use core::hint::select_unpredictable;

use super::table::{Entry, Flags, Reading, Trace};
use super::{Dfa, Row, Scan};
use crate::alphabet::{bits, utf8};
use crate::costs::{TRIPLE_TABLE, WINDOW_BYTES_PER_STEP, WINDOW_SAMPLES};
use crate::found::{Listing, MatchEnd};
use crate::trace::{self, Path};

/// Enough to cover a load's latency, and few enough to stay in registers.
const LANES: usize = 8;

/// Lengths of a lane. None is a power of two, which would put all lanes in the same cache sets.
const LONG: usize = 520;
const SHORT: usize = 72;
const TINY: usize = 8;

#[derive(Default)]
pub(crate) struct Lanes(Trace);

impl Lanes {
    /// The least text that is worth a window, and the least that fills one.
    pub(crate) const WORTHWHILE: usize = LANES * SHORT;
    pub(crate) const LEAST: usize = LANES * TINY;

    pub(crate) fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    /// Moves `scan` over a window of at most `room` bytes, which must be at least [`Lanes::LEAST`],
    /// and lists the matches that it passes. Says whether the trace was of use.
    #[inline(never)]
    pub(crate) fn run(
        &mut self,
        dfa: &mut Dfa,
        scan: &mut Scan,
        room: usize,
        out: &mut Listing<'_>,
    ) -> bool {
        trace::note(Path::Lanes);
        let text = out.text;
        let (len, decodes) = match room / LANES {
            LONG.. => self.trace::<LONG>(dfa, scan, text),
            SHORT.. => self.trace::<SHORT>(dfa, scan, text),
            _ => self.trace::<TINY>(dfa, scan, text),
        };
        Window { trace: &self.0, text, base: scan.at, len, decodes }.run(dfa, scan, out)
    }

    /// Runs the lanes. Gives the length of the window, and whether they read whole characters.
    fn trace<const LEN: usize>(&mut self, dfa: &Dfa, scan: &Scan, text: &[u8]) -> (usize, bool) {
        let mut rows: [Row; LANES] =
            core::array::from_fn(|lane| dfa.idle(text, scan.at + lane * LEN));
        rows[0] = scan.row;
        self.0.grow(LANES * LEN);
        let reading = reading(dfa, &text[scan.at..], LANES * LEN);
        let table = &dfa.cache.states.table;
        table.follow_lanes::<LANES, LEN>(rows, &text[scan.at..], reading, &mut self.0);
        (LANES * LEN, !matches!(reading, Reading::Bytes))
    }
}

/// The cheapest way to read the first `len` bytes of `text` that leaves the real scan little to
/// decode.
fn reading<'d>(dfa: &'d Dfa, text: &[u8], len: usize) -> Reading<'d> {
    if text.len() < len + 3 {
        return Reading::Bytes;
    }
    let is_earned = dfa.decoded[1] >= TRIPLE_TABLE;
    let samples = text[..len].iter().step_by((len / WINDOW_SAMPLES) | 1);
    let is_wide = is_earned && samples.filter(|&&byte| byte >= 0xE0).nth(1).is_some();
    let triples = dfa.alphabet.by_triple(is_wide).map(Reading::Triples);
    triples.or_else(|| dfa.by_pair().map(Reading::Pairs)).unwrap_or(Reading::Bytes)
}

/// The `len` bytes of `text` from `base` on, and their trace.
struct Window<'a> {
    trace: &'a Trace,
    text: &'a [u8],
    base: usize,
    len: usize,
    /// The trace reads a character at its first byte, and stays put over the others.
    decodes: bool,
}

impl Window<'_> {
    #[inline(always)]
    fn run(&self, dfa: &mut Dfa, scan: &mut Scan, out: &mut Listing<'_>) -> bool {
        let Window { trace, text, base, len, .. } = *self;
        let generation = dfa.cache.generation();
        let mut steps_left = len / WINDOW_BYTES_PER_STEP + 4 * LANES;
        let mut agrees = true;
        // Invariant: `scan` is the real scan, and `agrees` only if the trace has its state there.
        while scan.at < base + len {
            if agrees && !(self.decodes && utf8::is_continuation(text[scan.at])) {
                self.follow(dfa, scan, out);
                if scan.at >= base + len {
                    break;
                }
            }
            let row = scan.row;
            let step = dfa.transition(row, dfa.alphabet.read(text, scan.at), text, scan.at);
            if step.entry == Entry::UNKNOWN {
                return true;
            }
            let is_alive = scan.take(step);
            dfa.note_decoded(step.width, step.width);
            let cache = &dfa.cache;
            let is_stale = cache.generation() != generation || cache.states.is_simulated(scan.row);
            if !is_alive && let Some(found) = scan.best {
                if !is_stale && step.entry.has(Flags::MATCH) && !step.entry.has(Flags::EMPTY) {
                    self.flag_resumption(dfa, row, step.entry, found.end);
                }
                let mut next = out.add(found);
                if found.is_empty() {
                    next = next.max(found.end + dfa.alphabet.read(text, found.end).1);
                }
                *scan = Scan::new(next, dfa.idle(text, next));
            }
            steps_left -= 1;
            if is_stale || steps_left == 0 || scan.at <= base {
                return false;
            }
            agrees = scan.at <= base + len && trace.get(scan.at - 1 - base).next() == scan.row;
        }
        dfa.cache.advance(len);
        true
    }

    /// Takes `scan` along a trace that it agrees with, up to a transition that it must take itself.
    /// A match after which the trace is known to be right is listed in passing. One that does not
    /// end its search, as in `\s+(?!\S)`, is looked up only if it was the last.
    #[inline(always)]
    fn follow(&self, dfa: &Dfa, scan: &mut Scan, out: &mut Listing<'_>) {
        const LISTED: Flags = Flags::MATCH.union(Flags::DEAD).union(Flags::RESUMES);
        const STOPS: Flags = Flags(Flags::ALL.0 & !(Flags::MATCH.0 | Flags::FROM_ORIGIN.0));
        let Window { trace, text, base, len, decodes } = *self;
        let from = scan.at - base;
        let row_before = |at: usize| if at == from { scan.row } else { trace.get(at - 1).next() };
        let is_inner = |at: usize| decodes && at > base + from && utf8::is_continuation(text[at]);
        let symbol_start = |mut at: usize| {
            while is_inner(at) {
                at -= 1;
            }
            at
        };
        let symbol_end = |at: usize| match symbol_start(at) {
            start if start < at => start + text[start].leading_ones() as usize,
            _ => at,
        };
        let mut origin = scan.origin;
        let mut stop = len;
        // Where the search after the last match that was listed here starts.
        let mut next = None;
        let mut ahead = !0 << (from % 64);
        // Invariant: `origin` is the last position before this block at which a marked state was
        // entered.
        'blocks: for block in from / 64..len / 64 {
            let (flagged, marked) = dfa.cpu.sort_words(&trace.blocks()[block], STOPS.0, Row::MARK);
            let mut marked = marked & ahead;
            let last_of = |marks: u64, otherwise: usize| {
                let last = (base + block * 64 + 63).wrapping_sub(marks.leading_zeros() as usize);
                select_unpredictable(marks == 0, otherwise, last)
            };
            for bit in bits(flagged & ahead) {
                let at = block * 64 + bit;
                let entry = trace.get(at);
                let start = last_of(marked & !(!0 << bit), origin);
                if entry.flags().union(Flags::FROM_ORIGIN) != LISTED.union(Flags::FROM_ORIGIN) {
                    origin = start;
                    stop = at;
                    break 'blocks;
                }
                marked |= u64::from(entry.next().is_marked()) << bit;
                let end = base + at;
                if next.is_some_and(|next| end < next) {
                    continue;
                }
                let is_exact = entry.has(Flags::FROM_ORIGIN);
                next = Some(out.add(MatchEnd {
                    earliest: symbol_start(start),
                    is_exact,
                    end,
                    pattern: self.winner(dfa, at, || row_before(at)),
                }));
            }
            origin = last_of(marked, origin);
            ahead = !0;
        }
        // A state that no longer seeks has a match, which a later one might have replaced.
        let has_match = !dfa.cache.states.is_seeking(row_before(stop));
        let since = next.map_or(from, |next| next + 1 - base);
        let mut earlier = if has_match { since..stop } else { 0..0 };
        let passed = earlier.rfind(|&at| trace.get(at).has(Flags::MATCH)).map(|at| MatchEnd {
            earliest: symbol_start(origin).max(next.unwrap_or(0)),
            is_exact: trace.get(at).has(Flags::FROM_ORIGIN),
            end: base + at,
            pattern: self.winner(dfa, at, || row_before(at)),
        });
        *scan = match next {
            Some(next) if next > base + stop => Scan::new(next, dfa.idle(text, next)),
            _ => Scan {
                at: symbol_end(base + stop),
                row: row_before(stop),
                origin: symbol_start(origin).max(next.unwrap_or(0)),
                best: passed.or(scan.best.filter(|_| next.is_none())),
            },
        };
    }

    /// The pattern that matches in the transition `at` this offset, which is from some `row`.
    #[inline(always)]
    fn winner(&self, dfa: &Dfa, at: usize, row: impl FnOnce() -> Row) -> u32 {
        match dfa.patterns.winners.values() {
            [] => 0,
            _ => {
                dfa.patterns.winners.get(row().slot(dfa.alphabet.read(self.text, self.base + at).0))
            }
        }
    }

    /// The transition `entry` ends a match at `end`, and with it the search. This makes it lead to
    /// where the next search would be, so that later traces go on through it.
    fn flag_resumption(&self, dfa: &mut Dfa, row: Row, entry: Entry, end: usize) {
        let class = dfa.alphabet.read(self.text, end).0;
        let idle = dfa.idle(self.text, end);
        let states = &mut dfa.cache.states;
        if !entry.has(Flags::RESUMES)
            && states.table.get(row, class) == entry
            && let Some(next) = states.table.get(idle, class).plain(Row::default())
        {
            states.cache_transition(
                row,
                class,
                Entry::new(next, entry.flags().union(Flags::RESUMES)),
            );
        }
    }
}
