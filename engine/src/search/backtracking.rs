//! Gives the backtracker its part of a search: which starts it tries, and on how much fuel.
//!
//! In a short text it tries every start. In a long one it tries only the first few hundred, for a
//! match that is nearer than the main loop is quick to reach. What it cannot settle stays
//! [open](Outcome::Open) for the automata, from the first start that it has not ruled out. The main loop
//! may later give it `turns` of its own.

use super::Matcher;
use super::promotion::CallKind;
use super::query::{Anchoring, Answer, Goal, Outcome, Query};
use super::tiers::Progress;
use crate::backtrack::{Allowance, Backtracker, Candidates, Request, Verdict};
use crate::captures::Slots;
use crate::costs::{self, LONGEST_BACKTRACKED_TEXT, LONGEST_FIRST_TEXT, STRIDE};
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::program::PatternAnchor;

/// The longest short text, where a test wants small texts to count as long.
const SEAM: usize = 3;

impl Matcher {
    /// `None` for a pattern that it cannot run.
    #[inline]
    pub(super) fn backtracker(&self) -> Option<&Backtracker> {
        self.backtracker.get_or_init(|| Backtracker::new(&self.pattern)).as_ref()
    }

    /// The account in which the backtracker's try at such a `call` is booked, if it is to have one.
    /// Where the dense DFA may stop at look-around, the backtracker comes after it too.
    #[inline]
    fn open_account(&self, call: CallKind) -> Option<CallKind> {
        let traits = &self.pattern.plan.traits;
        let is_past_table = self.accounts.is_promoted(call) || traits.has_search_start;
        let account =
            if is_past_table && traits.look_around_depth > 0 { CallKind::Asking } else { call };
        // It finds the preferred match, which need not be the longest.
        let is_right = call == CallKind::IsMatch
            || self.pattern.config.match_kind != MatchKind::LeftmostLongest;
        (is_right && !self.accounts.is_promoted(account)).then_some(account)
    }

    /// Whether the backtracker is to try such a `call`.
    #[inline]
    pub(super) fn backtracks(&self, call: CallKind) -> bool {
        self.open_account(call).is_some() && self.backtracker().is_some()
    }

    #[inline(always)]
    pub(super) fn by_backtracker(
        &self,
        query: &Query<'_>,
        mut goal: Goal<'_>,
        progress: &mut Progress,
    ) -> Outcome {
        let (call, plan) = (CallKind::of(&goal), &self.pattern.plan);
        let can_tell = !matches!(goal, Goal::End | Goal::Patterns(_)) && !query.bars_empty;
        let account = self.open_account(call).filter(|_| can_tell);
        let Some((account, backtracker)) = account.and_then(|it| Some((it, self.backtracker()?)))
        else {
            return Outcome::Open(query.from);
        };
        let last_start = self.last_start(query);
        let request = self.request(backtracker, query, last_start);
        let report = backtracker.search(
            &request,
            &self.allowance(query, self.usual_allowance()),
            goal.slots(),
        );
        self.accounts.book_backtracking(account, &self.pattern, &request, &report);
        self.build_table(call, query);
        progress.work += report.burnt;
        match report.verdict {
            Verdict::Match(consumed, start) => {
                // Where the preferred match ends at the wrong place, another may not.
                let is_short = query.anchoring == Anchoring::Both && consumed.end < query.end;
                if is_short || consumed.end > query.end {
                    return Outcome::Open(query.from);
                }
                Outcome::Settled(Some(Answer { consumed, start }))
            }
            Verdict::NoneBefore(next) if next > last_start => Outcome::Settled(None),
            Verdict::NoneBefore(next) if plan.is_restartable() => Outcome::Open(next),
            Verdict::NoneBefore(_) => Outcome::Open(query.from),
        }
    }

