//! Searches for the groups of a match.
//!
//! The plain way finds the match, and then runs the capture pass over it. Where the start can be
//! guessed, the capture pass alone finds the match too. A guess is never later than the leftmost
//! start, so a match there is the right one.

use super::plan::Route;
use super::seek::PATIENCE;
use super::{Place, Role, Searcher};
use crate::captures::Slots;
use crate::found::Found;
use crate::nfa::Goal;

/// Where the last match whose groups were wanted began, and so where the next is tried first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guess {
    None,
    /// Just where its search did, as tokens do.
    Adjacent,
    /// Where the filter said that it may.
    Proposed,
}

impl Searcher<'_> {
    #[inline(always)]
    pub(super) fn captures(
        &mut self,
        text: &[u8],
        place: Place,
        slots: &mut Slots,
    ) -> Option<Found> {
        if let Place::From(from) | Place::At(from) = place
            && self.program.first_start(text, from) == Some(from)
        {
            let only_here = place == Place::At(from) || self.program.plan.route == Route::FromStart;
            if let Some(start) = if only_here { Some(from) } else { self.guess(text, from) } {
                if start > text.len() {
                    return None;
                }
                if let Some((found, _)) = self.captures_here(text, start, slots)
                    && (only_here || found.is_some())
                {
                    return found;
                }
                self.scratch.guess = Guess::None;
                if start > from {
                    return self
                        .find(text, Place::From(start))
                        .map(|found| self.fill(text, found, false, slots));
                }
            }
        }
        let found = self.find(text, place)?;
        if let Place::From(from) = place {
            self.learn_start(from, found);
        }
        Some(self.fill(text, found, place == Place::Whole, slots))
    }

    /// Where a match from `from` on probably starts. It is past the text if there is none.
    #[inline(always)]
    pub(super) fn guess(&self, text: &[u8], from: usize) -> Option<usize> {
        match self.scratch.guess {
            Guess::None => None,
            Guess::Adjacent => Some(from),
            Guess::Proposed => self.propose(text, from),
        }
    }

    #[inline(never)]
    fn propose(&self, text: &[u8], from: usize) -> Option<usize> {
        Some(self.program.filter()?.find(text, from, PATIENCE, &mut 0).start())
    }

    #[inline(always)]
    pub(super) fn learn_start(&mut self, from: usize, found: Found) {
        let proposed = std::mem::replace(&mut self.scratch.proposed, usize::MAX);
        self.scratch.guess = match found.start {
            _ if !self.has_one_pass() => Guess::None,
            start if start == proposed => Guess::Proposed,
            start if start == from => Guess::Adjacent,
            _ => Guess::None,
        };
    }

    /// Whether a pass that finds groups also finds the right match.
    #[inline(always)]
    fn has_one_pass(&self) -> bool {
        self.program.config.goal == Goal::First && self.program.groups.names.len() > 1
    }

    /// Tries for a match at `at` and its groups in one pass. Gives the match if any and how far the
    /// scan went, or `None` if one pass cannot tell.
    #[inline]
    pub(super) fn captures_here(
        &mut self,
        text: &[u8],
        at: usize,
        slots: &mut Slots,
    ) -> Option<(Option<Found>, usize)> {
        if !self.has_one_pass() {
            return None;
        }
        let attempt =
            self.scratch.dfas.pass(self.program, Role::Captures).attempt(text, at, slots)?;
        Some((attempt.found, attempt.reached))
    }

    /// The groups of a known match.
    pub(crate) fn groups(&mut self, text: &[u8], found: Found) -> Slots {
        let mut slots = Slots::default();
        self.fill(text, found, false, &mut slots);
        slots
    }

    /// Fills `slots` with the groups of a known match.
    pub(super) fn fill(
        &mut self,
        text: &[u8],
        found: Found,
        whole: bool,
        slots: &mut Slots,
    ) -> Found {
        let groups = self.program.groups.names.len();
        slots.reset(groups, found.start, found.end);
        if groups > 1 {
            let role = if whole || self.program.config.goal != Goal::First {
                Role::WholeCaptures
            } else {
                Role::Captures
            };
            self.scratch.dfas.pass(self.program, role).fill(text, found.start..found.end, slots);
        }
        found
    }
}
