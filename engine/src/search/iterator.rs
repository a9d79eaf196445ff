//! The one iterator over matches.
//!
//! It starts with a search for each match, which wastes nothing if the caller stops. That is also
//! the quicker in a short text. Otherwise it goes over to a [`Queue`], since the main loop lists
//! many matches in one run.
//!
//! Each search takes linear time, but each may read the same text again. So their work is counted,
//! and past a linear bound the queue takes over too. That never reads any text more than a few times.

use alloc::boxed::Box;
use core::fmt;

use super::cursor::{ReadAhead, SearchKind};
use super::promotion::CallKind;
use super::query::{Anchoring, Answer, Goal, Query, Searched};
use super::tiers::Progress;
use super::{Detached, Matcher, Queue, Strategy};
use crate::Interrupted;
use crate::costs::{AMPLE_FUEL_PER_BYTE, FIRST_FUEL, FIRST_MATCHES};
use crate::found::{Found, NextSearch, Resume};

/// Where the next search starts when there is none.
const OVER: usize = usize::MAX;

/// Each call takes the same query, for all the matches. If that is anchored, each match starts where
/// the last one ended.
pub(crate) struct Iteration {
    /// Where the next search starts. A queue keeps this for itself.
    next: NextSearch,
    /// How many more matches it finds one at a time in any text.
    first_matches: u8,
    /// The last match was empty, and `\G` has stayed there.
    holds_start: bool,
    progress: Progress,
    pub(super) queue: Option<Box<Queue>>,
}

impl Iteration {
    #[inline]
    pub(crate) fn new(from: usize) -> Iteration {
        Iteration {
            next: NextSearch { from, last_end: None },
            first_matches: FIRST_MATCHES,
            holds_start: false,
            progress: Progress::default(),
            queue: None,
        }
    }

