//! Other automata for the same language.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::builder::Explorer;
use super::subsets::{Epsilons, Keep, Subsets, follow};
use super::{Automaton, Budget, Builder, Error, StateData, StateId};

impl Automaton {
    /// The states that ε-moves alone lead to from `states`, those included, in order.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let [p, q] = nfa.states().collect::<Vec<_>>()[..] else { unreachable!() };
    /// assert_eq!(nfa.epsilon_closure([q]), [p, q]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If a state is of another automaton.
    pub fn epsilon_closure(&self, states: impl IntoIterator<Item = StateId>) -> Vec<StateId> {
        Epsilons::new(self).close(states.into_iter().inspect(|&state| _ = self.name(state)))
    }

    /// The same states without ε-moves. Each gets the edges of its closure, and accepts if any
    /// state of its closure does. Those that can no longer be reached are left out.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let plain = Automaton::from_pattern("a*b?")?.remove_epsilon(budget)?;
    /// assert!(plain.states().all(|state| plain.edges(state).all(|edge| edge.0.is_some())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn remove_epsilon(&self, budget: Budget) -> Result<Automaton, Error> {
        let (mut epsilons, mut budget_left) = (Epsilons::new(self), budget.budget_left());
        let (mut states, mut reached) =
            (vec![StateData::default(); self.states.len()], vec![false; self.states.len()]);
        let mut pending: Vec<StateId> = self.starts().collect();
        while let Some(from) = pending.pop() {
            if !core::mem::replace(&mut reached[from.index()], true) {
                let closure = epsilons.close([from]);
                let moves = closure.iter().flat_map(|&state| self.moves(state));
                let edges: Vec<_> =
                    moves.map(|(symbols, to)| (Some(symbols.clone()), to)).collect();
                budget_left.edges(closure.len().max(edges.len()))?;
                pending.extend(edges.iter().map(|edge| edge.1));
                let accepting = closure.iter().any(|&state| self.is_accepting(state));
                states[from.index()] = StateData {
                    name: self.name(from).into(),
                    start: self.is_start(from),
                    accepting,
                    edges,
                };
            }
        }
        Ok(Automaton { states, columns: self.columns.clone() }.only(&reached))
    }

    /// With one start state. If there are several, a new one leads to them by ε-moves.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let first = Automaton::from_pattern("a")?;
    /// let second = Automaton::from_pattern("b")?;
    /// let either = first.union(&second).single_start();
    /// assert_eq!(either.states().filter(|&state| either.is_start(state)).count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn single_start(&self) -> Automaton {
        if self.starts().count() == 1 {
            self.clone()
        } else {
            self.with_new_start().0.finish(self.columns.clone())
        }
    }

    /// A copy, and its new and only start state.
    pub(super) fn with_new_start(&self) -> (Builder, StateId) {
        let mut builder = Builder::new();
        let start = builder.state("start");
        for state in builder.include(self) {
            if core::mem::take(&mut builder.states[state.index()].start) {
                builder.epsilon(start, state);
            }
        }
        builder.start(start);
        (builder, start)
    }

    /// The subset construction: a DFA of the subsets that can be reached, each named by its
    /// members. The empty subset is left out, so a missing edge rejects.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// let dfa = nfa.determinize(budget)?;
    /// assert!(dfa.states().map(|state| dfa.name(state)).eq(["{p}", "{p,q}"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn determinize(&self, budget: Budget) -> Result<Automaton, Error> {
        let mut subsets = Subsets::new(self, Keep::All, budget)?;
        let mut explorer = Explorer::new([subsets.start()?], budget)?;
        while let Some((from, subset)) = explorer.pending() {
            explorer.describe(from, subsets.name(subset), subsets.accepts(subset))?;
            let row = subsets.row(subset)?;
            for (symbols, to) in subsets.letters.edges(row.iter().copied()) {
                explorer.edge(from, Some(symbols), to)?;
            }
        }
        Ok(explorer.builder.finish(self.columns.clone()))
    }

    /// The work of [`Automaton::determinize`], a line to a step, in words that may change.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// print!("{}", Automaton::from_pattern("a*ab")?.explain_determinize(budget)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], if that takes more than `budget`.
    pub fn explain_determinize(&self, budget: Budget) -> Result<String, Error> {
        let mut subsets = Subsets::new(self, Keep::All, budget)?;
        let start = subsets.start()?;
        let rows = subsets.all_rows()?;
        let show = |subset| self.show_set(subsets.members(subset).iter().copied());
        let closed = |seeds: String, subset| {
            if seeds == show(subset) {
                seeds
            } else {
                format!("{seeds}, whose ε-closure is {}", show(subset))
            }
        };
        let (mut budget_left, mut newest) = (budget.budget_left(), start);
        let columns: Vec<String> =
            subsets.letters.list.iter().map(|letter| letter.0.to_string()).collect();
        let mut text = format!("start in {}\n", closed(self.show_set(self.starts()), start));
        for (from, row) in subsets.ids().zip(&rows) {
            for moves in subsets.moves(from).chunk_by(|a, b| a.0 == b.0) {
                let (symbols, to) = (&columns[moves[0].0.index()], follow(row, moves[0].0));
                let target = closed(self.show_set(moves.iter().map(|step| step.1)), to);
                let line = format!(
                    "{} on {symbols} goes to {target}{}\n",
                    show(from),
                    if to > newest { " (new)" } else { "" }
                );
                budget_left.bytes(line.len())?;
                (text, newest) = (text + &line, newest.max(to));
            }
        }
        Ok(text)
    }

    /// Without the states that lie on no path from a start to an accepting state.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let nfa = Automaton::from_table("state a\n->*p stuck\nstuck stuck")?;
    /// assert_eq!(nfa.trim().states().len(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trim(&self) -> Automaton {
        let (forwards, backwards) = (self.reachable(), self.reverse().reachable());
        self.clone().only(&forwards.iter().zip(backwards).map(|(a, b)| a & b).collect::<Vec<_>>())
    }

    fn reachable(&self) -> Vec<bool> {
        let (mut reached, mut pending) =
            (vec![false; self.states.len()], self.starts().collect::<Vec<_>>());
        while let Some(state) = pending.pop() {
            if !core::mem::replace(&mut reached[state.index()], true) {
                pending.extend(self.edges(state).map(|edge| edge.1));
            }
        }
        reached
    }

    fn only(self, kept: &[bool]) -> Automaton {
        let mut builder = Builder::new();
        let ids: Vec<_> = kept.iter().map(|&kept| kept.then(|| builder.state(""))).collect();
        for (state, id) in
            self.states.into_iter().zip(&ids).filter_map(|(state, &id)| Some((state, id?)))
        {
            let edges = state
                .edges
                .into_iter()
                .filter_map(|(symbols, to)| Some((symbols, ids[to.index()]?)));
            builder.states[id.index()] = StateData { edges: edges.collect(), ..state };
        }
        builder.finish(self.columns)
    }

    /// With each state named by its number.
    pub(super) fn renumbered(mut self) -> Automaton {
        self.states
            .iter_mut()
            .enumerate()
            .for_each(|(index, state)| state.name = format!("q{index}"));
        self
    }
}
