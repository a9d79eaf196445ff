//! Searches for a pattern that is not regular. Only the backtracker can find its matches, perhaps
//! in exponential time.
//!
//! The automata run the pattern's approximation, which matches wherever the pattern does, and so
//! they can *screen* the text: they pass over what cannot match, in linear time. A search takes
//! turns at two things:
//!
//! 1. The backtracker tries a stretch of starts, on fuel. In a short text this is all that happens.
//! 2. The automata find the next place where the approximation matches. The backtracker tries the
//!    starts there with no limit but the deadline.
//!
//! So `^(a+)+\1$` rejects `aaa…ab` at once. Where the approximation matches nearly everywhere, the
//! stretches grow.

use core::cell::Cell;
use core::ops::RangeInclusive;

use super::Matcher;
use super::cursor::{Cursor, ReadAhead, SearchKind};
use super::query::{Anchoring, Answer, Goal, Query, Searched};
use super::scratch::DfaKind;
use crate::Interrupted;
use crate::backtrack::{Allowance, Backtracker, Renewal, Request, Terms, Verdict};
use crate::costs::{
    AMPLE_FUEL_PER_BYTE, FIRST_FUEL, LONGEST_FIRST_TEXT, RENEWED_FUEL, UNSCREENED_STARTS,
};
use crate::nfa::MatchKind;

/// One search by the backtracker.
pub(super) struct Attempts<'a> {
    matcher: &'a Matcher,
    backtracker: &'a Backtracker,
    query: &'a Query<'a>,
    goal: Goal<'a>,
    /// A match must end here or later.
    least_end: usize,
    /// The steps that the deadline has counted.
    steps: &'a Cell<usize>,
}

impl Matcher {
    #[inline(never)]
    pub(super) fn search_irregular(
        &self,
        backtracker: &Backtracker,
        query: &Query<'_>,
        mut goal: Goal<'_>,
    ) -> Searched {
        Attempts::new(self, backtracker, query, goal.reborrow(), &Cell::new(0)).best()
    }

    /// The next starts from `from` to `last_start` that the automata cannot rule out. They reach
    /// from the oldest thread that is alive when the approximation first matches, to the end of that
    /// match.
    pub(super) fn screen(
        &self,
        query: &Query<'_>,
        from: usize,
        last_start: usize,
    ) -> Result<Option<RangeInclusive<usize>>, Interrupted> {
        let query = Query { from, bars_empty: false, ..*query };
        let starts = self.with(&query, None, |searcher| {
            let cursor = &mut Cursor::new(SearchKind::Earliest, ReadAhead::Never, from);
            let end = searcher.first(cursor, &query, &mut Goal::End)?.end;
            let first = match from == last_start {
                true => from,
                false => searcher.dfa(DfaKind::Reverse).start_of_prefix(query.text, from, end).0,
            };
            Some(first..=end.min(last_start))
        });
        query.poll(query.len())?;
        Ok(starts.filter(|starts| !starts.is_empty()))
    }
}

impl<'a> Attempts<'a> {
    pub(super) fn new(
        matcher: &'a Matcher,
        backtracker: &'a Backtracker,
        query: &'a Query<'a>,
        goal: Goal<'a>,
        steps: &'a Cell<usize>,
    ) -> Attempts<'a> {
        let least_end = match query.anchoring {
            Anchoring::Both => query.end,
            _ => query.from + usize::from(query.bars_empty),
        };
        Attempts { matcher, backtracker, query, goal, least_end, steps }
    }

    fn best(&mut self) -> Searched {
        let Some(mut best) = self.leftmost()? else { return Ok(None) };
        let is_longest = self.matcher.pattern.config.match_kind == MatchKind::LeftmostLongest
            && !matches!(self.goal, Goal::Whether);
        // Asks for a longer match from the same start, until there is none.
        while is_longest && best.consumed.end < self.query.end {
            self.least_end = best.consumed.end + 1;
            match self.attempt(best.consumed.start..=best.consumed.start, None)? {
                Verdict::Match(consumed, start) => best = Answer { consumed, start },
                Verdict::NoneBefore(_) => break,
            }
        }
        Ok(Some(best))
    }

    /// The match that ends last, and of those the longest. Its end is found by bisection.
    pub(super) fn last(&mut self) -> Searched {
        let (mut best, mut past) = (None, self.query.end + 1);
        let mut untried = self.least_end;
        // Invariant: no match ends from `past` on, and `best` is the leftmost that ends just before
        // `untried`.
        while untried < past {
            match self.leftmost()? {
                Some(found) => (best, untried) = (Some(found), found.consumed.end + 1),
                None => past = self.least_end,
            }
            self.least_end = untried.midpoint(past);
        }
        Ok(best)
    }

    fn leftmost(&mut self) -> Searched {
        let (plan, tuning) = (&self.matcher.pattern.plan, &self.matcher.pattern.config.tuning);
        let (mut from, last_start) = (self.query.from, self.matcher.last_start(self.query));
        let is_cheap = self.backtracker.has_prefilter() || self.matcher.is_short(self.query.len());
        let least_stretch = match () {
            () if tuning.seams => 1,
            () if is_cheap => LONGEST_FIRST_TEXT,
            () => *UNSCREENED_STARTS.start(),
        };
        let mut stretch = least_stretch;
        // Invariant: no match starts before `from`.
        while from <= last_start {
            let fuel = tuning.fuel.map_or(FIRST_FUEL + stretch * AMPLE_FUEL_PER_BYTE, usize::from);
            match self.attempt(from..=last_start.min(from + stretch), Some(fuel))? {
                Verdict::Match(consumed, start) => return Ok(Some(Answer { consumed, start })),
                Verdict::NoneBefore(next) => from = plan.char_start(self.query.text, next),
            }
            if from > last_start {
                break;
            }
            let Some(starts) = self.matcher.screen(self.query, from, last_start)? else { break };
            let has_paid = starts.start() - from >= *UNSCREENED_STARTS.start();
            stretch =
                if has_paid { least_stretch } else { (2 * stretch).min(*UNSCREENED_STARTS.end()) };
            match self.attempt(starts, None)? {
                Verdict::Match(consumed, start) => return Ok(Some(Answer { consumed, start })),
                Verdict::NoneBefore(next) => from = next,
            }
        }
        Ok(None)
    }

    /// Lets the backtracker try some `starts`: on this much `fuel`, or else until it knows.
    pub(super) fn attempt(
        &mut self,
        starts: RangeInclusive<usize>,
        fuel: Option<usize>,
    ) -> Result<Verdict, Interrupted> {
        let &Query { text, from, end, deadline, .. } = self.query;
        let (initial, renewal) = match (fuel, deadline) {
            (Some(fuel), _) => (fuel, Renewal::Never),
            (None, None) => (RENEWED_FUEL, Renewal::Always),
            (None, Some(deadline)) => (RENEWED_FUEL, Renewal::Until(deadline, self.steps)),
        };
        let allowance = Allowance { initial, per_byte: 0 };
        let terms = Terms { ends: self.least_end..=end, allowance, renewal };
        let request =
            Request { text, from: *starts.start(), last_start: *starts.end(), search_start: from };
        let (verdict, burnt) =
            self.backtracker.search_unbounded(request, &terms, self.goal.slots());
        deadline.map_or(Ok(()), |deadline| deadline.spend(burnt, self.steps))?;
        Ok(verdict)
    }
}