    /// The next match. After the last, or after an interruption, there are no more.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        matcher: &Matcher,
        query: Query<'_>,
        mut goal: Goal<'_>,
    ) -> Result<Option<Found>, Interrupted> {
        let is_anchored = query.anchoring != Anchoring::None;
        if let (Some(queue), Goal::Span, false) = (&mut self.queue, &goal, is_anchored)
            && query.poll(0).is_ok()
            && let Some(found) = queue.pop(&matcher.pattern.plan)
        {
            return Ok(Some(found));
        }
        // Invariant: every match that starts before `self.next.from` has been handed out.
        while self.next.from != OVER {
            let rest = Query { from: self.next.from, ..query };
            let searched = match self.has_table_for(matcher, &rest, &goal) {
                true => matcher.search_on(rest, goal.reborrow(), Some(&mut self.progress)),
                false => self.search(matcher, &{ query }, goal.reborrow()),
            };
            let Ok(Some(answer)) = searched else {
                (self.next.from, self.queue) = (OVER, None);
                return searched.map(|_| None);
            };
            self.first_matches = self.first_matches.saturating_sub(1);
            let counts = self.next.pass(answer.consumed.into(), Resume::AtEnd, query.text);
            // After an empty match, an anchored search would only find it again.
            if is_anchored
                && (self.next.from > answer.consumed.end || query.anchoring == Anchoring::Both)
            {
                self.next.from = OVER;
            }
            if counts {
                return Ok(Some(answer.reported()));
            }
        }
        Ok(None)
    }

    /// The same, for a caller who may ask for the groups later.
    pub(super) fn next_detached(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
    ) -> Result<Option<Detached>, Interrupted> {
        matcher.detach(query, |goal| self.next(matcher, *query, goal))
    }

    /// How many matches are left, and one more for an interruption. Those in a queue need no starts.
    #[inline]
    pub(crate) fn count(&mut self, matcher: &Matcher, query: Query<'_>) -> usize {
        let is_plain = query.anchoring == Anchoring::None && query.deadline.is_none();
        let mut count = 0;
        while self.next(matcher, query, Goal::Span) != Ok(None) {
            count += 1;
            if let Some(queue) = self.queue.as_mut().filter(|_| is_plain) {
                queue.cursor.read_ahead = ReadAhead::Fully;
                while queue.next_end(matcher, &{ query }).is_some() {
                    count += 1 + queue.drain();
                }
            }
        }
        count
    }

    /// Whether the next match is due to be searched for alone, and by a dense DFA.
    #[inline(always)]
    fn has_table_for(&self, matcher: &Matcher, rest: &Query<'_>, goal: &Goal<'_>) -> bool {
        matcher.tables.get(CallKind::of(goal), rest.anchoring).is_some()
            && self.queue.is_none()
            && (self.first_matches > 0 || matcher.is_short(rest.len()))
            && self.progress.work <= FIRST_FUEL
    }

    /// The next match by any other way, unless that is an empty one to pass over.
    #[inline(never)]
    fn search(&mut self, matcher: &Matcher, query: &Query<'_>, mut goal: Goal<'_>) -> Searched {
        let rest = Query { from: self.next.from, ..*query };
        if matches!(matcher.strategy, Strategy::Irregular(..)) {
            return self.search_irregular(matcher, rest, goal);
        }
        if self.queue.is_none() && self.goes_singly(matcher, query, CallKind::of(&goal)) {
            return matcher.search_apart(&rest, goal, &mut self.progress);
        }
        // An anchored match is also the leftmost, so a queue need not know of the anchoring.
        let unanchored = Query { anchoring: Anchoring::None, ..*query };
        let may_quit = self.progress.merge.is_none() && query.anchoring == Anchoring::None;
        let queue = self.queue(matcher, may_quit);
        let answer = queue.next(matcher, &unanchored, goal.reborrow())?;
        if answer.is_none() && queue.has_quit() {
            // Its DFA has overflowed, so the patterns are searched for one by one after all.
            let last_end = queue.cursor.next.last_end;
            self.next = NextSearch { from: last_end.unwrap_or(query.from), last_end };
            (self.queue, self.progress) = (None, Progress { work: 0, merge: Some(Box::default()) });
            return self.search(matcher, query, goal);
        }
        // The queue has passed over the empty matches that do not count.
        self.next.last_end = None;
        let follows_on = |answer: &Answer| answer.consumed.start == rest.from;
        Ok(answer.filter(|it| query.anchoring == Anchoring::None || follows_on(it)))
    }

    /// Whether to search for the next match of `query` alone.
    fn goes_singly(&self, matcher: &Matcher, query: &Query<'_>, call: CallKind) -> bool {
        let (from, Progress { work, merge }) = (self.next.from, &self.progress);
        let earned = from.saturating_sub(query.from).saturating_mul(AMPLE_FUEL_PER_BYTE);
        let allowed = merge.as_ref().map_or(0, |merge| merge.allowance).saturating_add(earned);
        let len = query.end.saturating_sub(from);
        let is_near = self.first_matches > 0 || matcher.is_short(len);
        // Where the backtracker finds the groups, or `\K`, it finds the match on the way.
        let needs_groups = call == CallKind::Captures || matcher.pattern.plan.start_needs_groups();
        match () {
            () if query.anchoring == Anchoring::Both => true,
            () if !matcher.pattern.plan.is_restartable() => false,
            () if work.saturating_sub(FIRST_FUEL) > allowed => false,
            () if merge.is_some() || self.first_matches == FIRST_MATCHES => true,
            () if matcher.tables.get(call, query.anchoring).is_some() => is_near,
            () if is_near && !matcher.accounts.is_promoted(call) => matcher.backtracker().is_some(),
            () => needs_groups && matcher.backtracker_for(call, len).is_some(),
        }
    }

    /// The queue, which takes over now if it has not yet.
    pub(super) fn queue(&mut self, matcher: &Matcher, may_quit: bool) -> &mut Queue {
        self.queue.get_or_insert_with(|| {
            let mut queue = Queue::new(SearchKind::Matches, ReadAhead::Growing, self.next.from);
            queue.cursor.next = self.next;
            if may_quit {
                queue.cursor.allow_quitting(matcher);
            }
            Box::new(queue)
        })
    }

    /// A pattern that is not regular has no queue to keep its `\G` for it.
    fn search_irregular(
        &mut self,
        matcher: &Matcher,
        mut rest: Query<'_>,
        mut goal: Goal<'_>,
    ) -> Searched {
        let floor = self.next.last_end.unwrap_or(rest.from);
        if self.holds_start {
            (rest.from, rest.bars_empty) = (floor, true);
        }
        let Some(answer) = matcher.search_apart(&rest, goal.reborrow(), &mut self.progress)? else {
            return Ok(None);
        };
        self.holds_start = matcher.holds_search_start(answer.consumed.into());
        // A `\K` in a look-behind must not make matches overlap.
        let start = answer.start.max(floor);
        goal.slots().into_iter().for_each(|slots| slots.set(0, (start, answer.consumed.end)));
        Ok(Some(Answer { start, ..answer }))
    }
}

impl fmt::Debug for Iteration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iteration").finish_non_exhaustive()
    }
}
