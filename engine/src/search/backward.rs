//! Finds the last match: the one that ends last, and of those the longest.
//!
//! That is the leftmost-longest match of the reversed pattern in the reversed text, so an unanchored
//! reverse DFA finds it: the dense one if it can, or else the lazy one. If that does not know the end
//! or the pattern, a forward scan from the start tells them.
//!
//! The prefilters and the lanes only run forwards. So while the reverse DFA is idle, an ordinary search
//! asks whether a window before it has any match. The windows double until one has, and then halve.
//! So they take time in proportion to the distance from the end.
//!
//! An iteration stays linear as a forward one does: by failed threads (`reread`), and by the oracle's memos.

use alloc::boxed::Box;
use core::cell::Cell;
use core::cmp::Reverse;
use core::fmt;

use super::irregular::Attempts;
use super::promotion::CallKind;
use super::query::{Anchoring, Goal, Query};
use super::reread::Rereading;
use super::scratch::{DfaKind, Memory, Searcher};
use super::{Matcher, Strategy};
use crate::Interrupted;
use crate::alphabet::{Unit, utf8};
use crate::costs::{BACKWARD_STRETCH, LOOP_CALL};
use crate::dense::Verdict;
use crate::dfa::{BackScan, Dfa, Scan, Stop};
use crate::found::Found;
use crate::heap::Seldom;
use crate::nfa::Threads;

/// A match as it is reported, and where the text that it consumed starts.
type Last = Result<Option<(Found, usize)>, Interrupted>;

/// The searches of one text from right to left. Each must end no later than the last one's match
/// starts.
#[derive(Default)]
pub(crate) struct Backward {
    has_searched: bool,
    /// It counts positions by [`distance`].
    rereading: Rereading,
    /// Failed threads, for a scan that comes to this position.
    failed: Seldom<(usize, Threads)>,
    /// For a pattern with an oracle.
    memory: Seldom<Memory>,
}

/// How far a backward search has come at `at`, counted from beyond the end of any text.
fn distance(at: usize) -> usize {
    isize::MAX as usize - at
}

impl Backward {
    #[inline]
    pub(crate) fn search(&mut self, matcher: &Matcher, query: Query<'_>, goal: Goal<'_>) -> Last {
        query.poll(0)?;
        let Some(from) = query.first_start(&matcher.pattern.plan) else { return Ok(None) };
        let query = Query { from, ..query };
        if !matcher.pattern.is_linear() {
            return matcher.last_by_trials(&query, goal);
        }
        let is_first = !core::mem::replace(&mut self.has_searched, true);
        if matcher.tests_first(&query, is_first) && matcher.search(query, Goal::Whether)?.is_none()
        {
            return Ok(None);
        }
        let Some(consumed) = self.by_automata(matcher, &query)? else { return Ok(None) };
        // The pattern may prefer another end from that start.
        let exactly = Query { anchoring: Anchoring::Both, ..query };
        let answer = matcher.complete(exactly, consumed, goal, self.memory.as_deref_mut())?;
        Ok(Some((answer.reported(), consumed.start)))
    }

    #[inline]
    fn by_automata(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
    ) -> Result<Option<Found>, Interrupted> {
        let (plan, tuning) = (&matcher.pattern.plan, &matcher.pattern.config.tuning);
        let stretch = if tuning.seams { 2 } else { BACKWARD_STRETCH };
        let mut at = query.end;
        // Read alone, the first bytes of a character would not be in the sets that look-around tests.
        if plan.traits.has_look_around && matcher.program().alphabet.unit() == Unit::Char {
            at = (query.from..=at).rfind(|&at| !utf8::is_inside(query.text, at)).unwrap_or(at);
        }
        // Invariant: no match ends after `at`.
        loop {
            let table = matcher.tables.backward();
            let table =
                table.filter(|_| query.anchoring == Anchoring::None && self.failed.is_none());
            let verdict =
                match table.map_or(Verdict::Open(at), |it| it.find(query.text, query.from, at)) {
                    Verdict::Open(open) if at - open < stretch / 2 => {
                        self.by_lazy_dfa(matcher, query, open, stretch)?
                    }
                    verdict => verdict,
                };
            match verdict {
                Verdict::Match(found, _) => return Ok(Some(found)),
                Verdict::Open(open) if !plan.ends_text || open >= plan.first_end(query.text) => {
                    at = matcher.skip_backward(query, open, stretch)?;
                }
                Verdict::Open(_) | Verdict::NoMatch => return Ok(None),
            }
        }
    }

    #[inline(never)]
    fn by_lazy_dfa(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        end: usize,
        stretch: usize,
    ) -> Result<Verdict, Interrupted> {
        matcher.accounts.book(CallKind::IsMatch, LOOP_CALL, 0);
        matcher.build_backward_table(query);
        let has_oracle = matcher.program().subpatterns.is_some();
        let mut memory = has_oracle.then(|| self.memory.take().unwrap_or_default());
        let verdict = matcher.with(query, memory.as_deref_mut(), |searcher| {
            searcher.place_search_start(query.text, Some(query.from));
            self.scan(searcher, query, end, stretch)
        });
        *self.memory = memory;
        query.poll(stretch).map(|()| verdict)
    }

