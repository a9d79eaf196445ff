//! From a pattern to an automaton: the engine's Thompson NFA, with its assertions worked in.
//!
//! An assertion looks at the symbols on either side. So a state here is a state of the NFA, the kind
//! of the symbol behind, and the kinds that assertions still allow ahead. Without assertions there
//! is one kind, and the result is the NFA itself.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::builder::Explorer;
use super::{Automaton, Budget, Error, Symbols};
use crate::alphabet::{Alphabet, Kind, LookSet, Unit, bits};
use crate::hash::FastMap;
use crate::nfa::{Form, Nfa, State};
use crate::syntax::{self, Syntax};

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
        let syntax = Syntax::new(true);
        let expr = syntax::parse([pattern].into_iter(), &syntax)?.expr;
        budget.purse().edges(expr.overall().states as usize)?;
        let alphabet =
            Alphabet::new(&expr.sets, expr.looks, syntax.lines, Unit::Char, MOST_CLASSES);
        let alphabet = Arc::new(alphabet.ok_or(Error::TooManyClasses(MOST_CLASSES))?);
        let (nfa, kinds) = (Nfa::new(&expr, &alphabet, Form::Forward), kinds(&alphabet));
        let (edge, any) = (alphabet.behind(alphabet.edge()), (1u64 << kinds.len()) - 1);
        let mut labels = FastMap::default();
        let mut explorer = Explorer::new([(nfa.start, edge, any)], budget)?;
        while let Some((from, (state, behind, allowed))) = explorer.pending() {
            match nfa.states[state.index()] {
                State::Fork { first, second } => {
                    explorer.edge(from, None, (first, behind, allowed))?;
                    explorer.edge(from, None, (second, behind, allowed))?;
                }
                State::Look { look, next } => {
                    let holding = bits(allowed).filter(|&kind| look.holds(behind, kinds[kind].0));
                    explorer.edge(
                        from,
                        None,
                        (next, behind, holding.map(|kind| 1 << kind).sum()),
                    )?;
                }
                State::Accept { .. } if allowed & 1 != 0 => _ = explorer.builder.accept(from),
                _ => {}
            }
            for (step, kind) in
                nfa.edges(state).iter().flat_map(|step| bits(allowed).map(move |kind| (step, kind)))
            {
                let mut paid = Ok(());
                let label: &Symbols = labels.get_or_insert_with((step.set, kind), |_| {
                    let label =
                        Symbols::of_set(&expr.sets[step.set.0 as usize]).minus(&kinds[kind].1);
                    paid = explorer.purse.bytes(size_of_val(label.list()));
                    label
                });
                paid?;
                if !label.is_empty() {
                    explorer.edge(from, Some(label.clone()), (step.next, kinds[kind].0, any))?;
                }
            }
        }
        let automaton = explorer.builder.finish(None);
        Ok(if expr.looks == LookSet::NONE { automaton } else { automaton.trim().renumbered() })
    }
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
