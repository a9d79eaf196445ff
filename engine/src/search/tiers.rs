//! The front door: which tier answers a search for one match. Each is tried in turn, until one can
//! tell.
//!
//! 1. **Lengths and anchors** may rule a match out.
//! 2. **The dense DFA**, if the regex has earned one, tells whether a short text has a match.
//! 3. **The backtracker** tries, for as long as it is the cheaper for this kind of call (see
//!    `promotion`). It may give up, and in a long text it tries only the first starts.
//! 4. **A list of patterns** whose DFA has overflowed tries its patterns one by one (see `list`).
//! 5. **The main loop** always answers: by its prefilter alone, by the lazy DFA, or by simulation.
//!
//! All give the same answers, and each takes linear time. A pattern that is not regular goes from
//! the first tier to `unbounded` instead.

use super::backtracking::Outcome;
use super::promotion::CallKind;
use super::{Anchoring, Matcher, SearchKind};
use crate::captures::Slots;
use crate::costs::LOOP_CALL;
use crate::found::Found;
use crate::program::PatternAnchor;
use crate::{Deadline, Interrupted};

impl Matcher {
    #[inline]
    pub(crate) fn is_match(&self, text: &[u8]) -> bool {
        let by_table = self.dense_dfa.get().and_then(|dense_dfa| dense_dfa.is_match(text));
        by_table.unwrap_or_else(|| self.is_match_at(text, 0))
    }

    /// The same from `from` on. The dense DFA reads only whole texts.
    #[inline]
    pub(super) fn is_match_from(&self, text: &[u8], from: usize) -> bool {
        if from == 0 { self.is_match(text) } else { self.is_match_at(text, from) }
    }

    /// The same with a deadline. The backtracker ignores that, so it gets only short texts, on
    /// which its fuel is soon gone.
    pub(crate) fn try_is_match_at(
        &self,
        text: &[u8],
        from: usize,
        deadline: &Deadline,
    ) -> Result<bool, Interrupted> {
        if !self.pattern.is_linear() {
            return Ok(self
                .try_unbounded(CallKind::IsMatch, text, from, None, deadline)?
                .is_some());
        }
        deadline.check()?;
        let Some(mut from) = self.pattern.plan.first_start(text, from) else { return Ok(false) };
        if self.is_short(text.len()) && self.list.is_none() {
            match self.backtrack(CallKind::IsMatch, text, Anchoring::Unanchored(from), None, &mut 0)
            {
                Outcome::Match(..) => return Ok(true),
                Outcome::NoMatch => return Ok(false),
                Outcome::Open(anchoring) => from = anchoring.start(),
            }
        }
        self.until(deadline, |searcher| {
            searcher.first_by_loop(SearchKind::Any, text, from).is_some()
        })
    }

    /// The leftmost match, unless `deadline` passes first. The `slots`, if any, get its groups.
    pub(crate) fn try_find(
        &self,
        text: &[u8],
        slots: Option<&mut Slots>,
        deadline: &Deadline,
    ) -> Result<Option<Found>, Interrupted> {
        if !self.pattern.is_linear() {
            return self.try_unbounded(CallKind::Find, text, 0, slots, deadline);
        }
        self.until(deadline, |searcher| {
            let found = searcher.first_by_loop(SearchKind::First, text, 0)?;
            if let Some(slots) = slots {
                return Some(searcher.groups_of_next(text, found, slots));
            }
            let consumed = searcher.with_start(text, found);
            Some(searcher.reported(text, consumed))
        })
    }

    #[inline(never)]
    pub(crate) fn is_match_at(&self, text: &[u8], from: usize) -> bool {
        let Some(from) = self.pattern.plan.first_start(text, from) else {
            self.accounts.book_trivial(CallKind::IsMatch, &self.pattern.plan);
            return self.is_earning_dense_dfa(text, from) && self.note_for_dense_dfa(text, false);
        };
        match self.backtrack(CallKind::IsMatch, text, Anchoring::Unanchored(from), None, &mut 0) {
            Outcome::Match(..) => true,
            Outcome::NoMatch => false,
            Outcome::Open(anchoring) if self.is_earning_dense_dfa(text, from) => {
                self.is_match_for_sample(text, anchoring)
            }
            Outcome::Open(anchoring) => self.is_match_by_loop(text, anchoring.start()),
        }
    }

