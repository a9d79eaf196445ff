//! From a pattern to an automaton: the engine's Thompson NFA, with its assertions worked in.
//!
//! An assertion looks at the symbols on either side. So a state here is a state of the NFA, the kind
//! of the symbol behind, and the kinds that assertions still allow ahead. Without assertions there
//! is one kind, and the result is the NFA itself.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::builder::Explorer;
use super::{Automaton, Budget, Error, StateId, Symbols};
use crate::RegexBuilder;
use crate::alphabet::{Alphabet, Kind, Lines, LookSet, SetId, Unit, bits};
use crate::hash::FastMap;
use crate::nfa::{self, Form, Nfa, State};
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
    /// If the pattern is not valid, has look-around, or needs more than `budget`.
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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Before {
        behind: Kind,
    },
    /// `allowed` has a bit for each kind that may come next.
    Inside {
        state: nfa::StateId,
        behind: Kind,
        allowed: u64,
    },
    After,
}

/// The making of one automaton.
struct Unfolding<'a> {
    expr: &'a Expr,
    nfa: Nfa,
    extent: Extent,
    kinds: Vec<(Kind, Symbols)>,
    /// The symbols of a set that are of a kind.
    labels: FastMap<(SetId, usize), Symbols>,
    explorer: Explorer<Place>,
}

impl Unfolding<'_> {
    fn run(expr: &Expr, lines: Lines, extent: Extent, budget: Budget) -> Result<Automaton, Error> {
        if !expr.questions.is_empty() {
            return Err(Error::LookAround);
        }
        budget.purse().edges(expr.overall().states as usize)?;
        let alphabet = Alphabet::new(&expr.sets, expr.looks, lines, Unit::Char, MOST_CLASSES);
        let alphabet = Arc::new(alphabet.ok_or(Error::TooManyClasses(MOST_CLASSES))?);
        let (nfa, kinds) = (Nfa::new(expr, &alphabet, Form::Forward), kinds(&alphabet));
        let behind = alphabet.behind(alphabet.edge());
        let start = match extent {
            Extent::Whole => Place::Inside { state: nfa.start, behind, allowed: all(&kinds) },
            Extent::Anywhere => Place::Before { behind },
        };
        let explorer = Explorer::new([start], budget)?;
        let mut this = Unfolding { expr, nfa, extent, kinds, labels: FastMap::default(), explorer };
        while let Some((from, place)) = this.explorer.pending() {
            match place {
                Place::Before { behind } => this.wait(from, behind)?,
                Place::Inside { state, behind, allowed } => {
                    this.pass(from, state, behind, allowed)?;
                    this.read(from, state, allowed)?;
                }
                Place::After => {
                    this.explorer.builder.accept(from);
                    this.explorer.edge(from, Some(Symbols::all()), place)?;
                }
            }
        }
        let automaton = this.explorer.builder.finish(None);
        Ok(if expr.looks == LookSet::NONE { automaton } else { automaton.trim().renumbered() })
    }

    /// The moves before a match: begin one, or pass over a symbol.
    fn wait(&mut self, from: StateId, behind: Kind) -> Result<(), Error> {
        let start = Place::Inside { state: self.nfa.start, behind, allowed: all(&self.kinds) };
        self.explorer.edge(from, None, start)?;
        self.kinds.iter().try_for_each(|&(behind, ref others)| {
            self.explorer.edge(from, Some(others.complement()), Place::Before { behind })
        })
    }

    /// The moves of a state of the NFA that reads nothing.
    fn pass(
        &mut self,
        from: StateId,
        state: nfa::StateId,
        behind: Kind,
        allowed: u64,
    ) -> Result<(), Error> {
        let mut go = |state, allowed| {
            self.explorer.edge(from, None, Place::Inside { state, behind, allowed })
        };
        match self.nfa.states[state.index()] {
            State::Fork { first, second } => go(first, allowed).and_then(|()| go(second, allowed)),
            State::Look { look, next } => {
                let holding = bits(allowed).filter(|&kind| look.holds(behind, self.kinds[kind].0));
                go(next, holding.map(|kind| 1 << kind).sum())
            }
            State::Accept { .. } => self.end_match(from, allowed),
            _ => Ok(()),
        }
    }

    fn end_match(&mut self, from: StateId, allowed: u64) -> Result<(), Error> {
        if self.extent == Extent::Anywhere && allowed == all(&self.kinds) {
            return self.explorer.edge(from, None, Place::After);
        }
        let may_end_text = allowed & 1 != 0;
        if may_end_text {
            self.explorer.builder.accept(from);
        }
        if self.extent == Extent::Anywhere {
            for kind in bits(allowed) {
                self.explorer.edge(from, Some(self.kinds[kind].1.complement()), Place::After)?;
            }
        }
        Ok(())
    }

    /// The moves of a state of the NFA that read a symbol.
    fn read(&mut self, from: StateId, state: nfa::StateId, allowed: u64) -> Result<(), Error> {
        for step in self.nfa.edges(state) {
            for kind in bits(allowed) {
                let (behind, ref others) = self.kinds[kind];
                let mut paid = Ok(());
                let label = self.labels.get_or_insert_with((step.set, kind), |_| {
                    let label = Symbols::of_set(&self.expr.sets[step.set.0 as usize]).minus(others);
                    paid = self.explorer.purse.bytes(size_of_val(label.list()));
                    label
                });
                paid?;
                if !label.is_empty() {
                    let to = Place::Inside { state: step.next, behind, allowed: all(&self.kinds) };
                    self.explorer.edge(from, Some(label.clone()), to)?;
                }
            }
        }
        Ok(())
    }
}

/// A bit for each of `kinds`.
fn all(kinds: &[(Kind, Symbols)]) -> u64 {
    (1 << kinds.len()) - 1
}

/// Each kind of symbol that assertions can tell apart, with the characters that are not of it. The
/// first is the kind beyond the ends of the text.
fn kinds(alphabet: &Alphabet) -> Vec<(Kind, Symbols)> {
    let mut kinds = vec![(alphabet.ahead(alphabet.edge()), Vec::new())];
    for (range, class) in alphabet.partition().intervals() {
        let kind = alphabet.ahead(class);
        match kinds.iter_mut().find(|known| known.0 == kind) {
            Some(known) => known.1.push(range),
            None => kinds.push((kind, vec![range])),
        }
    }
    kinds.into_iter().map(|(kind, ranges)| (kind, Symbols::of(ranges).complement())).collect()
}
