//! Finds the last match: the one that ends last, and of those the longest.
//!
//! That is the leftmost-longest match of the reversed pattern in the reversed text, so an unanchored
//! reverse DFA finds it: the dense one if it can, or else the lazy one. If that does not know the end
//! or the pattern, a forward scan from the start tells them.
//!
//! Once the last match has turned out not to be near, or an iteration has gone on for some matches, forward
//! searches lead the way (`preview`).
//!
//! An iteration stays linear as a forward one does: by failed threads (`reread`), and by the oracle's memos.

use alloc::boxed::Box;
use core::cell::Cell;
use core::cmp::Reverse;
use core::fmt;
use core::ops::Range;

use super::irregular::Attempts;
use super::preview::{Lead, Preview};
use super::promotion::CallKind;
use super::query::{Anchoring, Goal, Query};
use super::reread::Rereading;
use super::scratch::{DfaKind, Memory, Searcher};
use super::{Matcher, Strategy};
use crate::Interrupted;
use crate::alphabet::{Unit, utf8};
use crate::costs::{BACKWARD_STRETCH, FIRST_MATCHES, LOOP_CALL, SHORT_TEXT, TABLE_REACH};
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
    searches: usize,
    preview: Seldom<Preview>,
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
    /// The last match that ends by `end`, if it is known already and is not empty.
    #[inline(always)]
    pub(crate) fn previewed(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        end: usize,
    ) -> Option<Found> {
        self.preview.as_mut()?.settled(matcher.program(), text, end)
    }

    /// It is inlined as far as the test, which is all that most short texts take.
    #[inline(always)]
    pub(crate) fn search(&mut self, matcher: &Matcher, query: Query<'_>, goal: Goal<'_>) -> Last {
        query.poll(0)?;
        let Some(from) = query.first_start(&matcher.pattern.plan) else { return Ok(None) };
        self.searches += 1;
        let tests_first = self.preview.is_none() && matcher.tests_first(&query, self.searches == 1);
        if tests_first && matcher.search(query, Goal::Whether)?.is_none() {
            return Ok(None);
        }
        self.search_back(matcher, &Query { from, ..query }, goal)
    }

    #[inline(never)]
    fn search_back(&mut self, matcher: &Matcher, query: &Query<'_>, goal: Goal<'_>) -> Last {
        if !matcher.pattern.is_linear() {
            return matcher.last_by_trials(query, goal);
        }
        let Some(consumed) = self.by_automata(matcher, query)? else { return Ok(None) };
        // The pattern may prefer another end from that start.
        let exactly = Query { anchoring: Anchoring::Both, ..*query };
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
        let mut at = query.end;
        // Read alone, the first bytes of a character would not be in the sets that look-around tests.
        if plan.traits.has_look_around && matcher.program().alphabet.unit() == Unit::Char {
            at = (query.from..=at).rfind(|&at| !utf8::is_inside(query.text, at)).unwrap_or(at);
        }
        let near = if tuning.seams { 1 } else { BACKWARD_STRETCH };
        let mut stretch = at.saturating_sub(near)..at;
        if self.searches == usize::from(FIRST_MATCHES) && (query.len() > SHORT_TEXT || tuning.seams)
        {
            self.begin_preview(matcher, query, at);
        }
        // Invariant: no match ends after the `stretch`.
        loop {
            // A scan that is to take on failed threads must start where they wait.
            if let Some(preview) = self.preview.as_mut().filter(|_| self.failed.is_none()) {
                match preview.lead(matcher, query, stretch.end)? {
                    Lead::Settled(found) => return Ok(found),
                    Lead::Scan(next) => stretch = next,
                    Lead::Useless => {
                        *self.preview = None;
                        stretch.start = stretch.end.saturating_sub(near);
                    }
                }
            }
            match self.by_reverse_dfa(matcher, query, stretch)? {
                Verdict::Match(found, _) => return Ok(Some(found)),
                Verdict::Open(open) if !plan.ends_text || open >= plan.first_end(query.text) => {
                    self.begin_preview(matcher, query, open);
                    stretch = query.from..open;
                }
                Verdict::Open(_) | Verdict::NoMatch => return Ok(None),
            }
        }
    }

    #[inline(never)]
    fn begin_preview(&mut self, matcher: &Matcher, query: &Query<'_>, at: usize) {
        if self.preview.is_none() && query.anchoring == Anchoring::None {
            *self.preview = Preview::new(matcher, at).map(Box::new);
        }
    }

    /// Scans a `stretch` from its end. It leaves the search open only before its start.
    #[inline(always)]
    fn by_reverse_dfa(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        mut stretch: Range<usize>,
    ) -> Result<Verdict, Interrupted> {
        let suits = query.anchoring == Anchoring::None
            && self.failed.is_none()
            && stretch.len() < TABLE_REACH;
        if let Some(table) = matcher.tables.backward().filter(|_| suits) {
            match table.find(query.text, query.from, stretch.clone()) {
                Verdict::Open(open) if open >= stretch.start => stretch.end = open,
                verdict => return Ok(verdict),
            }
        }
        self.by_lazy_dfa(matcher, query, stretch)
    }

    #[inline(never)]
    fn by_lazy_dfa(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        stretch: Range<usize>,
    ) -> Result<Verdict, Interrupted> {
        matcher.accounts.book(CallKind::IsMatch, LOOP_CALL, 0);
        matcher.build_backward_table(query);
        let has_oracle = matcher.program().subpatterns.is_some();
        let mut memory = has_oracle.then(|| self.memory.take().unwrap_or_default());
        let verdict = matcher.with(query, memory.as_deref_mut(), |searcher| {
            searcher.place_search_start(query.text, Some(query.from));
            self.scan(searcher, query, stretch.clone())
        });
        *self.memory = memory;
        query.poll(stretch.len()).map(|()| verdict)
    }

    fn scan(
        &mut self,
        searcher: &mut Searcher<'_>,
        query: &Query<'_>,
        Range { start: until, end }: Range<usize>,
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
            // Past the stretch, it goes as far again each time before it sees whether it is idle.
            let pause = until.min(scan.at.saturating_sub(end - scan.at));
            // In bytes, a search may end inside the character that failed threads have passed.
            let floor = self.failed.as_ref().map_or(pause, |it| it.0 + 1);
            let stop = dfa.scan_back_from(&mut scan, text, floor.max(query.from));
            if stop == Stop::Dead || scan.at < query.from {
                break;
            }
            // To begin again from the origin would lose any failed threads.
            let may_begin_again =
                scan.start.is_none() && !self.rereading.carries_at(distance(scan.at));
            let open = if dfa.is_idle(scan.row) {
                Some(scan.at)
            } else {
                may_begin_again.then_some(scan.origin)
            };
            if let Some(open) = open.filter(|&open| open < until && self.failed.is_none()) {
                return Verdict::Open(open);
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
            && self.pattern.is_linear()
            && (is_first || !plan.traits.has_look_around)
            && !self.tables.backward().is_some_and(|table| is_near || table.has_gate())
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
