//! Finds the last match: the one that ends last, and of those the longest.
//!
//! That is the leftmost-longest match of the reversed pattern in the reversed text, so an unanchored
//! reverse DFA finds its start. A forward scan from there then tells its end and its pattern.
//!
//! The prefilters and the lanes only run forwards. So while the reverse DFA is idle, an ordinary search
//! asks whether a window before it has any match. The windows double until one has, and then halve.
//! So they take time in proportion to the distance from the end.

use core::cell::Cell;
use core::cmp::Reverse;

use super::irregular::Attempts;
use super::query::{Anchoring, Goal, Query};
use super::scratch::{DfaKind, Searcher};
use super::{Matcher, Strategy};
use crate::Interrupted;
use crate::costs::BACKWARD_STRETCH;
use crate::dfa::Scan;
use crate::found::Found;

/// What came of a stretch of the reverse scan.
enum Backward {
    Settled(Option<Found>),
    /// No match ends after this position.
    Idle(usize),
}

impl Matcher {
    /// The last match for `query`, as it is reported, and where the text that it consumed starts.
    #[inline]
    pub(crate) fn search_back(
        &self,
        query: Query<'_>,
        goal: Goal<'_>,
    ) -> Result<Option<(Found, usize)>, Interrupted> {
        query.poll(0)?;
        let Some(from) = query.first_start(&self.pattern.plan) else { return Ok(None) };
        let query = Query { from, ..query };
        if !self.pattern.is_linear() {
            return self.last_by_trials(&query, goal);
        }
        let Some(consumed) = self.last_by_automata(&query)? else { return Ok(None) };
        // The pattern may prefer another end from that start.
        let answer =
            self.complete(Query { anchoring: Anchoring::Both, ..query }, consumed, goal, None)?;
        Ok(Some((answer.reported(), consumed.start)))
    }

    fn last_by_automata(&self, query: &Query<'_>) -> Result<Option<Found>, Interrupted> {
        let stretch = if self.pattern.config.tuning.seams { 2 } else { BACKWARD_STRETCH };
        let plan = &self.pattern.plan;
        // Most short texts have no match, and the dense DFA is quicker to tell that.
        if self.is_short(query.len())
            && !query.is_cut()
            && self.search(*query, Goal::Whether)?.is_none()
        {
            return Ok(None);
        }
        let mut at = query.end;
        loop {
            let outcome =
                self.with(query, None, |searcher| searcher.scan_backward(query, at, stretch));
            query.poll(stretch)?;
            match outcome {
                Backward::Settled(found) => return Ok(found),
                Backward::Idle(idle) if plan.ends_text && idle < plan.first_end(query.text) => {
                    return Ok(None);
                }
                Backward::Idle(idle) => at = self.skip_backward(query, idle, stretch)?,
            }
        }
    }

    /// No match ends after `at`. Gives an earlier position for which that holds too.
    fn skip_backward(
        &self,
        query: &Query<'_>,
        mut at: usize,
        least: usize,
    ) -> Result<usize, Interrupted> {
        let plan = &self.pattern.plan;
        let (mut window, mut has_hit) = (2 * least, false);
        while window > least && at - query.from > least && plan.is_restartable() {
            let edge = query.skipped_to(at.saturating_sub(window).max(query.from)).from;
            // A match that ends in the window may start before it.
            let floor = query.skipped_to(edge.saturating_sub(window).max(query.from)).from;
            let (start, goes_on) = self.with(query, None, |searcher| {
                searcher.dfa(DfaKind::Reverse).prefix_back_to(query.text, floor, edge)
            });
            let from = query.skipped_to(start).from;
            let within =
                Query { deadline: query.deadline, ..Query::within(plan, query.text, from..at) };
            if goes_on && floor > query.from || self.search(within, Goal::Whether)?.is_some() {
                has_hit = true;
            } else {
                at = edge;
            }
            window = if has_hit { window / 2 } else { 2 * window };
        }
        Ok(at)
    }

    /// For patterns that are not regular. Each is asked for matches that end ever later.
    #[cold]
    fn last_by_trials(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
    ) -> Result<Option<(Found, usize)>, Interrupted> {
        if let Strategy::Irregular(backtracker) = &self.strategy {
            let steps = Cell::new(0);
            let last = Attempts::new(self, backtracker, query, goal.reborrow(), &steps).last()?;
            return Ok(last.map(|answer| (answer.reported(), answer.consumed.start)));
        }
        let mut best = None;
        for rule in 0..self.pattern.rules().len() {
            let last = self.member(rule).search_back(*query, Goal::Span)?;
            best = best.max(last.map(|(found, start)| (found.end, Reverse(start), Reverse(rule))));
        }
        let Some((.., Reverse(rule))) = best else { return Ok(None) };
        let last = self.member(rule).search_back(*query, goal.reborrow())?;
        if let Some(slots) = goal.slots() {
            slots.extend(self.pattern.groups.names.len());
        }
        Ok(last.map(|(found, start)| (Found { pattern: rule as u32, ..found }, start)))
    }
}

impl Searcher<'_> {
    /// Scans back from `end`, a `stretch` at a time, until the scan is over or idle.
    #[inline]
    fn scan_backward(&mut self, query: &Query<'_>, end: usize, stretch: usize) -> Backward {
        let plan = &self.program.plan;
        if query.anchoring != Anchoring::None || plan.anchor.has_one_start() {
            let longest = self.longest_from(query, query.from, end);
            return Backward::Settled(
                longest.filter(|it| query.anchoring != Anchoring::Both || it.end == end),
            );
        }
        let (text, dfa) = (query.text, self.dfa(DfaKind::Reverse));
        let (mut row, mut at) = (dfa.idle_after(dfa.alphabet.read(text, end).0), end);
        let mut best = None;
        // Invariant: `row` has read `at..end` backwards, and `best` is the start of its best match.
        loop {
            let (start, next) =
                dfa.scan_back_from(row, text, at.saturating_sub(stretch).max(query.from), at);
            best = start.or(best);
            match next {
                Some(next) if next.1 >= query.from && next.1 < at => (row, at) = next,
                _ => break,
            }
            if dfa.is_idle(row) {
                return Backward::Idle(at);
            }
        }
        let is_known = plan.max_len == Some(plan.min_len) && self.program.expr.patterns.len() == 1;
        Backward::Settled(best.and_then(|start| match is_known {
            true => Some(Found { start, end: start + plan.min_len, pattern: 0 }),
            false => self.longest_from(query, start, end),
        }))
    }

    /// The longest match from `start` that is over by `end`.
    #[inline]
    fn longest_from(&mut self, query: &Query<'_>, start: usize, end: usize) -> Option<Found> {
        let (text, dfa) = (query.text, self.dfa(DfaKind::WholeRange));
        let scan = Scan::new(start, dfa.anchored(text, start));
        Some(dfa.scan_until(scan, text, end)?.starting_at(start))
    }
}
