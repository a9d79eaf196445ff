//! Finds every pattern's own matches, in one pass of a set.
//!
//! The set reads the text a window at a time, as a stream would, and tells which patterns have a
//! match that ends there. Only those run their own search. Each starts where the set says that a
//! match may have started, and rests once it is idle at the end of a window. Each of these searches
//! only goes forwards, so each takes linear time.
//!
//! If the set has few rules or tries them one by one (see `list`), its candidates are named, and all
//! the text is one window. In a short text, each candidate simply lists all its matches at once.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;

use super::cursor::{ReadAhead, SearchKind};
use super::query::{Anchoring, Goal, Query};
use super::{Detached, Iteration, Matcher, Queue};
use crate::costs::{EACH_AT_ONCE, EACH_WINDOW};
use crate::dfa::Fences;
use crate::{Deadline, Interrupted, sort};

/// The search of a pattern that the set has named.
struct Own<'r, 'h> {
    iteration: Iteration<'r, 'h>,
    fences: Fences,
    /// How much of the text it was last given.
    end: usize,
    /// It is among the waiting, or has its next match in the heap.
    is_active: bool,
    next: Option<Detached>,
}

impl<'r, 'h> Own<'r, 'h> {
    fn new(member: &'r Matcher, query: Query<'h>) -> Own<'r, 'h> {
        let iteration = Iteration::new(member, query, &Goal::Span);
        Own { iteration, fences: Fences::default(), end: 0, is_active: false, next: None }
    }

    /// No match that it has yet to find in the windows starts before this.
    fn floor(&self) -> usize {
        self.iteration.queue.as_ref().map_or(0, |queue| queue.cursor.next.from)
    }
}

pub(crate) struct Each<'r, 'h> {
    set: &'r Matcher,
    /// It has no deadline. Each call brings that.
    query: Query<'h>,
    /// The search of the set, and how much of the text it has read.
    all: Queue,
    fences: Fences,
    end: Option<usize>,
    own: HashMap<usize, Own<'r, 'h>>,
    /// The start of each active pattern's next match, and that pattern.
    heap: BinaryHeap<Reverse<(usize, usize)>>,
    /// The active patterns that need more text to tell their next match.
    waiting: Vec<usize>,
    /// Invariant: every pattern that has a match left which starts before this is in the heap.
    settled: usize,
    /// In a short text, in place of all that: the matches that are left, from the last to the
    /// first.
    listed: Option<Vec<(usize, Detached)>>,
}

impl<'r, 'h> Each<'r, 'h> {
    pub(crate) fn new(set: &'r Matcher, query: Query<'h>) -> Each<'r, 'h> {
        let all = Queue::new(SearchKind::PatternsAndStarts, ReadAhead::Fully, query.from);
        let (fences, own, heap, waiting) = Default::default();
        Each { set, query, all, fences, end: None, own, heap, waiting, settled: 0, listed: None }
    }

    /// The next match by start and then by pattern, and that pattern. After an interruption there
    /// are no more.
    pub(crate) fn next(
        &mut self,
        deadline: Option<&Deadline>,
    ) -> Result<Option<(usize, Detached)>, Interrupted> {
        let (set, query) = (self.set, &Query { deadline, ..self.query });
        let is_short = query.len() <= EACH_AT_ONCE && !set.pattern.config.tuning.seams;
        match &mut self.listed {
            Some(listed) => Ok(listed.pop()),
            None if is_short => {
                self.listed = Some(Vec::new());
                Ok(self.listed.insert(list_at_once(set, query)?).pop())
            }
            None => self.next_in_step(query).inspect_err(|_| self.listed = Some(Vec::new())),
        }
    }

    fn next_in_step(
        &mut self,
        query: &Query<'_>,
    ) -> Result<Option<(usize, Detached)>, Interrupted> {
        while self.heap.peek().is_none_or(|first| first.0.0 >= self.settled) {
            if self.end == Some(query.text.len()) {
                return Ok(None);
            }
            self.read_on(query)?;
        }
        let Some(Reverse((_, pattern))) = self.heap.pop() else { return Ok(None) };
        let found = self.own.get_mut(&pattern).and_then(|own| own.next.take());
        self.look_ahead(pattern, query)?;
        Ok(found.map(|found| (pattern, found)))
    }

