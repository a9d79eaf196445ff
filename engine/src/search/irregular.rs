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
//!
//! A *mixed* regex has many patterns, of which only some are regular. Those must not take exponential
//! time for the sake of their neighbours. So there the backtracker has only a linear ration of fuel.
//! When that is gone, each pattern searches by itself (see `merge`).

use core::cell::Cell;
use core::ops::RangeInclusive;

use super::Matcher;
use super::cursor::{Cursor, ReadAhead, SearchKind};
use super::query::{Anchoring, Answer, Goal, Query, Searched};
use super::scratch::DfaKind;
use super::tiers::Progress;
use crate::Interrupted;
use crate::backtrack::{Allowance, Backtracker, Renewal, Request, Terms, Verdict};
use crate::costs::{
    AMPLE_FUEL_PER_BYTE, FIRST_FUEL, LONGEST_FIRST_TEXT, RENEWED_FUEL, UNSCREENED_STARTS,
};
use crate::nfa::MatchKind;

/// One search by the backtracker.
struct Attempts<'a> {
    matcher: &'a Matcher,
    backtracker: &'a Backtracker,
    query: &'a Query<'a>,
    goal: Goal<'a>,
    /// A match must end here or later.
    least_end: usize,
    /// The fuel that a mixed regex has burnt of its ration.
    rationed: usize,
    /// The steps that the deadline has counted.
    steps: Cell<usize>,
}

/// Why the attempts have no answer.
enum Halt {
    Interrupted,
    /// A mixed regex has used up its ration.
    OutOfFuel,
}

impl From<Interrupted> for Halt {
    fn from(_: Interrupted) -> Halt {
        Halt::Interrupted
    }
}

impl Matcher {
    #[inline(never)]
    pub(super) fn search_irregular(
        &self,
        backtracker: &Backtracker,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Searched {
        if progress.merge.is_none() || self.list().is_none() {
            let least_end = match query.anchoring {
                Anchoring::Both => query.end,
                _ => query.from + usize::from(query.bars_empty),
            };
            let (goal, steps) = (goal.reborrow(), Cell::new(0));
            let mut attempts =
                Attempts { matcher: self, backtracker, query, goal, least_end, rationed: 0, steps };
            match attempts.best() {
                Ok(best) => return Ok(best),
                Err(Halt::Interrupted) => return Err(Interrupted),
                Err(Halt::OutOfFuel) => {}
            }
        }
        self.by_merging(query, goal, progress)
    }
}

impl Attempts<'_> {
    fn best(&mut self) -> Result<Option<Answer>, Halt> {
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

    fn leftmost(&mut self) -> Result<Option<Answer>, Halt> {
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
            let Some(starts) = self.screen(from, last_start)? else { break };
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
    fn attempt(
        &mut self,
        starts: RangeInclusive<usize>,
        fuel: Option<usize>,
    ) -> Result<Verdict, Halt> {
        let &Query { text, from, end, deadline, .. } = self.query;
        let is_rationed = fuel.is_none() && self.matcher.list().is_some();
        let (initial, renewal) = match (fuel, deadline) {
            (Some(fuel), _) => (fuel, Renewal::Never),
            _ if is_rationed => (self.ration(*starts.end()), Renewal::Never),
            (None, None) => (RENEWED_FUEL, Renewal::Always),
            (None, Some(deadline)) => (RENEWED_FUEL, Renewal::Until(deadline, &self.steps)),
        };
        let allowance = Allowance { initial, per_byte: 0 };
        let terms = Terms { ends: self.least_end..=end, allowance, renewal };
        let request =
            Request { text, from: *starts.start(), last_start: *starts.end(), search_start: from };
        let (verdict, burnt) =
            self.backtracker.search_unbounded(request, &terms, self.goal.slots());
        deadline.map_or(Ok(()), |deadline| deadline.spend(burnt, &self.steps))?;
        self.rationed += if is_rationed { burnt } else { 0 };
        match verdict {
            Verdict::NoneBefore(next) if is_rationed && next <= *starts.end() => {
                Err(Halt::OutOfFuel)
            }
            verdict => Ok(verdict),
        }
    }

    /// The fuel that a mixed regex has left, once its search has come to `at`. It lasts no longer
    /// than a deadline may go unchecked.
    fn ration(&self, at: usize) -> usize {
        let earned = (at - self.query.from).saturating_mul(AMPLE_FUEL_PER_BYTE);
        let left = RENEWED_FUEL.saturating_add(earned).saturating_sub(self.rationed);
        self.matcher.pattern.config.tuning.fuel.map_or(left.min(RENEWED_FUEL), usize::from)
    }

    /// The next starts from `from` to `last_start` that the automata cannot rule out. They reach
    /// from the oldest thread that is alive when the approximation first matches, to the end of that
    /// match.
    fn screen(
        &self,
        from: usize,
        last_start: usize,
    ) -> Result<Option<RangeInclusive<usize>>, Interrupted> {
        let query = Query { from, bars_empty: false, ..*self.query };
        let starts = self.matcher.with(&query, None, |searcher| {
            let cursor = &mut Cursor::new(SearchKind::Earliest, ReadAhead::Never, from);
            let end = searcher.first(cursor, &query, &mut Goal::End)?.end;
            let first = match from == last_start {
                true => from,
                false => searcher.dfa(DfaKind::Reverse).start_of_prefix(query.text, from, end),
            };
            Some(first..=end.min(last_start))
        });
        query.poll(query.len())?;
        Ok(starts.filter(|starts| !starts.is_empty()))
    }
}
