//! Tells the groups of a match that the automata have found: by the backtracker, or else by a
//! capture pass.

use super::scratch::Searcher;
use super::{Anchoring, Matcher};
use crate::captures::Slots;
use crate::costs::STRIDE;
use crate::found::{Found, MatchEnd};
use crate::nfa::MatchKind;

impl Searcher<'_> {
    #[inline(always)]
    pub(crate) fn captures(
        &mut self,
        text: &[u8],
        anchoring: Anchoring,
        slots: &mut Slots,
    ) -> Option<Found> {
        let found = self.find(text, anchoring)?;
        self.fill(text, found, anchoring.match_kind(self.program), slots);
        Some(found)
    }

    /// In an iteration: completes a match that the loop has `found`.
    #[inline(always)]
    pub(super) fn groups_of_next(
        &mut self,
        text: &[u8],
        found: MatchEnd,
        slots: &mut Slots,
    ) -> Found {
        let found = self.with_start(text, found);
        self.fill(text, found, self.program.config.match_kind, slots);
        slots.get(0).map_or(found, |(start, _)| Found { start, ..found })
    }

    /// The groups of the match that consumed the text of `found`.
    pub(crate) fn groups(&mut self, text: &[u8], found: Found) -> Slots {
        let mut slots = Slots::default();
        self.fill(text, found, self.program.config.match_kind, &mut slots);
        slots
    }

    /// Fills `slots` with the groups of a match that was `found` with this `match_kind`.
    pub(super) fn fill(
        &mut self,
        text: &[u8],
        found: Found,
        match_kind: MatchKind,
        slots: &mut Slots,
    ) {
        if self.program.groups.names.len() == 1 {
            return slots.reset(1, self.reported_for(match_kind, text, found).start, found.end);
        }
        if self.fill_by_backtracker(text, found, slots) {
            return;
        }
        self.run_pass(text, found, match_kind, slots);
        if !self.program.expr.hidden.is_empty() {
            self.reveal(text, slots);
        }
    }

    /// Says whether the backtracker could. It does not mind a deadline, so under one it gets no
    /// long match.
    #[inline(always)]
    pub(super) fn fill_by_backtracker(&self, text: &[u8], found: Found, slots: &mut Slots) -> bool {
        let is_brief = self.scratch.dfas.deadline.is_none() || found.end - found.start <= STRIDE;
        is_brief && self.matcher.backtrack_within(text, found, slots)
    }

    /// Fills `slots` with all the groups that the pattern's automaton saves, hidden ones too.
    #[inline(always)]
    pub(super) fn run_pass(
        &mut self,
        text: &[u8],
        found: Found,
        match_kind: MatchKind,
        slots: &mut Slots,
    ) {
        // With `\G`, the match may be one that was taken in place of a preferred, empty one.
        let is_preferred =
            match_kind == MatchKind::LeftmostFirst && self.program.plan.is_restartable();
        let match_kind = if is_preferred { MatchKind::LeftmostFirst } else { MatchKind::Full };
        self.scratch.dfas.pass(self.program, match_kind).fill(text, found.start..found.end, slots);
    }
}

impl Matcher {
    /// The groups of a match that [`Search::next_in_stream`] gave, with those that it may have
    /// `known`.
    pub(crate) fn groups_of(&self, text: &[u8], found: Found, known: Option<&Slots>) -> Slots {
        if self.pattern.groups.names.len() == 1 {
            return Slots::whole(found.start, found.end);
        }
        let mut slots = Slots::default();
        match known {
            Some(known) => known.clone(),
            None if self.backtrack_within(text, found, &mut slots) => slots,
            None => self.with(|searcher| searcher.groups(text, found)),
        }
    }
}
