//! The loops that run a DFA over text.
//!
//! [`Dfa::glide`] is the hot one: a load and one test for each byte. Everything unusual is a flag
//! on the transition, and is dealt with outside it.

use std::hint::select_unpredictable;

use super::table::{Entry, Flags};
use super::{Dfa, Move, Row};
use crate::alphabet::ClassId;
use crate::nfa::Goal;

/// Bytes to a block of the hot loop.
const BLOCK: usize = 4;

/// A vector skip costs about as much as six steps, so a state must first last this many blocks.
pub(super) const LEAST_PATIENCE: u32 = 2;
const MOST_PATIENCE: u32 = 16;

/// A match, as far as a forward scan knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    /// [`Found::UNKNOWN`] if it takes a reverse scan to tell.
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) pattern: u32,
}

impl Found {
    pub(crate) const UNKNOWN: usize = usize::MAX;
}

/// A forward scan in progress.
#[derive(Clone, Copy)]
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
    fn saw(&mut self, dfa: &Dfa, at: usize, next: Row, slot: impl FnOnce() -> usize);
}

/// Keeps the last position at which a marked state was entered.
impl Watcher for usize {
    #[inline(always)]
    fn saw(&mut self, _: &Dfa, at: usize, next: Row, _: impl FnOnce() -> usize) {
        *self = select_unpredictable(next.is_marked(), at, *self);
    }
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
            let Cursor { at, row, origin, .. } = cursor;
            let Some(step) = self.run(text, limit, floor, at, row, origin) else {
                return Stop::Limit;
            };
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

    /// Tells the scan that the text ends where it stands.
    #[inline(always)]
    pub(crate) fn finish(&mut self, cursor: &mut Cursor) {
        cursor.take(self.transition(cursor.row, (self.nfa.alphabet.edge(), 0)));
    }

    /// Follows plain transitions as far as `limit`, and returns the first that is not plain or
    /// leads below `floor`, without taking it.
    #[inline(always)]
    pub(super) fn run<W: Watcher>(
        &mut self,
        text: &[u8],
        limit: usize,
        floor: Row,
        at: &mut usize,
        row: &mut Row,
        watcher: &mut W,
    ) -> Option<Move> {
        let (from, within) = (*at, &text[..limit]);
        let symbol = loop {
            let stuck = self.glide(within, floor, at, row, watcher);
            if *at >= limit {
                break None;
            }
            if stuck {
                *at = self.skip(within, *at, *row);
                continue;
            }
            let class = self.nfa.alphabet.by_byte()[usize::from(text[*at])];
            if class != self.nfa.alphabet.undecided() {
                break Some((class, 1));
            }
            if let Some(symbol) = self.glide_decoding(text, limit, floor, at, row, watcher) {
                break Some(symbol);
            }
        };
        self.progress = self.progress.wrapping_add(*at - from + 1);
        symbol.map(
            #[inline(always)]
            |symbol| self.transition(*row, symbol),
        )
    }

    /// Steps byte by byte. Returns `true` if it stopped because the state has stopped changing.
    #[inline(always)]
    fn glide<W: Watcher>(
        &self,
        text: &[u8],
        floor: Row,
        at: &mut usize,
        row: &mut Row,
        watcher: &mut W,
    ) -> bool {
        let table = &self.states.table;
        let mut step = |byte: u8, at: &mut usize, row: &mut Row| {
            let next = table.follow(*row, byte).plain(floor)?;
            watcher.saw(self, *at, next, || table.slot(*row, byte));
            (*row, *at) = (next, *at + 1);
            Some(())
        };
        let mut steady = 0;
        while let Some(block) = text.get(*at..).and_then(|rest| rest.first_chunk::<BLOCK>()) {
            let before = *row;
            for &byte in block {
                if step(byte, at, row).is_none() {
                    return false;
                }
            }
            steady = select_unpredictable(*row == before, steady + 1, 0);
            if steady >= self.patience {
                return true;
            }
        }
        while text.get(*at).is_some_and(|&byte| step(byte, at, row).is_some()) {}
        false
    }

    /// Steps symbol by symbol until the text turns to ASCII again. Returns the symbol that it
    /// stopped at, if that one's transition is not plain.
    #[inline(always)]
    fn glide_decoding<W: Watcher>(
        &self,
        text: &[u8],
        limit: usize,
        floor: Row,
        at: &mut usize,
        row: &mut Row,
        watcher: &mut W,
    ) -> Option<(ClassId, usize)> {
        let (alphabet, table) = (&*self.nfa.alphabet, &self.states.table);
        let mut narrow = 0;
        while *at < limit && narrow < 2 * BLOCK {
            let (class, width) = alphabet.read(text, *at);
            let Some(next) = table.get(*row, class).plain(floor) else {
                return Some((class, width));
            };
            watcher.saw(self, *at, next, || row.slot(class));
            (*row, *at) = (next, *at + width);
            narrow = if width == 1 { narrow + 1 } else { 0 };
        }
        None
    }

    /// The first position from `at` on at which the DFA may leave `row`.
    #[inline(never)]
    fn skip(&mut self, text: &[u8], at: usize, row: Row) -> usize {
        // Entering a marked state is an event each time, even from itself.
        let end = match row.is_marked() {
            true => at,
            false => {
                self.cpu.scan(self.states.exits(row), text, at, |_| true).unwrap_or(text.len())
            }
        };
        self.skipped = self.skipped.saturating_add(end - at);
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
        let (mut row, mut at, mut start) = (self.anchored(text, end), end, Found::UNKNOWN);
        loop {
            let from = at;
            for &byte in text[floor..at].iter().rev() {
                let entry: Entry = self.states.table.follow(row, byte);
                if entry.has(Flags::UNKNOWN.and(Flags::DEAD)) {
                    break;
                }
                start = select_unpredictable(entry.has(Flags::MATCH), at, start);
                (row, at) = (entry.next(), at - 1);
            }
            self.progress = self.progress.wrapping_add(from - at + 1);
            let Move { entry, width, .. } =
                self.transition(row, self.nfa.alphabet.read_back(text, at));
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
