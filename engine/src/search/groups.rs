//! Tells the groups of a match that the automata have found: by the backtracker, or else by a capture pass.

use super::Place;
use super::scratch::Searcher;
use crate::captures::Slots;
use crate::costs::STRIDE;
use crate::found::{Found, MatchEnd};
use crate::nfa::Goal;

impl Searcher<'_> {
    #[inline(always)]
    pub(crate) fn captures(
        &mut self,
        text: &[u8],
        place: Place,
        slots: &mut Slots,
    ) -> Option<Found> {
        let found = self.find(text, place)?;
        self.fill(text, found, place.goal(self.program), slots);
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
        self.fill(text, found, self.program.config.goal, slots);
        slots.get(0).map_or(found, |(start, _)| Found { start, ..found })
    }

    /// The groups of the match that consumed the text of `found`.
    pub(crate) fn groups(&mut self, text: &[u8], found: Found) -> Slots {
        let mut slots = Slots::default();
        self.fill(text, found, self.program.config.goal, &mut slots);
        slots
    }

    /// Fills `slots` with the groups of a match that was `found` with this `goal`.
    fn fill(&mut self, text: &[u8], found: Found, goal: Goal, slots: &mut Slots) {
        if self.program.groups.names.len() == 1 {
            return slots.reset(1, self.reported_for(goal, text, found).start, found.end);
        }
        if self.fill_by_backtracker(text, found, slots) {
            return;
        }
        self.run_pass(text, found, goal, slots);
        if !self.program.expr.hidden.is_empty() {
            self.reveal(text, slots);
        }
    }

    /// Says whether the backtracker could. It does not mind a deadline, so under one it gets no long match.
    #[inline(always)]
    pub(super) fn fill_by_backtracker(&self, text: &[u8], found: Found, slots: &mut Slots) -> bool {
        let is_brief =
            self.scratch.automata.deadline.is_none() || found.end - found.start <= STRIDE;
        is_brief && self.matcher.backtrack_within(text, found, slots)
    }

    /// Fills `slots` with all the groups that the pattern's automaton saves, hidden ones too.
    #[inline(always)]
    pub(super) fn run_pass(&mut self, text: &[u8], found: Found, goal: Goal, slots: &mut Slots) {
        // With `\G`, the match may be one that was taken in place of a preferred, empty one.
        let is_preferred = goal == Goal::First && !self.program.plan.traits.has_anchor;
        let goal = if is_preferred { Goal::First } else { Goal::Whole };
        self.scratch.automata.pass(self.program, goal).fill(text, found.start..found.end, slots);
    }
}
