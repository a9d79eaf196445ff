//! Making an automaton state by state, by hand or by following a rule from its start.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::HashMap;

use super::budget::BudgetLeft;
use super::{Automaton, Budget, Columns, Error, StateData, StateId, Symbols};

/// Makes an [`Automaton`] from states and edges.
///
/// ```
/// use nregex::automata::Builder;
///
/// let mut builder = Builder::new();
/// let (even, odd) = (builder.state("even"), builder.state("odd"));
/// builder.start(even).accept(even).edge(even, 'a', odd).edge(odd, 'a', even);
/// assert!(builder.build().accepts("aaaa"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    pub(super) states: Vec<StateData>,
    columns: Vec<Symbols>,
}

impl Builder {
    /// A builder with no states.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// assert!(!Builder::new().build().accepts(""));
    /// ```
    pub fn new() -> Builder {
        Builder::default()
    }

    /// Adds a state. An empty name becomes `q` and a number, and a name that is taken gets a prime.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// let mut builder = Builder::new();
    /// let (_, twin) = (builder.state("p"), builder.state("p"));
    /// assert_eq!(builder.build().name(twin), "p'");
    /// ```
    pub fn state(&mut self, name: impl Into<String>) -> StateId {
        self.states.push(StateData { name: name.into(), ..StateData::default() });
        StateId(self.states.len() as u32 - 1)
    }

    /// Lets a run start in `state`.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// let mut builder = Builder::new();
    /// let (p, q) = (builder.state("p"), builder.state("q"));
    /// builder.start(p).start(q);
    /// assert!(builder.build().is_start(q));
    /// ```
    ///
    /// # Panics
    /// If the state is of another builder.
    pub fn start(&mut self, state: StateId) -> &mut Builder {
        self.states[state.index()].start = true;
        self
    }

    /// Makes `state` an accepting one.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// let mut builder = Builder::new();
    /// let only = builder.state("");
    /// builder.start(only).accept(only);
    /// assert!(builder.build().accepts(""));
    /// ```
    ///
    /// # Panics
    /// If the state is of another builder.
    pub fn accept(&mut self, state: StateId) -> &mut Builder {
        self.states[state.index()].accepting = true;
        self
    }

    /// Adds a move on any one of `symbols`.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// let mut builder = Builder::new();
    /// let (p, q) = (builder.state("p"), builder.state("q"));
    /// builder.start(p).accept(q).edge(p, '0'..='9', q);
    /// assert!(builder.build().accepts("7"));
    /// ```
    ///
    /// # Panics
    /// If a state is of another builder.
    pub fn edge(
        &mut self,
        from: StateId,
        symbols: impl Into<Symbols>,
        to: StateId,
    ) -> &mut Builder {
        self.link(from, Some(symbols.into()), to)
    }

    /// Adds a move that reads nothing.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// let mut builder = Builder::new();
    /// let (p, q) = (builder.state("p"), builder.state("q"));
    /// builder.start(p).accept(q).epsilon(p, q);
    /// assert!(builder.build().accepts(""));
    /// ```
    ///
    /// # Panics
    /// If a state is of another builder.
    pub fn epsilon(&mut self, from: StateId, to: StateId) -> &mut Builder {
        self.link(from, None, to)
    }

    /// Puts `symbols` in the [alphabet](Automaton::alphabet), even if no edge reads them.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// let mut builder = Builder::new();
    /// builder.symbols('0').symbols('1');
    /// assert_eq!(builder.build().alphabet().len(), 2);
    /// ```
    pub fn symbols(&mut self, symbols: impl Into<Symbols>) -> &mut Builder {
        self.columns.push(symbols.into());
        self
    }

    /// The automaton. If no state is a start, it gets one that leads nowhere.
    ///
    /// ```
    /// # use nregex::automata::Builder;
    /// assert_eq!(Builder::new().build().states().len(), 1);
    /// ```
    pub fn build(mut self) -> Automaton {
        let columns = core::mem::take(&mut self.columns);
        let automaton = self.finish(None);
        Automaton { columns: Some(distinct(columns.iter().chain(automaton.labels()))), ..automaton }
    }

