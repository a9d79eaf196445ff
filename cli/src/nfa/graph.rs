//! The parts of an automaton that several commands look at.

use nregex::automata::{Automaton, StateId, Symbols};

pub fn starts(automaton: &Automaton) -> Vec<StateId> {
    automaton.states().filter(|&state| automaton.is_start(state)).collect()
}

/// The moves out of `state` that read a symbol.
pub fn moves(automaton: &Automaton, state: StateId) -> impl Iterator<Item = (&Symbols, StateId)> {
    automaton.edges(state).filter_map(|(label, to)| Some((label?, to)))
}

/// The label of every move that reads a symbol.
pub fn labels(automaton: &Automaton) -> impl Iterator<Item = &Symbols> {
    automaton.states().flat_map(|state| moves(automaton, state)).map(|(label, _)| label)
}
