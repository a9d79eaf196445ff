//! From an automaton back to a pattern, by state elimination.
//!
//! Edges are labelled with terms. Taking out a state joins each edge into it with each edge out of
//! it. The state that adds least to the labels goes first.

use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap};
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::budget::BudgetLeft;
use super::term::Term;
use super::{Automaton, Budget, Error, Symbols};
use crate::sort;
use crate::syntax::{self, Syntax, UNBOUNDED};

/// The longest pattern that compiles by default, and a depth beyond any that does.
const LONGEST: usize = 2 << 20;
const DEEPEST: u32 = 200;
/// A state with more edges than this is weighed only when its turn seems to have come.
const BUSY: usize = 64;

impl Automaton {
    /// A pattern that matches whole just the words of this automaton, and that
    /// [`Regex::new`](crate::Regex::new) accepts. It is the shortest that state elimination gives
    /// for the automaton itself, its minimal DFA, and the minimal DFA of its reversal.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// assert_eq!(Automaton::from_pattern("ab+")?.reverse().to_pattern(budget)?, "b+a");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Budget`], or [`Error::PatternTooLarge`].
    pub fn to_pattern(&self, budget: Budget) -> Result<String, Error> {
        // A DFA that is much larger than the automaton will not give a shorter pattern.
        let modest = Budget::states(budget.get().min(4 * self.states.len() + 16));
        let minimal =
            [self.minimize(modest), self.reverse().minimize(modest).map(|dfa| dfa.reverse())];
        let mut candidates: Vec<&Automaton> =
            [self].into_iter().chain(minimal.iter().flatten()).collect();
        // The smallest goes first, and its pattern tells when to give up on the others.
        sort::sort_by_key(&mut candidates, |automaton| automaton.labels().count());
        let mut best = candidates[0].pattern_by_elimination(budget, LONGEST, None);
        for automaton in &candidates[1..] {
            let most = best.as_ref().map_or(LONGEST, |best| LONGEST.min(16 * best.len() + 64));
            if let Ok(pattern) = automaton.pattern_by_elimination(budget, most, None)
                && best
                    .as_ref()
                    .ok()
                    .is_none_or(|best| pattern.chars().count() < best.chars().count())
            {
                best = Ok(pattern);
            }
        }
        best
    }

    /// State elimination on this very automaton, a line to a step, in words that may change.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// # let budget = nregex::automata::Budget::default();
    /// let nfa = Automaton::from_table("
    ///     state  a    b  ε
    ///     ->p    p,q  -  -
    ///     *q     -    q  p
    /// ")?;
    /// print!("{}", nfa.explain_to_pattern(budget)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Automaton::to_pattern`].
    pub fn explain_to_pattern(&self, budget: Budget) -> Result<String, Error> {
        self.explain_to_pattern_with(budget, &str::to_string)
    }

