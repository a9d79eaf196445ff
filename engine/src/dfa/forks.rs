//! Transitions that depend on asks.
//!
//! The table never learns such a transition, so every loop stops at it. Beside it is a fork: an ask, and
//! for each answer a state with the same threads and that answer. The symbol is tried again from there,
//! which may fork again. In the end comes an ordinary transition, with all that is kept beside one.

use super::oracle::Oracle;
use super::{Dfa, Entry, Flags, Row};
use crate::alphabet::{Ask, ClassId};
use crate::nfa::StateId;

#[derive(Clone, Copy)]
pub(super) struct Fork {
    ask: Ask,
    /// The states after "no" and after "yes", as far as they have been needed.
    rows: [Option<Row>; 2],
}

impl Dfa {
    /// The state with the threads of `row`, and the answers that its step over `class` needs at `at`.
    /// There is none if an answer lies beyond the [horizon](Dfa::horizon).
    #[inline(never)]
    pub(crate) fn answered(
        &mut self,
        mut row: Row,
        class: ClassId,
        text: &[u8],
        at: usize,
    ) -> Option<Row> {
        while let Some(Fork { ask, rows }) = self.forks.get(row.slot(class)) {
            let answer = Oracle::settled_answer(&mut self.oracle, ask, text, at, self.horizon)?;
            row = rows[usize::from(answer)]
                .unwrap_or_else(|| self.add_answer(row, class, ask, answer));
        }
        if self.known(row, class).is_some() {
            return Some(row);
        }
        self.cache.states.load(row, &mut self.current);
        let Dfa { stepper, current, previous, oracle, horizon, .. } = self;
        let mut is_open = false;
        stepper.rehearse(current, class, previous, &mut |ask| {
            let answer = Oracle::settled_answer(oracle, ask, text, at, *horizon);
            is_open |= answer.is_none();
            answer == Some(true)
        });
        if is_open {
            return None;
        }
        for index in self.current.split().1.len()..self.stepper.asking.met.len() {
            let (ask, answer) = self.stepper.asking.met[index];
            row = self.add_answer(row, class, ask, answer);
        }
        Some(row)
    }

    #[cold]
    fn add_answer(&mut self, row: Row, class: ClassId, ask: Ask, answer: bool) -> Row {
        self.cache.states.load(row, &mut self.current);
        self.current.states.push(if answer { StateId::YES } else { StateId::NO });
        let next = self.cache.row_of(&self.current);
        let states = &self.cache.states;
        if !states.is_simulated(row) && !states.is_simulated(next) && !self.cache.is_full() {
            let mut fork = self.forks.get(row.slot(class)).unwrap_or(Fork { ask, rows: [None; 2] });
            fork.rows[usize::from(answer)] = Some(next);
            self.forks.set(row.slot(class), Some(fork), &mut self.cache);
        }
        next
    }

    /// Leaves lanes a guess at where the fork from `row` leads: where it has just `led`.
    #[inline]
    pub(super) fn guess(&mut self, row: Row, class: ClassId, led: Entry) {
        if !led.has(Flags::DEAD) {
            self.cache.states.table.set(row, class, Entry::new(led.next(), Flags::UNKNOWN));
        }
    }
}
