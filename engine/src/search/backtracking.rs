//! Gives the backtracker its part of a search: which starts it tries, and on how much fuel.
//!
//! In a short text it tries every start. In a long one it tries only the first few hundred, for a
//! match that is nearer than the main loop is quick to reach. What it cannot settle stays
//! [open](Outcome::Open) for the automata, from the first start that it has not ruled out.

use super::promotion::CallKind;
use super::{Anchoring, Matcher};
use crate::alphabet::utf8;
use crate::backtrack::{Allowance, Backtracker, Candidates, Request, Verdict};
use crate::captures::Slots;
use crate::costs;
use crate::found::Found;
use crate::program::{Pattern, PatternAnchor};
use crate::rules::Span;

/// What the backtracker made of a search.
pub(super) enum Outcome {
    /// The text that the match consumed, and the start that is reported, which `\K` may have moved.
    Match(Found, usize),
    NoMatch,
    /// The automata must look for the match, which can only be here.
    Open(Anchoring),
}

/// How much the backtracker takes on. The `first_` figures hold while there are no automata yet,
/// since handing a search over then means building them.
pub(super) struct Limits {
    /// It tries every start in a text this long.
    text: usize,
    first_text: usize,
    fuel: Allowance,
    first_fuel: Allowance,
}

impl Limits {
    pub(super) fn new(pattern: &Pattern) -> Limits {
        let tuning = &pattern.config.tuning;
        let per_byte = if pattern.plan.traits.looks_far_ahead {
            costs::AMPLE_FUEL_PER_BYTE
        } else {
            costs::FUEL_PER_BYTE
        };
        let allowance = |initial: usize| match tuning.fuel {
            Some(fuel) => Allowance { initial: fuel.into(), per_byte: 0 },
            None => Allowance { initial, per_byte },
        };
        Limits {
            text: if tuning.seams { 3 } else { costs::LONGEST_BACKTRACKED_TEXT },
            first_text: if tuning.seams { 3 } else { costs::LONGEST_FIRST_TEXT },
            fuel: allowance(costs::FUEL),
            first_fuel: allowance(costs::FIRST_FUEL),
        }
    }
}

impl Matcher {
    /// `None` for a pattern that it cannot run.
    #[inline(always)]
    pub(super) fn backtracker(&self) -> Option<&Backtracker> {
        self.backtracker.get_or_init(|| Backtracker::new(&self.pattern)).as_ref()
    }

    /// Lets the backtracker look for a match, unless the `call` has been promoted. Lengths and
    /// anchors allow one at `anchoring`. On a match the `slots`, if any, have its groups. The fuel
    /// that it burns is added to `burnt`.
    #[inline(always)]
    pub(super) fn backtrack(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        slots: Option<&mut Slots>,
        burnt: &mut usize,
    ) -> Outcome {
        if self.accounts.is_promoted(call) {
            return self.hand_over(call, text, anchoring, slots);
        }
        self.backtrack_regardless(call, text, anchoring, slots, burnt)
    }

    /// The same, even if the call has been promoted.
    #[inline(always)]
    pub(super) fn backtrack_regardless(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        slots: Option<&mut Slots>,
        burnt: &mut usize,
    ) -> Outcome {
        let Some(backtracker) = self.backtracker() else {
            return self.hand_over(call, text, anchoring, slots);
        };
        let request = self.request(backtracker, text, anchoring);
        let plan = &self.pattern.plan;
        let candidates = backtracker.candidates(&request);
        let certain =
            candidates.filter(|_| slots.is_none()).and_then(|it| backtracker.plain_match(text, it));
        let verdict = if let (Some(candidates), None) = (candidates, certain) {
            let report = backtracker.search(&request, candidates, self.allowance(), slots);
            self.accounts.book_report(call, plan, &request, &report);
            *burnt += report.burnt;
            report.verdict
        } else {
            self.accounts.book_trivial(call, plan);
            certain.map_or(Verdict::NoneBefore(request.last_start + 1), |found| {
                Verdict::Match(found, found.start)
            })
        };
        match (verdict, anchoring) {
            // Some other match than the preferred one may cover the text.
            (Verdict::Match(found, _), Anchoring::Full) if found.end < text.len() => {
                Outcome::Open(anchoring)
            }
            (Verdict::Match(found, start), _) => Outcome::Match(found, start),
            (Verdict::NoneBefore(next), Anchoring::Unanchored(from))
                if !plan.anchor.has_one_start() =>
            {
                match next {
                    _ if next + plan.min_len > text.len() => Outcome::NoMatch,
                    _ if !plan.is_restartable() => Outcome::Open(anchoring),
                    _ => Outcome::Open(Anchoring::Unanchored(start_of_char(text, from, next))),
                }
            }
            (Verdict::NoneBefore(next), _) if next > request.last_start => Outcome::NoMatch,
            _ => Outcome::Open(anchoring),
        }
    }