    /// Like [`Automaton::explain_to_pattern`], with each pattern respelled in a notation of your
    /// own.
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Budget};
    /// let nfa = Automaton::from_pattern("ab|cd")?;
    /// let steps = nfa.explain_to_pattern_with(Budget::default(), &|it| it.replace('|', "∪"))?;
    /// assert!(steps.contains('∪') && !steps.contains('|'));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Automaton::to_pattern`].
    pub fn explain_to_pattern_with(
        &self,
        budget: Budget,
        respell: &dyn Fn(&str) -> String,
    ) -> Result<String, Error> {
        let mut steps = Steps { text: String::new(), respell };
        let pattern = self.pattern_by_elimination(budget, LONGEST, Some(&mut steps))?;
        Ok(format!("{}what remains is {}\n", steps.text, respell(&pattern)))
    }

    fn pattern_by_elimination(
        &self,
        budget: Budget,
        most: usize,
        steps: Option<&mut Steps<'_>>,
    ) -> Result<String, Error> {
        let term = self
            .trim()
            .eliminate(budget, most, steps)?
            .unwrap_or_else(|| Term::set(Symbols::union([])));
        let syntax = Syntax::new(true);
        let compiles = |pattern: &String| {
            syntax::parse([&**pattern].into_iter(), &syntax)
                .is_ok_and(|parsed| parsed.expr.overall().states as usize <= LONGEST)
        };
        term.rolled().write(LONGEST).filter(compiles).ok_or(Error::PatternTooLarge)
    }

    /// The term of this automaton's language, or `None` if that is empty. No label may grow larger
    /// than `most`.
    pub(super) fn eliminate(
        &self,
        budget: Budget,
        most: usize,
        mut steps: Option<&mut Steps<'_>>,
    ) -> Result<Option<Term>, Error> {
        let (start, end) = (self.states.len(), self.states.len() + 1);
        let mut graph = Graph {
            out: vec![BTreeMap::new(); end + 1],
            into: vec![BTreeSet::new(); end + 1],
            most,
            budget_left: budget.budget_left(),
        };
        for state in self.states() {
            let from = state.index();
            let ends = [
                self.is_start(state).then_some((start, from)),
                self.is_accepting(state).then_some((from, end)),
            ];
            ends.into_iter()
                .flatten()
                .try_for_each(|(from, to)| graph.add(from, Term::empty(), to))?;
            for (symbols, to) in self.edges(state) {
                graph.add(
                    from,
                    symbols.cloned().map_or_else(Term::empty, Term::set),
                    to.index(),
                )?;
            }
        }
        let mut note = |graph: &mut Graph,
                        heading: &dyn Fn() -> String,
                        edges: &[(usize, usize)]| {
            let Some(steps) = steps.as_deref_mut() else { return Ok(()) };
            let name = |state: usize| {
                self.states()
                    .nth(state)
                    .map_or(["START", "END"][usize::from(state == end)].into(), |state| {
                        self.show(state)
                    })
            };
            steps.text += &heading();
            edges.iter().try_for_each(|&(from, to)| {
                let label = graph.out[from][&to].write(LONGEST).ok_or(Error::PatternTooLarge)?;
                let line = format!(
                    "  {} -> {}: {}\n",
                    name(from),
                    name(to),
                    if label == "()" { "ε".to_string() } else { (steps.respell)(&label) }
                );
                steps.text += &line;
                graph.budget_left.bytes(line.len())
            })
        };
        let order = core::iter::once(start).chain(0..start);
        let edges: Vec<_> =
            order.flat_map(|from| graph.out[from].keys().map(move |&to| (from, to))).collect();
        note(&mut graph, &|| "add START and END\n".to_string(), &edges)?;

        let mut queue: BinaryHeap<_> =
            self.states().map(|state| Reverse((graph.weight(state.index()), state))).collect();
        let mut gone = vec![false; start];
        while let Some(Reverse((weight, state))) = queue.pop() {
            if gone[state.index()] {
                continue;
            }
            if graph.weight(state.index()) > weight {
                queue.push(Reverse((graph.weight(state.index()), state)));
                continue;
            }
            gone[state.index()] = true;
            let changed = graph.remove(state.index())?;
            note(&mut graph, &|| format!("remove {}\n", self.show(state)), &changed)?;
            let neighbours: BTreeSet<usize> =
                changed.into_iter().flat_map(<[usize; 2]>::from).collect();
            let quiet = neighbours
                .into_iter()
                .filter(|&other| graph.out[other].len() + graph.into[other].len() <= BUSY);
            queue.extend(quiet.filter_map(|other| {
                Some(Reverse((graph.weight(other), self.states().nth(other)?)))
            }));
        }
        Ok(graph.out[start].remove(&end))
    }
}

/// The account of an elimination so far.
pub(super) struct Steps<'a> {
    text: String,
    respell: &'a dyn Fn(&str) -> String,
}

struct Graph {
    out: Vec<BTreeMap<usize, Term>>,
    into: Vec<BTreeSet<usize>>,
    most: usize,
    budget_left: BudgetLeft,
}

impl Graph {
    fn add(&mut self, from: usize, term: Term, to: usize) -> Result<(), Error> {
        let cost = term.items().len() + 4;
        let term = self.out[from].get(&to).map_or(term.clone(), |known| known.or(&term));
        if term.depth() > DEEPEST || term.size() > self.most {
            return Err(Error::PatternTooLarge);
        }
        self.budget_left.edges(cost + term.branches().len() / 4)?;
        self.out[from].insert(to, term);
        self.into[to].insert(from);
        Ok(())
    }

    /// How much taking `state` out would add to the labels, and then how long its own are. The
    /// second joins a long chain by halves, and not one link at a time.
    fn weight(&self, state: usize) -> (usize, usize) {
        let total = |(count, size): (usize, usize), term: &Term| (count + 1, size + term.size());
        let (ins, in_size) = self.into[state]
            .iter()
            .filter(|&&from| from != state)
            .map(|&from| &self.out[from][&state])
            .fold((0, 0), total);
        let (outs, out_size) = self.out[state]
            .iter()
            .filter(|edge| *edge.0 != state)
            .map(|edge| edge.1)
            .fold((0, 0), total);
        let own = self.out[state].get(&state).map_or(0, Term::size);
        let copies = [(in_size + ins, outs), (out_size + outs, ins), (own, ins * outs)];
        let added = copies.iter().fold(0usize, |sum, (size, times)| {
            sum.saturating_add(size.saturating_mul(times.saturating_sub(1)))
        });
        (added, in_size + out_size)
    }

    /// Takes `state` out, and says which edges that changed.
    fn remove(&mut self, state: usize) -> Result<Vec<(usize, usize)>, Error> {
        let (mut out, into) =
            (core::mem::take(&mut self.out[state]), core::mem::take(&mut self.into[state]));
        let inside = out.remove(&state).map_or_else(Term::empty, |term| term.repeat(0, UNBOUNDED));
        out.keys().for_each(|&to| _ = self.into[to].remove(&state));
        let mut changed = Vec::new();
        for from in into {
            let Some(before) = self.out[from].remove(&state) else { continue };
            for (&to, after) in &out {
                self.add(from, Term::sequence([&before, &inside, after]), to)?;
                changed.push((from, to));
            }
        }
        Ok(changed)
    }
}
