//! The loops that run a DFA over text.
//!
//! [`Dfa::glide`] is the hot one: a load and one test for each byte. Everything unusual is a flag
//! on the transition, and is dealt with outside it.

use std::hint::select_unpredictable;

use super::table::Flags;
use super::{Dfa, Move, Row};
use crate::alphabet::{ByPair, ClassId};
use crate::found::Found;
use crate::nfa::{Goal, StateId, Threads};

/// Bytes to a block of the hot loop.
const BLOCK: usize = 4;

/// A vector skip costs about as much as six steps, so a state must first last this many blocks.
pub(super) const LEAST_PATIENCE: u32 = 2;
const MOST_PATIENCE: u32 = 16;

/// The bytes that could have been stepped in the time lost on entering and leaving a skip.
const SKIP_TOLL: usize = 16;

/// Decoding this many bytes takes as long as filling the table of pairs.
pub(super) const DECODED_BEFORE_PAIRS: usize = 4 << 10;

/// A forward scan in progress.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub(crate) at: usize,
    pub(crate) row: Row,
    /// Where the state's elder threads started.
    pub(crate) origin: usize,
    /// The best match so far.
    pub(crate) found: Option<Found>,
}

impl Cursor {
    #[inline(always)]
    pub(crate) fn new(at: usize, row: Row) -> Cursor {
        Cursor { at, row, origin: at, found: None }
    }

    /// Takes a transition, and says whether any thread is left.
    #[inline(always)]
    pub(super) fn take(&mut self, Move { entry, note, width }: Move) -> bool {
        if entry.has(Flags::MATCH) {
            let otherwise = if entry.has(Flags::HERE) { self.at } else { Found::UNKNOWN };
            let start = if entry.has(Flags::ELDER) { self.origin } else { otherwise };
            self.found = Some(Found { start, end: self.at, pattern: note });
        }
        self.row = entry.next();
        self.origin = select_unpredictable(self.row.is_marked(), self.at, self.origin);
        self.at += width;
        !entry.has(Flags::DEAD)
    }
}

/// Why a scan stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It reached the position that it was given.
    Limit,
    /// No thread is alive, and new ones still start.
    Idle,
    /// The search is over.
    Dead,
}

/// Notes what it needs of each plain transition.
pub(super) trait Watcher {
    /// `slot` gives the transition's index in the table.
    fn saw(&mut self, at: usize, next: Row, slot: impl FnOnce() -> usize);
}

/// Keeps the last position at which a marked state was entered.
impl Watcher for usize {
    #[inline(always)]
    fn saw(&mut self, at: usize, next: Row, _: impl FnOnce() -> usize) {
        *self = select_unpredictable(next.is_marked(), at, *self);
    }
}

/// Where a run of plain transitions has got to. It is passed by value, to stay in registers.
pub(super) struct Run<W> {
    pub(super) at: usize,
    pub(super) row: Row,
    pub(super) watcher: W,
}

impl Dfa {
    /// Scans up to `limit`, or a symbol past it if it falls inside one. With `until_idle` it also
    /// stops on entering an idle state. With [`Goal::All`], each match is a limit.
    #[inline(always)]
    pub(crate) fn scan(
        &mut self,
        cursor: &mut Cursor,
        text: &[u8],
        limit: usize,
        until_idle: bool,
    ) -> Stop {
        let floor = if until_idle { self.states.above_idle() } else { Row::default() };
        loop {
            let run = Run { at: cursor.at, row: cursor.row, watcher: cursor.origin };
            let (run, step) = self.run(text, limit, floor, run);
            (cursor.at, cursor.row, cursor.origin) = (run.at, run.row, run.watcher);
            let Some(step) = step else { return Stop::Limit };
            if !cursor.take(step) {
                return Stop::Dead;
            }
            if cursor.row < floor {
                return Stop::Idle;
            }
            if step.entry.has(Flags::MATCH) && self.goal == Goal::All {
                return Stop::Limit;
            }
        }
    }

