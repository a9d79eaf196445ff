//! Complete DFAs, in which every state has a move on every symbol.

use std::collections::HashMap;

use anyhow::Result;
use nregex::automata::{Automaton, Budget, Builder, StateId, Symbols};

use crate::budget::{MOVES_PER_STATE, afford};
use crate::graph;

/// The name of the state that every missing move leads to.
pub const NO_STATE: &str = "∅";

pub struct Dfa {
    pub columns: Vec<Symbols>,
    pub rows: Vec<Row>,
    pub start: usize,
}

pub struct Row {
    pub name: String,
    pub accepting: bool,
    /// The row that each column leads to.
    pub next: Vec<usize>,
}

impl Dfa {
    /// A DFA keeps its states, and anything else goes through the subset construction.
    pub fn of(automaton: &Automaton, columns: &[Symbols], budget: Budget) -> Result<Dfa> {
        match Dfa::completed(automaton, columns, budget)? {
            Some(dfa) => Ok(dfa),
            None => Dfa::of(&automaton.determinize(budget)?, columns, budget),
        }
    }

    /// `None` if `automaton` is not deterministic. No label may cut a column in two.
    pub fn completed(
        automaton: &Automaton,
        columns: &[Symbols],
        budget: Budget,
    ) -> Result<Option<Dfa>> {
        let [start] = graph::starts(automaton)[..] else { return Ok(None) };
        let missing = automaton.states().len();
        afford(cost(missing, columns), budget)?;
        let examples: Vec<char> =
            columns.iter().filter_map(|column| column.ranges().flatten().next()).collect();
        let mut rows = Vec::new();
        for state in automaton.states() {
            let mut next = vec![missing; columns.len()];
            for (label, to) in automaton.edges(state) {
                let Some(label) = label else { return Ok(None) };
                for (cell, _) in next.iter_mut().zip(&examples).filter(|it| label.contains(*it.1)) {
                    if *cell != missing && *cell != to.index() {
                        return Ok(None);
                    }
                    *cell = to.index();
                }
            }
            let name = automaton.name(state).to_string();
            rows.push(Row { name, accepting: automaton.is_accepting(state), next });
        }
        if rows.iter().any(|row| row.next.contains(&missing)) {
            let next = vec![missing; columns.len()];
            rows.push(Row { name: NO_STATE.into(), accepting: false, next });
        }
        Ok(Some(Dfa { columns: columns.to_vec(), rows, start: start.index() }))
    }

    /// The complete DFA with the fewest states.
    pub fn minimal(automaton: &Automaton, columns: &[Symbols], budget: Budget) -> Result<Dfa> {
        let mut dfa = Dfa::of(&automaton.minimize(budget)?, columns, budget)?;
        if !dfa.rows.iter().any(|row| row.accepting) {
            let next = vec![0; columns.len()];
            dfa.rows = vec![Row { name: NO_STATE.into(), accepting: false, next }];
        }
        Ok(dfa)
    }

    pub fn complement(mut self) -> Dfa {
        self.rows.iter_mut().for_each(|row| row.accepting = !row.accepting);
        self
    }

    /// The pairs of states that can be reached. Both must have the same columns.
    pub fn product(
        &self,
        other: &Dfa,
        accepts: fn(bool, bool) -> bool,
        budget: Budget,
    ) -> Result<Dfa> {
        let mut pairs = vec![(self.start, other.start)];
        let (mut numbers, mut rows) = (HashMap::from([(pairs[0], 0)]), Vec::new());
        while let Some(&(left, right)) = pairs.get(rows.len()) {
            let (left, right) = (&self.rows[left], &other.rows[right]);
            let number = |pair: (usize, usize)| {
                *numbers.entry(pair).or_insert_with(|| {
                    pairs.push(pair);
                    pairs.len() - 1
                })
            };
            rows.push(Row {
                name: format!("({},{})", left.name, right.name),
                accepting: accepts(left.accepting, right.accepting),
                next: left
                    .next
                    .iter()
                    .copied()
                    .zip(right.next.iter().copied())
                    .map(number)
                    .collect(),
            });
            afford(cost(pairs.len(), &self.columns), budget)?;
        }
        Ok(Dfa { columns: self.columns.clone(), rows, start: 0 })
    }

    /// Its states are the rows, in their order.
    pub fn to_automaton(&self) -> Automaton {
        let mut builder = Builder::new();
        let states: Vec<StateId> = self.rows.iter().map(|row| builder.state(&row.name)).collect();
        builder.start(states[self.start]);
        for (row, &from) in self.rows.iter().zip(&states) {
            if row.accepting {
                builder.accept(from);
            }
            for (column, &to) in self.columns.iter().zip(&row.next) {
                builder.edge(from, column.clone(), states[to]);
            }
        }
        builder.build()
    }
}

/// What a table counts as, in states.
fn cost(rows: usize, columns: &[Symbols]) -> usize {
    rows.max(rows.saturating_mul(columns.len()) / MOVES_PER_STATE)
}