    #[inline(never)]
    pub(super) fn is_match_by_loop(&self, text: &[u8], from: usize) -> bool {
        self.accounts.book(CallKind::IsMatch, LOOP_CALL, 0);
        !self.is_ruled_out_by_prefilter(text, from)
            && self.with(|searcher| searcher.first(SearchKind::Any, text, from).is_some())
    }

    #[inline]
    pub(crate) fn find(&self, text: &[u8], anchoring: Anchoring) -> Option<Found> {
        let plan = &self.pattern.plan;
        let anchoring = anchoring.narrowed(plan, text)?;
        if plan.is_whole_text && !plan.traits.has_keep {
            return self.is_match(text).then_some(Found { start: 0, end: text.len(), pattern: 0 });
        }
        match self.backtrack(CallKind::Find, text, anchoring, None, &mut 0) {
            Outcome::Match(found, start) => Some(Found { start, ..found }),
            Outcome::NoMatch => None,
            Outcome::Open(anchoring) => {
                // Copying it field by field lets the other outcomes stay in registers.
                let Found { start, end, pattern } = self.find_by_loop(text, anchoring)?;
                Some(Found { start, end, pattern })
            }
        }
    }

    #[inline(never)]
    fn find_by_loop(&self, text: &[u8], anchoring: Anchoring) -> Option<Found> {
        if matches!(anchoring, Anchoring::Unanchored(from) if self.is_ruled_out(text, from)) {
            return None;
        }
        // An out-parameter avoids a store-forwarding stall.
        let mut outcome = None;
        self.with(|searcher| {
            let consumed = searcher.find(text, anchoring);
            outcome = consumed
                .map(|it| searcher.reported_for(anchoring.match_kind(searcher.program), text, it));
        });
        outcome
    }

    /// Like [`Matcher::find`], and on a match makes `slots` the start and end of each group.
    #[inline]
    pub(crate) fn captures(
        &self,
        text: &[u8],
        anchoring: Anchoring,
        slots: &mut Slots,
    ) -> Option<Found> {
        if self.pattern.groups.names.len() == 1 {
            return self
                .find(text, anchoring)
                .inspect(|found| slots.reset(1, found.start, found.end));
        }
        let anchoring = anchoring.narrowed(&self.pattern.plan, text)?;
        match self.backtrack(CallKind::Captures, text, anchoring, Some(slots), &mut 0) {
            Outcome::Match(found, start) => Some(Found { start, ..found }),
            Outcome::NoMatch => None,
            Outcome::Open(anchoring) => self.captures_by_loop(text, anchoring, slots),
        }
    }

    #[inline(never)]
    fn captures_by_loop(
        &self,
        text: &[u8],
        anchoring: Anchoring,
        slots: &mut Slots,
    ) -> Option<Found> {
        if matches!(anchoring, Anchoring::Unanchored(from) if self.is_ruled_out(text, from)) {
            return None;
        }
        // Only the pattern is returned, since that fits a register. The span is in the slots.
        let pattern =
            self.with(|searcher| Some(searcher.captures(text, anchoring, slots)?.pattern))?;
        slots.get(0).map(|(start, end)| Found { start, end, pattern })
    }

    /// Whether a quick test that needs no scratch shows that there is no match. For an unanchored
    /// pattern that is its prefilter. One that is anchored at the start has none, so the
    /// backtracker's stands in. At the end the dense DFA does, which reads only the last few bytes.
    #[inline(always)]
    pub(super) fn is_ruled_out(&self, text: &[u8], from: usize) -> bool {
        let plan = &self.pattern.plan;
        if plan.anchor.has_one_start() {
            return self.rules_out_start(text, from);
        }
        if plan.anchor == PatternAnchor::None {
            return self.is_ruled_out_by_prefilter(text, from);
        }
        match self.dense_dfa.get() {
            Some(dense_dfa) => dense_dfa.is_match(text) == Some(false),
            None => !plan.has_look_around && !self.is_match_at(text, from),
        }
    }
}
