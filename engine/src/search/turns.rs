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

use crate::costs::{LEAD, LONG_RUN_BYTE, TRIAL};
use crate::program::{Program, When};

/// What one turn has cost, and the bytes by which it has moved the searches on.
#[derive(Clone, Copy, Default)]
struct Tally {
    cost: u64,
    /// The part of that which built states that will last.
    invested: u64,
    progress: u64,
}

pub(super) struct Turns {
    pub(super) is_backtracking: bool,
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
        let last = Tally { cost: trial, invested: 0, progress };
        let is_backtracking = has_long_run || is_forced;
        let turns = Turns { is_backtracking, current: Tally::default(), last, trial };
        (is_backtracking || program.subpatterns.is_some()).then_some(turns)
    }

    /// Says whether this has ended a turn in which its method was the quicker throughout.
    pub(super) fn book(&mut self, cost: usize, invested: usize, progress: usize) -> bool {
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
    pub(super) fn give_up(&mut self, cost: usize) {
        self.current = Tally { cost: self.last.cost.max(cost as u64), ..Tally::default() };
        self.end_turn();
    }
}