    /// Reads a window, or all the rest, and lets the patterns that may match there go on.
    fn read_on(&mut self, query: &Query<'_>) -> Result<(), Interrupted> {
        let set = self.set;
        let mut named = core::mem::take(&mut self.waiting);
        // The others have no match left that starts before the floor.
        let (waiting, floor) = (named.len(), self.all.cursor.next.from);
        let unread = if self.end.is_none() { query.len() } else { 0 };
        let has_windows = query.anchoring == Anchoring::None
            && !query.is_cut()
            && (set.pattern.is_indexed() || set.pattern.config.tuning.seams)
            && !set.prefers_members(unread);
        match has_windows.then(|| set.with_starts()).flatten() {
            Some(with_starts) => self.read_window(with_starts, query, &mut named),
            None => {
                set.try_candidates(&Query { from: floor, ..*query }, |pattern, _| {
                    named.push(pattern as usize);
                    Ok(None::<()>)
                })?;
                (self.end, self.settled) = (Some(query.text.len()), usize::MAX);
            }
        }
        query.poll(EACH_WINDOW)?;
        for (place, pattern) in named.into_iter().enumerate() {
            let new = || Own::new(set.member(pattern), Query { from: floor, ..self.query });
            let own = self.own.entry(pattern).or_insert_with(new);
            if !own.is_active && own.iteration.queue.is_some() && own.floor() < floor {
                *own = new();
            }
            if !core::mem::replace(&mut own.is_active, true) || place < waiting {
                self.look_ahead(pattern, query)?;
            }
        }
        Ok(())
    }

    /// Adds the patterns that have a match in the next window to those that are `named`.
    fn read_window(&mut self, with_starts: &Matcher, query: &Query<'_>, named: &mut Vec<usize>) {
        let (program, start) = (with_starts.program(), self.end.unwrap_or(query.from));
        if self.end.is_none() {
            named.extend(self.set.rules_with_search_start());
        }
        // The oracle's memos are lost with each window, so with look-around the windows grow.
        let growth = if program.subpatterns.is_some() { start / 4 } else { 0 };
        let len = if program.config.tuning.seams { 3 } else { EACH_WINDOW.max(growth) };
        let end = *self.end.insert(query.text.len().min(start + len));
        let window = query.as_far_as(with_starts, end);
        self.all.resume(with_starts, &window, &mut self.fences);
        self.all.run(with_starts, &window, |searcher, cursor| {
            let mut note = |pattern: usize| {
                named.push(pattern);
                true
            };
            searcher.run(cursor, &window, Some(&mut note));
            self.set.mind_overflow(&mut searcher.scratch.dfas);
        });
        self.settled = if window.is_open { self.all.cursor.next.from } else { usize::MAX };
    }

    /// Puts an active pattern in the heap, among the waiting, or to rest.
    fn look_ahead(&mut self, pattern: usize, query: &Query<'_>) -> Result<(), Interrupted> {
        let (Some(own), Some(end)) = (self.own.get_mut(&pattern), self.end) else { return Ok(()) };
        let matcher = own.iteration.matcher;
        let window = query.as_far_as(matcher, end);
        if window.is_open {
            own.iteration.queue(false);
        }
        if let Some(queue) = own.iteration.queue.as_mut()
            && core::mem::replace(&mut own.end, end) != end
        {
            queue.resume(matcher, &window, &mut own.fences);
        }
        own.end = end;
        own.next = match own.iteration.queue.as_mut() {
            Some(queue) if window.is_open => queue.next_detached(matcher, &window)?,
            _ => own.iteration.next_detached(query.deadline)?,
        };
        let is_idle =
            own.iteration.queue.as_ref().is_some_and(|queue| queue.cursor.saved.is_none())
                && own.floor() >= end
                && matcher.pattern.plan.is_restartable();
        match &own.next {
            Some((found, _)) => self.heap.push(Reverse((found.start, pattern))),
            None if !window.is_open || is_idle => own.is_active = false,
            None => {
                self.waiting.push(pattern);
                self.settled = self.settled.min(own.floor());
            }
        }
        Ok(())
    }
}

/// Every match of every pattern, from the last to the first.
fn list_at_once(set: &Matcher, query: &Query<'_>) -> Result<Vec<(usize, Detached)>, Interrupted> {
    query.poll(0)?;
    let mut all = Vec::new();
    set.try_candidates(query, |pattern, _| {
        let mut iteration = Iteration::new(set.member(pattern as usize), *query, &Goal::Span);
        while let Some(found) = iteration.next_detached(query.deadline)? {
            all.push((pattern as usize, found));
        }
        Ok(None::<()>)
    })?;
    sort::sort_by_key(&mut all, |(_, (found, _))| found.start);
    all.reverse();
    Ok(all)
}