    /// Scans back from `end`, a `stretch` at a time, until the scan is over or idle.
    fn scan(
        &mut self,
        searcher: &mut Searcher<'_>,
        query: &Query<'_>,
        end: usize,
        stretch: usize,
    ) -> Verdict {
        let settled =
            |found: Option<Found>| found.map_or(Verdict::NoMatch, |it| Verdict::Match(it, 0));
        let (text, program) = (query.text, searcher.program);
        if query.anchoring != Anchoring::None || program.plan.anchor.has_one_start() {
            let longest = searcher.longest_from(query, query.from, end);
            return settled(
                longest.filter(|it| query.anchoring != Anchoring::Both || it.end == query.end),
            );
        }
        let dfa = searcher.dfa(DfaKind::Reverse);
        let mut scan = BackScan::new(end, dfa.idle_after(dfa.alphabet.read(text, end).0));
        loop {
            if let Some(failed) = self.failed.take_if(|failed| failed.0 >= scan.at)
                && failed.0 == scan.at
                && dfa.is_idle(scan.row)
            {
                scan.row = dfa.enter(&failed.1);
            }
            // In bytes, a search may end inside the character that failed threads have passed.
            let floor = self.failed.as_ref().map_or(scan.at.saturating_sub(stretch), |it| it.0 + 1);
            let stop = dfa.scan_back_from(&mut scan, text, floor.max(query.from));
            if stop == Stop::Dead || scan.at < query.from {
                break;
            }
            if dfa.is_idle(scan.row) && self.failed.is_none() {
                return Verdict::Open(scan.at);
            }
        }
        let Some(start) = scan.start else { return Verdict::NoMatch };
        self.rereading.book(program, distance(start), distance(scan.at), || dfa.take_effort());
        if self.rereading.carries_at(distance(start)) && self.failed.is_none() {
            *self.failed = failed_threads(dfa, text, start, scan.end() == Some(start));
        }
        settled(match scan.end().filter(|_| program.expr.patterns.len() == 1) {
            Some(end) => Some(Found { start, end, pattern: 0 }),
            None => searcher.longest_from(query, start, end),
        })
    }
}

/// The threads that outlived the `dfa`'s last match, and where the next scan takes them on: at the `start` of
/// that match, or one symbol further if it `is_empty`.
fn failed_threads(
    dfa: &mut Dfa,
    text: &[u8],
    start: usize,
    is_empty: bool,
) -> Option<Box<(usize, Threads)>> {
    let (class, width) = dfa.alphabet.read_back(text, start);
    if is_empty {
        let mut threads = Threads::default();
        dfa.restart_after(class, &mut threads)?;
        return Some(Box::new((start - width, threads)));
    }
    let row = dfa.restart(class)?;
    Some(Box::new((start, dfa.threads(row).clone())))
}

impl fmt::Debug for Backward {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Backward").finish_non_exhaustive()
    }
}

impl Matcher {
    /// Whether to ask a forward search for any match at all. In a short text that has none, its prefilter
    /// is the quicker.
    #[inline(always)]
    fn tests_first(&self, query: &Query<'_>, is_first: bool) -> bool {
        let plan = &self.pattern.plan;
        let is_near = plan.ends_text || plan.min_len == 0 || self.accounts.do_texts_mostly_match();
        self.is_short(query.len())
            && !query.is_cut()
            && (is_first || !plan.traits.has_look_around)
            && !(is_near && self.tables.backward().is_some())
    }

    /// No match ends after `at`. Gives an earlier position for which that holds too.
    fn skip_backward(
        &self,
        query: &Query<'_>,
        mut at: usize,
        least: usize,
    ) -> Result<usize, Interrupted> {
        let plan = &self.pattern.plan;
        // Each forward search has an oracle of its own, which might read all the text again.
        let may_skip = plan.is_restartable() && !self.program().looks_far;
        let (mut window, mut has_hit) = (2 * least, false);
        while window > least && at - query.from > least && may_skip {
            let edge = query.skipped_to(at.saturating_sub(window).max(query.from)).from;
            // A match that ends in the window may start before it.
            let floor = query.skipped_to(edge.saturating_sub(window).max(query.from)).from;
            let (start, goes_on) = match plan.max_len {
                Some(longest) if longest < least => {
                    (edge.saturating_sub(longest).max(floor), false)
                }
                _ => self.with(query, None, |searcher| {
                    searcher.dfa(DfaKind::Reverse).start_of_prefix(query.text, floor, edge)
                }),
            };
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
    fn last_by_trials(&self, query: &Query<'_>, mut goal: Goal<'_>) -> Last {
        if let Strategy::Irregular(backtracker) = &self.strategy {
            let steps = Cell::new(0);
            let last = Attempts::new(self, backtracker, query, goal.reborrow(), &steps).last()?;
            return Ok(last.map(|answer| (answer.reported(), answer.consumed.start)));
        }
        let mut best = None;
        for rule in 0..self.pattern.rules().len() {
            let last = Backward::default().search(self.member(rule), *query, Goal::Span)?;
            best = best.max(last.map(|(found, start)| (found.end, Reverse(start), Reverse(rule))));
        }
        let Some((.., Reverse(rule))) = best else { return Ok(None) };
        let last = Backward::default().search(self.member(rule), *query, goal.reborrow())?;
        if let Some(slots) = goal.slots() {
            slots.extend(self.pattern.groups.names.len());
        }
        Ok(last.map(|(found, start)| (Found { pattern: rule as u32, ..found }, start)))
    }
}

impl Searcher<'_> {
    /// The longest match from `start` that is over by `end`.
    #[inline]
    fn longest_from(&mut self, query: &Query<'_>, start: usize, end: usize) -> Option<Found> {
        let (text, dfa) = (query.text, self.dfa(DfaKind::WholeRange));
        let scan = Scan::new(start, dfa.anchored(text, start));
        Some(dfa.scan_until(scan, text, end)?.starting_at(start))
    }
}
