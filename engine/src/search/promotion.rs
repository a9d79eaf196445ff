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
use super::query::Goal;
use crate::backtrack::{Report, Request, Verdict};
use crate::costs::{self, BACKTRACKER_CALL, FUEL_UNIT, JUDGED_TEXTS, LOOP_CALL};
use crate::dfa::Counter;
use crate::program::{Pattern, PatternAnchor, When};

/// The goals that are alike enough to share an account and a dense DFA.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CallKind {
    IsMatch,
    Find,
    Captures,
    /// The groups of a match that the automata have found.
    Fill,
    /// A search that may need an oracle, and that no dense DFA has settled.
    Asking,
}

impl CallKind {
    pub(super) const SEARCHES: [(CallKind, &str); 3] = [
        (CallKind::IsMatch, "is_match"),
        (CallKind::Find, "find"),
        (CallKind::Captures, "captures"),
    ];

    #[inline]
    pub(super) fn of(goal: &Goal<'_>) -> CallKind {
        match goal {
            Goal::Whether | Goal::End => CallKind::IsMatch,
            Goal::Span | Goal::Patterns(_) => CallKind::Find,
            Goal::Groups(_) => CallKind::Captures,
        }
    }
}

pub(super) struct Accounts {
    by_kind: [Account; 5],
    /// How many more credits each account may take. With none left it is closed, and its calls stay
    /// with the backtracker.
    credits: [AtomicU32; 5],
    /// It rises with each test that finds a match, and falls with each other.
    matches: Account,
    /// All the fuel that has been burnt. It is counted only for tests that force the backtracker.
    burnt: Option<Box<Counter>>,
}

impl Accounts {
    pub(super) fn new(pattern: &Pattern) -> Accounts {
        let states = pattern.plan.states.min(costs::MOST_PRICED_STATES) as usize;
        let price = costs::AUTOMATA + states * costs::AUTOMATA_PER_STATE;
        let tuning = &pattern.config.tuning;
        let balance = if tuning.dense_dfa == When::Always { 0 } else { price };
        let is_forced = tuning.backtracker == When::Always;
        let credits = if is_forced { 0 } else { costs::MOST_CREDITS };
        Accounts {
            by_kind: core::array::from_fn(|_| Account::new(balance, price)),
            credits: core::array::from_fn(|_| credits.into()),
            matches: Account::new(JUDGED_TEXTS / 2, JUDGED_TEXTS),
            burnt: is_forced.then(Box::default),
        }
    }

    #[inline]
    pub(super) fn is_promoted(&self, call: CallKind) -> bool {
        self.by_kind[call as usize].is_empty()
    }

    #[inline]
    pub(super) fn do_texts_mostly_match(&self) -> bool {
        self.matches.balance() > JUDGED_TEXTS / 2
    }

    pub(super) fn burnt(&self) -> u64 {
        self.burnt.as_ref().map_or(0, |burnt| burnt.get())
    }

    #[inline]
    pub(super) fn count_fuel(&self, fuel: usize) {
        self.burnt.iter().for_each(|burnt| burnt.add(fuel));
    }

    /// Closes the account of such a `call`, so that the backtracker takes it for good.
    pub(super) fn keep_backtracking(&self, call: CallKind) {
        self.credits[call as usize].store(0, Relaxed);
        self.by_kind[call as usize].book(0, 1);
    }

    /// Books a search that cost `spent`, where the automata would have taken `alternative`.
    #[inline]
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

    /// Books a search of the backtracker, beside an estimate for the automata.
    #[inline]
    pub(super) fn book_backtracking(
        &self,
        call: CallKind,
        pattern: &Pattern,
        request: &Request<'_>,
        report: &Report,
    ) {
        let plan = &pattern.plan;
        self.count_fuel(report.burnt);
        let spent = BACKTRACKER_CALL + FUEL_UNIT * report.burnt;
        let set_up = costs::TABLE_CALL;
        let wasted = FUEL_UNIT * report.wasted;
        // Text that the backtracker's prefilter has passed, that of the automata would too.
        let skipping = |until: usize| wasted.min((until - request.from) / costs::PASSED_PER_STEP);
        let passing = |until: usize| match plan.anchor {
            PatternAnchor::None => skipping(until),
            PatternAnchor::TextEnd => 0,
            PatternAnchor::TextStart | PatternAnchor::SearchStart => report.reached - request.from,
        };
        let alternative = match (report.verdict, call) {
            (Verdict::NoneBefore(start), _) if start <= request.last_start => 0,
            (Verdict::NoneBefore(start), CallKind::Asking) => {
                costs::ASKING_CALL + 2 * passing(start)
            }
            (Verdict::Match(found, _), CallKind::Asking) => {
                costs::ASKING_CALL + 2 * (skipping(found.start) + found.end - found.start)
            }
            (_, CallKind::IsMatch) => spent / costs::TABLE_GAIN,
            (Verdict::NoneBefore(start), _) => set_up + passing(start),
            (Verdict::Match(found, _), _) => {
                let len = found.end - found.start;
                // Most of a long match is some state's loop, which a vector scan passes.
                let stepped = if plan.traits.has_long_run { len } else { len.min(costs::STRETCH) };
                let finding =
                    set_up + skipping(found.start) + stepped + len / costs::PREFILTERED_PER_STEP;
                let by_history = LOOP_CALL + costs::HISTORY_BYTE * len;
                let has_groups = call == CallKind::Captures && pattern.groups.names.len() > 1;
                match call {
                    CallKind::Fill => by_history,
                    _ if !has_groups && !plan.start_needs_groups() => finding,
                    _ => finding + by_history.min(spent - wasted),
                }
            }
        };
        self.book(call, spent, alternative);
        if call == CallKind::IsMatch {
            self.matches.book(1, 2 * usize::from(matches!(report.verdict, Verdict::Match(..))));
        }
    }
}
