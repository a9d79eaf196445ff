//! Decides when a regex moves on from the backtracker to the automata.
//!
//! This is the ski-rental problem. The backtracker costs little to build and more for each search;
//! the automata are the reverse. Each kind of call has an account, which starts at the price of
//! building the automata. A search that took longer than they would have is debited the difference,
//! and a quicker one is credited. When the account is empty, the time lost would have paid for the
//! automata, and that kind of call is *promoted* to them for good. So the total is at most about
//! twice that of the better choice.

use alloc::boxed::Box;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use super::policy::Account;
use crate::backtrack::{Report, Request, Verdict};
use crate::costs::{self, BACKTRACKER_CALL, FUEL_UNIT, LOOP_CALL};
use crate::dfa::Counter;
use crate::nfa::MatchKind;
use crate::program::{Pattern, PatternAnchor, Plan, When};

/// What a caller wants to know.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CallKind {
    IsMatch,
    Find,
    Captures,
    /// The groups of a match that the automata have found.
    Fill,
}

pub(super) struct Accounts {
    by_kind: [Account; 4],
    /// How many more credits each account may take. With none left it is closed, and its calls stay
    /// with the backtracker.
    credits: [AtomicU32; 4],
    /// All the fuel that has been burnt. It is counted only for tests that force the backtracker.
    burnt: Option<Box<Counter>>,
}

impl Accounts {
    pub(super) fn new(pattern: &Pattern) -> Accounts {
        let states = pattern.plan.states.min(costs::MOST_PRICED_STATES) as usize;
        let price = costs::AUTOMATA + states * costs::AUTOMATA_PER_STATE;
        let tuning = &pattern.config.tuning;
        let balance = |call: CallKind| match call {
            CallKind::IsMatch if tuning.dense_dfa == When::Always => 0,
            // The backtracker finds the preferred match, which need not be the longest.
            CallKind::Find | CallKind::Captures
                if pattern.config.match_kind == MatchKind::LeftmostLongest =>
            {
                0
            }
            _ => price,
        };
        // The automata follow every path at once, so they run a far look-ahead even for a path that
        // will lose. A loop of searches in the caller would then take quadratic time.
        let stays = |call: CallKind| {
            tuning.backtracker == When::Always
                || pattern.plan.traits.looks_far_ahead
                    && matches!(call, CallKind::Find | CallKind::Captures)
        };
        let calls = [CallKind::IsMatch, CallKind::Find, CallKind::Captures, CallKind::Fill];
        Accounts {
            burnt: (tuning.backtracker == When::Always).then(Box::default),
            by_kind: calls.map(|call| Account::new(balance(call), price)),
            credits: calls.map(|call| if stays(call) { 0 } else { costs::MOST_CREDITS }.into()),
        }
    }

    #[inline(always)]
    pub(super) fn is_promoted(&self, call: CallKind) -> bool {
        self.by_kind[call as usize].is_empty()
    }

    /// Books a search that cost `spent`, where the next tier would have taken `alternative`.
    #[inline(always)]
    pub(super) fn book(&self, call: CallKind, spent: usize, alternative: usize) {
        let (account, credits) = (&self.by_kind[call as usize], &self.credits[call as usize]);
        let credits_left = credits.load(Relaxed);
        if account.is_full() && spent <= alternative || credits_left == 0 || account.is_empty() {
            return;
        }
        if spent < alternative {
            credits.store(credits_left - 1, Relaxed);
        }
        account.book(spent, alternative);
    }

    /// Books a search that lengths or the backtracker's prefilter have settled. Only a dense DFA
    /// does that more quickly.
    #[inline(always)]
    pub(super) fn book_trivial(&self, call: CallKind, plan: &Plan) {
        if call == CallKind::IsMatch && !plan.has_look_around {
            self.book(
                call,
                if plan.anchor == PatternAnchor::TextEnd { BACKTRACKER_CALL } else { 1 },
                0,
            );
        }
    }

    /// Books a search by the backtracker.
    #[inline(always)]
    pub(super) fn book_report(
        &self,
        call: CallKind,
        plan: &Plan,
        request: &Request<'_>,
        report: &Report,
    ) {
        // The automata cannot have been quicker if this took less than their set-up. Nor if it went
        // straight to a match with groups, since they would have left those to the backtracker.
        let is_best = match (call, report.verdict) {
            (CallKind::IsMatch, _) => false,
            (CallKind::Captures, Verdict::Match(found, _))
                if report.wasted == 0 && report.burnt <= found.end - found.start =>
            {
                true
            }
            _ => BACKTRACKER_CALL + FUEL_UNIT * report.burnt <= LOOP_CALL,
        };
        if !is_best || !self.by_kind[call as usize].is_full() || self.burnt.is_some() {
            self.book_difference(call, plan, request, report);
        }
    }

    /// Books a search by the backtracker from a few starts, where the automata would have had to
    /// pass all the text.
    #[inline(always)]
    pub(super) fn book_narrowed(&self, call: CallKind, request: &Request<'_>, report: &Report) {
        if let Some(burnt) = &self.burnt {
            burnt.add(report.burnt);
        }
        let passing = LOOP_CALL + request.text.len() / costs::PASSED_PER_STEP;
        // The automata would find a match, and then leave its groups to the backtracker.
        let has_groups = call == CallKind::Captures && matches!(report.verdict, Verdict::Match(..));
        let burnt = if has_groups { report.wasted } else { report.burnt };
        self.book(call, BACKTRACKER_CALL + FUEL_UNIT * burnt, passing);
    }

    pub(super) fn burnt(&self) -> u64 {
        self.burnt.as_ref().map_or(0, |burnt| burnt.get())
    }

    /// Estimates what the automata would have taken for the search of `report`, and books the
    /// difference.
    #[inline(never)]
    fn book_difference(&self, call: CallKind, plan: &Plan, request: &Request<'_>, report: &Report) {
        if let Some(burnt) = &self.burnt {
            burnt.add(report.burnt);
        }
        let spent = BACKTRACKER_CALL + FUEL_UNIT * report.burnt;
        let passing = |until: usize| match plan.anchor {
            PatternAnchor::None => (until - request.from) / costs::PASSED_PER_STEP,
            PatternAnchor::TextEnd => 0,
            PatternAnchor::TextStart | PatternAnchor::SearchStart => report.reached - request.from,
        };
        let alternative = match (report.verdict, call) {
            (Verdict::NoneBefore(start), _) if start <= request.last_start => 0,
            (_, CallKind::IsMatch) if !plan.has_look_around => spent / costs::TABLE_GAIN,
            (Verdict::NoneBefore(start), _) => LOOP_CALL + passing(start),
            (Verdict::Match(found, _), _) => {
                let len = found.end - found.start;
                let finding =
                    LOOP_CALL + (found.start - request.from) / costs::PASSED_PER_STEP + len;
                let by_history = LOOP_CALL + costs::HISTORY_BYTE * len;
                match call {
                    CallKind::IsMatch => finding,
                    CallKind::Find if !plan.start_needs_groups() => finding,
                    CallKind::Find | CallKind::Captures => {
                        finding + by_history.min(spent - FUEL_UNIT * report.wasted)
                    }
                    CallKind::Fill => by_history,
                }
            }
        };
        self.book(call, spent, alternative);
    }
}
