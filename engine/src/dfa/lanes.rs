//! Several lanes through one table.
//!
//! A DFA step waits for the load before it, so a lone scan leaves the processor mostly idle. Here a
//! window of text is cut into lanes that are stepped together, each but the first from a guess, and
//! every transition is written to a trace. The trace is only a hint. The real scan follows, and
//! wherever its state equals the trace's it jumps to the next flagged transition, since a DFA in
//! the same state on the same text does the same. Elsewhere it steps by itself until they agree.

use super::table::{Entry, Flags, Trace};
use super::{Cursor, Dfa, Row};
use crate::alphabet::{bits, utf8};
use crate::found::Found;

/// Enough to cover a load's latency, and few enough to stay in registers.
const LANES: usize = 8;

/// Lengths of a lane. None is a power of two, which would put all lanes in the same cache sets.
const LONG: usize = 520;
const SHORT: usize = 72;
const TINY: usize = 8;

/// Where the next search starts after a match.
#[derive(Clone, Copy)]
pub(crate) enum Resume {
    /// At its end. The pattern must not match the empty text.
    AtEnd,
    /// After the next line terminator.
    NextLine(u8),
}

impl Resume {
    /// Where the search after a match that ends at `end` starts.
    #[inline(always)]
    pub(crate) fn after(self, text: &[u8], end: usize) -> usize {
        match self {
            Resume::AtEnd => end,
            Resume::NextLine(terminator) => {
                memchr::memchr(terminator, &text[end..]).map_or(text.len(), |at| end + at + 1)
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Lanes {
    trace: Trace,
    /// The matches of the last window, in order.
    pub(crate) found: Vec<Found>,
    /// Where to search for the match after those.
    pub(crate) next: usize,
}

impl Lanes {
    /// The least text that is worth a sweep, and the least that can be swept.
    pub(crate) const WORTHWHILE: usize = LANES * SHORT;
    pub(crate) const LEAST: usize = LANES * TINY;
}

impl Dfa {
    /// Moves `cursor` over a window of at most `room` bytes, which must be at least
    /// [`Lanes::LEAST`], and lists the matches in `lanes`. Says whether the trace was of use.
    pub(crate) fn sweep(
        &mut self,
        lanes: &mut Lanes,
        cursor: &mut Cursor,
        text: &[u8],
        room: usize,
        resume: Resume,
    ) -> bool {
        let base = cursor.at;
        let len = match room / LANES {
            LONG.. => self.run_lanes::<LONG>(lanes, cursor, text),
            SHORT.. => self.run_lanes::<SHORT>(lanes, cursor, text),
            _ => self.run_lanes::<TINY>(lanes, cursor, text),
        };
        lanes.found.clear();
        let by_pairs = self.by_pair().is_some() && text.len() > base + len;
        let (end, clears) = (base + len, self.cache.generation());
        // A step of our own costs what four bytes of lanes do.
        let mut steps_left = len / 4 + LANES * 4;
        let mut agreed = true;
        while cursor.at < end {
            // A trace by pairs takes every continuation byte for part of the symbol before it.
            if agreed && !(by_pairs && utf8::is_continuation(text[cursor.at])) {
                self.follow_trace(lanes, cursor, text, base..end, resume, by_pairs);
                if cursor.at >= end {
                    break;
                }
            }
            let (row, symbol) = (cursor.row, self.alphabet.read(text, cursor.at));
            let step = self.transition(row, symbol);
            let alive = cursor.take(step);
            self.decoded = self.decoded.saturating_add(if step.width == 2 { 2 } else { 0 });
            let stale =
                self.cache.generation() != clears || self.cache.states.is_simulated(cursor.row);
            if !alive && let Some(found) = cursor.found.take() {
                if !stale && step.entry.has(Flags::MATCH) {
                    self.learn_to_resume(row, step.entry, text, found.end);
                }
                self.accept(lanes, cursor, text, found, resume);
            }
            steps_left -= 1;
            if stale || steps_left == 0 || cursor.at <= base {
                return false;
            }
            agreed = cursor.at <= end && lanes.trace.get(cursor.at - 1 - base).next() == cursor.row;
        }
        self.cache.advance(len);
        true
    }

    fn run_lanes<const LEN: usize>(
        &self,
        lanes: &mut Lanes,
        cursor: &Cursor,
        text: &[u8],
    ) -> usize {
        let mut rows: [Row; LANES] =
            std::array::from_fn(|lane| self.idle(text, cursor.at + lane * LEN));
        rows[0] = cursor.row;
        lanes.trace.grow(LANES * LEN);
        let by_pair = self.by_pair().filter(|_| text.len() > cursor.at + LANES * LEN);
        self.cache.states.table.follow_lanes::<LANES, LEN>(
            rows,
            &text[cursor.at..],
            by_pair,
            &mut lanes.trace,
        );
        LANES * LEN
    }

    /// Lists a match, and puts the cursor where the next search starts.
    #[inline]
    fn accept(
        &self,
        lanes: &mut Lanes,
        cursor: &mut Cursor,
        text: &[u8],
        found: Found,
        resume: Resume,
    ) {
        lanes.found.push(found);
        lanes.next = resume.after(text, found.end);
        *cursor = Cursor::new(lanes.next, self.idle(text, lanes.next));
    }

    /// Takes the cursor along a trace that it agrees with, up to a transition that it must take
    /// itself. A match after which the trace is known to be right is listed in passing.
    #[inline(always)]
    fn follow_trace(
        &self,
        lanes: &mut Lanes,
        cursor: &mut Cursor,
        text: &[u8],
        window: std::ops::Range<usize>,
        resume: Resume,
        by_pairs: bool,
    ) {
        const WHOLE_MATCH: Flags = Flags::MATCH.union(Flags::DEAD).union(Flags::RESUMES);
        let Lanes { trace, found, next } = lanes;
        let (base, from) = (window.start, cursor.at - window.start);
        let (mut origin, mut stop) = (cursor.origin, window.len());
        let listed = found.len();
        let row_before = |at: usize| if at == from { cursor.row } else { trace.get(at - 1).next() };
        let mut ahead = !0 << (from % 64);
        // A trace by pairs reads a character at its first byte, and stays put over the second.
        let is_inner = |at: usize| by_pairs && at > base + from && utf8::is_continuation(text[at]);
        let symbol_start = |at: usize| at - usize::from(is_inner(at));
        // In a line search, the rest of a line that matched is of no interest.
        let mut matched_until = 0;
        'blocks: for block in from / 64..window.len() / 64 {
            let (flagged, marked) =
                self.accelerator.cpu.sort_words(&trace.blocks()[block], Flags::ALL.0, Row::MARK);
            let (flagged, mut marked) = (flagged & ahead, marked & ahead);
            let last_of = |marks: u64, otherwise: usize| {
                let last = (base + block * 64 + 63).wrapping_sub(marks.leading_zeros() as usize);
                std::hint::select_unpredictable(marks == 0, otherwise, last)
            };
            for bit in bits(flagged) {
                let (at, entry) = (block * 64 + bit, trace.get(block * 64 + bit));
                let start = last_of(marked & !(!0 << bit), origin);
                if entry.flags().union(Flags::FROM_ORIGIN).0
                    != WHOLE_MATCH.union(Flags::FROM_ORIGIN).0
                {
                    (origin, stop) = (start, at);
                    break 'blocks;
                }
                marked |= u64::from(entry.next().is_marked()) << bit;
                let end = base + at;
                if let Resume::NextLine(_) = resume {
                    if end < matched_until {
                        continue;
                    }
                    matched_until = resume.after(text, end);
                }
                let winners = &self.patterns.winners;
                let pattern = match winners.values() {
                    [] => 0,
                    _ => winners.get(row_before(at).slot(self.alphabet.read(text, end).0)),
                };
                let start = if entry.has(Flags::FROM_ORIGIN) {
                    symbol_start(start)
                } else {
                    Found::UNKNOWN
                };
                found.push(Found { start, end, pattern });
            }
            (origin, ahead) = (last_of(marked, origin), !0);
        }
        let row = row_before(stop);
        if found.len() > listed {
            *next = found[found.len() - 1].end.max(matched_until);
            cursor.found = None;
        }
        *cursor = match matched_until > base + stop {
            true => Cursor::new(matched_until, self.idle(text, matched_until)),
            false => Cursor {
                at: base + stop + usize::from(is_inner(base + stop)),
                row,
                origin: symbol_start(origin),
                found: cursor.found,
            },
        };
        // The last idle state spares the next search most of what this one has read.
        if !found.is_empty() && stop == window.len() {
            let idle = (from.max(stop.saturating_sub(256))..stop)
                .rfind(|&at| self.is_idle(trace.get(at).next()) && !is_inner(base + at + 1));
            *next = idle.map_or(*next, |at| (base + at + 1).max(*next));
        }
    }

    /// Lets lanes run on through `entry`, which ends a match at `end` and with it the search, as
    /// if the next search had started there.
    fn learn_to_resume(&mut self, row: Row, entry: Entry, text: &[u8], end: usize) {
        let class = self.alphabet.read(text, end).0;
        let table = &self.cache.states.table;
        if !entry.has(Flags::RESUMES)
            && table.get(row, class) == entry
            && let Some(next) = table.get(self.idle(text, end), class).plain(Row::default())
        {
            self.cache.states.learn(
                row,
                class,
                Entry::new(next, entry.flags().union(Flags::RESUMES)),
            );
        }
    }
}
