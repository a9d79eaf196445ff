//! From a pattern to an automaton: the engine's Thompson NFA, with its assertions worked in.
//!
//! An assertion looks at the symbols on either side. So a state here is a state of the NFA, the
//! kind of the symbol behind, and the kinds that assertions still allow ahead. Without assertions
//! there is one kind, and the result is the NFA itself.

use alloc::sync::Arc;

use hashbrown::HashMap;

use super::builder::Explorer;
use super::neighbours::{Ahead, EDGE, Neighbours};
use super::{Automaton, Budget, Error, StateId, Symbols};
use crate::RegexBuilder;
use crate::alphabet::{Lines, SetId, Unit, bits};
use crate::analysis::alphabet_of;
use crate::nfa::{self, Nfa, NfaKind, State};
use crate::syntax::Expr;

/// The alphabet has a bit for each class and each set.
const MOST_CLASSES: usize = 16_000;

impl Automaton {
    /// The automaton of the texts that `pattern` matches whole, within the default budget.
    ///
    /// ```
    /// # use nregex::automata::Automaton;
    /// let version = Automaton::from_pattern(r"v\d+")?;
    /// assert!(version.accepts("v12") && !version.accepts("see v12"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the pattern is not valid, or needs more than that budget.
    pub fn from_pattern(pattern: &str) -> Result<Automaton, Error> {
        Automaton::from_pattern_within(pattern, Budget::default())
    }

    /// Like [`Automaton::from_pattern`], for a pattern that needs a larger budget.
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Budget};
    /// assert!(Automaton::from_pattern_within("a{300000}", Budget::states(1_000_000)).is_ok());
    /// ```
    ///
    /// # Errors
    /// If the pattern is not valid, or needs more than `budget`.
    pub fn from_pattern_within(pattern: &str, budget: Budget) -> Result<Automaton, Error> {
        Automaton::from_whole_matches(&RegexBuilder::new(pattern), budget)
    }

    /// The automaton of the texts that a regex with these options would match whole.
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Budget};
    /// # use nregex::{Dialect, RegexBuilder};
    /// let mut regex = RegexBuilder::new(r"\Qa.b\E");
    /// regex.dialect(Dialect::Pcre).case_insensitive(true);
    /// let nfa = Automaton::from_whole_matches(&regex, Budget::default())?;
    /// assert!(nfa.accepts("A.B") && !nfa.accepts("a-b"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the pattern is not valid, has look-around at more than one character, or needs more than
    /// `budget`.
    pub fn from_whole_matches(regex: &RegexBuilder, budget: Budget) -> Result<Automaton, Error> {
        Unfolding::run(&regex.parse()?, regex.config.syntax.lines, Extent::Whole, budget)
    }

    /// The automaton of the texts in which a regex with these options would find a match.
    ///
    /// ```
    /// # use nregex::automata::{Automaton, Budget};
    /// # use nregex::RegexBuilder;
    /// let budget = Budget::default();
    /// let api = Automaton::from_search(&RegexBuilder::new("^api/"), budget)?;
    /// let users = Automaton::from_search(&RegexBuilder::new("^api/users/$"), budget)?;
    /// assert_eq!(users.word_not_in(&api, budget)?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Automaton::from_whole_matches`].
    pub fn from_search(regex: &RegexBuilder, budget: Budget) -> Result<Automaton, Error> {
        Unfolding::run(&regex.parse()?, regex.config.syntax.lines, Extent::Anywhere, budget)
    }
}

/// How much of a word a match must be.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    Anywhere,
}

/// What a state of the automaton stands for: a place before a match, inside it or after it.
/// `behind` is the kind of the symbol last read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Before {
        behind: usize,
    },
    Inside {
        state: nfa::StateId,
        behind: usize,
        ahead: Ahead,
    },
    After,
    /// After a match, where the text must end.
    End,
}

/// The making of one automaton.
struct Unfolding<'a> {
    expr: &'a Expr,
    nfa: Nfa,
    extent: Extent,
    neighbours: Neighbours,
    /// The symbols of a set that are of a kind.
    labels: HashMap<(SetId, usize), Symbols>,
    explorer: Explorer<Place>,
}

