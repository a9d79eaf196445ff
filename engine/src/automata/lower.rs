//! Hands an automaton to the engine: its graph to be run, and an outline for the prefilters to
//! study.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::subsets::Epsilons;
use super::term::{Shape, Term};
use super::{Automaton, Budget, Symbols};
use crate::alphabet::Set;
use crate::syntax::{Builder, Expr, Graph, NodeId, Repeat, UNBOUNDED};

/// An exact outline is tried for this many states, and kept if it is this small.
const MOST_STATES: usize = 4096;
const MOST_SIZE: usize = 1 << 15;
const DEEPEST: u32 = 40;
/// The symbols that a rough outline describes one by one.
const PREFIX: usize = 16;

impl Automaton {
    fn to_expr(&self) -> Expr {
        let trim = self.trim();
        let mut lowering = Lowering::default();
        let mut graph = Graph { len: trim.states.len(), ..Graph::default() };
        for from in trim.states() {
            graph.starts.extend(trim.is_start(from).then_some(from.0));
            graph.ends.extend(trim.is_accepting(from).then_some(from.0));
            graph.edges.extend(
                trim.edges(from).map(|(symbols, to)| {
                    (from.0, symbols.map(|symbols| lowering.set(symbols)), to.0)
                }),
            );
        }
        let exact = (graph.len <= MOST_STATES)
            .then(|| trim.eliminate(Budget::states(MOST_STATES), MOST_SIZE, None).ok())
            .flatten()
            .flatten();
        let outline =
            exact.filter(|term| term.depth() <= DEEPEST).unwrap_or_else(|| trim.rough_outline());
        let root = lowering.term(&outline);
        let expr = &mut lowering.builder.expr;
        expr.patterns = vec![root];
        expr.graph = Some(graph);
        lowering.builder.finish()
    }

    /// What each of the first few symbols of a word can be, and then anything.
    fn rough_outline(&self) -> Term {
        let mut epsilons = Epsilons::new(self);
        let (mut states, mut parts) = (epsilons.close(self.starts()), Vec::new());
        while parts.len() < PREFIX && !states.iter().any(|&state| self.is_accepting(state)) {
            let moves = states.iter().flat_map(|&state| self.moves(state));
            parts.push(Term::set(Symbols::union(moves.clone().map(|edge| edge.0))));
            states = epsilons.close(moves.map(|edge| edge.1));
        }
        parts.push(Term::set(Symbols::union(self.labels())).repeat(0, UNBOUNDED));
        Term::sequence(&parts)
    }
}

#[derive(Default)]
struct Lowering {
    builder: Builder,
    sets: HashMap<Symbols, NodeId>,
}

impl Lowering {
    fn set(&mut self, symbols: &Symbols) -> NodeId {
        *self
            .sets
            .entry(symbols.clone())
            .or_insert_with(|| self.builder.set(&Set::of_chars(symbols.list().to_vec().into())))
    }

    fn term(&mut self, term: &Term) -> NodeId {
        match term.shape() {
            Shape::Set(symbols) => self.set(symbols),
            Shape::Sequence(parts) | Shape::Choice(parts) => {
                let parts: Vec<NodeId> = parts.iter().map(|part| self.term(part)).collect();
                if term.branches().len() > 1 {
                    self.builder.alternate(&parts)
                } else {
                    self.builder.concat(&parts)
                }
            }
            &Shape::Repeat(ref body, min, max) => {
                let child = self.term(body);
                self.builder.repeat(Repeat::new(child, min, max))
            }
        }
    }
}

/// Defines `from_automaton` for one of the two regex types. `$text` is a text of that type, for the
/// example.
macro_rules! from_automaton {
    ($regex:ty, $import:literal, $text:literal) => {
        impl $regex {
            /// A regex that matches the words of `automaton`. An automaton prefers no path to
            /// another, so matches are [leftmost-longest](crate::RegexBuilder::leftmost_longest).
            /// [`Self::as_str`] gives a description that is not a pattern.
            ///
            /// ```
            #[doc = concat!("use ", $import, ";")]
            ///
            /// let backwards = nregex::automata::Automaton::from_pattern("ab+")?.reverse();
            #[doc = concat!("assert!(Regex::from_automaton(&backwards)?.is_full_match(", $text, "));")]
            /// # Ok::<(), Box<dyn std::error::Error>>(())
            /// ```
            ///
            /// # Errors
            /// If the automaton is too large to search for: some tens of millions of states.
            pub fn from_automaton(automaton: &Automaton) -> Result<$regex, crate::Error> {
                let description = format!("(?automaton of {} states)", automaton.states().len());
                <$regex>::of_expr(automaton.to_expr(), description)
            }
        }
    };
}

from_automaton!(crate::Regex, "nregex::Regex", r#""bba""#);
from_automaton!(crate::bytes::Regex, "nregex::bytes::Regex", r#"b"bba""#);
