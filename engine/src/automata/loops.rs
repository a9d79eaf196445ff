//! Whether a language is finite: it is unless some loop lies on the way to an accepting state.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{Automaton, Budget, Error, StateId, Symbols};
use crate::sort;

/// Shows that a language is infinite: `before`, any number of `repeated`, and `after` is a word.
///
/// ```
/// # use nregex::automata::Automaton;
/// # let budget = nregex::automata::Budget::default();
/// let found = Automaton::from_pattern("a(bc)*d")?.shortest_loop(budget)?.unwrap();
/// assert_eq!([found.before, found.repeated, found.after], ["a", "bc", "d"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loop {
    /// What leads to the loop.
    pub before: String,
    /// Once round the loop. It is not empty.
    pub repeated: String,
    /// What leads from the loop to an accepting state.
    pub after: String,
}

/// For each state reached: the number of moves to it, the last of them, and where that came from.
type Paths<'a> = HashMap<StateId, (usize, Option<(&'a Symbols, StateId)>)>;

impl Automaton {
    /// The shortest word that goes round a loop of this automaton, or `None` if the language is
    /// finite. If the budget runs out after one was found, it is the shortest so far.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert!(Automaton::from_pattern("ab*")?.shortest_loop(budget)?.is_some());
    /// assert!(Automaton::from_pattern("ab?")?.shortest_loop(budget)?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn shortest_loop(&self, budget: Budget) -> Result<Option<Loop>, Error> {
        let forwards = self.remove_epsilon(budget)?.trim();
        let backwards = forwards.reverse();
        let [from_start, to_end] = [&forwards, &backwards]
            .map(|graph| graph.paths(graph.starts().map(|state| (state, (0, None))), usize::MAX));
        let (after_loop, before_loop) = (forwards.follows_a_loop(), backwards.follows_a_loop());
        let candidates = forwards
            .states()
            .filter(|state| after_loop[state.index()] && before_loop[state.index()]);
        let mut candidates: Vec<_> =
            candidates.map(|state| (from_start[&state].0 + to_end[&state].0, state)).collect();
        sort::sort(&mut candidates);

        let (mut budget_left, mut least, mut best) = (budget.budget_left(), usize::MAX, None);
        for (outside, state) in candidates {
            if outside + 1 >= least {
                break;
            }
            let first_moves =
                forwards.moves(state).map(|(symbols, to)| (to, (1, Some((symbols, state)))));
            let round = forwards.paths(first_moves, least - outside - 1);
            if let Some(&(len, _)) = round.get(&state) {
                let [before, repeated] = [&from_start, &round]
                    .map(|paths| spell_back(paths, state).chars().rev().collect());
                (least, best) = (
                    outside + len,
                    Some(Loop { before, repeated, after: spell_back(&to_end, state) }),
                );
            }
            if let Err(error) = budget_left.edges(round.len()) {
                return best.map(Some).ok_or(error);
            }
        }
        Ok(best)
    }

    /// The shortest paths, of at most `longest` moves, that begin with one of `first`.
    fn paths<'a>(
        &'a self,
        first: impl Iterator<Item = (StateId, (usize, Option<(&'a Symbols, StateId)>))>,
        longest: usize,
    ) -> Paths<'a> {
        let (mut paths, mut pending) = (Paths::default(), first.collect::<VecDeque<_>>());
        while let Some((state, (len, last))) = pending.pop_front() {
            if len <= longest && !paths.contains_key(&state) {
                paths.insert(state, (len, last));
                pending.extend(
                    self.moves(state).map(|(symbols, to)| (to, (len + 1, Some((symbols, state))))),
                );
            }
        }
        paths
    }

    /// Which states some loop leads to. They remain when those that nothing leads to are peeled
    /// off.
    fn follows_a_loop(&self) -> Vec<bool> {
        let mut incoming = vec![0usize; self.states.len()];
        self.states()
            .flat_map(|state| self.edges(state))
            .for_each(|(_, to)| incoming[to.index()] += 1);
        let mut pending: Vec<StateId> =
            self.states().filter(|state| incoming[state.index()] == 0).collect();
        while let Some(state) = pending.pop() {
            for (_, to) in self.edges(state) {
                incoming[to.index()] -= 1;
                pending.extend((incoming[to.index()] == 0).then_some(to));
            }
        }
        incoming.into_iter().map(|count| count > 0).collect()
    }
}

/// The symbols on the path to `state`, last first.
fn spell_back(paths: &Paths<'_>, state: StateId) -> String {
    let (len, last) = paths[&state];
    core::iter::successors(last, |(_, before)| paths.get(before)?.1)
        .take(len)
        .map(|step| step.0.example())
        .collect()
}
