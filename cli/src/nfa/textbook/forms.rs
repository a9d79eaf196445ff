//! Conversions that keep an automaton's states as they are.

use anyhow::Result;
use nregex::automata::{Automaton, Budget, Builder, StateId, Symbols};

use crate::budget::{MOVES_PER_STATE, afford};
use crate::graph;

/// A builder with the states of `automaton` after any that it has, and with no moves yet.
struct Skeleton<'a> {
    original: &'a Automaton,
    builder: Builder,
    copies: Vec<StateId>,
}

impl<'a> Skeleton<'a> {
    fn new(mut builder: Builder, original: &'a Automaton, columns: Vec<Symbols>) -> Skeleton<'a> {
        columns.into_iter().for_each(|column| _ = builder.symbols(column));
        let copies = original.states().map(|state| builder.state(original.name(state))).collect();
        Skeleton { original, builder, copies }
    }

    fn keep_starts(&mut self) {
        for state in graph::starts(self.original) {
            self.builder.start(self.copies[state.index()]);
        }
    }

    /// Lets `heir` accept if `state` does, and gives it those moves of `state` that are `wanted`.
    fn bequeath(
        &mut self,
        state: StateId,
        heir: StateId,
        wanted: impl Fn(Option<&Symbols>) -> bool,
    ) {
        if self.original.is_accepting(state) {
            self.builder.accept(heir);
        }
        for (label, to) in self.original.edges(state).filter(|edge| wanted(edge.0)) {
            match label {
                Some(label) => self.builder.edge(heir, label.clone(), self.copies[to.index()]),
                None => self.builder.epsilon(heir, self.copies[to.index()]),
            };
        }
    }
}

/// Each state gets the moves of its ε-closure, and stays even if nothing leads to it.
pub fn remove_epsilon(automaton: &Automaton, budget: Budget) -> Result<Automaton> {
    let mut result = Skeleton::new(Builder::new(), automaton, automaton.columns(budget)?);
    result.keep_starts();
    let mut work = 0;
    for state in automaton.states() {
        // A closure takes time for every state of the automaton.
        work += automaton.states().len() / MOVES_PER_STATE;
        for member in automaton.epsilon_closure([state]) {
            work += 1 + automaton.edges(member).count();
            result.bequeath(member, result.copies[state.index()], |label| label.is_some());
        }
        afford(work / MOVES_PER_STATE, budget)?;
    }
    Ok(result.builder.build())
}

/// If there are several start states, a new one gets the moves of them all.
pub fn single_start(automaton: &Automaton, budget: Budget) -> Result<Automaton> {
    let starts = graph::starts(automaton);
    if starts.len() == 1 {
        return Ok(automaton.clone());
    }
    let (mut builder, mut name) = (Builder::new(), "start".to_string());
    while automaton.states().any(|state| automaton.name(state) == name) {
        name.push('\'');
    }
    let start = builder.state(name);
    builder.start(start);
    let mut result = Skeleton::new(builder, automaton, automaton.columns(budget)?);
    for state in automaton.states() {
        result.bequeath(state, result.copies[state.index()], |_| true);
    }
    starts.into_iter().for_each(|state| result.bequeath(state, start, |_| true));
    Ok(result.builder.build())
}

/// The moves on `signs` become ε-moves.
pub fn with_epsilon_moves(
    automaton: &Automaton,
    signs: &[Symbols],
    budget: Budget,
) -> Result<Automaton> {
    let mut columns = automaton.columns(budget)?;
    columns.retain(|column| !signs.contains(column));
    let mut result = Skeleton::new(Builder::new(), automaton, columns);
    result.keep_starts();
    let is_sign = |label: Option<&Symbols>| label.is_some_and(|label| signs.contains(label));
    for state in automaton.states() {
        let copy = result.copies[state.index()];
        result.bequeath(state, copy, |label| !is_sign(label));
        for (_, to) in automaton.edges(state).filter(|edge| is_sign(edge.0)) {
            result.builder.epsilon(copy, result.copies[to.index()]);
        }
    }
    Ok(result.builder.build())
}
