//! Which states of an automaton accept all that others do, as far as that is cheap to prove.
//!
//! A state *simulates* another if it accepts whenever the other does, and can answer each of the
//! other's moves with a move, on at least the same symbols, to a state that simulates its target. A
//! set of states loses no word when a member that another simulates is dropped. So `.{0,200}x` is
//! in one state at a time however often it was entered, and a state that accepts everything absorbs
//! the rest.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;

use super::budget::BudgetLeft;
use super::letters::{Letter, Letters};
use super::{Automaton, Budget, Error, StateId, Symbols};
use crate::alphabet::bits;
use crate::sort;

/// The relation has a bit for each two states: 32 MB for this many.
const MOST_STATES: usize = 16_384;

pub(super) struct Simulation {
    /// For each state, whether it plainly accepts every word.
    absorbs: Vec<bool>,
    /// It is missing if the automaton has ε-moves, or is too large.
    relation: Option<Relation>,
}

impl Simulation {
    pub(super) fn new(automaton: &Automaton, letters: &Letters, budget: Budget) -> Simulation {
        let everything = Symbols::union(automaton.labels());
        let absorbs = |state| {
            automaton.is_accepting(state)
                && automaton.moves(state).any(|(label, to)| to == state && *label == everything)
        };
        let is_eligible = automaton.states.len() <= MOST_STATES && !automaton.has_epsilon_moves();
        let relation = is_eligible.then(|| Relation::new(automaton, letters, budget).ok());
        Simulation {
            absorbs: automaton.states().map(absorbs).collect(),
            relation: relation.flatten(),
        }
    }

    /// Makes a sorted set of states smaller, and keeps its words.
    pub(super) fn prune(&self, states: &mut Vec<StateId>) {
        if let Some(&top) = states.iter().find(|state| self.absorbs[state.index()]) {
            *states = vec![top];
        }
        let Some(relation) = &self.relation else { return };
        states.iter_mut().for_each(|state| *state = relation.representative[state.index()]);
        states.sort_unstable();
        states.dedup();
        // No two of them now simulate each other, so whichever is dropped has one above it that
        // stays.
        let mask = Mask::of(states);
        states.retain(|&state| !relation.has_other_above(state, &mask));
    }

    /// A test for states that accept no word beyond those of `set`, which is sorted and pruned.
    pub(super) fn covered_by<'a>(&'a self, set: &'a [StateId]) -> impl Fn(StateId) -> bool + 'a {
        let absorbs = set.first().is_some_and(|state| self.absorbs[state.index()]);
        let mask = Mask::of(set);
        move |state| {
            absorbs
                || self.relation.as_ref().is_some_and(|it| it.has_other_above(state, &mask))
                || set.binary_search(&state).is_ok()
        }
    }
}

/// A set of states as the words of a bit set that are not zero, each with its place.
struct Mask(Vec<(usize, u64)>);

impl Mask {
    fn of(sorted: &[StateId]) -> Mask {
        let word = |states: &[StateId]| {
            (states[0].index() / 64, states.iter().map(|state| bit(state.index())).sum())
        };
        Mask(sorted.chunk_by(|a, b| a.index() / 64 == b.index() / 64).map(word).collect())
    }
}

fn bit(index: usize) -> u64 {
    1 << (index % 64)
}

fn members(row: &[u64]) -> impl Iterator<Item = usize> {
    row.iter().enumerate().flat_map(|(at, &word)| bits(word).map(move |bit| 64 * at + bit))
}

struct Relation {
    /// For each state, a bit set of the others that simulate it.
    above: Vec<Vec<u64>>,
    /// For each state, the first of those that both simulate it and are simulated by it.
    representative: Vec<StateId>,
}

impl Relation {
    /// Begins with every pair that acceptance allows, and strikes out those that a move refutes.
    fn new(automaton: &Automaton, letters: &Letters, budget: Budget) -> Result<Relation, Error> {
        let (len, mut budget_left) = (automaton.states.len(), budget.budget_left());
        let words = len.div_ceil(64);
        budget_left.bytes(len * words * size_of::<u64>())?;
        let moves = Moves::new(automaton, letters, &mut budget_left)?;
        let (mut all, mut accepting) = (vec![0; words], vec![0; words]);
        for (index, state) in automaton.states.iter().enumerate() {
            all[index / 64] |= bit(index);
            accepting[index / 64] |= if state.accepting { bit(index) } else { 0 };
        }
        let first_guess = |state| if automaton.is_accepting(state) { &accepting } else { &all };
        let mut above: Vec<Vec<u64>> = automaton.states().map(first_guess).cloned().collect();

        // Targets go before their sources, so a state that is on no cycle is taken only once.
        let rank = finishing_order(automaton);
        let mut queue: BinaryHeap<_> = (0..len).map(|to| Reverse((rank[to], to))).collect();
        let mut is_queued = vec![true; len];
        // Invariant: for each move into a state that is not queued, all that are above the move's
        // source can answer it.
        while let Some(Reverse((_, to))) = queue.pop() {
            is_queued[to] = false;
            for alike in moves.into[to].chunk_by(|a, b| a.label == b.label) {
                let able = moves.sources(&above[to], alike[0].label, &mut budget_left)?;
                budget_left.bytes(alike.len() * words)?;
                for &Move { from, .. } in alike {
                    if intersect(&mut above[from], &able) && !is_queued[from] {
                        is_queued[from] = true;
                        queue.push(Reverse((rank[from], from)));
                    }
                }
            }
        }

        let representative = |state: usize| {
            let is_equal = |&other: &usize| above[other][state / 64] & bit(state) != 0;
            StateId(members(&above[state]).find(is_equal).unwrap_or(state) as u32)
        };
        let representative = (0..len).map(representative).collect();
        above.iter_mut().enumerate().for_each(|(state, row)| row[state / 64] &= !bit(state));
        Ok(Relation { above, representative })
    }

