//! Lets the backtracker and the DFA take turns in the main loop, for the two kinds of pattern where
//! either may be far the quicker.
//!
//! - With a long counted run, as in `e.{3000}z`, the DFA's states are large and seldom come again.
//!   The backtracker only counts the run's members.
//! - With look-around that takes an oracle, the DFA asks on behalf of every thread, even one that
//!   will lose. The backtracker asks only on the path that it tries.
//!
//! Each turn is timed, in the unit of [`costs`](crate::costs). Whichever has cost less for each byte
//! of progress gets long turns, and the other short trials. Invariant: a turn of the backtracker
//! costs at most a constant times the DFA's last, and one more search. So the total stays linear.

use super::cursor::SearchKind;
use super::main_loop::{SearchLoop, Skip};
use super::promotion::CallKind;
use super::query::Query;
use crate::alphabet::utf8;
use crate::backtrack::{Allowance, Backtracker, Request, Verdict};
use crate::costs::{
    AMPLE_FUEL_PER_BYTE, BACKTRACKER_CALL, FIRST_FUEL, FUEL_UNIT, LEAD, LONG_RUN_BYTE,
    LONGEST_FIRST_TEXT, TRIAL,
};
use crate::nfa::MatchKind;
use crate::program::{Program, When};

/// What one turn has cost, and the bytes by which it has moved the searches on.
#[derive(Clone, Copy, Default)]
struct Tally {
    cost: u64,
    progress: u64,
}

pub(super) struct Turns {
    is_backtracking: bool,
    current: Tally,
    last: Tally,
    /// The least that a turn costs.
    trial: u64,
}

impl Turns {
    /// `None` for a pattern that is left to the DFA.
    pub(super) fn new(program: &Program) -> Option<Turns> {
        let (tuning, has_long_run) = (&program.config.tuning, program.plan.traits.has_long_run);
        let is_forced = tuning.backtracker == When::Always;
        let trial = if tuning.seams { 8 } else { TRIAL as u64 };
        let progress = if has_long_run { trial / LONG_RUN_BYTE as u64 } else { 0 };
        let last = Tally { cost: trial, progress };
        let is_backtracking = has_long_run || is_forced;
        let turns = Turns { is_backtracking, current: Tally::default(), last, trial };
        (is_backtracking || program.subpatterns.is_some()).then_some(turns)
    }

    /// Says whether this has ended a turn in which its method was the quicker throughout.
    fn book(&mut self, cost: usize, progress: usize) -> bool {
        let Turns { current, last, .. } = self;
        current.cost += cost as u64;
        current.progress += progress as u64;
        let weighed =
            |own: &Tally, other: &Tally| u128::from(own.cost) * u128::from(other.progress);
        let leads = weighed(current, last) <= weighed(last, current);
        let is_over = current.cost >= if leads { LEAD as u64 * last.cost } else { self.trial };
        if is_over {
            self.end_turn();
        }
        is_over && leads
    }

    fn end_turn(&mut self) {
        self.is_backtracking = !self.is_backtracking;
        self.last = core::mem::take(&mut self.current);
    }

    /// The backtracker cannot go on from here. Each time that happens at one place, the DFA's next
    /// turn is longer, until it gets past.
    fn give_up(&mut self, cost: usize) {
        self.current = Tally { cost: self.last.cost.max(cost as u64), progress: 0 };
        self.end_turn();
    }
}

impl<'a> SearchLoop<'a> {
    /// The backtracker, if it has the turn and can do this search.
    #[inline(always)]
    pub(super) fn backtracker(&self) -> Option<&'a Backtracker> {
        self.searcher.scratch.turns.as_ref().filter(|turns| turns.is_backtracking)?;
        let (query, kind) = (self.query, self.cursor.search_kind);
        let is_test = matches!(kind, SearchKind::Any | SearchKind::Lines);
        let prefers = self.searcher.program.config.match_kind == MatchKind::LeftmostFirst;
        let is_right = (is_test || prefers && kind.takes_words()) && query.takes_any_end();
        (is_right && !query.is_open).then(|| self.searcher.matcher.backtracker())?
    }

    /// Books some work of the automata, which has taken the search to `at`.
    #[inline(always)]
    pub(super) fn book_turn(&mut self, cost: usize, at: usize) {
        if let Some(turns) = &mut self.searcher.scratch.turns {
            let progress = at.saturating_sub(core::mem::replace(&mut self.booked_until, at));
            if !turns.is_backtracking {
                turns.book(cost, progress);
            }
        }
    }

    /// Lets the `backtracker` try some of the starts from `from` on that are before `until`. With no
    /// such bound, `from` is the only place for a match.
    #[inline(never)]
    pub(super) fn skip_by_backtracker(
        &mut self,
        backtracker: &Backtracker,
        from: usize,
        until: Option<usize>,
    ) -> Skip {
        let (text, scratch) = (self.query.text, &mut *self.searcher.scratch);
        let until_or_end = until.unwrap_or(0).min(text.len());
        let mut last_start = until_or_end.saturating_sub(1).clamp(from, from + LONGEST_FIRST_TEXT);
        // The DFA may go on from there, and must not start inside a character.
        if until.is_some() {
            last_start = utf8::next_start(text, last_start + 1).max(last_start + 1) - 1;
        }
        let search_start = scratch.dfas.search_start.unwrap_or(usize::MAX);
        let request = Request { text, from, last_start, search_start };
        let allowance = match self.searcher.program.config.tuning.fuel {
            Some(fuel) => Allowance { initial: fuel.into(), per_byte: 0 },
            None => Allowance { initial: FIRST_FUEL, per_byte: AMPLE_FUEL_PER_BYTE },
        };
        // It does not mind a deadline, so under one only some text earns fuel.
        let is_bounded = self.query.deadline.is_some();
        let allowance = if is_bounded { allowance.for_just(LONGEST_FIRST_TEXT) } else { allowance };
        let report = backtracker.search(&request, &allowance, None);
        self.searcher.matcher.accounts.count_fuel(report.burnt);

        let (next, has_given_up) = match report.verdict {
            Verdict::Match(found, _) => (found.end, false),
            Verdict::NoneBefore(next) => (next, next <= last_start),
        };
        let cost = BACKTRACKER_CALL + FUEL_UNIT * report.burnt;
        let progress = next.saturating_sub(core::mem::replace(&mut self.booked_until, next));
        let turns = scratch.turns.as_mut().expect("the backtracker has its turn");
        if has_given_up {
            turns.give_up(cost);
        } else if turns.book(cost, progress) {
            self.searcher.matcher.accounts.keep_backtracking(CallKind::Asking);
        }
        match report.verdict {
            Verdict::Match(found, _) => self.pass(found.into()),
            Verdict::NoneBefore(_) if until.is_none() && !has_given_up => return Skip::Exhausted,
            Verdict::NoneBefore(next) if has_given_up => {
                self.cursor.next.from = Query { from, ..*self.query }.skipped_to(next).from;
            }
            Verdict::NoneBefore(next) => self.cursor.next.from = next,
        }
        Skip::Moved
    }
}
