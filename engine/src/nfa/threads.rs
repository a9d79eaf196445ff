//! The state of a simulation between two symbols. It is also the identity of a DFA state.
//!
//! A *thread* is an NFA state that the text so far can lead to. Unlike those of a Pike VM, threads
//! carry no positions, or no DFA could cache them. Their order in the list says all that is known
//! of them:
//!
//! ```text
//! failed threads | live threads, by preference, with BREAKs between cohorts | look-around answers
//! ```
//!
//! A *cohort* is the threads that started at the same position. Older cohorts come first. A scan
//! remembers just one position, its *origin*: the last one at which every live thread had only just
//! started. If the winning thread is still of that cohort, the match's start is known without a
//! reverse scan.

use alloc::vec::Vec;

use super::{Nfa, State, StateId};
use crate::alphabet::ClassId;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Threads {
    /// NFA states before their ε-closure, in the order that the module describes.
    pub(crate) states: Vec<StateId>,
    /// How many of them are known to lead to no match. They only keep other threads off their
    /// states. See `search/reread.rs`.
    pub(crate) failed: u32,
    /// What assertions need to know of the symbol that was read last.
    pub(crate) context: ClassId,
    /// A new thread starts at every position, as in an unanchored search that has no match yet.
    pub(crate) seeking: bool,
    /// The first cohort started at the scan's origin.
    pub(crate) from_origin: bool,
    /// The scan must note the position of the last step. In a search, all live threads started
    /// there, so it is the new origin. In a capture pass, the step saved a slot or reordered the
    /// threads.
    pub(crate) marked: bool,
}

impl Threads {
    /// Not a state, but the end of a cohort.
    pub(crate) const BREAK: StateId = StateId(u32::MAX);

    /// Becomes the beginning of a search: an anchored one from the state `start`, or without that
    /// an unanchored one.
    pub(crate) fn restart(&mut self, context: ClassId, start: Option<StateId>) {
        self.states.clear();
        self.states.extend(start);
        (self.failed, self.context, self.marked) = (0, context, false);
        (self.seeking, self.from_origin) = (start.is_none(), start.is_some());
    }

    /// The beginning of a search in which no match may end before the first symbol. A failed thread
    /// on each accepting state keeps the others off it, and dies in the first step.
    pub(crate) fn barring_an_empty_match(nfa: &Nfa, context: ClassId) -> Threads {
        let accepts = |state: &StateId| matches!(nfa.states[state.index()], State::Accept { .. });
        let states: Vec<StateId> =
            (0..nfa.states.len() as u32).map(StateId).filter(accepts).collect();
        Threads {
            failed: states.len() as u32,
            states,
            context,
            seeking: true,
            ..Threads::default()
        }
    }

    pub(crate) fn live(&self) -> &[StateId] {
        &self.states[self.failed as usize..]
    }

    /// The threads, and the look-around answers after them. There are answers only in the middle of
    /// a step that needs them.
    pub(crate) fn split(&self) -> (&[StateId], &[StateId]) {
        let is_answer = |state: &&StateId| [StateId::YES, StateId::NO].contains(state);
        let answers = self.states.iter().rev().take_while(is_answer).count();
        self.states.split_at(self.states.len() - answers)
    }

    /// No match can come any more.
    pub(crate) fn is_dead(&self) -> bool {
        !self.seeking && self.live().is_empty()
    }

    /// No thread is alive, but new ones still start. This is the start state of an unanchored
    /// search.
    pub(crate) fn is_idle(&self) -> bool {
        self.seeking && self.states.is_empty()
    }

    /// All but the `states`, packed for the DFA to store and compare.
    pub(crate) fn header(&self) -> [u32; 2] {
        let flags = u32::from(self.seeking)
            | u32::from(self.from_origin) << 1
            | u32::from(self.marked) << 2;
        [u32::from(self.context.0) | flags << u16::BITS, self.failed]
    }

    #[inline]
    pub(crate) fn is_seeking([word, _]: [u32; 2]) -> bool {
        word >> u16::BITS & 1 != 0
    }

    /// The reverse of [`Threads::header`].
    pub(crate) fn load(&mut self, [word, failed]: [u32; 2], states: &[StateId]) {
        let flags = word >> u16::BITS;
        (self.context, self.failed) = (ClassId(word as u16), failed);
        (self.seeking, self.from_origin, self.marked) =
            (flags & 1 != 0, flags & 2 != 0, flags & 4 != 0);
        self.states.clear();
        self.states.extend_from_slice(states);
    }
}

/// Written out so that `clone_from` does not allocate.
impl Clone for Threads {
    fn clone(&self) -> Threads {
        Threads { states: self.states.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Threads) {
        self.load(source.header(), &source.states);
    }
}
