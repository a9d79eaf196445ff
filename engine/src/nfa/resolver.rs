//! How a step treats an assertion. The two symbols at its position decide most. To work out
//! whether any other look-around holds takes a scan of the text, and keeps the transition out of
//! the DFA's table. So a step does without the answer where it can, which is mostly:
//!
//! - Those symbols may decide it after all. `(?!-->)` holds before anything but `-`.
//! - What follows the assertion may be unable to consume the next symbol or to accept.
//!
//! A step meets the other assertions in a fixed order. So their answers, in that order, are all
//! that it needs to be told. `dfa/look_around` gets them.

use alloc::vec::Vec;

use super::closure::StateSet;
use super::{Nfa, State, StateId};
use crate::alphabet::{Between, ClassId, Look, LookAroundId};
use crate::heap::capacity_bytes;

/// Says whether a look-around's subpattern matches at the position of the step.
pub(crate) type Consult<'a> = &'a mut dyn FnMut(LookAroundId) -> bool;

/// What a step knows of its position.
pub(super) struct Site<'a, 'c> {
    pub(super) nfa: &'a Nfa,
    pub(super) between: Between<'a>,
    pub(super) class: ClassId,
    /// [`StateId::YES`] or [`StateId::NO`] for each of the first look-arounds that need an answer.
    pub(super) answers: &'a [StateId],
    /// It gives any further answers. Without it, those look-arounds let their threads pass.
    pub(super) consult: Option<Consult<'c>>,
}

pub(crate) struct Resolver {
    /// The look-arounds that needed an answer in the last step, in order, each with that answer.
    pub(crate) met: Vec<(LookAroundId, bool)>,
    /// The assertions that barred a way in the last step, without such an answer.
    pub(super) refused: Vec<Look>,
    /// The last step let a thread pass for want of an answer.
    pub(crate) has_guessed: bool,
    /// For each look-around, its place in `met`. This is a sparse set, so an entry counts only if
    /// `met` names it back.
    places: Vec<u32>,
    /// The states that [`Resolver::is_dead_end`] has been through in this step. Those that it met
    /// on a way that led somewhere are also `promising`, and the others are dead ends.
    visited: StateSet,
    promising: StateSet,
    /// Its work list, and the states that it has been through in one call.
    pending: Vec<StateId>,
    walked: Vec<StateId>,
}

impl Resolver {
    pub(super) fn new(nfa: &Nfa) -> Resolver {
        let marks = || StateSet::new(if nfa.has_look_around { nfa.states.len() } else { 0 });
        Resolver {
            met: Vec::new(),
            refused: Vec::new(),
            has_guessed: false,
            places: Vec::new(),
            visited: marks(),
            promising: marks(),
            pending: Vec::new(),
            walked: Vec::new(),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        2 * self.visited.heap_bytes()
            + capacity_bytes(&self.met)
            + capacity_bytes(&self.refused)
            + capacity_bytes(&self.places)
            + capacity_bytes(&self.pending)
            + capacity_bytes(&self.walked)
    }

    pub(super) fn reset(&mut self) {
        self.met.clear();
        self.refused.clear();
        self.has_guessed = false;
        self.visited.clear();
        self.promising.clear();
    }

    /// Whether a thread goes on through an assertion to `next`.
    #[inline(never)]
    pub(super) fn passes(&mut self, site: &mut Site<'_, '_>, look: Look, next: StateId) -> bool {
        match (site.between.decide(look), look) {
            (Some(true), _) => true,
            (None, Look::Around { look_around, negated }) => {
                self.passes_by_answer(site, look_around, negated, next)
            }
            _ => {
                self.refused.push(look);
                false
            }
        }
    }

    fn passes_by_answer(
        &mut self,
        site: &mut Site<'_, '_>,
        look_around: LookAroundId,
        negated: bool,
        next: StateId,
    ) -> bool {
        let known =
            self.places.get(look_around.index()).and_then(|&place| self.met.get(place as usize));
        if let Some(&(_, answer)) = known.filter(|met| met.0 == look_around) {
            return answer != negated;
        }
        if self.is_dead_end(site, next) {
            return false;
        }
        let given = site.answers.get(self.met.len()).map(|&answer| answer == StateId::YES);
        let Some(answer) =
            given.or_else(|| site.consult.as_mut().map(|consult| consult(look_around)))
        else {
            self.has_guessed = true;
            return true;
        };
        self.places.resize(self.places.len().max(look_around.index() + 1), 0);
        self.places[look_around.index()] = self.met.len() as u32;
        self.met.push((look_around, answer));
        answer != negated
    }

    /// Whether `from` can neither consume the symbol nor accept, whatever the answers to later
    /// look-arounds. In doubt it says no, which only costs an answer. Over all the calls of one
    /// step, it visits each state once.
    fn is_dead_end(&mut self, site: &Site<'_, '_>, from: StateId) -> bool {
        let sets = site.nfa.alphabet.sets_of(site.class);
        self.pending.clear();
        self.pending.push(from);
        self.walked.clear();
        // Invariant: the walked states are dead ends, unless some pending state is not.
        while let Some(state) = self.pending.pop() {
            let is_new = self.visited.insert(state);
            self.walked.extend(is_new.then_some(state));
            let leads_somewhere = match site.nfa.states[state.index()] {
                _ if !is_new => self.promising.contains(state),
                State::Accept { .. } => true,
                State::Step(_) | State::Switch { .. } => {
                    site.nfa.edges(state).iter().any(|edge| sets.contains(edge.set))
                }
                State::Fork { first, second } => {
                    self.pending.extend([second, first]);
                    false
                }
                State::Save { next, .. } => {
                    self.pending.push(next);
                    false
                }
                State::Look { look, next } => {
                    self.pending.extend((site.between.decide(look) != Some(false)).then_some(next));
                    false
                }
            };
            if leads_somewhere {
                self.walked.iter().for_each(|&state| _ = self.promising.insert(state));
                return false;
            }
        }
        true
    }
}
