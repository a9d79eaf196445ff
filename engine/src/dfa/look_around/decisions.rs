//! Transitions that depend on look-around.
//!
//! The table never has such a transition, so every loop stops at it. It is in a side table instead,
//! as a decision tree. Each test of the tree asks about one look-around, and has one branch for
//! true and one for false. A leaf is a state with the same threads and all those answers, from
//! which the symbol takes an ordinary transition.

use alloc::vec::Vec;

use super::oracle::Oracle;
use crate::alphabet::{ClassId, LookAroundId};
use crate::dfa::cache::{Cache, SideTable};
use crate::dfa::{Dfa, Row};
use crate::nfa::StateId;

/// Where a decision tree goes on.
#[derive(Clone, Copy, Default)]
enum Branch {
    /// No text has led this way yet.
    #[default]
    Unexplored,
    /// A place in [`Decisions::list`].
    Test(u32),
    Leaf(Row),
}

#[derive(Clone, Copy)]
struct Test {
    look_around: LookAroundId,
    /// After "no", and after "yes".
    branches: [Branch; 2],
}

/// The decision trees of one generation of the cache.
#[derive(Default)]
pub(in crate::dfa) struct Decisions {
    roots: SideTable<Branch>,
    list: Vec<Test>,
}

impl Decisions {
    /// Adds the path that `answers` take from the transition at `slot` to `leaf`. The same threads
    /// and symbol meet their look-arounds in the same order, so the path follows the tree as far as
    /// that goes.
    fn add(&mut self, slot: usize, answers: &[(LookAroundId, bool)], leaf: Row, cache: &mut Cache) {
        let mut way = self.roots.get(slot);
        // The test that `way` leaves, and by which answer.
        let mut parent: Option<(usize, usize)> = None;
        let mut rest = answers;
        while let (Branch::Test(place), [(_, answer), later @ ..]) = (way, rest) {
            parent = Some((place as usize, usize::from(*answer)));
            way = self.list[place as usize].branches[usize::from(*answer)];
            rest = later;
        }
        cache.reserve(&mut self.list, rest.len());
        let mut branch = Branch::Leaf(leaf);
        for &(look_around, answer) in rest.iter().rev() {
            let mut branches = [Branch::Unexplored; 2];
            branches[usize::from(answer)] = branch;
            branch = Branch::Test(self.list.len() as u32);
            self.list.push(Test { look_around, branches });
        }
        match parent {
            Some((place, answer)) => self.list[place].branches[answer] = branch,
            None => self.roots.set(slot, branch, cache),
        }
    }
}

impl Dfa {
    /// The state with the threads of `row`, and the answers that its step over `class` needs at
    /// `at`. There is none if an answer lies beyond the [horizon](Dfa::horizon).
    #[inline(never)]
    pub(crate) fn answered(
        &mut self,
        row: Row,
        class: ClassId,
        text: &[u8],
        at: usize,
    ) -> Option<Row> {
        let mut way = self.decisions.roots.get(row.slot(class));
        loop {
            let Test { look_around, branches } = match way {
                Branch::Test(place) => self.decisions.list[place as usize],
                Branch::Leaf(answered) => return Some(answered),
                Branch::Unexplored => return self.explore(row, class, text, at),
            };
            let answer =
                Oracle::settled_answer(&mut self.oracle, look_around, text, at, self.horizon)?;
            way = branches[usize::from(answer)];
        }
    }

    /// [`Dfa::answered`] for a path that the tree lacks. It rehearses the step, and adds the path
    /// if there is room.
    #[cold]
    fn explore(&mut self, row: Row, class: ClassId, text: &[u8], at: usize) -> Option<Row> {
        self.cache.states.load(row, &mut self.current);
        let Dfa { stepper, current, previous, oracle, horizon, cache, decisions, .. } = self;
        let mut is_open = false;
        stepper.rehearse(current, class, previous, &mut |look_around| {
            let answer = Oracle::settled_answer(oracle, look_around, text, at, *horizon);
            is_open |= answer.is_none();
            answer == Some(true)
        });
        let answers = &stepper.resolver.met;
        if is_open || answers.is_empty() {
            return (!is_open).then_some(row);
        }
        let as_state =
            |&(_, answer): &(LookAroundId, bool)| if answer { StateId::YES } else { StateId::NO };
        current.states.extend(answers.iter().map(as_state));
        let leaf = cache.row_of(current);
        if !cache.states.is_simulated(row) && !cache.states.is_simulated(leaf) && !cache.is_full() {
            decisions.add(row.slot(class), answers, leaf, cache);
        }
        Some(leaf)
    }
}
