//! Proves that a thread will match, now or later, although an assertion stands in its way.
//!
//! A thread inside `a+(?!a)`, which is what `a++` becomes, is such a one: on any symbol it either
//! matches or stays where it is. While it lives, the match of a less preferred thread will be
//! replaced, so the DFA need not leave its inner loop to note that match. The possessive patterns
//! of tokenizers run three times as fast for this.

use alloc::sync::Arc;
use alloc::vec::Vec;

use hashbrown::HashMap;

use super::{MatchKind, Nfa, StateId, Stepper, Threads};
use crate::alphabet::ClassId;
use crate::costs::MOST_PROOF_STEPS;

pub(super) struct CertainStates {
    stepper: Stepper,
    contexts: Vec<ClassId>,
    known: HashMap<StateId, bool>,
    /// The steps that may still be spent on finding out.
    budget: usize,
}

impl CertainStates {
    pub(super) fn new(nfa: &Arc<Nfa>) -> CertainStates {
        let contexts = nfa.contexts();
        let stepper = Stepper::new(nfa.clone(), MatchKind::Earliest);
        CertainStates { stepper, contexts, known: HashMap::new(), budget: MOST_PROOF_STEPS }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<CertainStates>() + self.stepper.heap_bytes() + self.known.allocation_size()
    }

    /// Whether a thread at `state` is certain to match. It may say no for one that is.
    pub(super) fn contains(&mut self, state: StateId) -> bool {
        if let Some(&known) = self.known.get(&state) {
            return known;
        }
        let is_certain = self.budget > 0 && self.prove(state).is_some();
        if self.budget > 0 {
            self.known.insert(state, is_certain);
        }
        is_certain
    }

    /// Looks for a set of states in which, on every symbol, each state matches or moves to one of
    /// the set. None can move at the end of the text, so a match must come by then.
    fn prove(&mut self, state: StateId) -> Option<()> {
        let mut claimed = vec![state];
        let (mut from, mut to) = (Threads::default(), Threads::default());
        let mut checked = 0;
        while let Some(&state) = claimed.get(checked) {
            // Backwards, since the end of the text is the likeliest to refute it.
            for class in self.stepper.nfa.alphabet.classes().rev() {
                for &context in &self.contexts {
                    self.budget = self.budget.checked_sub(1)?;
                    from.restart(context, Some(state));
                    let matches = self.stepper.step(&from, class, &mut to).is_some();
                    if self.stepper.resolver.has_guessed {
                        return None;
                    }
                    if !matches && !to.states.iter().any(|next| claimed.contains(next)) {
                        claimed.push(*to.states.first()?);
                    }
                }
            }
            checked += 1;
        }
        claimed.into_iter().for_each(|state| _ = self.known.insert(state, true));
        Some(())
    }
}
