//! Running an automaton on one word.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::subsets::Epsilons;
use super::{Automaton, Budget, Error, StateId};

/// One move of a run.
///
/// ```
/// # use nregex::automata::Automaton;
/// # let budget = nregex::automata::Budget::default();
/// let run = Automaton::from_pattern("a")?.accepting_path("a", budget)?.unwrap();
/// assert!(run.iter().filter_map(|step| step.symbol).eq(['a']));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The symbol read, or `None` for an ε-move and for the start of the run.
    pub symbol: Option<char>,
    /// The state after it.
    pub state: StateId,
}

/// A node of a computation tree.
///
/// ```
/// # use nregex::automata::Automaton;
/// # let budget = nregex::automata::Budget::default();
/// let nfa = Automaton::from_table("
///     state  a    b  ε
///     ->p    p,q  -  -
///     *q     -    q  p
/// ")?;
/// let root = nfa.computation_tree("ab", budget)?[0];
/// assert_eq!((nfa.name(root.step.state), root.depth, root.read), ("p", 0, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// The move that leads to it.
    pub step: Step,
    /// The number of moves before it, which is 0 for a start state.
    pub depth: usize,
    /// The number of symbols read so far.
    pub read: usize,
}

/// A state, and how many symbols have been read.
type Configuration = (StateId, usize);

impl Automaton {
    /// Whether `word` is in the language.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// assert!(Automaton::from_pattern("(ab)*")?.accepts("abab"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn accepts(&self, word: &str) -> bool {
        self.state_sets(word).last().into_iter().flatten().any(|state| self.is_accepting(state))
    }

    /// The states that the automaton can be in: at the start, and then after each symbol of `word`.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let sets: Vec<_> = nfa.state_sets("a").map(|states| nfa.show_set(states)).collect();
    /// assert_eq!(sets, ["{p}", "{p,q}"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn state_sets(&self, word: &str) -> impl Iterator<Item = Vec<StateId>> {
        let (mut epsilons, mut symbols) = (Epsilons::new(self), word.chars());
        core::iter::successors(Some(epsilons.close(self.starts())), move |states| {
            let (symbol, moves) =
                (symbols.next()?, states.iter().flat_map(|&state| self.moves(state)));
            Some(epsilons.close(moves.filter(|edge| edge.0.contains(symbol)).map(|edge| edge.1)))
        })
    }

    /// A run that accepts `word` in the fewest moves, from its start state on.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let run = nfa.accepting_path("ab", budget)?.unwrap();
    /// assert!(run.iter().map(|step| nfa.name(step.state)).eq(["p", "q", "q"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn accepting_path(&self, word: &str, budget: Budget) -> Result<Option<Vec<Step>>, Error> {
        let (word, mut budget_left) = (word.chars().collect::<Vec<_>>(), budget.budget_left());
        let mut ways: HashMap<Configuration, Option<Configuration>> =
            self.starts().map(|state| ((state, 0), None)).collect();
        let mut pending: VecDeque<Configuration> = self.starts().map(|state| (state, 0)).collect();
        while let Some(here) = pending.pop_front() {
            if here.1 == word.len() && self.is_accepting(here.0) {
                let step = |to: Configuration| Step {
                    symbol: ways[&to].filter(|from| from.1 < to.1).map(|from| word[from.1]),
                    state: to.0,
                };
                let mut path: Vec<Step> =
                    core::iter::successors(Some(here), |to| ways[to]).map(step).collect();
                path.reverse();
                return Ok(Some(path));
            }
            for (_, next) in self.steps(here, &word) {
                ways.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    Some(here)
                });
            }
            budget_left.edges(4)?;
        }
        Ok(None)
    }

    /// Every run on `word`, as a tree for each start state, with each node before its children. A
    /// run ends rather than go round a loop of ε-moves.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// for branch in nfa.computation_tree("ab", budget)? {
    ///     println!("{}{}", "  ".repeat(branch.depth), nfa.name(branch.step.state));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn computation_tree(&self, word: &str, budget: Budget) -> Result<Vec<Branch>, Error> {
        let (word, mut budget_left) = (word.chars().collect::<Vec<_>>(), budget.budget_left());
        let mut pending: Vec<Branch> = self
            .starts()
            .map(|state| Branch { step: Step { symbol: None, state }, depth: 0, read: 0 })
            .collect();
        pending.reverse();
        // The run that leads to the node in hand, and the depth at which each place was last met.
        let (mut tree, mut run, mut depths) = (Vec::new(), Vec::new(), HashMap::new());
        while let Some(branch) = pending.pop() {
            let here = (branch.step.state, branch.read);
            run.truncate(branch.depth);
            if depths.get(&here).is_some_and(|&depth| run.get(depth) == Some(&here)) {
                continue;
            }
            depths.insert(here, branch.depth);
            run.push(here);
            tree.push(branch);
            let first = pending.len();
            pending.extend(self.steps(here, &word).map(|(symbol, (state, read))| Branch {
                step: Step { symbol, state },
                depth: run.len(),
                read,
            }));
            pending[first..].reverse();
            budget_left.state(size_of_val(&pending[first..]))?;
        }
        Ok(tree)
    }

    fn steps(
        &self,
        (state, read): Configuration,
        word: &[char],
    ) -> impl Iterator<Item = (Option<char>, Configuration)> {
        self.edges(state).filter_map(move |(symbols, to)| match symbols {
            None => Some((None, (to, read))),
            Some(symbols) => word
                .get(read)
                .filter(|&&symbol| symbols.contains(symbol))
                .map(|&symbol| (Some(symbol), (to, read + 1))),
        })
    }
}