    pub(super) fn link(
        &mut self,
        from: StateId,
        symbols: Option<Symbols>,
        to: StateId,
    ) -> &mut Builder {
        assert!(to.index() < self.states.len(), "{to:?} is not a state of this builder");
        if !symbols.as_ref().is_some_and(Symbols::is_empty) {
            self.states[from.index()].edges.push((symbols, to));
        }
        self
    }

    /// Adds a copy of `automaton`, and returns the copies of its states.
    pub(super) fn include(&mut self, automaton: &Automaton) -> Vec<StateId> {
        let base = self.states.len() as u32;
        self.states.extend_from_slice(&automaton.states);
        self.states[base as usize..]
            .iter_mut()
            .flat_map(|state| &mut state.edges)
            .for_each(|edge| edge.1.0 += base);
        automaton.states().map(|state| StateId(base + state.0)).collect()
    }

    pub(super) fn finish(mut self, columns: Columns) -> Automaton {
        if !self.states.iter().any(|state| state.start) {
            self.states.push(StateData { start: true, ..StateData::default() });
        }
        // For each name, how many states have asked for it.
        let mut taken: BTreeMap<String, usize> = BTreeMap::new();
        for (index, state) in self.states.iter_mut().enumerate() {
            if state.name.is_empty() {
                state.name = format!("q{index}");
            }
            while let Some(count) = taken.get_mut(&state.name) {
                *count += 1;
                state.name += &if *count == 2 { "'".to_string() } else { format!("'{count}") };
            }
            taken.insert(state.name.clone(), 1);
            let mut seen = HashMap::new();
            if state.edges.len() > 1 {
                state.edges.retain(|edge| seen.insert(edge.clone(), ()).is_none());
            }
        }
        Automaton { states: self.states, columns }
    }
}

/// Each of `sets` once, in order.
pub(super) fn distinct<'a>(sets: impl IntoIterator<Item = &'a Symbols>) -> Vec<Symbols> {
    let mut seen = HashMap::new();
    sets.into_iter().filter(|&set| seen.insert(set, ()).is_none()).cloned().collect()
}

/// Builds the part of an automaton that can be reached, where a `K` stands for each state.
pub(super) struct Explorer<K> {
    pub(super) builder: Builder,
    pub(super) budget_left: BudgetLeft,
    keys: Vec<K>,
    ids: HashMap<K, StateId>,
    done: usize,
}

impl<K: Copy + Eq + Hash> Explorer<K> {
    pub(super) fn new(starts: impl IntoIterator<Item = K>, budget: Budget) -> Result<Self, Error> {
        let mut explorer = Explorer {
            builder: Builder::new(),
            budget_left: budget.budget_left(),
            keys: Vec::new(),
            ids: HashMap::new(),
            done: 0,
        };
        for key in starts {
            let state = explorer.state_of(key)?;
            explorer.builder.start(state);
        }
        Ok(explorer)
    }

    fn state_of(&mut self, key: K) -> Result<StateId, Error> {
        if let Some(&known) = self.ids.get(&key) {
            return Ok(known);
        }
        self.budget_left.state(size_of::<StateData>())?;
        self.keys.push(key);
        let state = self.builder.state("");
        self.ids.insert(key, state);
        Ok(state)
    }

    /// The next state that has yet to be given its edges, breadth first.
    pub(super) fn pending(&mut self) -> Option<(StateId, K)> {
        let key = *self.keys.get(self.done)?;
        self.done += 1;
        Some((StateId(self.done as u32 - 1), key))
    }

    pub(super) fn describe(
        &mut self,
        state: StateId,
        name: String,
        accepting: bool,
    ) -> Result<(), Error> {
        self.budget_left.bytes(name.len())?;
        let state = &mut self.builder.states[state.index()];
        (state.name, state.accepting) = (name, accepting);
        Ok(())
    }

    pub(super) fn edge(
        &mut self,
        from: StateId,
        symbols: Option<Symbols>,
        to: K,
    ) -> Result<(), Error> {
        let to = self.state_of(to)?;
        self.builder.link(from, symbols, to);
        self.budget_left.edges(1)
    }
}