    /// Scans until the search is over.
    #[inline(always)]
    pub(crate) fn scan_to_end(&mut self, mut cursor: Cursor, text: &[u8]) -> Cursor {
        if self.scan(&mut cursor, text, text.len(), false) != Stop::Dead {
            self.finish(&mut cursor);
        }
        cursor
    }

    /// Tells the scan that the text ends where it stands.
    #[inline(always)]
    pub(crate) fn finish(&mut self, cursor: &mut Cursor) {
        cursor.take(self.transition(cursor.row, (self.alphabet.edge(), 0)));
    }

    /// Follows plain transitions as far as `limit`, and returns the first that is not plain or
    /// leads below `floor`, without taking it.
    #[inline(always)]
    pub(super) fn run<W: Watcher>(
        &mut self,
        text: &[u8],
        limit: usize,
        floor: Row,
        run: Run<W>,
    ) -> (Run<W>, Option<Move>) {
        let (run, symbol) = self.run_to_symbol(text, limit, floor, run);
        let Some(symbol) = symbol else { return (run, None) };
        let step = self.transition(run.row, symbol);
        (run, Some(step))
    }

    /// The same, but gives the class and the width of that transition's symbol.
    #[inline(always)]
    pub(super) fn run_to_symbol<W: Watcher>(
        &mut self,
        text: &[u8],
        limit: usize,
        floor: Row,
        mut run: Run<W>,
    ) -> (Run<W>, Option<(ClassId, usize)>) {
        let (from, within) = (run.at, &text[..limit]);
        let symbol = loop {
            let stuck = self.glide(within, floor, &mut run);
            if run.at >= limit {
                break None;
            }
            if stuck {
                run.at = self.skip(within, run.at, run.row);
                continue;
            }
            let class = self.alphabet.by_byte()[usize::from(text[run.at])];
            if class != self.alphabet.undecided() {
                break Some((class, 1));
            }
            let before = run.at;
            let symbol;
            (run, symbol) = self.glide_decoding(text, limit, floor, run);
            if text[before] < 0xE0 {
                self.decoded = self.decoded.saturating_add(run.at - before);
            }
            if symbol.is_some() {
                break symbol;
            }
        };
        self.progress = self.progress.wrapping_add(run.at - from + 1);
        (run, symbol)
    }

    /// Steps byte by byte. Returns `true` if it stopped because the state has stopped changing.
    #[inline(always)]
    fn glide<W: Watcher>(&self, text: &[u8], floor: Row, run: &mut Run<W>) -> bool {
        let mut walker = self.states.table.walker(run.row);
        let mut step = |byte: u8, run: &mut Run<W>| {
            let next = walker.after_plain(byte, floor)?;
            run.watcher.saw(run.at, next.row(), || walker.slot(byte));
            walker = next;
            (run.row, run.at) = (next.row(), run.at + 1);
            Some(())
        };
        let (mut steady, mut rest) = (0, text.get(run.at..).unwrap_or_default());
        while let Some((block, later)) = rest.split_first_chunk::<BLOCK>() {
            let before = run.row;
            for &byte in block {
                if step(byte, run).is_none() {
                    return false;
                }
            }
            (steady, rest) = (select_unpredictable(run.row == before, steady + 1, 0), later);
            if steady >= self.patience {
                return true;
            }
        }
        let _ = rest.iter().try_for_each(|&byte| step(byte, run));
        false
    }

