//! The ε-closure: the states that can be reached without consuming, in order of preference.
//!
//! Between two calls of [`Closure::reset`] each state is visited once, whatever it is reached from,
//! so the closure of any set of states costs at most the size of the NFA.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::{State, StateId};
use crate::alphabet::Look;
use crate::heap::capacity_bytes;

/// A set of states that is emptied in constant time. A state is in it if its stamp is the current
/// one.
pub(crate) struct StateSet {
    stamps: Vec<u16>,
    now: u16,
}

impl StateSet {
    pub(crate) fn new(states: usize) -> StateSet {
        StateSet { stamps: vec![0; states], now: 1 }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.now == u16::MAX {
            self.stamps.fill(0);
            self.now = 0;
        }
        self.now += 1;
    }

    pub(super) fn heap_bytes(&self) -> usize {
        capacity_bytes(&self.stamps)
    }

    #[inline]
    pub(super) fn contains(&self, state: StateId) -> bool {
        self.stamps[state.index()] == self.now
    }

    /// Whether `state` is new to the set.
    #[inline]
    pub(crate) fn insert(&mut self, state: StateId) -> bool {
        core::mem::replace(&mut self.stamps[state.index()], self.now) != self.now
    }
}

/// The last `Save` on a path: an index into a list of slots, each with the save before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SaveId(pub(crate) u32);

impl SaveId {
    pub(crate) const NONE: SaveId = SaveId(u32::MAX);
}

/// A state at which the closure stops.
#[derive(Clone, Copy)]
pub(crate) enum Reached {
    Consumer(StateId),
    Accept { pattern: u32 },
}

pub(crate) struct Closure {
    visited: StateSet,
    stack: Vec<(StateId, SaveId)>,
    /// The saves passed since the last reset: each a slot, and the save before it on its path.
    pub(crate) saves: Vec<(u32, SaveId)>,
}

impl Closure {
    pub(crate) fn new(states: &[State]) -> Closure {
        Closure { visited: StateSet::new(states.len()), stack: Vec::new(), saves: Vec::new() }
    }

    #[inline]
    pub(crate) fn reset(&mut self) {
        self.visited.clear();
        self.saves.clear();
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.visited.heap_bytes() + capacity_bytes(&self.stack) + capacity_bytes(&self.saves)
    }

    /// Lets every state be visited again, and keeps the saves so far.
    pub(super) fn forget_visits(&mut self) {
        self.visited.clear();
    }

    /// Calls `visit` on each state that `from` reaches, until it breaks. `passes` says whether an
    /// assertion leads on to its next state.
    #[inline(always)]
    pub(crate) fn explore(
        &mut self,
        states: &[State],
        from: StateId,
        mut passes: impl FnMut(Look, StateId) -> bool,
        mut visit: impl FnMut(Reached, SaveId) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut state, mut saved) = (from, SaveId::NONE);
        // A depth-first search. Invariant: the stack has the ways that are left, with the most
        // preferred on top.
        loop {
            while self.visited.insert(state) {
                let reached = match states[state.index()] {
                    State::Step(_) | State::Switch { .. } => Reached::Consumer(state),
                    State::Accept { pattern } => Reached::Accept { pattern },
                    State::Fork { first, second } => {
                        self.stack.push((second, saved));
                        state = first;
                        continue;
                    }
                    State::Look { look, next } if passes(look, next) => {
                        state = next;
                        continue;
                    }
                    State::Look { .. } => break,
                    State::Save { slot, next } => {
                        self.saves.push((slot, saved));
                        (state, saved) = (next, SaveId(self.saves.len() as u32 - 1));
                        continue;
                    }
                };
                if visit(reached, saved).is_break() {
                    self.stack.clear();
                    return ControlFlow::Break(());
                }
                break;
            }
            let Some(next) = self.stack.pop() else { return ControlFlow::Continue(()) };
            (state, saved) = next;
        }
    }
}
