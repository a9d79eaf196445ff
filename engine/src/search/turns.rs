//! Lets the backtracker and the DFA take turns in the main loop, for the kinds of pattern where
//! either may be far the quicker.
//!
//! - With a long counted run, as in `e.{3000}z`, the DFA's states are large and seldom come again.
//!   The backtracker only counts the run's members.
//! - The same goes for any DFA that keeps growing, as that of `[AG].{20,25}[CT]{6}` does on DNA.
//! - With look-around that takes an oracle, the DFA asks on behalf of every thread, even one that
//!   will lose. The backtracker asks only on the path that it tries.
//!
//! Each turn is timed, in the unit of [`costs`](crate::costs). Whichever has cost less for each byte
//! of progress gets long turns, and the other short trials. Invariant: a turn of the backtracker
//! costs at most a constant times the DFA's last, and one more search. So the total stays linear.

use super::cursor::SearchKind;
use super::main_loop::{Leg, SearchLoop, Skip};
use super::promotion::CallKind;
use super::query::{Anchoring, Query};
use super::scratch::DfaKind;
use crate::alphabet::utf8;
use crate::backtrack::{Backtracker, Request, Verdict};
use crate::costs::{self, GROWING_DFA, LEAD, LONG_RUN_BYTE, LONGEST_FIRST_TEXT, STRETCH, TRIAL};
use crate::dfa::Scan;
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::program::{Program, When};
use crate::trace::{self, Path};

/// What one turn has cost, and the bytes by which it has moved the searches on.
#[derive(Clone, Copy, Default)]
struct Tally {
    cost: u64,
    /// The part of that which built states that will last.
    invested: u64,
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
    /// `None` for a pattern that is left to the DFA, unless that grows large.
    pub(super) fn new(program: &Program) -> Option<Turns> {
        let is_forced = program.config.tuning.backtracker == When::Always;
        let is_backtracking = program.plan.traits.has_long_run || is_forced;
        let turns = Turns::starting(program, is_backtracking);
        (is_backtracking || program.subpatterns.is_some()).then_some(turns)
    }

    fn starting(program: &Program, is_backtracking: bool) -> Turns {
        let trial = if program.config.tuning.seams { 8 } else { TRIAL as u64 };
        let progress = if is_backtracking { trial / LONG_RUN_BYTE as u64 } else { 0 };
        let last = Tally { cost: trial, invested: 0, progress };
        Turns { is_backtracking, current: Tally::default(), last, trial }
    }

    /// Says whether this has ended a turn in which its method was the quicker throughout.
    fn book(&mut self, cost: usize, invested: usize, progress: usize) -> bool {
        let Turns { current, last, .. } = self;
        current.cost += cost as u64;
        current.invested += invested as u64;
        current.progress += progress as u64;
        let is_quicker = |own_cost: u64, other_cost: u64| {
            u128::from(own_cost) * u128::from(last.progress)
                <= u128::from(other_cost) * u128::from(current.progress)
        };
        let leads = is_quicker(current.cost, last.cost - last.invested);
        let term = match () {
            () if leads => LEAD as u64 * last.cost,
            // Which leads depends on the DFA's warming up, so each gets half the time.
            () if is_quicker(current.cost - current.invested, last.cost) => last.cost,
            () => self.trial,
        };
        let is_over = current.cost >= term;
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
        self.current = Tally { cost: self.last.cost.max(cost as u64), ..Tally::default() };
        self.end_turn();
    }
}

impl<'a> SearchLoop<'a> {
    /// After the DFA has computed some transitions: starts the turns, if it has become large.
    #[inline(never)]
    pub(super) fn mind_growth(&mut self) {
        if self.dfa().cache_bytes() > GROWING_DFA || self.dfa().has_overflowed() {
            self.searcher.scratch.turns = Some(Turns::starting(self.searcher.program, true));
        }
    }

