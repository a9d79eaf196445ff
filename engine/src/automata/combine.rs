//! Automata for languages that are made from other languages.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::builder::{Explorer, distinct};
use super::product::{Pairing, Product};
use super::subsets::Keep;
use super::{Automaton, Budget, Builder, Columns, Error, StateData, StateId, Symbols};

impl Automaton {
    /// The words of either.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let first = Automaton::from_pattern("a+")?;
    /// let second = Automaton::from_pattern("b+")?;
    /// assert!(first.union(&second).accepts("bb"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn union(&self, other: &Automaton) -> Automaton {
        let Automaton { states, columns } = self.beside(other);
        let mut builder = Builder::new();
        builder.states = states;
        builder.finish(columns)
    }

    /// A word of this automaton followed by a word of `other`.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let first = Automaton::from_pattern("a+")?;
    /// let second = Automaton::from_pattern("b+")?;
    /// assert!(first.concat(&second).accepts("aab"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn concat(&self, other: &Automaton) -> Automaton {
        let mut builder = Builder::new();
        let (first, second) = (builder.include(self), builder.include(&other.single_start()));
        for middle in second {
            if core::mem::take(&mut builder.states[middle.index()].start) {
                for &state in first.iter().filter(|&&state| self.is_accepting(state)) {
                    builder.epsilon(state, middle).states[state.index()].accepting = false;
                }
            }
        }
        builder.finish(self.columns_with(other))
    }

    /// Any number of words one after another, or none.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// assert!(Automaton::from_pattern("ab")?.star().accepts("abab"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn star(&self) -> Automaton {
        let (mut builder, start) = self.with_new_start();
        builder
            .states
            .iter_mut()
            .filter(|state| state.accepting)
            .for_each(|state| state.edges.push((None, start)));
        builder.accept(start);
        builder.finish(self.columns.clone())
    }

    /// The words written backwards.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// assert!(Automaton::from_pattern("ab+")?.reverse().accepts("bba"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reverse(&self) -> Automaton {
        let mut builder = Builder::new();
        let turned = |state: &StateData| StateData {
            name: state.name.clone(),
            start: state.accepting,
            accepting: state.start,
            edges: Vec::new(),
        };
        builder.states.extend(self.states.iter().map(turned));
        for from in self.states() {
            self.edges(from).for_each(|(symbols, to)| _ = builder.link(to, symbols.cloned(), from));
        }
        builder.finish(self.columns.clone())
    }

    /// The words of both.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let first = Automaton::from_pattern("(aa)*")?;
    /// let second = Automaton::from_pattern("(aaa)*")?;
    /// assert_eq!(first.intersection(&second, budget)?.examples(2, budget)?, ["", "aaaaaa"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn intersection(&self, other: &Automaton, budget: Budget) -> Result<Automaton, Error> {
        Ok(self
            .product(other, Pairing::Both, budget, |left, right| format!("({left},{right})"))?
            .trim())
    }

    /// The words of this automaton that are not words of `other`.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let first = Automaton::from_pattern("[a-z]+")?;
    /// let second = Automaton::from_pattern("if|else")?;
    /// let names = first.difference(&second, budget)?;
    /// assert!(names.accepts("iffy") && !names.accepts("if"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn difference(&self, other: &Automaton, budget: Budget) -> Result<Automaton, Error> {
        Ok(self
            .product(other, Pairing::LeftOnly, budget, |left, right| format!("({left},{right})"))?
            .trim())
    }

    /// The words over the [alphabet](Automaton::alphabet) that this automaton rejects, as a DFA.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let without = Automaton::from_pattern(".*ab.*")?.complement(budget)?;
    /// assert!(without.accepts("bbaa") && !without.accepts("cab"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn complement(&self, budget: Budget) -> Result<Automaton, Error> {
        let mut everything = Builder::new();
        let state = everything.state("any word");
        everything.start(state).accept(state).edge(state, self.alphabet(), state);
        everything.finish(self.columns.clone()).product(
            self,
            Pairing::LeftOnly,
            budget,
            |_, subset| subset.to_string(),
        )
    }

    /// The words that use only `columns`, which become the [alphabet](Automaton::alphabet).
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Symbols};
    /// # let budget = nregex::automata::Budget::default();
    /// let bits = Automaton::from_pattern("..")?.over(['0', '1'].map(Symbols::from));
    /// assert_eq!(bits.count(2, budget)?, 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn over(&self, columns: impl IntoIterator<Item = Symbols>) -> Automaton {
        let columns: Vec<Symbols> = columns.into_iter().collect();
        let (others, mut labels) = (Symbols::union(&columns).complement(), HashMap::new());
        let mut builder = Builder::new();
        for from in builder.include(self) {
            for (symbols, to) in core::mem::take(&mut builder.states[from.index()].edges) {
                let within = symbols.map(|symbols| {
                    labels
                        .entry(symbols)
                        .or_insert_with_key(|all: &Symbols| all.minus(&others))
                        .clone()
                });
                builder.link(from, within, to);
            }
        }
        builder.finish(Some(columns))
    }

    /// Every stretch of every word.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// assert!(Automaton::from_pattern("banana")?.substrings().accepts("nan"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn substrings(&self) -> Automaton {
        let mut trim = self.trim();
        if trim.states.iter().any(|state| state.accepting) {
            trim.states.iter_mut().for_each(|state| (state.start, state.accepting) = (true, true));
        }
        trim
    }

    /// The words with any symbols of the [alphabet](Automaton::alphabet) put in anywhere.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// assert!(Automaton::from_pattern("cat")?.supersequences().accepts("carpet"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn supersequences(&self) -> Automaton {
        let (mut builder, alphabet) = (Builder::new(), self.alphabet());
        for state in builder.include(self) {
            builder.edge(state, alphabet.clone(), state);
        }
        builder.finish(self.columns.clone())
    }

    /// Each `x` for which some `y` of the same length makes `xy` a word.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("abcd|xyz")?.left_half(budget)?.examples(9, budget)?, ["ab"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn left_half(&self, budget: Budget) -> Result<Automaton, Error> {
        // One run reads the word forwards and another goes back from an accepting state, and they
        // must meet.
        let forwards = self.remove_epsilon(budget)?.trim();
        let backwards = forwards.reverse();
        let ends: Vec<StateId> =
            forwards.states().filter(|&state| forwards.is_accepting(state)).collect();
        let pairs = forwards.starts().flat_map(|start| ends.iter().map(move |&end| (start, end)));
        let mut explorer = Explorer::new(pairs, budget)?;
        while let Some((from, (front, back))) = explorer.pending() {
            explorer.describe(
                from,
                format!("({},{})", forwards.name(front), forwards.name(back)),
                front == back,
            )?;
            for (symbols, next) in forwards.moves(front) {
                for (_, before) in backwards.moves(back) {
                    explorer.edge(from, Some(symbols.clone()), (next, before))?;
                }
            }
        }
        Ok(explorer.builder.finish(self.columns.clone()).trim())
    }

    fn product(
        &self,
        other: &Automaton,
        pairing: Pairing,
        budget: Budget,
        name: fn(&str, &str) -> String,
    ) -> Result<Automaton, Error> {
        let both = self.beside(other);
        let mut product = Product::new(&both, self.states.len(), pairing, Keep::Important, budget)?;
        let mut explorer = Explorer::new(product.starts(false)?, budget)?;
        while let Some((from, pair)) = explorer.pending() {
            let right = match &*product.subsets.members(pair.1) {
                &[only] if pairing == Pairing::Both => both.name(only).to_string(),
                _ => product.subsets.name(pair.1),
            };
            explorer.describe(from, name(both.name(pair.0), &right), product.accepts(pair))?;
            let moves = product.moves(pair)?;
            for (symbols, to) in product.subsets.letters.edges(moves) {
                explorer.edge(from, Some(symbols), to)?;
            }
        }
        Ok(explorer.builder.finish(both.columns.clone()))
    }

    /// The union, for use within the toolkit: its names may clash.
    pub(super) fn beside(&self, other: &Automaton) -> Automaton {
        let mut builder = Builder::new();
        builder.include(self);
        builder.include(other);
        Automaton { states: builder.states, columns: self.columns_with(other) }
    }

    fn columns_with(&self, other: &Automaton) -> Columns {
        Some(distinct(self.columns.as_ref()?.iter().chain(other.columns.as_ref()?)))
    }
}
