//! The loop that runs a reverse DFA backwards over text.

use core::hint::select_unpredictable;

use super::restart::Matched;
use super::table::{Entry, Flags};
use super::{Dfa, Move, Row, Stop};
use crate::costs::{LONG_BLOCK, STRIDE};

/// A backward scan in progress.
#[derive(Clone, Copy)]
pub(crate) struct BackScan {
    pub(crate) at: usize,
    pub(crate) row: Row,
    /// No live thread began after this. It stays put once there is a match.
    pub(crate) origin: usize,
    /// The start of the best match so far, and the transition that showed it.
    pub(crate) start: Option<usize>,
    matched: Entry,
}

impl BackScan {
    #[inline(always)]
    pub(crate) fn new(at: usize, row: Row) -> BackScan {
        BackScan { at, row, origin: at, start: None, matched: Entry::UNKNOWN }
    }

    /// The end of the best match, if the scan knows it.
    #[inline(always)]
    pub(crate) fn end(&self) -> Option<usize> {
        match self.matched.has(Flags::EMPTY) {
            true => self.start,
            false => self.matched.has(Flags::FROM_ORIGIN).then_some(self.origin),
        }
    }

    #[inline(always)]
    fn take(&mut self, entry: Entry, width: usize) {
        let matches = entry.has(Flags::MATCH);
        self.start = select_unpredictable(matches, Some(self.at), self.start);
        self.matched = select_unpredictable(matches, entry, self.matched);
        self.row = entry.next();
        self.origin = select_unpredictable(self.row.is_marked(), self.at, self.origin);
        self.at -= width;
    }
}

impl Dfa {
    /// The least position, no lower than `floor`, at which a match that ends at `end` starts.
    pub(crate) fn scan_back(&mut self, text: &[u8], floor: usize, end: usize) -> Option<usize> {
        self.scan_back_to(text, floor, end).0
    }

    /// The same, and whether some thread is still alive at the `floor`.
    pub(crate) fn scan_back_to(
        &mut self,
        text: &[u8],
        floor: usize,
        end: usize,
    ) -> (Option<usize>, bool) {
        let mut scan = BackScan::new(end, self.anchored_after(self.alphabet.read(text, end).0));
        let stop = self.scan_back_from(&mut scan, text, floor);
        (scan.start, stop == Stop::Limit)
    }

    /// The same, for a match that may end at `end` or anywhere after it. Without one, the start is the
    /// `floor`.
    pub(crate) fn start_of_prefix(
        &mut self,
        text: &[u8],
        floor: usize,
        end: usize,
    ) -> (usize, bool) {
        let mut scan = BackScan::new(end, self.all_alive());
        let stop = self.scan_back_from(&mut scan, text, floor);
        (scan.start.unwrap_or(floor), stop == Stop::Limit)
    }

    /// Scans back over the first symbol that reaches below the `floor`, unless the scan is over sooner.
    #[inline(always)]
    pub(crate) fn scan_back_from(
        &mut self,
        scan: &mut BackScan,
        text: &[u8],
        floor: usize,
    ) -> Stop {
        // Where next to test whether the state is still the same.
        let (mut pause, mut steady_row) = (floor.max(scan.at.saturating_sub(LONG_BLOCK)), scan.row);
        // Invariant: `scan.start` is the start of the best match above `scan.at`.
        loop {
            let (from, mut matching_row) = (scan.at, None);
            let mut walker = self.cache.states.table.walker(scan.row);
            for &byte in text[pause..from].iter().rev() {
                let entry;
                (entry, walker) = walker.after(byte);
                if entry.has(Flags::UNKNOWN.union(Flags::DEAD)) {
                    break;
                }
                matching_row =
                    select_unpredictable(entry.has(Flags::MATCH), Some(scan.row), matching_row);
                scan.take(entry, 1);
            }
            self.restarts.matched = matching_row.map_or(self.restarts.matched, Matched::Row);
            let at = scan.at;
            self.cache.advance(from - at + 1);
            let Move { entry, width, .. } =
                self.transition(scan.row, self.alphabet.read_back(text, at), text, at);
            scan.take(entry, width);
            if entry.has(Flags::DEAD) || at == 0 {
                return Stop::Dead;
            }
            if scan.at < floor {
                return Stop::Limit;
            }
            if scan.at < pause {
                if scan.row == steady_row {
                    let reach = floor.max(scan.at.saturating_sub(STRIDE));
                    scan.at = self.skip_back(scan.row, text, reach, scan.at);
                }
                if scan.at / STRIDE != from / STRIDE && self.is_interrupted() {
                    scan.start = None;
                    return Stop::Dead;
                }
                (pause, steady_row) = (floor.max(scan.at.saturating_sub(LONG_BLOCK)), scan.row);
            }
        }
    }
}
