//! Questions whose answer is a word. Each is a breadth-first search that stops at its witness.

use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::product::{Pair, Pairing, Product};
use super::subsets::Keep;
use super::symbols::is_printable;
use super::{Automaton, Budget, Builder, Error, StateId};

/// How many of the pairs found with a left state each new one is compared with.
const RIVALS: usize = 64;

/// Every witness is a shortest one, and of those, one with the fewest unprintable characters.
impl Automaton {
    /// A word of this automaton, or `None` if its language is empty.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("x+y+")?.shortest_word(budget)?.unwrap(), "xy");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn shortest_word(&self, budget: Budget) -> Result<Option<String>, Error> {
        let nothing = Builder::new().build();
        self.witness(&nothing, Pairing::LeftOnly, Keep::Important, &[false], budget)
    }

    /// A word of both, or `None` if they do not overlap.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let first = Automaton::from_pattern("/users/.+")?;
    /// let second = Automaton::from_pattern(".+/new")?;
    /// assert_eq!(first.common_word(&second, budget)?.unwrap(), "/users/new");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn common_word(&self, other: &Automaton, budget: Budget) -> Result<Option<String>, Error> {
        self.witness(other, Pairing::Both, Keep::Important, &[false], budget)
    }

    /// A word of this automaton that `other` rejects, or `None` if its language is a subset.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let first = Automaton::from_pattern("a*")?;
    /// let second = Automaton::from_pattern("a+")?;
    /// assert_eq!(first.word_not_in(&second, budget)?.unwrap(), "");
    /// assert_eq!(second.word_not_in(&first, budget)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn word_not_in(&self, other: &Automaton, budget: Budget) -> Result<Option<String>, Error> {
        self.uncovered_word(other, &[false], budget)
    }

    /// A word that just one of the two accepts, or `None` if their languages are equal.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let first = Automaton::from_pattern("(ab)*a")?;
    /// let second = Automaton::from_pattern("a(ba)*")?;
    /// assert_eq!(first.distinguishing_word(&second, budget)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn distinguishing_word(
        &self,
        other: &Automaton,
        budget: Budget,
    ) -> Result<Option<String>, Error> {
        self.uncovered_word(other, &[false, true], budget)
    }

    /// A word of one that the other rejects. Only this takes subsets, and so gains from pruning.
    fn uncovered_word(
        &self,
        other: &Automaton,
        sides: &[bool],
        budget: Budget,
    ) -> Result<Option<String>, Error> {
        let [first, second] = [self, other].map(|automaton| automaton.for_simulation(budget));
        first.witness(&second, Pairing::LeftOnly, Keep::Strongest, sides, budget)
    }

    fn witness(
        &self,
        other: &Automaton,
        pairing: Pairing,
        keep: Keep,
        sides: &[bool],
        budget: Budget,
    ) -> Result<Option<String>, Error> {
        let both = self.beside(other);
        let product = Product::new(&both, self.states.len(), pairing, keep, budget)?;
        let mut search = Search {
            product,
            nodes: Vec::new(),
            known: HashMap::new(),
            rivals: HashMap::new(),
            level: 0,
            best: None,
        };
        // The budget may run out on the way to a more printable witness.
        let outcome = search.run(sides, budget);
        let Some(best) = search.best else { return outcome.map(|()| None) };
        let steps =
            core::iter::successors(search.nodes[best].way, |&(parent, _)| search.nodes[parent].way);
        Ok(Some(steps.map(|step| step.1).collect::<Vec<_>>().into_iter().rev().collect()))
    }
}

#[derive(Clone, Copy)]
struct Node {
    pair: Pair,
    /// The node before it, and the symbol between them.
    way: Option<(usize, char)>,
    unprintable: u32,
}

struct Search<'a> {
    product: Product<'a>,
    nodes: Vec<Node>,
    known: HashMap<Pair, usize>,
    /// For each left state, nodes of which none outdoes another: an antichain.
    rivals: HashMap<StateId, Vec<usize>>,
    /// Where the nodes of the longest words begin.
    level: usize,
    best: Option<usize>,
}

impl Search<'_> {
    fn run(&mut self, sides: &[bool], budget: Budget) -> Result<(), Error> {
        let mut budget_left = budget.budget_left();
        for &swapped in sides {
            for pair in self.product.starts(swapped)? {
                self.add(Node { pair, way: None, unprintable: 0 });
            }
        }
        while self.best.is_none() && self.level < self.nodes.len() {
            for parent in core::mem::replace(&mut self.level, self.nodes.len())..self.nodes.len() {
                let Node { pair, unprintable, .. } = self.nodes[parent];
                if self.best.is_some_and(|best| self.nodes[best].unprintable <= unprintable) {
                    continue;
                }
                for (letter, pair) in self.product.moves(pair)? {
                    let symbol = self.product.subsets.letters.list[letter.index()].1;
                    let unprintable = unprintable + u32::from(!is_printable(symbol));
                    if self.add(Node { pair, way: Some((parent, symbol)), unprintable }) {
                        budget_left.state(size_of::<Node>())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Says whether `node` is new.
    fn add(&mut self, node: Node) -> bool {
        let index = self.known.get(&node.pair).copied().unwrap_or(self.nodes.len());
        let is_new = index == self.nodes.len();
        if is_new && !self.is_outdone(node) {
            self.nodes.push(node);
            self.known.insert(node.pair, index);
            self.enter_as_rival(index);
        } else if !is_new && index >= self.level && node.unprintable < self.nodes[index].unprintable
        {
            self.nodes[index] = node;
        } else {
            return false;
        }
        if self.product.accepts(node.pair)
            && self.best.is_none_or(|best| node.unprintable < self.nodes[best].unprintable)
        {
            self.best = Some(index);
        }
        is_new
    }

    /// A pair adds nothing if its subset accepts all the words of its left state. Nor does it if a
    /// pair with that state came no later, and rejects whatever this subset rejects.
    fn is_outdone(&self, node: Node) -> bool {
        let subsets = &self.product.subsets;
        let Some(simulation) = &subsets.simulation else { return false };
        let own = subsets.members(node.pair.1);
        let is_covered = simulation.covered_by(&own);
        let outdoes = |rival: &Node| {
            rival.unprintable <= node.unprintable
                && subsets.members(rival.pair.1).iter().all(|&state| is_covered(state))
        };
        let mut rivals = self.rivals.get(&node.pair.0).into_iter().flatten();
        is_covered(node.pair.0) || rivals.any(|&rival| outdoes(&self.nodes[rival]))
    }

    /// The node takes the place of the rivals that it outdoes.
    fn enter_as_rival(&mut self, index: usize) {
        let (subsets, node) = (&self.product.subsets, self.nodes[index]);
        let Some(simulation) = &subsets.simulation else { return };
        let own = subsets.members(node.pair.1);
        let is_outdone = |rival: &Node| {
            let members = subsets.members(rival.pair.1);
            node.unprintable <= rival.unprintable
                && own.iter().copied().all(simulation.covered_by(&members))
        };
        let rivals = self.rivals.entry(node.pair.0).or_default();
        rivals.retain(|&rival| !is_outdone(&self.nodes[rival]));
        rivals.extend((rivals.len() < RIVALS).then_some(index));
    }
}