    fn has_other_above(&self, state: StateId, among: &Mask) -> bool {
        let row = &self.above[state.index()];
        among.0.iter().any(|&(at, word)| row[at] & word != 0)
    }
}

/// Says whether `row` lost a member.
fn intersect(row: &mut [u64], other: &[u64]) -> bool {
    let mut lost = 0;
    for (word, other) in row.iter_mut().zip(other) {
        lost |= *word & !other;
        *word &= other;
    }
    lost != 0
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    label: usize,
    from: usize,
}

/// An automaton's moves by their targets, with the labels numbered.
struct Moves {
    /// For each state, the moves into it, sorted.
    into: Vec<Vec<Move>>,
    /// For each label, which labels have all of its symbols.
    wider: Vec<Vec<bool>>,
}

impl Moves {
    fn new(
        automaton: &Automaton,
        letters: &Letters,
        budget_left: &mut BudgetLeft,
    ) -> Result<Moves, Error> {
        let mut numbers: HashMap<&Symbols, usize> = HashMap::new();
        let mut into = vec![Vec::new(); automaton.states.len()];
        for from in automaton.states() {
            for (label, to) in automaton.moves(from) {
                let next = numbers.len();
                let label = *numbers.entry(label).or_insert(next);
                into[to.index()].push(Move { label, from: from.index() });
            }
        }
        into.iter_mut().for_each(|moves| sort::sort(moves));
        let mut labels: Vec<&[Letter]> = vec![&[]; numbers.len()];
        numbers.iter().for_each(|(label, &number)| labels[number] = letters.of(label));
        let wider_than = |label: &&[Letter]| {
            budget_left.bytes(labels.len() * label.len())?;
            let includes =
                |other: &&[Letter]| label.iter().all(|letter| other.binary_search(letter).is_ok());
            Ok(labels.iter().map(includes).collect())
        };
        Ok(Moves { into, wider: labels.iter().map(wider_than).collect::<Result<_, Error>>()? })
    }

    /// The states with a move into `targets` on all the symbols of `label`.
    fn sources(
        &self,
        targets: &[u64],
        label: usize,
        budget_left: &mut BudgetLeft,
    ) -> Result<Vec<u64>, Error> {
        let (mut sources, wider) = (vec![0; targets.len()], &self.wider[label]);
        for to in members(targets) {
            budget_left.bytes(1 + self.into[to].len())?;
            for step in self.into[to].iter().filter(|step| wider[step.label]) {
                sources[step.from / 64] |= bit(step.from);
            }
        }
        Ok(sources)
    }
}

/// For each state, its place in the order in which a depth-first search is done with them.
fn finishing_order(automaton: &Automaton) -> Vec<usize> {
    let len = automaton.states.len();
    let (mut rank, mut is_entered, mut done) = (vec![0; len], vec![false; len], 0);
    // A state, and whether its targets have been seen to.
    let mut stack: Vec<(usize, bool)> = (0..len).rev().map(|state| (state, false)).collect();
    while let Some((state, is_done)) = stack.pop() {
        if is_done {
            rank[state] = done;
            done += 1;
        } else if !core::mem::replace(&mut is_entered[state], true) {
            stack.push((state, true));
            stack.extend(automaton.states[state].edges.iter().map(|edge| (edge.1.index(), false)));
        }
    }
    rank
}

impl Automaton {
    /// The same language in the form that [`Simulation`] does best with: trim, and without ε-moves
    /// unless that takes many more edges.
    pub(super) fn for_simulation(&self, budget: Budget) -> Automaton {
        let trim = self.trim();
        let modest = Budget::states(budget.get().min(4 * trim.states.len() + MOST_STATES));
        if trim.has_epsilon_moves() { trim.remove_epsilon(modest).unwrap_or(trim) } else { trim }
    }
}
