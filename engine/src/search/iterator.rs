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
use super::query::{Anchoring, Answer, Goal, Outcome, Query, Searched};
use super::tiers::Progress;
use super::{Detached, Matcher, Queue, Strategy};
use crate::costs::{AMPLE_FUEL_PER_BYTE, FIRST_FUEL, FIRST_MATCHES, SHORT_TEXT};
use crate::dense::DenseDfa;
use crate::found::{Found, NextSearch, Resume};
use crate::heap::Seldom;
use crate::{Deadline, Interrupted};

/// Where the next search starts when there is none.
const OVER: usize = usize::MAX;

/// The matches for one query. If that is anchored, each starts where the last one ended.
pub(crate) struct Iteration<'r, 'h> {
    pub(crate) matcher: &'r Matcher,
    /// It has no deadline. Each call brings that.
    pub(crate) query: Query<'h>,
    /// Where the next search starts. A queue keeps this for itself.
    next: NextSearch,
    /// The dense DFA, if that is to search next.
    table: Option<&'r DenseDfa>,
    /// How many more matches it finds one at a time in any text.
    first_matches: u8,
    /// The last match was empty, and `\G` has stayed there.
    holds_start: bool,
    progress: Progress,
    pub(super) queue: Seldom<Queue>,
}

impl<'r, 'h> Iteration<'r, 'h> {
    /// It starts with the dense DFA for this kind of `goal`.
    #[inline(always)]
    pub(crate) fn new(
        matcher: &'r Matcher,
        query: Query<'h>,
        goal: &Goal<'_>,
    ) -> Iteration<'r, 'h> {
        Iteration {
            matcher,
            query,
            next: NextSearch { from: query.from, last_end: None },
            table: matcher.table_for(&query, CallKind::of(goal)),
            first_matches: FIRST_MATCHES,
            holds_start: false,
            progress: Progress::default(),
            queue: Seldom::default(),
        }
    }