    /// The backtracker, if it has the turn and can be of use to this search `from` here on.
    #[inline(always)]
    pub(super) fn backtracker(&mut self, from: usize) -> Option<&'a Backtracker> {
        self.searcher.scratch.turns.as_ref().filter(|turns| turns.is_backtracking)?;
        self.usable_backtracker(from)
    }

    #[inline(never)]
    fn usable_backtracker(&mut self, from: usize) -> Option<&'a Backtracker> {
        let (query, plan) = (self.query, &self.searcher.program.plan);
        let is_set =
            matches!(self.cursor.search_kind, SearchKind::Patterns | SearchKind::PatternsAndStarts);
        let has_one_start = query.anchoring != Anchoring::None || plan.anchor.has_one_start();
        let can_screen = !is_set && !has_one_start && plan.is_restartable();
        let suits = can_screen || self.takes_preferred_match() && !query.is_open;
        let backtracker = suits.then(|| self.searcher.matcher.backtracker())??;
        (!query.is_open || from < self.settled_starts(from)).then_some(backtracker)
    }

    /// Whether the match that the backtracker finds will do. Otherwise it tells only where the next one starts.
    fn takes_preferred_match(&self) -> bool {
        let kind = self.cursor.search_kind;
        let is_test = matches!(kind, SearchKind::Any | SearchKind::Lines);
        let prefers = self.searcher.program.config.match_kind == MatchKind::LeftmostFirst;
        (is_test || prefers && kind.takes_words()) && self.query.takes_any_end()
    }

    /// In an open text: where the oldest thread starts that may be alive at its end. It is 0 unless
    /// that leaves most of the text `from` here on decided, which bounds the scan that tells it.
    fn settled_starts(&mut self, from: usize) -> usize {
        let (query, program) = (self.query, self.searcher.program);
        let least = if program.config.tuning.seams { 2 } else { STRETCH };
        *self.settled.get_or_insert_with(|| {
            if query.end < from + least || program.subpatterns.is_some() {
                return 0;
            }
            let char_start = |at: usize| Query { from, ..*query }.skipped_to(at).from;
            let floor = char_start(from.midpoint(query.end));
            let reverse = self.searcher.dfa(DfaKind::Reverse);
            let effort = reverse.effort;
            let (start, goes_on) = reverse.start_of_prefix(query.text, floor, query.end);
            // The backtracker pays for that scan, and for the DFA's reading the undecided end again.
            let cost = reverse.effort.wrapping_sub(effort).saturating_add(2 * (query.end - start));
            let turns = self.searcher.scratch.turns.as_mut().expect("the backtracker has its turn");
            if goes_on {
                turns.give_up(cost);
                return 0;
            }
            turns.current.cost += cost as u64;
            char_start(start)
        })
    }

    /// Books a leg of `scan`, which began at `from` when the DFA had made this much `effort`.
    #[inline(never)]
    pub(super) fn book_leg(&mut self, scan: Scan, from: usize, effort: usize) {
        let dfa = self.dfa();
        let steps_per_state = if dfa.is_simulating() { 1 } else { costs::STEPS_PER_STATE };
        let building = dfa.effort.wrapping_sub(effort).saturating_mul(steps_per_state);
        let asking = dfa.oracle.as_mut().map_or(0, |oracle| core::mem::take(&mut oracle.effort));
        let cost = asking
            .saturating_add(building)
            .saturating_add(costs::LEG + scan.at.saturating_sub(from));
        let invested = if dfa.has_overflowed() { 0 } else { building };
        let at = scan.best.map_or(scan.at, |best| best.end);
        let progress = at.saturating_sub(core::mem::replace(&mut self.booked_until, at));
        if let Some(turns) = self.searcher.scratch.turns.as_mut().filter(|it| !it.is_backtracking) {
            turns.book(cost, invested, progress);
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
        trace::note(Path::Turns);
        let until_or_end = until.unwrap_or(0).min(self.settled.unwrap_or(self.query.end));
        let (text, scratch) = (self.query.text, &mut *self.searcher.scratch);
        let mut last_start = until_or_end.saturating_sub(1).clamp(from, from + LONGEST_FIRST_TEXT);
        // The DFA may go on from there, and must not start inside a character.
        if until.is_some() {
            last_start = utf8::next_start(text, last_start + 1).max(last_start + 1) - 1;
        }
        let search_start = scratch.dfas.search_start.unwrap_or(usize::MAX);
        let request = Request { text, from, last_start, search_start };
        let allowance = self.searcher.matcher.ample_allowance(self.query);
        let report = backtracker.search(&request, &allowance, None);
        self.searcher.matcher.accounts.count_fuel(report.burnt);

        let (next, has_given_up) = match report.verdict {
            Verdict::Match(found, _) => (found.end, false),
            Verdict::NoneBefore(next) => (next, next <= last_start),
        };
        let cost = costs::BACKTRACKER_CALL + costs::FUEL_UNIT_IN_TURNS * report.burnt;
        let progress = next.saturating_sub(core::mem::replace(&mut self.booked_until, next));
        let turns = scratch.turns.as_mut().expect("the backtracker has its turn");
        if has_given_up {
            turns.give_up(cost);
        } else if turns.book(cost, 0, progress) {
            self.searcher.matcher.accounts.keep_backtracking(CallKind::Asking);
        }
        match report.verdict {
            Verdict::Match(found, _) if self.takes_preferred_match() => self.pass(found.into()),
            Verdict::Match(Found { start, end, .. }, _) => {
                // The longest match starts there too. One that must end sooner may start later.
                let is_leftmost =
                    self.cursor.search_kind.takes_words() && self.query.takes_any_end();
                let row = if is_leftmost {
                    self.dfa().anchored(text, start)
                } else {
                    self.dfa().idle(text, start)
                };
                return Skip::To(Scan::new(start, row), Leg::Through(end));
            }
            Verdict::NoneBefore(_) if until.is_none() && !has_given_up => return Skip::Exhausted,
            Verdict::NoneBefore(next) if has_given_up => {
                self.cursor.next.from = Query { from, ..*self.query }.skipped_to(next).from;
            }
            Verdict::NoneBefore(next) => self.cursor.next.from = next,
        }
        Skip::Moved
    }
}
