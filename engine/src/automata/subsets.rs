//! ε-closures, and subset construction one state at a time, as far as a caller cares to go.

use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::ControlFlow;

use hashbrown::HashMap;

use super::budget::BudgetLeft;
use super::letters::{Letter, Letters};
use super::simulation::Simulation;
use super::{Automaton, Budget, Error, StateId};
use crate::nfa::{self, Closure, Reached, State};

/// An automaton's ε-moves, laid out for the engine's closure. Each state "accepts" with its own
/// number, which is how the closure reports it.
pub(super) struct Epsilons {
    states: Vec<State>,
    closure: Closure,
}

impl Epsilons {
    pub(super) fn new(automaton: &Automaton) -> Epsilons {
        let mut states: Vec<State> =
            automaton.states().map(|state| State::Accept { pattern: state.0 }).collect();
        for from in automaton.states() {
            for (_, to) in automaton.edges(from).filter(|edge| edge.0.is_none()) {
                let first = nfa::StateId(states.len() as u32);
                states.push(states[from.index()]);
                states[from.index()] = State::Fork { first, second: nfa::StateId(to.0) };
            }
        }
        Epsilons { closure: Closure::new(&states), states }
    }

    /// The states that `seeds` reach by ε-moves, themselves included, in order.
    pub(super) fn close(&mut self, seeds: impl IntoIterator<Item = StateId>) -> Vec<StateId> {
        let mut closed = Vec::new();
        self.closure.reset();
        for seed in seeds {
            let _ = self.closure.explore(
                &self.states,
                nfa::StateId(seed.0),
                |_, _| false,
                |reached, _| {
                    if let Reached::Accept { pattern } = reached {
                        closed.push(StateId(pattern));
                    }
                    ControlFlow::Continue(())
                },
            );
        }
        closed.sort_unstable();
        closed
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SubsetId(u32);

impl SubsetId {
    pub(super) const EMPTY: SubsetId = SubsetId(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which states of a closure a subset holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    All,
    /// Those that accept or read a symbol. The rest make no difference to the language.
    Important,
    /// Of the important ones, those that no other is known to accept all the words of.
    Strongest,
}

/// The moves of a subset that lead somewhere, by letter.
pub(super) type Row = Rc<[(Letter, SubsetId)]>;

pub(super) struct Subsets<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) letters: Letters,
    pub(super) budget_left: BudgetLeft,
    /// There is one with [`Keep::Strongest`].
    pub(super) simulation: Option<Simulation>,
    epsilons: Epsilons,
    kept: Vec<bool>,
    list: Vec<(Rc<[StateId]>, Option<Row>)>,
    ids: HashMap<Rc<[StateId]>, SubsetId>,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(automaton: &'a Automaton, keep: Keep, budget: Budget) -> Result<Self, Error> {
        let is_kept = |state| {
            keep == Keep::All
                || automaton.is_accepting(state)
                || automaton.moves(state).next().is_some()
        };
        let (mut budget_left, empty) = (budget.budget_left(), Rc::<[StateId]>::default());
        let letters = Letters::new(automaton.labels(), &mut budget_left)?;
        Ok(Subsets {
            automaton,
            simulation: (keep == Keep::Strongest)
                .then(|| Simulation::new(automaton, &letters, budget)),
            letters,
            budget_left,
            epsilons: Epsilons::new(automaton),
            kept: automaton.states().map(is_kept).collect(),
            list: vec![(empty.clone(), None)],
            ids: [(empty, SubsetId::EMPTY)].into_iter().collect(),
        })
    }

    /// The subsets made so far, the empty one included.
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn members(&self, subset: SubsetId) -> Rc<[StateId]> {
        self.list[subset.index()].0.clone()
    }

    pub(super) fn accepts(&self, subset: SubsetId) -> bool {
        self.list[subset.index()].0.iter().any(|&state| self.automaton.is_accepting(state))
    }

    pub(super) fn start(&mut self) -> Result<SubsetId, Error> {
        self.close(self.automaton.starts())
    }

    pub(super) fn close(
        &mut self,
        seeds: impl IntoIterator<Item = StateId>,
    ) -> Result<SubsetId, Error> {
        let mut members = self.epsilons.close(seeds);
        members.retain(|state| self.kept[state.index()]);
        if let Some(simulation) = &self.simulation {
            simulation.prune(&mut members);
        }
        self.id_of(&members)
    }

    pub(super) fn id_of(&mut self, members: &[StateId]) -> Result<SubsetId, Error> {
        if let Some(&known) = self.ids.get(members) {
            return Ok(known);
        }
        self.budget_left.state(size_of_val(members))?;
        let (id, members) = (SubsetId(self.list.len() as u32), Rc::<[StateId]>::from(members));
        self.list.push((members.clone(), None));
        self.ids.insert(members, id);
        Ok(id)
    }

    /// The moves of the members of `subset`, before any ε-move, in order.
    pub(super) fn moves(&self, subset: SubsetId) -> Vec<(Letter, StateId)> {
        let edges =
            self.list[subset.index()].0.iter().flat_map(|&state| self.automaton.moves(state));
        let mut moves: Vec<_> = edges
            .flat_map(|(label, to)| self.letters.of(label).iter().map(move |&letter| (letter, to)))
            .collect();
        moves.sort_unstable();
        moves.dedup();
        moves
    }

    pub(super) fn row(&mut self, subset: SubsetId) -> Result<Row, Error> {
        if let Some(known) = &self.list[subset.index()].1 {
            return Ok(known.clone());
        }
        let mut row = Vec::new();
        // Most letters lead where the one before them does.
        let mut last: (&[(Letter, StateId)], SubsetId) = (&[], SubsetId::EMPTY);
        let all_moves = self.moves(subset);
        for moves in all_moves.chunk_by(|a, b| a.0 == b.0) {
            let targets = moves.iter().map(|step| step.1);
            if !targets.clone().eq(last.0.iter().map(|step| step.1)) {
                last = (moves, self.close(targets)?);
            }
            row.push((moves[0].0, last.1));
        }
        row.retain(|step| step.1 != SubsetId::EMPTY);
        self.budget_left.bytes(size_of_val(&*row))?;
        Ok(self.list[subset.index()].1.insert(row.into()).clone())
    }

    /// The rows of all the subsets that can be reached from those made so far.
    pub(super) fn all_rows(&mut self) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        while rows.len() < self.len() {
            rows.push(self.row(SubsetId(rows.len() as u32))?);
        }
        Ok(rows)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = SubsetId> + use<> {
        (0..self.len() as u32).map(SubsetId)
    }

    /// The subset as the name of a state.
    pub(super) fn name(&self, subset: SubsetId) -> String {
        let names: Vec<&str> =
            self.list[subset.index()].0.iter().map(|&state| self.automaton.name(state)).collect();
        if names.is_empty() { "dead".to_string() } else { format!("{{{}}}", names.join(",")) }
    }
}

/// Where `letter` leads in `row`.
pub(super) fn follow(row: &Row, letter: Letter) -> SubsetId {
    row.binary_search_by_key(&letter, |step| step.0).map_or(SubsetId::EMPTY, |at| row[at].1)
}
