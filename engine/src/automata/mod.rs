//! Finite automata as values: run them, combine them, and ask questions of their languages.
//!
//! ```
//! use nregex::automata::{Automaton, Budget};
//!
//! let budget = Budget::default();
//! let (old, new) = (Automaton::from_pattern(r"v\d+")?, Automaton::from_pattern("v[0-9]+")?);
//! assert_eq!(old.distinguishing_word(&new, budget)?.as_deref(), Some("v٠"));
//!
//! // 8 to 64 characters, with a digit, without "password".
//! let allowed = Automaton::from_pattern(".{8,64}")?
//!     .intersection(&Automaton::from_pattern(".*[0-9].*")?, budget)?
//!     .difference(&Automaton::from_pattern(".*password.*")?, budget)?;
//! let allowed = nregex::Regex::from_automaton(&allowed)?;
//! assert!(allowed.is_full_match("correct horse 9") && !allowed.is_full_match("password123"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A word is a string of characters. Whatever can grow faster than its input takes a [`Budget`].

mod budget;
mod builder;
mod combine;
mod convert;
mod eliminate;
mod error;
mod letters;
mod loops;
mod lower;
mod minimize;
mod neighbours;
mod pattern;
mod product;
mod questions;
mod roll;
mod run;
mod simulation;
mod spelling;
mod subsets;
mod symbols;
mod table;
mod term;
mod words;

use alloc::string::String;
use alloc::vec::Vec;

pub use budget::Budget;
pub use builder::Builder;
pub use error::Error;
pub use loops::Loop;
pub use run::{Branch, Step};
pub use symbols::Symbols;

/// A state of one [`Automaton`] or [`Builder`]. Methods panic on a state that is not their own.
///
/// ```
/// # use nregex::automata::Builder;
/// let mut builder = Builder::new();
/// assert_ne!(builder.state("p"), builder.state("q"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

impl StateId {
    /// The state's place among those of its automaton, from 0.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// assert_eq!(Builder::new().state("first").index(), 0);
    /// ```
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A move on any one of some symbols, or on none: an ε-move.
type Edge = (Option<Symbols>, StateId);

#[derive(Clone, Debug, Default)]
struct StateData {
    name: String,
    start: bool,
    accepting: bool,
    edges: Vec<Edge>,
}

/// The sets of symbols that a table has as columns, or `None` for all characters.
type Columns = Option<Vec<Symbols>>;

/// A finite automaton over characters, which may have ε-moves and several start states.
///
/// It has at least one start state, and no two of its states have the same name.
///
/// ```
/// # use nregex::automata::Automaton;
/// let odd = Automaton::from_pattern("a(aa)*")?;
/// assert!(odd.accepts("aaa") && !odd.accepts("aa"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    states: Vec<StateData>,
    columns: Columns,
}

impl Automaton {
    /// All the states, in order.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("ab")?.minimize(budget)?.states().len(), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    /// The name of `state`.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let [p, q] = nfa.states().collect::<Vec<_>>()[..] else { unreachable!() };
    /// assert_eq!((nfa.name(p), nfa.name(q)), ("p", "q"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the state is of another automaton.
    pub fn name(&self, state: StateId) -> &str {
        &self.states[state.index()].name
    }

    /// Whether a run can start in `state`.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let [p, q] = nfa.states().collect::<Vec<_>>()[..] else { unreachable!() };
    /// assert!(nfa.is_start(p) && !nfa.is_start(q));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the state is of another automaton.
    pub fn is_start(&self, state: StateId) -> bool {
        self.states[state.index()].start
    }

    /// Whether a run that ends in `state` accepts.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let [p, q] = nfa.states().collect::<Vec<_>>()[..] else { unreachable!() };
    /// assert!(nfa.is_accepting(q) && !nfa.is_accepting(p));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the state is of another automaton.
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.states[state.index()].accepting
    }

    /// The moves out of `state`: the symbols, or `None` for an ε-move, and where each leads.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let [p, q] = nfa.states().collect::<Vec<_>>()[..] else { unreachable!() };
    /// assert!(nfa.edges(q).any(|edge| edge == (None, p)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If the state is of another automaton.
    pub fn edges(
        &self,
        state: StateId,
    ) -> impl Iterator<Item = (Option<&Symbols>, StateId)> + Clone {
        self.states[state.index()].edges.iter().map(|(symbols, to)| (symbols.as_ref(), *to))
    }

    /// The symbols that complements and supersequences range over. They are all characters for a
    /// pattern, and its own symbols for a table or a builder.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// assert_eq!(nfa.alphabet().to_string(), "[ab]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn alphabet(&self) -> Symbols {
        self.columns.as_ref().map_or_else(Symbols::all, Symbols::union)
    }

    fn starts(&self) -> impl Iterator<Item = StateId> {
        self.states().filter(|&state| self.is_start(state))
    }

    fn has_epsilon_moves(&self) -> bool {
        self.states.iter().flat_map(|state| &state.edges).any(|edge| edge.0.is_none())
    }

    /// The moves out of `state` that read a symbol.
    fn moves(&self, state: StateId) -> impl Iterator<Item = (&Symbols, StateId)> + Clone {
        self.edges(state).filter_map(|(symbols, to)| Some((symbols?, to)))
    }

    /// The label of every move that reads a symbol.
    fn labels(&self) -> impl Iterator<Item = &Symbols> {
        self.states.iter().flat_map(|state| &state.edges).filter_map(|edge| edge.0.as_ref())
    }
}
