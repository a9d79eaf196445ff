//! Lets a round of a repeat go on elsewhere if it has consumed nothing.
//!
//! A thread is only a state, so that fact must be a part of the state. The round starts in a copy
//! of all that it can reach without consuming. The copy leads out of the repeat, and its consuming
//! states are those of the original, which leads to the next round. Here is `(?:a|)*b`:
//!
//! ```text
//! 0: Fork 3, 4     1: Fork 2, 0     2: Step a → 0     3: Fork 2, 4 (a copy of 1)     4: Step b
//! ```
//!
//! No cycle of ε-moves is left, so the closure meets the ways in just a backtracker's order.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{State, StateId};

pub(super) struct CheckedRound {
    /// The state that is to lead into the round.
    pub(super) entry: StateId,
    /// The first state of the original, and the state that it ends at.
    pub(super) body: StateId,
    pub(super) next: StateId,
    /// Where an empty round goes on.
    pub(super) exit: StateId,
}

impl CheckedRound {
    /// Adds the copy. The body must be complete, with all the checked rounds inside it.
    pub(super) fn complete(&self, states: &mut Vec<State>) {
        let mut copies: HashMap<StateId, StateId> = HashMap::from([(self.next, self.exit)]);
        let mut copy_of = |state: StateId, states: &mut Vec<State>| {
            *copies.entry(state).or_insert_with(|| match states[state.index()] {
                State::Step(_) | State::Switch { .. } | State::Accept { .. } => state,
                free => {
                    states.push(free);
                    StateId(states.len() as u32 - 1)
                }
            })
        };
        let mut at = states.len();
        let start = copy_of(self.body, states);
        // Invariant: the copies from `at` on still lead to the originals.
        while let Some(&(mut copy)) = states.get(at) {
            match &mut copy {
                State::Fork { first, second } => {
                    *first = copy_of(*first, states);
                    *second = copy_of(*second, states);
                }
                State::Look { next, .. } | State::Save { next, .. } => {
                    *next = copy_of(*next, states)
                }
                State::Step(_) | State::Switch { .. } | State::Accept { .. } => {}
            }
            states[at] = copy;
            at += 1;
        }
        states[self.entry.index()] = State::Fork { first: start, second: start };
    }
}
