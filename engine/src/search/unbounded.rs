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

use core::ops::RangeInclusive;

use super::backtracking::Outcome;
use super::mixed::Upcoming;
use super::promotion::CallKind;
use super::scratch::{DfaKind, Searcher};
use super::{Anchoring, Matcher, Search, SearchKind};
use crate::backtrack::{Allowance, Backtracker, Renewal, Request, Terms, Verdict};
use crate::captures::Slots;
use crate::costs::{
    AMPLE_FUEL_PER_BYTE, FIRST_FUEL, LONGEST_FIRST_TEXT, RENEWED_FUEL, UNSCREENED_STARTS,
};
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::{Deadline, Interrupted};

/// The text that a match consumed, and the start that is reported.
pub(super) type Consumed = (Found, usize);

/// What one search is after.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub(super) call: CallKind,
    pub(super) text: &'a [u8],
    /// `\G` holds at its start.
    pub(super) anchoring: Anchoring,
    /// A match must end here or later.
    pub(super) least_end: usize,
    pub(super) deadline: Option<&'a Deadline>,
}

/// One search by the backtracker.
struct Query<'a> {
    matcher: &'a Matcher,
    backtracker: &'a Backtracker,
    /// Lengths and anchors allow a match at its anchoring.
    goal: Goal<'a>,
    /// They get the groups of the match.
    slots: Option<&'a mut Slots>,
    /// The fuel that its attempts have burnt, apart from those on a fixed amount.
    burnt: usize,
}

/// Why a query has no answer.
enum Halt {
    Interrupted(Interrupted),
    /// It has used up the fuel of a [mixed](super::mixed) regex.
    OutOfFuel,
}

impl From<Interrupted> for Halt {
    fn from(interrupted: Interrupted) -> Halt {
        Halt::Interrupted(interrupted)
    }
}

impl Matcher {
    #[inline(never)]
    pub(super) fn backtrack_unbounded(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        slots: Option<&mut Slots>,
    ) -> Outcome {
        let least_end = if anchoring == Anchoring::Full { text.len() } else { 0 };
        let goal = Goal { call, text, anchoring, least_end, deadline: None };
        match self.search_unbounded(goal, slots, &mut Upcoming::default()) {
            Ok(Some((found, start))) => Outcome::Match(found, start),
            _ => Outcome::NoMatch,
        }
    }

    pub(super) fn try_unbounded(
        &self,
        call: CallKind,
        text: &[u8],
        from: usize,
        slots: Option<&mut Slots>,
        deadline: &Deadline,
    ) -> Result<Option<Found>, Interrupted> {
        let anchoring = Anchoring::Unanchored(from);
        let goal = Goal { call, text, anchoring, least_end: 0, deadline: Some(deadline) };
        let found = self.search_unbounded(goal, slots, &mut Upcoming::default())?;
        Ok(found.map(|(found, start)| Found { start, ..found }))
    }

    /// `upcoming` is what the earlier searches of an iteration have left.
    pub(super) fn search_unbounded(
        &self,
        goal: Goal<'_>,
        mut slots: Option<&mut Slots>,
        upcoming: &mut Upcoming,
    ) -> Result<Option<Consumed>, Interrupted> {
        goal.deadline.map_or(Ok(()), Deadline::check)?;
        let anchoring = goal.anchoring.narrowed(&self.pattern.plan, goal.text);
        let Some((backtracker, anchoring)) = self.unbounded.as_deref().zip(anchoring) else {
            return Ok(None);
        };
        let goal = Goal { anchoring, ..goal };
        if !upcoming.has_begun() {
            let slots = slots.as_deref_mut();
            match (Query { matcher: self, backtracker, goal, slots, burnt: 0 }).best() {
                Ok(best) => return Ok(best),
                Err(Halt::Interrupted(interrupted)) => return Err(interrupted),
                Err(Halt::OutOfFuel) => {}
            }
        }
        upcoming.first(self, goal, slots)
    }
}

