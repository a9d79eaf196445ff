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

use alloc::boxed::Box;
use core::ops::RangeInclusive;

use super::backtracking::Outcome;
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
use crate::{Deadline, Error, Interrupted};

/// The text that a match consumed, and the start that is reported.
type Consumed = (Found, usize);

/// One search.
struct Query<'a> {
    matcher: &'a Matcher,
    backtracker: &'a Backtracker,
    text: &'a [u8],
    /// Lengths and anchors allow a match here. `\G` holds at its start.
    anchoring: Anchoring,
    /// A match must end here or later.
    least_end: usize,
    /// They get the groups of the match.
    slots: Option<&'a mut Slots>,
    deadline: Option<&'a Deadline>,
}

impl Matcher {
    /// There is no other tier to fall back on, so a pattern that is too large must be refused at
    /// once.
    pub(super) fn build_unbounded(&mut self) -> Result<(), Error> {
        let pattern = &self.pattern;
        let too_big = Error::CompiledTooBig(pattern.config.syntax.size_limit);
        if pattern.config.match_kind != MatchKind::All {
            self.unbounded = Some(Box::new(Backtracker::unbounded(pattern).ok_or(too_big)?));
            return Ok(());
        }
        self.members_fit()?;
        let fits = |(rule, &root): (usize, _)| {
            !pattern.expr.facts(root).traits.is_approximate || self.try_member(rule).is_some()
        };
        pattern.rules().iter().enumerate().all(fits).then_some(()).ok_or(too_big)
    }

    #[inline(never)]
    pub(super) fn backtrack_unbounded(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        slots: Option<&mut Slots>,
    ) -> Outcome {
        let least_end = if anchoring == Anchoring::Full { text.len() } else { 0 };
        match self.search_unbounded(call, text, anchoring, least_end, slots, None) {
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
        let found = self.search_unbounded(
            call,
            text,
            Anchoring::Unanchored(from),
            0,
            slots,
            Some(deadline),
        )?;
        Ok(found.map(|(found, start)| Found { start, ..found }))
    }

    fn search_unbounded(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        least_end: usize,
        slots: Option<&mut Slots>,
        deadline: Option<&Deadline>,
    ) -> Result<Option<Consumed>, Interrupted> {
        deadline.map_or(Ok(()), Deadline::check)?;
        let (Some(backtracker), Some(anchoring)) =
            (self.unbounded.as_deref(), anchoring.narrowed(&self.pattern.plan, text))
        else {
            return Ok(None);
        };
        let mut query =
            Query { matcher: self, backtracker, text, anchoring, least_end, slots, deadline };
        match query.leftmost()? {
            Some(first)
                if call != CallKind::IsMatch
                    && self.pattern.config.match_kind == MatchKind::LeftmostLongest =>
            {
                query.longest(first).map(Some)
            }
            first => Ok(first),
        }
    }
}

impl Query<'_> {
    fn leftmost(&mut self) -> Result<Option<Consumed>, Interrupted> {
        let (plan, tuning) = (&self.matcher.pattern.plan, &self.matcher.pattern.config.tuning);
        let mut from = self.anchoring.start();
        let has_one_start =
            plan.anchor.has_one_start() || !matches!(self.anchoring, Anchoring::Unanchored(_));
        let last_start = if has_one_start { from } else { self.text.len() - plan.min_len };
        let is_cheap =
            self.backtracker.has_prefilter() || self.matcher.is_short(self.text.len() - from);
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
                Verdict::NoneBefore(next) => from = plan.char_start(self.text, next),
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
    fn longest(&mut self, mut best: Consumed) -> Result<Consumed, Interrupted> {
        while best.0.end < self.text.len() {
            self.least_end = best.0.end + 1;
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
    ) -> Result<Verdict, Interrupted> {
        let renewal = match (fuel, self.deadline) {
            (Some(_), _) => Renewal::Never,
            (None, None) => Renewal::Always,
            (None, Some(deadline)) => Renewal::Until(deadline),
        };
        let allowance = Allowance { initial: fuel.unwrap_or(RENEWED_FUEL), per_byte: 0 };
        let terms = Terms {
            search_start: self.anchoring.start(),
            least_end: self.least_end,
            allowance,
            renewal,
        };
        let request = Request { text: self.text, from: *starts.start(), last_start: *starts.end() };
        let (verdict, burnt) =
            self.backtracker.search_unbounded(request, &terms, self.slots.as_deref_mut());
        self.deadline.map_or(Ok(()), |deadline| deadline.spend(burnt))?;
        Ok(verdict)
    }

    /// The next starts from `from` on that the automata cannot rule out. They reach from the oldest
    /// thread that is alive when the approximation first matches, to the end of that match.
    fn screen(
        &self,
        from: usize,
        has_one_start: bool,
    ) -> Result<Option<RangeInclusive<usize>>, Interrupted> {
        let (text, anchoring) = (self.text, self.anchoring);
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
        match self.deadline {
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
            let (last_end, from) = (cursor.next.last_end, matcher.next_search_start(cursor));
            let (anchoring, slots_now) = (Anchoring::Unanchored(from), slots.as_deref_mut());
            let next = matcher.search_unbounded(
                CallKind::Find,
                text,
                anchoring,
                cursor.next.from,
                slots_now,
                deadline,
            )?;
            let Some((found, start)) = next else { break };
            cursor.is_exhausted = false;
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