impl Unfolding<'_> {
    fn run(expr: &Expr, lines: Lines, extent: Extent, budget: Budget) -> Result<Automaton, Error> {
        budget.budget_left().edges(expr.overall().states as usize)?;
        let alphabet = alphabet_of(expr, lines, Unit::Char, MOST_CLASSES);
        let alphabet = Arc::new(alphabet.ok_or(Error::TooManyClasses(MOST_CLASSES))?);
        let neighbours = Neighbours::new(expr, &alphabet)?;
        let nfa = Nfa::new(expr, &expr.patterns, &alphabet, NfaKind::Forward);
        let start = match extent {
            Extent::Whole => {
                Place::Inside { state: nfa.start, behind: EDGE, ahead: neighbours.anything() }
            }
            Extent::Anywhere => Place::Before { behind: EDGE },
        };
        let explorer = Explorer::new([start], budget)?;
        let mut this =
            Unfolding { expr, nfa, extent, neighbours, labels: HashMap::new(), explorer };
        while let Some((from, place)) = this.explorer.pending() {
            match place {
                Place::Before { behind } => this.wait(from, behind)?,
                Place::Inside { state, behind, ahead } => {
                    this.pass(from, state, behind, ahead)?;
                    this.read(from, state, ahead)?;
                }
                Place::After => {
                    this.explorer.builder.accept(from);
                    this.explorer.edge(from, Some(Symbols::all()), place)?;
                }
                Place::End => _ = this.explorer.builder.accept(from),
            }
        }
        let automaton = this.explorer.builder.finish(None);
        let has_assertions = expr.overall().traits.has_assertions;
        Ok(if has_assertions { automaton.trim().renumbered() } else { automaton })
    }

    /// The moves before a match: begin one, or pass over a symbol.
    fn wait(&mut self, from: StateId, behind: usize) -> Result<(), Error> {
        let ahead = self.neighbours.anything();
        self.explorer.edge(from, None, Place::Inside { state: self.nfa.start, behind, ahead })?;
        bits(ahead.allowed).try_for_each(|kind| {
            let symbols = self.neighbours.others(kind).complement();
            self.explorer.edge(from, Some(symbols), Place::Before { behind: kind })
        })
    }

    /// The moves of a state of the NFA that reads nothing.
    fn pass(
        &mut self,
        from: StateId,
        state: nfa::StateId,
        behind: usize,
        ahead: Ahead,
    ) -> Result<(), Error> {
        let mut go =
            |state, ahead| self.explorer.edge(from, None, Place::Inside { state, behind, ahead });
        match self.nfa.states[state.index()] {
            State::Fork { first, second } => go(first, ahead).and_then(|()| go(second, ahead)),
            State::Look { look, next } => {
                go(next, self.neighbours.after(self.expr, look, behind, ahead))
            }
            State::Accept { .. } => self.end_match(from, ahead),
            _ => Ok(()),
        }
    }

    fn end_match(&mut self, from: StateId, ahead: Ahead) -> Result<(), Error> {
        if self.extent == Extent::Anywhere && ahead == self.neighbours.anything() {
            return self.explorer.edge(from, None, Place::After);
        }
        let may_end_text = ahead.allowed & 1 << EDGE != 0;
        if may_end_text {
            self.explorer.builder.accept(from);
        }
        if self.extent == Extent::Anywhere {
            let then = if ahead.is_last { Place::End } else { Place::After };
            for kind in bits(ahead.allowed) {
                self.explorer.edge(from, Some(self.neighbours.others(kind).complement()), then)?;
            }
        }
        Ok(())
    }

    /// The moves of a state of the NFA that read a symbol.
    fn read(&mut self, from: StateId, state: nfa::StateId, ahead: Ahead) -> Result<(), Error> {
        let only_the_end = Ahead { allowed: 1 << EDGE, is_last: false };
        let further = if ahead.is_last { only_the_end } else { self.neighbours.anything() };
        for step in self.nfa.edges(state) {
            for kind in bits(ahead.allowed) {
                let mut paid = Ok(());
                let label = self.labels.entry((step.set, kind)).or_insert_with(|| {
                    let set = Symbols::of_set(&self.expr.sets[step.set.0 as usize]);
                    let label = set.minus(self.neighbours.others(kind));
                    paid = self.explorer.budget_left.bytes(size_of_val(label.list()));
                    label
                });
                paid?;
                if !label.is_empty() {
                    let to = Place::Inside { state: step.next, behind: kind, ahead: further };
                    self.explorer.edge(from, Some(label.clone()), to)?;
                }
            }
        }
        Ok(())
    }
}
