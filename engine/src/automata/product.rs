//! Two automata run side by side, one pair of states at a time.
//!
//! The left one is always in a single state, so it is never determinised. The right one is too,
//! unless the question is whether it rejects: that takes the subset of all its runs.

use alloc::vec::Vec;

use super::letters::Letter;
use super::subsets::{Keep, SubsetId, Subsets, follow};
use super::{Automaton, Budget, Error, StateId};

/// Which words are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pairing {
    Both,
    LeftOnly,
}

pub(super) type Pair = (StateId, SubsetId);

pub(super) struct Product<'a> {
    pub(super) subsets: Subsets<'a>,
    /// How many of the states are the first automaton's.
    first_len: usize,
    pairing: Pairing,
}

impl<'a> Product<'a> {
    /// `both` has the states of one automaton, and then those of the other.
    pub(super) fn new(
        both: &'a Automaton,
        first_len: usize,
        pairing: Pairing,
        keep: Keep,
        budget: Budget,
    ) -> Result<Self, Error> {
        Ok(Product { subsets: Subsets::new(both, keep, budget)?, first_len, pairing })
    }

    /// The pairs before any symbol. If `swapped`, the second automaton is on the left.
    pub(super) fn starts(&mut self, swapped: bool) -> Result<Vec<Pair>, Error> {
        let starts = self.subsets.automaton.starts();
        let (left, right): (Vec<_>, Vec<_>) =
            starts.partition(|state| (state.index() < self.first_len) != swapped);
        let (left, right) = (self.subsets.close(left)?, self.subsets.close(right)?);
        let mut pairs = Vec::new();
        self.pair_up(left, right, |pair| pairs.push(pair))?;
        Ok(pairs)
    }

    pub(super) fn moves(&mut self, (left, right): Pair) -> Result<Vec<(Letter, Pair)>, Error> {
        let left = self.subsets.id_of(&[left])?;
        let (left, right, mut moves) =
            (self.subsets.row(left)?, self.subsets.row(right)?, Vec::new());
        for &(letter, to) in left.iter() {
            self.pair_up(to, follow(&right, letter), |pair| moves.push((letter, pair)))?;
        }
        Ok(moves)
    }

    pub(super) fn accepts(&self, (left, right): Pair) -> bool {
        self.subsets.automaton.is_accepting(left)
            && self.subsets.accepts(right) == (self.pairing == Pairing::Both)
    }

    fn pair_up(
        &mut self,
        left: SubsetId,
        right: SubsetId,
        mut add: impl FnMut(Pair),
    ) -> Result<(), Error> {
        let rights = match self.pairing {
            Pairing::LeftOnly => vec![right],
            Pairing::Both => self
                .subsets
                .members(right)
                .iter()
                .map(|&state| self.subsets.id_of(&[state]))
                .collect::<Result<_, _>>()?,
        };
        let lefts = self.subsets.members(left);
        self.subsets.budget_left.edges(lefts.len() * rights.len())?;
        lefts.iter().for_each(|&left| rights.iter().for_each(|&right| add((left, right))));
        Ok(())
    }
}
