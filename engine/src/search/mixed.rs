//! A *mixed* regex has many patterns, of which only some are regular.
//!
//! The backtracker tries them all at once, which is the quickest way while it goes well. But a
//! regular pattern must not take exponential time for the sake of its neighbours. So here the
//! backtracker has only linear fuel. When that is gone, each pattern searches by its own matcher,
//! and the first of their matches is the regex's.

use alloc::vec::Vec;

use super::cursor::{Cursor, Input, ReadAhead, SearchKind};
use super::scratch::Searcher;
use super::unbounded::{Consumed, Goal};
use super::{Anchoring, Matcher};
use crate::Interrupted;
use crate::captures::Slots;
use crate::found::Found;
use crate::nfa::MatchKind;

/// The next match of each pattern, once a search has gone by those. An iteration keeps them, and
/// searches again only for one that it has passed.
#[derive(Clone, Default)]
pub(super) struct Upcoming(Vec<Option<Found>>);

impl Upcoming {
    pub(super) fn has_begun(&self) -> bool {
        !self.0.is_empty()
    }

    /// The match of `matcher` for this `goal`. The `slots`, if any, get its groups.
    #[cold]
    pub(super) fn first(
        &mut self,
        matcher: &Matcher,
        goal: Goal<'_>,
        slots: Option<&mut Slots>,
    ) -> Result<Option<Consumed>, Interrupted> {
        let (is_first, from) = (!self.has_begun(), goal.anchoring.start());
        self.0.resize(matcher.pattern.rules().len(), None);
        for (pattern, next) in (0..).zip(&mut self.0) {
            let member = matcher.member(pattern as usize);
            let is_passed =
                next.is_some_and(|found| found.start < from || found.end < goal.least_end);
            if is_first || is_passed || !member.pattern.plan.is_restartable() {
                *next =
                    member.search_alone(goal, None)?.map(|(found, _)| Found { pattern, ..found });
            }
        }
        // Of equal ones, this gives the first.
        let Some(&found) = self.0.iter().flatten().min_by_key(|&&found| matcher.rank(found)) else {
            return Ok(None);
        };
        let mut own = Slots::default();
        let again = matcher.member(found.pattern as usize).search_alone(goal, Some(&mut own))?;
        slots
            .into_iter()
            .for_each(|slots| slots.fill_from(&own, matcher.pattern.groups.names.len()));
        Ok(again.map(|(_, start)| (found, start)))
    }
}

impl Matcher {
    /// The match of one pattern of a mixed regex. It has its reported start only with `slots`.
    fn search_alone(
        &self,
        goal: Goal<'_>,
        slots: Option<&mut Slots>,
    ) -> Result<Option<Consumed>, Interrupted> {
        if !self.pattern.is_linear() {
            return self.search_unbounded(goal, slots, &mut Upcoming::default());
        }
        let search = |searcher: &mut Searcher<'_>| {
            let found = searcher.find_for(goal)?;
            let Some(slots) = slots else { return Some((found, found.start)) };
            // The match may be one that was taken in place of a preferred, empty one.
            searcher.fill(goal.text, found, MatchKind::Full, slots);
            Some((found, slots.get(0)?.0))
        };
        match goal.deadline {
            Some(deadline) => self.until(deadline, search),
            None => Ok(self.with(search)),
        }
    }
}

impl Searcher<'_> {
    /// The text that the match for `goal` consumes.
    fn find_for(&mut self, goal: Goal<'_>) -> Option<Found> {
        let Anchoring::Unanchored(from) = goal.anchoring else {
            return self.find(goal.text, goal.anchoring);
        };
        let mut cursor = Cursor::new(SearchKind::First, ReadAhead::Never, from);
        if goal.least_end > from {
            self.search_again_at(&mut cursor, goal.text, from);
        }
        self.run(&mut cursor, &Input::whole(goal.text), None);
        let found = *self.scratch.queue.first()?;
        Some(self.with_start(goal.text, found))
    }
}
