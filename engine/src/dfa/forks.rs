//! Transitions that depend on look-around.
//!
//! The table never learns such a transition, so every loop stops at it. Beside the table is a decision
//! tree: each fork tests one look-around, and has a way on for either answer. A leaf is a state with the
//! same threads and all those answers, from which the symbol takes an ordinary transition.

use alloc::vec::Vec;

use super::cache::{Cache, SideTable};
use super::oracle::Oracle;
use super::{Dfa, Row};
use crate::alphabet::{ClassId, LookAroundId};
use crate::nfa::StateId;

/// Where a decision tree goes on.
#[derive(Clone, Copy, Default)]
enum Way {
    /// No text has led this way yet.
    #[default]
    Unexplored,
    /// A place in [`Forks::list`].
    Fork(u32),
    Leaf(Row),
}

#[derive(Clone, Copy)]
struct Fork {
    look_around: LookAroundId,
    /// After "no", and after "yes".
    ways: [Way; 2],
}

/// The decision trees of one generation of the cache.
#[derive(Default)]
pub(super) struct Forks {
    roots: SideTable<Way>,
    list: Vec<Fork>,
}

impl Forks {
    /// Adds the path that `answers` take from the transition at `slot` to `leaf`. The same threads and
    /// symbol ask in the same order, so the path follows the tree for as long as that goes.
    fn add(&mut self, slot: usize, answers: &[(LookAroundId, bool)], leaf: Row, cache: &mut Cache) {
        let mut way = self.roots.get(slot);
        // The fork that `way` leaves, and by which answer.
        let mut parent: Option<(usize, usize)> = None;
        let mut rest = answers;
        while let (Way::Fork(place), [(_, answer), later @ ..]) = (way, rest) {
            parent = Some((place as usize, usize::from(*answer)));
            way = self.list[place as usize].ways[usize::from(*answer)];
            rest = later;
        }
        cache.reserve(&mut self.list, rest.len());
        let mut branch = Way::Leaf(leaf);
        for &(look_around, answer) in rest.iter().rev() {
            let mut ways = [Way::Unexplored; 2];
            ways[usize::from(answer)] = branch;
            branch = Way::Fork(self.list.len() as u32);
            self.list.push(Fork { look_around, ways });
        }
        match parent {
            Some((place, answer)) => self.list[place].ways[answer] = branch,
            None => self.roots.set(slot, branch, cache),
        }
    }
}

impl Dfa {
    /// The state with the threads of `row`, and the answers that its step over `class` needs at `at`.
    /// There is none if an answer lies beyond the [horizon](Dfa::horizon).
    #[inline(never)]
    pub(crate) fn answered(
        &mut self,
        row: Row,
        class: ClassId,
        text: &[u8],
        at: usize,
    ) -> Option<Row> {
        let mut way = self.forks.roots.get(row.slot(class));
        loop {
            let Fork { look_around, ways } = match way {
                Way::Fork(place) => self.forks.list[place as usize],
                Way::Leaf(answered) => return Some(answered),
                Way::Unexplored => return self.explore(row, class, text, at),
            };
            let answer =
                Oracle::settled_answer(&mut self.oracle, look_around, text, at, self.horizon)?;
            way = ways[usize::from(answer)];
        }
    }

    /// [`Dfa::answered`] by a rehearsal of the step, which the decision tree learns if there is room.
    #[cold]
    fn explore(&mut self, row: Row, class: ClassId, text: &[u8], at: usize) -> Option<Row> {
        self.cache.states.load(row, &mut self.current);
        let Dfa { stepper, current, previous, oracle, horizon, cache, forks, .. } = self;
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
            forks.add(row.slot(class), answers, leaf, cache);
        }
        Some(leaf)
    }
}