impl Query<'_> {
    fn best(&mut self) -> Result<Option<Consumed>, Halt> {
        let is_longest = self.matcher.pattern.config.match_kind == MatchKind::LeftmostLongest;
        match self.leftmost()? {
            Some(first) if is_longest && self.goal.call != CallKind::IsMatch => {
                self.longest(first).map(Some)
            }
            first => Ok(first),
        }
    }

    fn leftmost(&mut self) -> Result<Option<Consumed>, Halt> {
        let (plan, tuning) = (&self.matcher.pattern.plan, &self.matcher.pattern.config.tuning);
        let mut from = self.goal.anchoring.start();
        let has_one_start =
            plan.anchor.has_one_start() || !matches!(self.goal.anchoring, Anchoring::Unanchored(_));
        let last_start = if has_one_start { from } else { self.goal.text.len() - plan.min_len };
        let is_cheap =
            self.backtracker.has_prefilter() || self.matcher.is_short(self.goal.text.len() - from);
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
                Verdict::Match(found, start) => return Ok(Some((found, start))),
                Verdict::NoneBefore(next) => from = plan.char_start(self.goal.text, next),
            }
            if from > last_start {
                break;
            }
            let Some(starts) = self.screen(from, has_one_start)? else { break };
            let has_paid = starts.start() - from >= *UNSCREENED_STARTS.start();
            stretch =
                if has_paid { least_stretch } else { (2 * stretch).min(*UNSCREENED_STARTS.end()) };
            if *starts.start() > last_start {
                break;
            }
            match self.attempt(*starts.start()..=last_start.min(*starts.end()), None)? {
                Verdict::Match(found, start) => return Ok(Some((found, start))),
                Verdict::NoneBefore(next) => from = next,
            }
        }
        Ok(None)
    }

    /// Asks for a longer match than the `best` from its start, until there is none.
    fn longest(&mut self, mut best: Consumed) -> Result<Consumed, Halt> {
        while best.0.end < self.goal.text.len() {
            self.goal.least_end = best.0.end + 1;
            match self.attempt(best.0.start..=best.0.start, None)? {
                Verdict::Match(found, start) => best = (found, start),
                Verdict::NoneBefore(_) => break,
            }
        }
        Ok(best)
    }

    /// Lets the backtracker try some `starts`: on this much `fuel`, or else until it knows.
    fn attempt(
        &mut self,
        starts: RangeInclusive<usize>,
        fuel: Option<usize>,
    ) -> Result<Verdict, Halt> {
        let Goal { text, anchoring, least_end, deadline, .. } = self.goal;
        let is_rationed = fuel.is_none() && self.matcher.list.is_some();
        let (initial, renewal) = match (fuel, deadline) {
            (Some(fuel), _) => (fuel, Renewal::Never),
            _ if is_rationed => (self.ration(*starts.end()), Renewal::Never),
            (None, None) => (RENEWED_FUEL, Renewal::Always),
            (None, Some(deadline)) => (RENEWED_FUEL, Renewal::Until(deadline)),
        };
        let allowance = Allowance { initial, per_byte: 0 };
        let terms = Terms { search_start: anchoring.start(), least_end, allowance, renewal };
        let request = Request { text, from: *starts.start(), last_start: *starts.end() };
        let (verdict, burnt) =
            self.backtracker.search_unbounded(request, &terms, self.slots.as_deref_mut());
        deadline.map_or(Ok(()), |deadline| deadline.spend(burnt))?;
        self.burnt += if is_rationed { burnt } else { 0 };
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
        let earned = (at - self.goal.anchoring.start()).saturating_mul(AMPLE_FUEL_PER_BYTE);
        let left = RENEWED_FUEL.saturating_add(earned).saturating_sub(self.burnt).min(RENEWED_FUEL);
        self.matcher.pattern.config.tuning.fuel.map_or(left, usize::from)
    }

    /// The next starts from `from` on that the automata cannot rule out. They reach from the oldest
    /// thread that is alive when the approximation first matches, to the end of that match.
    fn screen(
        &self,
        from: usize,
        has_one_start: bool,
    ) -> Result<Option<RangeInclusive<usize>>, Interrupted> {
        let Goal { text, anchoring, deadline, .. } = self.goal;
        let screen = |searcher: &mut Searcher<'_>| {
            let end = match anchoring {
                Anchoring::Unanchored(_) => searcher.first(SearchKind::Earliest, text, from)?.end,
                Anchoring::Anchored(_) | Anchoring::Full => searcher.find(text, anchoring)?.end,
            };
            if has_one_start {
                return Some(from..=from);
            }
            Some(searcher.dfa(DfaKind::Reverse).start_of_prefix(text, from, end)..=end)
        };
        match deadline {
            Some(deadline) => self.matcher.until(deadline, screen),
            None => Ok(self.matcher.with(screen)),
        }
    }
}

impl Search {
    /// The next match of a pattern that is not regular. After an interruption there are no more.
    #[inline(never)]
    pub(super) fn next_unbounded(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        mut slots: Option<&mut Slots>,
        deadline: Option<&Deadline>,
    ) -> Result<Option<Found>, Interrupted> {
        let cursor = &mut self.cursor;
        while !core::mem::replace(&mut cursor.is_exhausted, true) {
            let (last_end, least_end) = (cursor.next.last_end, cursor.next.from);
            let anchoring = Anchoring::Unanchored(cursor.search_start.unwrap_or(least_end));
            let goal = Goal { call: CallKind::Find, text, anchoring, least_end, deadline };
            let next = matcher.search_unbounded(goal, slots.as_deref_mut(), &mut self.upcoming)?;
            let Some((found, start)) = next else { break };
            cursor.is_exhausted = false;
            cursor.search_start = matcher.holds_search_start(found.into()).then_some(found.end);
            if cursor.pass(found.into(), text) {
                // A `\K` in a look-behind must not make matches overlap.
                let start = start.max(last_end.unwrap_or(0));
                slots.into_iter().for_each(|slots| slots.set(0, (start, found.end)));
                return Ok(Some(Found { start, ..found }));
            }
        }
        Ok(None)
    }
}
