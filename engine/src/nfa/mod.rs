//! The Thompson NFA (`thompson`), its ε-closure (`closure`), and the `step` that moves a set of its
//! states (`threads`) over one symbol.
//!
//! Edges are labelled with the pattern's sets, and the alphabet says which classes of symbols each
//! set holds. The two ways of a fork are in order of preference, which gives Perl's matches. `a+?b`
//! is:
//!
//! ```text
//! 0: Step a → 1     1: Fork 2, 0     2: Step b → 3     3: Accept
//! ```

mod certain;
mod closure;
mod empty_rounds;
mod partial;
mod resolver;
mod step;
mod thompson;
mod threads;

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::alphabet::{Alphabet, Between, ClassId, Look, SetId, Side};

pub(crate) use closure::{Closure, Reached, SaveId};
pub(crate) use step::{MatchKind, Start, StepMatch, Stepper};
pub(crate) use threads::Threads;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub(crate) u32);

impl StateId {
    /// Not states, but the answers to look-around assertions. They can stand after the states of
    /// some [`Threads`].
    pub(crate) const YES: StateId = StateId(u32::MAX - 1);
    pub(crate) const NO: StateId = StateId(u32::MAX - 2);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) set: SetId,
    pub(crate) next: StateId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum State {
    /// Consumes one symbol of a set.
    Step(Edge),
    /// Consumes one symbol by any of a run of edges, in order. With none it is a dead end.
    Switch {
        first: u32,
        len: u32,
    },
    Fork {
        first: StateId,
        second: StateId,
    },
    /// Goes on only where an assertion holds.
    Look {
        look: Look,
        next: StateId,
    },
    /// Notes the position in a capture slot.
    Save {
        slot: u32,
        next: StateId,
    },
    Accept {
        pattern: u32,
    },
}

/// Which automaton of a pattern to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NfaKind {
    /// Keeps the order of preference.
    Forward,
    /// The same, with a `Save` at both ends of each group.
    Capturing,
    /// Keeps only each pattern's language, so that more branches can share their beginnings.
    Unordered,
    /// Reads the text from right to left. Every pattern accepts as pattern 0.
    Reverse,
    /// Accepts some beginning of each match, and more. It accepts once it is through a look-ahead,
    /// or in a loop that takes nearly anything. It runs without an oracle.
    Beginnings,
}

pub(crate) struct Nfa {
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) kind: NfaKind,
    pub(crate) states: Vec<State>,
    edges: Vec<Edge>,
    pub(crate) start: StateId,
    /// It has look-around that the neighbouring symbols do not always decide.
    pub(crate) has_look_around: bool,
}

impl Nfa {
    /// The edges by which `state` consumes a symbol.
    #[inline]
    pub(crate) fn edges(&self, state: StateId) -> &[Edge] {
        match &self.states[state.index()] {
            State::Step(edge) => core::slice::from_ref(edge),
            &State::Switch { first, len } => &self.edges[first as usize..][..len as usize],
            _ => &[],
        }
    }

    /// The side of a position that it has read.
    #[inline]
    pub(crate) fn passed(&self) -> Side {
        if self.kind == NfaKind::Reverse { Side::Ahead } else { Side::Behind }
    }

    /// What assertions need to remember of a symbol once it has been read.
    #[inline]
    pub(crate) fn context_after(&self, class: ClassId) -> ClassId {
        self.alphabet.context(self.passed(), class)
    }

    /// Each context once, in order.
    pub(crate) fn contexts(&self) -> Vec<ClassId> {
        self.alphabet.classes().filter(|&class| self.context_after(class) == class).collect()
    }

    /// The position between the symbol last read and the `next` one.
    #[inline]
    fn between(&self, context: ClassId, next: ClassId) -> Between<'_> {
        match self.passed() {
            Side::Behind => self.alphabet.between(context, next),
            Side::Ahead => self.alphabet.between(next, context),
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Nfa>() + size_of_val(&*self.states) + size_of_val(&*self.edges)
    }
}