    /// Steps symbol by symbol until the text turns to ASCII again. Returns the symbol that it
    /// stopped at, if that one's transition is not plain.
    #[inline(never)]
    fn glide_decoding<W: Watcher>(
        &self,
        text: &[u8],
        limit: usize,
        floor: Row,
        start: Run<W>,
    ) -> (Run<W>, Option<(ClassId, usize)>) {
        let Run { mut at, mut row, mut watcher } = start;
        let (alphabet, table) = (&*self.alphabet, &self.states.table);
        let (by_pair, within) = (self.by_pair(), &text[..limit]);
        let (mut narrow, mut stop) = (0, None);
        while at < limit && narrow < 2 * BLOCK {
            // Text in Cyrillic, Greek or Arabic would mispredict a branch on width at every space.
            while let Some((by_pair, &pair)) =
                by_pair.zip(within.get(at..).and_then(<[u8]>::first_chunk))
                && let class = by_pair.get(pair)
                && class < alphabet.undecided()
                && let Some(next) = table.get(row, class).plain(floor)
                && narrow < 2 * BLOCK
            {
                watcher.saw(at, next, || row.slot(class));
                let wide = usize::from(pair[0] >> 7);
                (row, at, narrow) = (next, at + 1 + wide, (narrow + 1) & wide.wrapping_sub(1));
            }
            if at >= limit {
                break;
            }
            let (class, width) = alphabet.read(text, at);
            let Some(next) = table.get(row, class).plain(floor) else {
                stop = Some((class, width));
                break;
            };
            watcher.saw(at, next, || row.slot(class));
            (row, at, narrow) = (next, at + width, if width == 1 { narrow + 1 } else { 0 });
        }
        (Run { at, row, watcher }, stop)
    }

    /// The table for characters of two bytes, once there have been enough of them to pay for it.
    #[inline]
    pub(super) fn by_pair(&self) -> Option<&ByPair> {
        self.alphabet.by_pair(self.decoded >= DECODED_BEFORE_PAIRS)
    }

    /// The first position from `at` on at which the DFA may leave `row`.
    #[inline(never)]
    fn skip(&mut self, text: &[u8], at: usize, row: Row) -> usize {
        // Entering a marked state is an event each time, even from itself.
        let end = match row.is_marked() {
            true => at,
            false => self
                .cpu
                .scan(self.states.exits(row), text, at)
                .positions()
                .next()
                .unwrap_or(text.len()),
        };
        self.skipped = self.skipped.saturating_add((end - at).saturating_sub(SKIP_TOLL));
        self.patience = match end - at {
            ..BLOCK => (self.patience + 1).min(MOST_PATIENCE),
            BLOCK..16 => self.patience,
            _ => (self.patience - 1).max(LEAST_PATIENCE),
        };
        end
    }

    /// With a reverse DFA: the least position, no lower than `floor`, at which a match that ends at
    /// `end` starts.
    pub(crate) fn scan_back(&mut self, text: &[u8], floor: usize, end: usize) -> Option<usize> {
        let row = self.anchored_after(self.alphabet.read(text, end).0);
        self.scan_back_from(row, text, floor, end)
    }

    /// The same, for a match that may end anywhere from `end` on.
    pub(crate) fn start_of_prefix(&mut self, text: &[u8], floor: usize, end: usize) -> usize {
        let states = (0..self.nfa.states.len() as u32).map(StateId).collect();
        let row = self.enter(&Threads { states, ..Threads::default() });
        self.scan_back_from(row, text, floor, end).unwrap_or(floor)
    }

    #[inline(always)]
    fn scan_back_from(
        &mut self,
        mut row: Row,
        text: &[u8],
        floor: usize,
        end: usize,
    ) -> Option<usize> {
        let (mut at, mut start) = (end, Found::UNKNOWN);
        loop {
            let from = at;
            let mut walker = self.states.table.walker(row);
            for &byte in text[floor..at].iter().rev() {
                let entry;
                (entry, walker) = walker.after(byte);
                if entry.has(Flags::UNKNOWN.union(Flags::DEAD)) {
                    break;
                }
                start = select_unpredictable(entry.has(Flags::MATCH), at, start);
                (row, at) = (entry.next(), at - 1);
            }
            self.progress = self.progress.wrapping_add(from - at + 1);
            let Move { entry, width, .. } = self.transition(row, self.alphabet.read_back(text, at));
            if entry.has(Flags::MATCH) {
                start = at;
            }
            if entry.has(Flags::DEAD) || at == floor || at - floor < width {
                return (start != Found::UNKNOWN).then_some(start);
            }
            (row, at) = (entry.next(), at - width);
        }
    }
}