    /// Fills `slots` with the groups of the match that consumed the text of `found`, and says
    /// whether it could.
    #[inline]
    pub(super) fn backtrack_within(
        &self,
        query: &Query<'_>,
        found: Found,
        slots: &mut Slots,
    ) -> bool {
        let len = found.end - found.start;
        // It does not mind a deadline, so under one it gets no long match.
        let may_try = self.pattern.plan.is_restartable()
            && !self.accounts.is_promoted(CallKind::Fill)
            && (query.deadline.is_none() || len <= STRIDE);
        let Some(backtracker) = may_try.then(|| self.backtracker()).flatten() else { return false };
        let request = Request {
            text: query.text,
            from: found.start,
            last_start: found.start,
            search_start: found.start,
        };
        // What lies past the match earns no fuel, since the next match may be read from there.
        let allowance = self.tuned(self.usual_allowance()).for_just(len);
        let start = Candidates::just(found.start);
        let report = backtracker.search_from(&request, start, &allowance, Some(slots));
        self.accounts.book_backtracking(CallKind::Fill, &self.pattern, &request, &report);
        matches!(report.verdict, Verdict::Match(preferred, _) if preferred.end == found.end)
    }

    /// Whether the backtracker would try every start in a text of `len` bytes. It takes on more
    /// while there are no automata, since handing over then means building them.
    #[inline]
    pub(super) fn is_short(&self, len: usize) -> bool {
        if self.pattern.config.tuning.seams {
            return len <= SEAM;
        }
        len <= LONGEST_BACKTRACKED_TEXT
            || len <= LONGEST_FIRST_TEXT && self.automata.get().is_none()
    }

    /// The last position at which a match for `query` can start. Its lengths must allow one.
    #[inline]
    pub(super) fn last_start(&self, query: &Query<'_>) -> usize {
        let plan = &self.pattern.plan;
        if query.anchoring != Anchoring::None || plan.anchor.has_one_start() {
            return query.from;
        }
        (query.end - plan.min_len).min(query.last_start).max(query.from)
    }

    /// The starts that the backtracker tries, of those up to `last_start`.
    #[inline]
    fn request<'t>(
        &self,
        backtracker: &Backtracker,
        query: &Query<'t>,
        last_start: usize,
    ) -> Request<'t> {
        let (plan, text) = (&self.pattern.plan, query.text);
        let from = match (plan.anchor, plan.max_len) {
            (PatternAnchor::TextEnd, Some(longest)) => {
                plan.first_end(text).saturating_sub(longest).clamp(query.from, last_start)
            }
            _ => query.from,
        };
        let window = match () {
            () if self.is_short(last_start - from) => usize::MAX,
            () if self.pattern.config.tuning.seams => SEAM,
            () if backtracker.has_prefilter() => LONGEST_FIRST_TEXT,
            () => costs::BACKTRACKED_STARTS,
        };
        let last_start = last_start.min(from.saturating_add(window));
        Request { text, from, last_start, search_start: query.from }
    }

    /// The backtracker checks neither a deadline nor the end of a range, so with those its fuel is
    /// capped. So it is for a pattern that the main loop may rule out by the end of the text.
    #[inline]
    fn allowance(&self, query: &Query<'_>, usual: Allowance) -> Allowance {
        let usual = self.tuned(usual);
        let is_bounded = query.deadline.is_some() || query.is_cut() || self.pattern.plan.ends_text;
        if is_bounded { usual.for_just(query.len().min(LONGEST_FIRST_TEXT)) } else { usual }
    }

    /// For a try in place of automata that may well cost more.
    #[inline]
    pub(super) fn ample_allowance(&self, query: &Query<'_>) -> Allowance {
        self.allowance(
            query,
            Allowance { initial: costs::FIRST_FUEL, per_byte: costs::AMPLE_FUEL_PER_BYTE },
        )
    }

    #[inline]
    fn usual_allowance(&self) -> Allowance {
        let initial = if self.automata.get().is_none() { costs::FIRST_FUEL } else { costs::FUEL };
        let per_byte = match self.pattern.plan.traits.looks_far_ahead {
            true => costs::AMPLE_FUEL_PER_BYTE,
            false => costs::FUEL_PER_BYTE,
        };
        Allowance { initial, per_byte }
    }

    /// `allowance`, unless a test has set the fuel.
    #[inline]
    fn tuned(&self, allowance: Allowance) -> Allowance {
        let fuel = self.pattern.config.tuning.fuel;
        fuel.map_or(allowance, |fuel| Allowance { initial: fuel.into(), per_byte: 0 })
    }
}
