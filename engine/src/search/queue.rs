//! Runs the main loop ahead of its caller, and hands out the matches that it lists.
//!
//! It borrows the thread's scratch only while it refills. So any number of queues can be alive at
//! once, and none of a caller's code runs while the scratch is out. Between two refills it may be
//! given more of the text, or less of its front.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::Matcher;
use super::cursor::{Cursor, ReadAhead, SavedThreads, SearchKind};
use super::groups::Detached;
use super::query::{Goal, Query, Searched};
use super::scratch::{DfaKind, Memory, Searcher};
use crate::Interrupted;
use crate::dfa::Fences;
use crate::found::{Found, MatchEnd};
use crate::pattern_set::PatternSet;
use crate::program::Plan;

#[derive(Clone)]
pub(crate) struct Queue {
    pub(super) cursor: Cursor,
    /// The matches that were listed ahead, of which `taken` have been handed out. The buffer is on
    /// loan from the scratch.
    matches: Vec<MatchEnd>,
    taken: usize,
    /// For a pattern with an oracle.
    memory: Option<Box<Memory>>,
}

impl Queue {
    /// For the matches from `from` on.
    pub(super) fn new(search_kind: SearchKind, read_ahead: ReadAhead, from: usize) -> Queue {
        let cursor = Cursor::new(search_kind, read_ahead, from);
        Queue { cursor, matches: Vec::new(), taken: 0, memory: None }
    }

    /// For a match in each line. It quits if the patterns are better tried one by one.
    pub(crate) fn of_lines(matcher: &Matcher) -> Queue {
        let mut queue = Queue::new(SearchKind::Lines, ReadAhead::Growing, 0);
        queue.cursor.allow_quitting(matcher);
        queue
    }

    pub(crate) fn has_quit(&self) -> bool {
        self.cursor.has_quit
    }

    /// The next match, if it is in the queue and needs no more work.
    #[inline(always)]
    pub(super) fn pop(&mut self, plan: &Plan) -> Option<Found> {
        let found = plan.reported(plan.known_start(*self.matches.get(self.taken)?)?)?;
        self.taken += 1;
        Some(found)
    }

    /// Passes all the matches that are left, and says how many they were.
    pub(super) fn count(&mut self, matcher: &Matcher, query: &Query<'_>) -> usize {
        self.cursor.read_ahead = ReadAhead::Fully;
        let mut count = 0;
        while self.next_end(matcher, query).is_some() {
            count += 1 + self.matches.len() - self.taken;
            self.taken = self.matches.len();
        }
        count
    }

    /// The next match whose end the text of `query` settles. Once a deadline has passed, it means
    /// nothing.
    #[inline]
    pub(crate) fn next_end(&mut self, matcher: &Matcher, query: &Query<'_>) -> Option<MatchEnd> {
        if self.taken == self.matches.len() {
            self.refill(matcher, query);
        }
        let found = *self.matches.get(self.taken)?;
        self.taken += 1;
        Some(found)
    }

    /// The same, with all that the `goal` needs.
    pub(super) fn next(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        goal: Goal<'_>,
    ) -> Searched {
        let consumed = self.next_end(matcher, query).map(|found| {
            let known = matcher.pattern.plan.known_start(found);
            known.unwrap_or_else(|| {
                matcher
                    .with(query, self.memory.as_deref_mut(), |it| it.with_start(query.text, found))
            })
        });
        query.poll(0)?;
        let memory = self.memory.as_deref_mut();
        consumed.map(|consumed| matcher.complete(*query, consumed, goal, memory)).transpose()
    }

    /// The same, for a caller who may ask for the groups later.
    #[inline]
    pub(crate) fn next_detached(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
    ) -> Result<Option<Detached>, Interrupted> {
        matcher.detach(query, |goal| {
            if matches!(goal, Goal::Span)
                && let Some(found) = self.pop(&matcher.pattern.plan)
            {
                return Ok(Some(found));
            }
            Ok(self.next(matcher, query, goal)?.map(|answer| answer.reported()))
        })
    }

    /// For a set: adds to `matches` each pattern that is certain to match.
    pub(crate) fn patterns(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        matches: &mut PatternSet,
    ) {
        self.run(matcher, query, |it, cursor| {
            it.first(cursor, query, &mut Goal::Patterns(matches))
        });
    }

    #[inline(never)]
    fn refill(&mut self, matcher: &Matcher, query: &Query<'_>) {
        if self.cursor.is_exhausted && self.matches.is_empty() {
            return;
        }
        let spent = core::mem::take(&mut self.matches);
        self.taken = 0;
        self.matches = self.run(matcher, query, |searcher, cursor| {
            if !spent.is_empty() {
                searcher.scratch.queue = spent;
            }
            searcher.run(cursor, query, None);
            let listed = &mut searcher.scratch.queue;
            if listed.is_empty() { Vec::new() } else { core::mem::take(listed) }
        });
    }

    /// Runs `work` with the scratch, and this queue's memory in its oracles.
    pub(super) fn run<R>(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        work: impl FnOnce(&mut Searcher<'_>, &mut Cursor) -> R,
    ) -> R {
        let has_oracle = matcher.program().subpatterns.is_some();
        let memory = has_oracle.then(|| &mut **self.memory.get_or_insert_default());
        matcher.with(query, memory, |searcher| work(searcher, &mut self.cursor))
    }

    /// Lets the search go on in the text of `query`, which has grown. The `fences` tell which
    /// look-arounds that settles.
    pub(super) fn resume(&mut self, matcher: &Matcher, query: &Query<'_>, fences: &mut Fences) {
        let subpatterns = matcher.program().subpatterns.as_ref().filter(|_| query.is_open);
        self.cursor.horizon = subpatterns.map(|it| fences.horizon(&it.ranges, query.text));
        self.cursor.is_exhausted = false;
        self.memory.iter_mut().for_each(|memory| memory.forget_text());
    }

    /// Moves the cursor up to where the oldest live thread started. That is known only for threads
    /// from the origin, and otherwise takes a reverse scan from the pause.
    pub(super) fn tighten(&mut self, matcher: &Matcher, text: &[u8]) {
        let cursor = &mut self.cursor;
        if let Some(SavedThreads::Scan { at, .. }) = cursor.saved
            && !cursor.threads.from_origin
            && matcher.pattern.plan.is_restartable()
        {
            cursor.next.from = matcher.with(&Query::new(text), None, |searcher| {
                searcher.dfa(DfaKind::Reverse).start_of_prefix(text, cursor.next.from, at).0
            });
        }
    }
}

impl fmt::Debug for Queue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Queue").field("from", &self.cursor.next.from).finish_non_exhaustive()
    }
}
