//! The loops that run a DFA forwards over text.
//!
//! [`Dfa::inner_loop`] is the hot one, with a load and one test for each byte. A transition is
//! *plain* if it has no flag. Everything unusual is a flag: a match, a dead end, an unknown entry,
//! or a byte that begins a wide character. The inner loop stops at those, and the loops around it
//! deal with them.

use core::hint::select_unpredictable;

use super::table::{Entry, Flags, Walker};
use super::{Dfa, Move, Row};
use crate::alphabet::{ByPair, ClassId};
use crate::costs::{BLOCK, LONG_BLOCK, PAIR_TABLE, STEADY_BLOCKS, STRIDE};
use crate::found::MatchEnd;

/// A forward scan in progress.
#[derive(Clone, Copy)]
pub(crate) struct Scan {
    pub(crate) at: usize,
    pub(crate) row: Row,
    /// No live thread started before this. The state says whether some started exactly here.
    pub(crate) origin: usize,
    /// The best match so far.
    pub(crate) best: Option<MatchEnd>,
}

impl Scan {
    #[inline(always)]
    pub(crate) fn new(at: usize, row: Row) -> Scan {
        Scan { at, row, origin: at, best: None }
    }

    /// Takes a transition, and says whether any thread is left.
    #[inline(always)]
    pub(super) fn take(&mut self, Move { entry, pattern, width }: Move) -> bool {
        if entry.has(Flags::MATCH) {
            let earliest = if entry.has(Flags::EMPTY) { self.at } else { self.origin };
            let is_exact = entry.has(Flags::EMPTY.union(Flags::FROM_ORIGIN));
            self.best = Some(MatchEnd { earliest, is_exact, end: self.at, pattern });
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
    /// It has come as far as it was to, and can go on.
    Limit,
    /// The search is over.
    Dead,
}

/// Is told of each plain transition.
pub(crate) trait Observer {
    /// How far past its limit acceleration may take a walk.
    const OVERRUN: usize = 0;

    /// `slot` gives the transition's index in the table.
    fn saw(&mut self, at: usize, next: Row, slot: impl FnOnce() -> usize);
}

/// A search's observer is its origin: the last position at which a marked state was entered.
impl Observer for usize {
    const OVERRUN: usize = STRIDE;

    #[inline(always)]
    fn saw(&mut self, at: usize, next: Row, _: impl FnOnce() -> usize) {
        *self = select_unpredictable(next.is_marked(), at, *self);
    }
}

/// A walk along plain transitions. It is passed by value, so that it stays in registers.
pub(crate) struct Walk<O> {
    pub(crate) at: usize,
    pub(crate) row: Row,
    pub(crate) observer: O,
}

impl Dfa {
    /// Scans up to `limit`, or past it by acceleration. It stops early on entering a state below
    /// `floor`, which can be used to stop at idle states. For a set, it also stops whenever a new
    /// pattern has matched.
    #[inline(always)]
    pub(crate) fn scan(&mut self, scan: &mut Scan, text: &[u8], limit: usize, floor: Row) -> Stop {
        loop {
            let walk = Walk { at: scan.at, row: scan.row, observer: scan.origin };
            let (Walk { at, row, observer: origin }, symbol) =
                self.walk_plain(text, limit, floor, walk);
            *scan = Scan { at, row, origin, ..*scan };
            let Some(symbol) = symbol else { return Stop::Limit };
            let step = self.transition(row, symbol, text, at);
            if step.entry == Entry::UNKNOWN {
                return Stop::Limit;
            }
            if !scan.take(step) {
                return Stop::Dead;
            }
            if scan.row < floor
                || step.entry.has(Flags::MATCH) && !self.patterns.reported.is_empty()
            {
                return Stop::Limit;
            }
        }
    }

    /// The floor at which a scan stops on entering an idle state.
    #[inline(always)]
    pub(crate) fn above_idle(&self) -> Row {
        self.cache.states.above_idle()
    }

    /// Scans from the state `row` at `at` until the search is over.
    #[inline(always)]
    pub(crate) fn scan_to_end(&mut self, row: Row, text: &[u8], at: usize) -> Scan {
        let mut scan = Scan::new(at, row);
        // Only a set's scan stops early with this floor, and a set is never searched this way.
        if self.scan(&mut scan, text, text.len(), Row::default()) != Stop::Dead {
            self.finish(&mut scan, text);
        }
        scan
    }

    /// The best match of `scan` that is over by `end`. The DFA must flag every match.
    #[inline]
    pub(crate) fn scan_until(
        &mut self,
        mut scan: Scan,
        text: &[u8],
        end: usize,
    ) -> Option<MatchEnd> {
        // Acceleration may pass the limit, but never a match.
        if self.scan(&mut scan, text, end, Row::default()) != Stop::Dead && scan.at == end {
            scan.take(self.transition(scan.row, self.alphabet.read(text, end), text, end));
        }
        scan.best
    }

    /// Tells the scan that the text ends where it stands.
    #[inline(always)]
    pub(crate) fn finish(&mut self, scan: &mut Scan, text: &[u8]) {
        scan.take(self.transition(scan.row, (self.alphabet.edge(), 0), text, scan.at));
    }

    /// Follows plain transitions as far as `limit`. If it stops at one that is not plain or leads
    /// below `floor`, it gives the class and the width of that symbol.
    #[inline(always)]
    pub(crate) fn walk_plain<O: Observer>(
        &mut self,
        text: &[u8],
        limit: usize,
        floor: Row,
        mut walk: Walk<O>,
    ) -> (Walk<O>, Option<(ClassId, usize)>) {
        let (from, within) = (walk.at, &text[..limit]);
        let symbol = loop {
            let stuck = self.inner_loop(within, floor, &mut walk);
            if walk.at >= limit {
                break None;
            }
            if stuck {
                walk.at =
                    self.skip_ahead(walk.row, text, walk.at, text.len().min(limit + O::OVERRUN));
                continue;
            }
            let class = self.alphabet.by_byte()[usize::from(text[walk.at])];
            if class != self.alphabet.undecided() {
                break Some((class, 1));
            }
            let symbol;
            (walk, symbol) = self.walk_beyond_ascii(text, limit, floor, walk);
            if symbol.is_some() {
                break symbol;
            }
        };
        self.cache.advance(walk.at - from + 1);
        (walk, symbol)
    }

    /// Steps byte by byte. It says whether it stopped because the state no longer changes, and so
    /// is worth accelerating.
    #[inline(always)]
    fn inner_loop<O: Observer>(&self, text: &[u8], floor: Row, walk: &mut Walk<O>) -> bool {
        let mut walker = self.cache.states.table.walker(walk.row);
        let step = |walker: &mut Walker<'_>, byte: u8, walk: &mut Walk<O>| {
            let next = walker.after_plain(byte, floor)?;
            walk.observer.saw(walk.at, next.row(), || walker.slot(byte));
            *walker = next;
            (walk.row, walk.at) = (next.row(), walk.at + 1);
            Some(())
        };
        let mut rest = text.get(walk.at..).unwrap_or_default();
        let mut steady = 0;
        // Invariant: the state has been the same at the ends of the last `steady` blocks.
        while let Some((block, later)) = rest.split_first_chunk::<BLOCK>() {
            let before = walk.row;
            for &byte in block {
                if step(&mut walker, byte, walk).is_none() {
                    return false;
                }
            }
            rest = later;
            steady = select_unpredictable(walk.row == before, steady + 1, 0);
            if steady >= STEADY_BLOCKS {
                return true;
            }
        }
        let _ = rest.iter().try_for_each(|&byte| step(&mut walker, byte, walk));
        false
    }

    /// Runs the decoding loop for a stretch, and skips ahead if the state is then the same.
    #[inline(never)]
    fn walk_beyond_ascii<O: Observer>(
        &mut self,
        text: &[u8],
        limit: usize,
        floor: Row,
        start: Walk<O>,
    ) -> (Walk<O>, Option<(ClassId, usize)>) {
        let (from, row) = (start.at, start.row);
        let pause = limit.min(from + LONG_BLOCK);
        let (mut walk, symbol) = self.decoding_loop(text, pause, floor, start);
        self.note_decoded(text[from].leading_ones() as usize, walk.at - from);
        if symbol.is_none() && (pause..limit).contains(&walk.at) && walk.row == row {
            walk.at = self.skip_ahead(row, text, walk.at, text.len().min(limit + O::OVERRUN));
        }
        (walk, symbol)
    }

    /// Steps symbol by symbol until the text turns to ASCII again. Returns the symbol that it
    /// stopped at, if that one's transition is not plain.
    #[inline(always)]
    fn decoding_loop<O: Observer>(
        &self,
        text: &[u8],
        limit: usize,
        floor: Row,
        start: Walk<O>,
    ) -> (Walk<O>, Option<(ClassId, usize)>) {
        let Walk { mut at, mut row, mut observer } = start;
        let (alphabet, table) = (&*self.alphabet, &self.cache.states.table);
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
                observer.saw(at, next, || row.slot(class));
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
            observer.saw(at, next, || row.slot(class));
            (row, at, narrow) = (next, at + width, if width == 1 { narrow + 1 } else { 0 });
        }
        (Walk { at, row, observer }, stop)
    }

    /// Counts `bytes` that were decoded after a character of this `width`.
    #[inline(always)]
    pub(super) fn note_decoded(&mut self, width: usize, bytes: usize) {
        if let Some(count) = self.decoded.get_mut(width.wrapping_sub(2)) {
            *count = count.saturating_add(bytes);
        }
    }

    /// The table for characters of two bytes, once there have been enough of them to pay for it.
    #[inline]
    pub(super) fn by_pair(&self) -> Option<&ByPair> {
        self.alphabet.by_pair(self.decoded[0] >= PAIR_TABLE)
    }
}