    /// The next match. After the last, or after an interruption, there are no more.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        deadline: Option<&Deadline>,
        mut goal: Goal<'_>,
    ) -> Result<Option<Found>, Interrupted> {
        // Invariant: every match that starts before `self.next.from` has been handed out.
        loop {
            let searched = if let Some(table) = self.table {
                self.by_table(table, deadline, goal.reborrow())
            } else if self.next.from == OVER || deadline.is_none() && self.is_too_short() {
                return Ok(None);
            } else if let Some(found) = self.pop(deadline, &goal) {
                return Ok(Some(found));
            } else {
                self.search(deadline, goal.reborrow())
            };
            let Ok(Some(answer)) = searched else {
                (self.next.from, self.table) = (OVER, None);
                return searched.map(|_| None);
            };
            if self.pass(answer.consumed) {
                return Ok(Some(answer.reported()));
            }
        }
    }

    /// The same, for a caller who may ask for the groups later.
    pub(super) fn next_detached(
        &mut self,
        deadline: Option<&Deadline>,
    ) -> Result<Option<Detached>, Interrupted> {
        self.matcher.detach(&Query { deadline, ..self.query }, |goal| self.next(deadline, goal))
    }

    /// How many matches are left, and one more for an interruption. Those in a queue need no starts.
    #[inline]
    pub(crate) fn count(&mut self, deadline: Option<&Deadline>) -> usize {
        let mut count = 0;
        while self.next(deadline, Goal::Span) != Ok(None) {
            count += 1;
            if let Some(queue) = self.queue.as_mut()
                && deadline.is_none()
                && self.query.anchoring == Anchoring::None
            {
                count += queue.count(self.matcher, &self.query);
            }
        }
        count
    }

    /// Moves past the match that has `consumed` this text, and says whether it counts.
    #[inline(always)]
    fn pass(&mut self, consumed: Found) -> bool {
        let counts = self.next.pass(consumed.into(), Resume::AtEnd, self.query.text);
        self.first_matches = self.first_matches.saturating_sub(1);
        // After an empty match, an anchored search would only find it again.
        let is_over = match self.query.anchoring {
            Anchoring::None => false,
            Anchoring::Start => consumed.start == consumed.end,
            Anchoring::Both => true,
        };
        if is_over {
            self.next.from = OVER;
        }
        if is_over || !self.is_near() || self.progress.work > FIRST_FUEL {
            self.table = None;
        }
        counts
    }

    /// Whether what is left of the text is too short for a match.
    #[inline(always)]
    fn is_too_short(&self) -> bool {
        self.query.end.saturating_sub(self.next.from) < self.matcher.pattern.plan.min_len
    }

    /// Whether the caller may well stop soon, or the text does.
    #[inline(always)]
    fn is_near(&self) -> bool {
        self.matcher.is_short(self.query.end.saturating_sub(self.next.from))
            || self.first_matches > 0
    }

    #[inline(always)]
    fn by_table(
        &mut self,
        table: &DenseDfa,
        deadline: Option<&Deadline>,
        mut goal: Goal<'_>,
    ) -> Searched {
        let rest = Query { from: self.next.from, deadline, ..self.query };
        rest.poll(0)?;
        match self.matcher.by_table(table, rest, goal.reborrow(), &mut self.progress.work)? {
            Outcome::Settled(answer) => Ok(answer),
            Outcome::Open(from) => {
                (self.next.from, self.table, self.first_matches) = (from, None, 0);
                self.search(deadline, goal)
            }
        }
    }

    /// The next match, if it is in the queue and is all that the `goal` needs.
    #[inline(always)]
    fn pop(&mut self, deadline: Option<&Deadline>, goal: &Goal<'_>) -> Option<Found> {
        let is_enough = matches!(goal, Goal::Span) && self.query.anchoring == Anchoring::None;
        let queue = self.queue.as_mut().filter(|_| is_enough)?;
        deadline.map_or(Ok(()), |deadline| deadline.poll(0)).ok()?;
        queue.pop(&self.matcher.pattern.plan)
    }

    /// The next match by any other way. It may be an empty one that does not count.
    #[inline(never)]
    fn search(&mut self, deadline: Option<&Deadline>, mut goal: Goal<'_>) -> Searched {
        let (matcher, call) = (self.matcher, CallKind::of(&goal));
        let mut rest = Query { from: self.next.from, deadline, ..self.query };
        let is_short = self.query.len() <= SHORT_TEXT && !matcher.pattern.config.tuning.seams;
        let keeps_start =
            is_short && self.queue.is_none() && !matcher.pattern.plan.is_restartable();
        if keeps_start && matches!(matcher.strategy, Strategy::Regular)
            || !matcher.pattern.is_linear()
        {
            return self.search_keeping_start(rest, goal);
        }
        if self.queue.is_none() && self.goes_singly(call) {
            self.table = matcher.table_for(&rest, call);
            return matcher.search_on(&rest, goal, &mut self.progress);
        }
        // An anchored match is also the leftmost, so a queue need not know of the anchoring.
        let anchoring = core::mem::replace(&mut rest.anchoring, Anchoring::None);
        let queue = self.queue(self.progress.merge.is_none() && anchoring == Anchoring::None);
        let answer = queue.next(matcher, &rest, goal.reborrow())?;
        if answer.is_none() && queue.has_quit() {
            // Its DFA has overflowed, so the patterns are searched for one by one after all.
            let last_end = queue.cursor.next.last_end;
            self.next = NextSearch { from: last_end.unwrap_or(self.query.from), last_end };
            (*self.queue, *self.progress.merge) = (None, Some(Box::default()));
            self.progress.work = 0;
            return self.search(deadline, goal);
        }
        // The queue has passed over the empty matches that do not count.
        self.next.last_end = None;
        Ok(answer.filter(|it| anchoring == Anchoring::None || it.consumed.start == rest.from))
    }

    /// Whether to search for the next match alone.
    fn goes_singly(&self, call: CallKind) -> bool {
        let (matcher, query, Progress { work, merge }) =
            (self.matcher, &self.query, &self.progress);
        let plan = &matcher.pattern.plan;
        let earned = self.next.from.saturating_sub(query.from).saturating_mul(AMPLE_FUEL_PER_BYTE);
        let allowed = merge.as_ref().map_or(0, |merge| merge.allowance).saturating_add(earned);
        // Where the backtracker finds the groups, or `\K`, it finds the match on the way.
        let needs_groups = call == CallKind::Captures || plan.start_needs_groups();
        match () {
            () if query.anchoring == Anchoring::Both => true,
            () if !plan.is_restartable() || work.saturating_sub(FIRST_FUEL) > allowed => false,
            () if merge.is_some() || plan.anchor.has_one_start() => true,
            () if self.first_matches == FIRST_MATCHES => true,
            () if matcher.table_for(query, call).is_some() => self.is_near(),
            () => (self.is_near() || needs_groups) && matcher.backtracks(call),
        }
    }

    /// The queue, which takes over now if it has not yet.
    pub(super) fn queue(&mut self, may_quit: bool) -> &mut Queue {
        self.table = None;
        self.queue.get_or_insert_with(|| {
            let mut queue = Queue::new(SearchKind::Matches, ReadAhead::Growing, self.next.from);
            queue.cursor.next = self.next;
            if may_quit {
                queue.cursor.allow_quitting(self.matcher);
            }
            Box::new(queue)
        })
    }

    /// One search, where there will be no queue to keep `\G`: the pattern is not regular, or the text
    /// is short.
    fn search_keeping_start(&mut self, mut rest: Query<'_>, mut goal: Goal<'_>) -> Searched {
        let floor = self.next.last_end.unwrap_or(rest.from);
        if self.holds_start {
            (rest.from, rest.bars_empty) = (floor, true);
        }
        let searched = self.matcher.search_on(&rest, goal.reborrow(), &mut self.progress);
        let Some(answer) = searched? else { return Ok(None) };
        self.holds_start = self.matcher.holds_search_start(answer.consumed.into());
        // A `\K` in a look-behind must not make matches overlap.
        let start = answer.start.max(floor);
        goal.slots().into_iter().for_each(|slots| slots.set(0, (start, answer.consumed.end)));
        Ok(Some(Answer { start, ..answer }))
    }
}

impl fmt::Debug for Iteration<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iteration").finish_non_exhaustive()
    }
}