    /// Lets the backtracker look for a match from `from` on, which is known to start within
    /// `starts` if at all. Unlike the automata it need not read past those, so it leaves the search
    /// open only if they are many.
    #[inline(always)]
    pub(super) fn backtrack_between(
        &self,
        call: CallKind,
        text: &[u8],
        from: usize,
        starts: Span,
        slots: Option<&mut Slots>,
    ) -> Outcome {
        let plan = &self.pattern.plan;
        let open = |at: usize| Outcome::Open(Anchoring::Unanchored(start_of_char(text, from, at)));
        let Some(last_fitting) = text.len().checked_sub(plan.min_len) else {
            return Outcome::NoMatch;
        };
        let request =
            Request { text, from: starts.first, last_start: starts.last.min(last_fitting) };
        let Some(width) = request.last_start.checked_sub(request.from) else {
            return Outcome::NoMatch;
        };
        let is_narrowed = request.from > from || request.last_start < last_fitting;
        let suits = is_narrowed
            && width <= self.limits.text.min(costs::BACKTRACKED_STARTS)
            && plan.anchor == PatternAnchor::None
            && plan.is_restartable()
            && !self.accounts.is_promoted(call);
        let Some(backtracker) = suits.then(|| self.backtracker()).flatten() else {
            return open(starts.first);
        };
        let Some(candidates) = backtracker.candidates(&request) else { return Outcome::NoMatch };
        let report = backtracker.search(&request, candidates, self.allowance(), slots);
        self.accounts.book_narrowed(call, &request, &report);
        match report.verdict {
            Verdict::Match(found, start) => Outcome::Match(found, start),
            Verdict::NoneBefore(next) if next > request.last_start => Outcome::NoMatch,
            Verdict::NoneBefore(next) => open(next),
        }
    }

    /// For a search that the bounded backtracker does not take: tries the unbounded one, or the
    /// patterns of a list one by one.
    #[inline(always)]
    fn hand_over(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        slots: Option<&mut Slots>,
    ) -> Outcome {
        match &self.list {
            _ if self.unbounded.is_some() => self.backtrack_unbounded(call, text, anchoring, slots),
            Some(list) if list.has_overflowed() => self.search_list(call, text, anchoring, slots),
            _ => Outcome::Open(anchoring),
        }
    }

    /// Fills `slots` with the groups of the match that consumed the text of `found`, and says
    /// whether it could.
    #[inline(always)]
    pub(super) fn backtrack_within(&self, text: &[u8], found: Found, slots: &mut Slots) -> bool {
        let may_try =
            self.pattern.plan.is_restartable() && !self.accounts.is_promoted(CallKind::Fill);
        let Some(backtracker) = may_try.then(|| self.backtracker()).flatten() else { return false };
        let request = Request { text, from: found.start, last_start: found.start };
        // What lies past the match earns no fuel, since the next match may be read from there.
        let Allowance { initial, per_byte } = *self.allowance();
        let allowance =
            Allowance { initial: initial + per_byte * (found.end - found.start), per_byte: 0 };
        let report =
            backtracker.search(&request, Candidates::just(found.start), &allowance, Some(slots));
        self.accounts.book_report(CallKind::Fill, &self.pattern.plan, &request, &report);
        matches!(report.verdict, Verdict::Match(preferred, _) if preferred.end == found.end)
    }

    /// Whether the backtracker's prefilters show that no match starts at `at`.
    #[inline(always)]
    pub(super) fn rules_out_start(&self, text: &[u8], at: usize) -> bool {
        let request = Request { text, from: at, last_start: at };
        at <= text.len() && self.backtracker().is_some_and(|it| it.candidates(&request).is_none())
    }

    /// Whether the backtracker would try every start in a text of `len` bytes.
    #[inline(always)]
    pub(super) fn is_short(&self, len: usize) -> bool {
        len <= self.limits.text || len <= self.limits.first_text && self.automata.get().is_none()
    }

    #[inline(always)]
    fn request<'t>(
        &self,
        backtracker: &Backtracker,
        text: &'t [u8],
        anchoring: Anchoring,
    ) -> Request<'t> {
        let plan = &self.pattern.plan;
        let (from, last_start) = match anchoring {
            Anchoring::Full => (0, 0),
            Anchoring::Anchored(at) => (at, at),
            Anchoring::Unanchored(from) if plan.anchor.has_one_start() => (from, from),
            Anchoring::Unanchored(mut from) => {
                if let (PatternAnchor::TextEnd, Some(longest)) = (plan.anchor, plan.max_len) {
                    from = from.max(text.len().saturating_sub(longest));
                }
                let last_start = text.len() - plan.min_len;
                let tries_all = self.is_short(text.len() - from) || plan.traits.looks_far_ahead;
                let window = match backtracker.has_prefilter() {
                    true => self.limits.first_text,
                    false => self.limits.text.min(costs::BACKTRACKED_STARTS),
                };
                (from, if tries_all { last_start } else { last_start.min(from + window) })
            }
        };
        Request { text, from, last_start }
    }

    #[inline(always)]
    fn allowance(&self) -> &Allowance {
        if self.automata.get().is_none() { &self.limits.first_fuel } else { &self.limits.fuel }
    }
}

/// The start of the character that `at` lies in, or else `from`. Started inside it, the automata
/// would read its last bytes as invalid ones.
fn start_of_char(text: &[u8], from: usize, at: usize) -> usize {
    let is_start = |&at: &usize| text.get(at).is_none_or(|&byte| !utf8::is_continuation(byte));
    (from..=at).rev().take(utf8::LONGEST).find(is_start).unwrap_or(from)
}
