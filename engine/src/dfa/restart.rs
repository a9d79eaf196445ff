//! Searches that inherit the threads which failed in the search before them, as doomed.

use super::{Dfa, Row};
use crate::alphabet::ClassId;
use crate::nfa::{Nfa, Stepper, Threads};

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
}
