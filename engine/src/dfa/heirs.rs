//! Searches that inherit the threads which failed in the search before them, as doomed.

use super::table::Flags;
use super::{Cursor, Dfa, Move, Row};
use crate::alphabet::ClassId;
use crate::found::Found;
use crate::nfa::{Nfa, Stepper, Threads};

/// The bytes that a listed search may read, and the matches that are listed at once.
const REACH: usize = 32;
const MOST_LISTED: usize = 256;

impl Dfa {
    /// The state in which to search on from `end`, where the last match ended. The threads that
    /// outlived that match have failed, so they come along as doomed and are not run twice.
    #[inline]
    pub(crate) fn after_failure(&mut self, text: &[u8], end: usize) -> Row {
        self.restart(self.alphabet.read(text, end).0, Stepper::doom)
    }

    /// After an empty match: the same threads one symbol later, and where that is.
    pub(crate) fn past_failure(&mut self, text: &[u8], end: usize) -> (usize, Threads) {
        let (class, width) = self.alphabet.read(text, end);
        let row = self.restart(class, Stepper::doom_next);
        (end + width, self.threads(row).clone())
    }

    /// A transition tells whether its match is empty, so each is only ever given one kind of `doom`.
    #[inline]
    fn restart(
        &mut self,
        class: ClassId,
        doom: fn(&mut Stepper, &Nfa, &Threads, ClassId, &mut Threads),
    ) -> Row {
        let slot = self.last_match.map(|row| row.slot(class));
        if let Some(&Some(known)) = slot.and_then(|slot| self.restarts.get(slot)) {
            return known;
        }
        self.load_last_match();
        doom(&mut self.stepper, &self.nfa, &self.last_match_threads, class, &mut self.current);
        let row = self.row_of_current();
        if let Some(slot) = slot.filter(|_| !self.full) {
            self.restarts.resize(self.restarts.len().max(slot + 1), None);
            self.restarts[slot] = Some(row);
            self.full = self.bytes() >= self.limit;
        }
        row
    }

    fn load_last_match(&mut self) {
        if let Some(row) = self.last_match {
            self.states.load(row, &mut self.last_match_threads);
        }
    }

    /// After a match that was not empty and ended at `end`: lists the matches that follow, for as
    /// long as each is not empty either and is settled by a few known transitions.
    #[inline(never)]
    pub(crate) fn list_heirs(&mut self, text: &[u8], mut end: usize, list: &mut Vec<Found>) {
        let (table, began) = (self.states.table.view(), end);
        let search = |end: usize, mut last_match: Row| {
            let row = (*self.restarts.get(table.slot(last_match, *text.get(end)?))?)?;
            let mut cursor = Cursor::new(end, row);
            for &byte in text[end..].iter().take(REACH) {
                let (entry, mut note) = (table.follow(cursor.row, byte), 0);
                if entry.has(Flags::UNKNOWN) {
                    break;
                } else if entry.has(Flags::MATCH) {
                    last_match = cursor.row;
                    note = self.notes.get(table.slot(last_match, byte)).copied().unwrap_or(0);
                }
                if !cursor.take(Move { entry, note, width: 1 }) {
                    return cursor
                        .found
                        .filter(|found| found.start != found.end)
                        .zip(Some(last_match));
                }
            }
            None
        };
        let Some(mut last_match) = self.last_match else { return };
        while list.len() < MOST_LISTED
            && let Some((found, row)) = search(end, last_match)
        {
            list.push(found);
            (end, last_match) = (found.end, row);
        }
        self.last_match = Some(last_match);
        self.progress = self.progress.wrapping_add(end - began);
    }
}
