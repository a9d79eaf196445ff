//! One step of state-set simulation: from the threads before a symbol to those after it.
//!
//! This function defines what a match is. The DFA is a cache of it, and every other part of a
//! search only finds ways to call it less often. It is the textbook's `move(ε-closure(S), symbol)`,
//! with the closure first because an assertion such as `\b` must see the next symbol. So a match is
//! seen one symbol after it ends, and the end of the text counts as a symbol.
//!
//! Here is `ab|a` on `ac`, with threads named by what they have left to match:
//!
//! ```text
//! symbol   threads   after the closure   after the move   match
//! a        none      ab, a (both new)    b, ε
//! c        b, ε      b, accept           none             ends before c
//! ```
//!
//! A step visits each NFA state at most once, so it takes time linear in the pattern.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::ControlFlow;

use hashbrown::HashMap;

use super::certain::CertainStates;
use super::closure::StateSet;
use super::resolver::{Consult, Resolver, Site};
use super::{Closure, Nfa, NfaKind, Reached, SaveId, StateId, Threads};
use crate::alphabet::ClassId;
use crate::heap::capacity_bytes;
use crate::trace::{self, Path};

/// Which match a search is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MatchKind {
    /// Any match. The search stops where the first one ends.
    Earliest,
    /// Of the matches that start leftmost, the one that the pattern prefers, as in Perl.
    LeftmostFirst,
    /// Of the matches that start leftmost, the longest, as in POSIX.
    LeftmostLongest,
    /// Of the matches that end at a given position, the preferred one. An earlier match stops no
    /// thread.
    Full,
    /// Every pattern that matches anywhere.
    All,
}

impl MatchKind {
    /// Whether a match ends the threads that are less preferred.
    #[inline(always)]
    fn cuts(self) -> bool {
        matches!(self, MatchKind::Earliest | MatchKind::LeftmostFirst)
    }

    /// Whether a match of `pattern` replaces one of the pattern `known` that ends at the same
    /// position. Where the NFA keeps no order, the first in the list wins.
    #[inline(always)]
    fn prefers(self, pattern: u32, known: u32) -> bool {
        matches!(self, MatchKind::LeftmostLongest | MatchKind::Full) && pattern < known
    }
}

/// Where the thread that matched started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// At the scan's origin.
    Origin,
    /// Just here: the match is empty.
    Here,
    Unknown,
}

/// A match that ended just before the symbol of a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepMatch {
    pub(crate) pattern: u32,
    pub(crate) start: Start,
    /// The index of the thread that matched, and the saves on its way.
    pub(crate) parent: (u32, SaveId),
}

/// Takes steps. It holds their buffers, and the details of the last one.
pub(crate) struct Stepper {
    pub(crate) nfa: Arc<Nfa>,
    pub(crate) match_kind: MatchKind,
    pub(crate) closure: Closure,
    pub(crate) resolver: Resolver,
    /// The states that some thread has moved to in this step.
    taken: StateSet,
    /// With [`NfaKind::Capturing`], each new thread's parent and the saves on the way from it.
    pub(crate) parents: Vec<(u32, SaveId)>,
    /// With [`MatchKind::All`], the patterns that matched.
    pub(crate) patterns: Vec<u32>,
    certain: Option<Box<CertainStates>>,
    /// Whether a thread in some context can still match, where that has been asked.
    pub(super) promising: HashMap<(StateId, ClassId), bool>,
}

impl Stepper {
    pub(crate) fn new(nfa: Arc<Nfa>, match_kind: MatchKind) -> Stepper {
        let (closure, taken) = (Closure::new(&nfa.states), StateSet::new(nfa.states.len()));
        let resolver = Resolver::new(&nfa);
        Stepper {
            nfa,
            match_kind,
            closure,
            resolver,
            taken,
            parents: Vec::new(),
            patterns: Vec::new(),
            certain: None,
            promising: HashMap::new(),
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.closure.heap_bytes()
            + self.resolver.heap_bytes()
            + self.taken.heap_bytes()
            + capacity_bytes(&self.parents)
            + capacity_bytes(&self.patterns)
            + self.promising.allocation_size()
            + self.certain.as_ref().map_or(0, |certain| certain.heap_bytes())
    }

    /// Moves the threads `from` over a symbol of `class`, into `to`. A look-around that `from` has
    /// no answer to lets its thread pass.
    pub(crate) fn step(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
    ) -> Option<StepMatch> {
        self.advance::<true>(from, class, to, None)
    }

    /// Takes the same step, only to learn which look-arounds it needs. `consult` gives the answers
    /// that `from` lacks.
    pub(crate) fn rehearse(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
        consult: Consult<'_>,
    ) {
        self.advance::<true>(from, class, to, Some(consult));
    }

    /// The threads `from` matched before a symbol of `class`, and none of them matched later. This
    /// makes `to` the beginning of the next search, with those threads as failed ones. If they
    /// `MOVE`, that search begins after the symbol.
    pub(crate) fn fail<const MOVE: bool>(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
    ) {
        trace::note(Path::Carrying);
        self.advance::<MOVE>(from, class, to, None);
        to.states.retain(|&state| state != Threads::BREAK);
        to.states.sort_unstable();
        *to = Threads {
            failed: to.states.len() as u32,
            states: core::mem::take(&mut to.states),
            context: if MOVE { to.context } else { from.context },
            seeking: true,
            ..Threads::default()
        };
    }

    /// The step itself. It gives the match that ends just before the symbol, if one does.
    ///
    /// Each thread in turn takes its ε-closure, and each state that it reaches then moves over the
    /// symbol. A state belongs to the first thread that reaches it. A later thread would have the
    /// same future, and would lose to the first in any case. That one rule makes the time linear,
    /// and keeps `to` in order of preference.
    ///
    /// Without `MOVE`, a thread that could consume the symbol stays just before it.
    fn advance<const MOVE: bool>(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
        consult: Option<Consult<'_>>,
    ) -> Option<StepMatch> {
        self.reset(to);
        let Stepper { nfa, match_kind, closure, resolver, taken, parents, patterns, .. } = self;
        let (match_kind, is_capturing) = (*match_kind, nfa.kind == NfaKind::Capturing);
        // The symbols on both sides are known, and so is every assertion that reads no further.
        let between = nfa.between(from.context, class);
        let sets_with_symbol = nfa.alphabet.sets_of(class);
        let (states, answers) = from.split();
        let mut site = Site { nfa, between, class, answers, consult };

        // An unanchored search starts a new thread here. It comes last, so any match that starts
        // further left wins.
        let new_thread = [Threads::BREAK, nfa.start];
        let new_thread = if from.seeking { &new_thread[..] } else { &[] };

        let mut best: Option<StepMatch> = None;
        // Where the cohort in hand started in the text, and where it begins in `to`.
        let mut start = if from.from_origin { Start::Origin } else { Start::Unknown };
        let mut cohort = 0;
        // Invariant: `to` has the successors of all earlier threads in order, and `best` their best
        // match.
        for (index, &state) in (0..).zip(states.iter().chain(new_thread)) {
            if state == Threads::BREAK {
                // Later cohorts started further right, so they lose even with a longer match.
                if match_kind == MatchKind::LeftmostLongest && best.is_some() {
                    break;
                }
                cohort = end_cohort(match_kind, start, cohort, to);
                let is_new_thread_next = index as usize == states.len();
                start = if is_new_thread_next { Start::Here } else { Start::Unknown };
                continue;
            }
            let has_failed = index < from.failed;
            let passes = |look, next| resolver.passes(&mut site, look, next);
            // The ε-closure calls this with each state that consumes or accepts, in order of
            // preference.
            let visit = |reached: Reached, saved: SaveId| match reached {
                // The move: follow each edge that holds the symbol.
                Reached::Consumer(state) => {
                    for edge in nfa.edges(state) {
                        let next = if MOVE { edge.next } else { state };
                        if sets_with_symbol.contains(edge.set) && taken.insert(next) {
                            to.states.push(next);
                            if is_capturing {
                                parents.push((index, saved));
                            }
                        }
                    }
                    ControlFlow::Continue(())
                }
                Reached::Accept { .. } if has_failed => ControlFlow::Continue(()),
                Reached::Accept { pattern } => {
                    if best.is_none_or(|best| match_kind.prefers(pattern, best.pattern)) {
                        best = Some(StepMatch { pattern, start, parent: (index, saved) });
                    }
                    if match_kind == MatchKind::All {
                        patterns.push(pattern);
                    }
                    // The cut: every way that is left is less preferred than this match, and is
                    // dropped. Those that are in `to` already are more preferred, and may yet
                    // replace it.
                    if match_kind.cuts() {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                }
            };
            let flow = closure.explore(&nfa.states, state, passes, visit);
            if has_failed {
                // The successors of a failed thread have failed too, and belong to no cohort.
                cohort = to.states.len();
                to.failed = cohort as u32;
            }
            if flow.is_break() {
                break;
            }
        }
        end_cohort(match_kind, start, cohort, to);
        to.context = nfa.context_after(class);
        // After a match, a new thread could only give one that starts further right.
        to.seeking = from.seeking && (best.is_none() || match_kind == MatchKind::All);
        self.normalise(to, best.is_some());
        best
    }

    /// Forgets the last step, and empties `to`.
    #[inline(always)]
    fn reset(&mut self, to: &mut Threads) {
        self.resolver.reset();
        self.closure.reset();
        self.taken.clear();
        self.parents.clear();
        self.patterns.clear();
        to.states.clear();
        (to.failed, to.from_origin, to.marked) = (0, false, false);
    }

    /// Gives threads that will behave alike the same form, so that the DFA has one state for them.
    #[inline(always)]
    fn normalise(&self, to: &mut Threads, has_matched: bool) {
        to.states.pop_if(|last| *last == Threads::BREAK);
        match self.match_kind {
            MatchKind::Earliest if has_matched => to.states.clear(),
            // For these the order of the threads means nothing.
            MatchKind::Earliest | MatchKind::All => to.states.sort_unstable(),
            _ => {}
        }
        if self.nfa.kind == NfaKind::Capturing {
            // The capture history can omit a step in which each thread kept its place and saved
            // nothing.
            let is_event = |(index, &parent): (u32, _)| parent != (index, SaveId::NONE);
            to.marked = (0..).zip(&self.parents).any(is_event);
        }
    }

    /// Whether some live thread matches, here or later, whatever text comes next. The details of
    /// the last step stay as they are.
    pub(crate) fn certainly_matches(&mut self, threads: &Threads) -> bool {
        self.closure.forget_visits();
        let Stepper { nfa, closure, certain, .. } = self;
        let stop = |reached, _| match reached {
            Reached::Accept { .. } => ControlFlow::Break(()),
            Reached::Consumer(_) => ControlFlow::Continue(()),
        };
        let mut live = threads.live().iter().filter(|&&state| state != Threads::BREAK);
        live.clone()
            .any(|&state| closure.explore(&nfa.states, state, |_, _| false, stop).is_break())
            || nfa.alphabet.has_near_looks()
                && live.any(|&state| {
                    certain.get_or_insert_with(|| Box::new(CertainStates::new(nfa))).contains(state)
                })
    }
}

/// Ends the cohort that begins at `first` in `to`, whose threads share a `start`. Gives where the
/// next begins.
fn end_cohort(match_kind: MatchKind, start: Start, first: usize, to: &mut Threads) -> usize {
    let is_longest = match_kind == MatchKind::LeftmostLongest;
    if first == to.states.len() || !is_longest && match_kind != MatchKind::LeftmostFirst {
        return first;
    }
    let is_oldest = first == to.failed as usize;
    let is_from_origin = is_oldest && start != Start::Unknown;
    if is_from_origin {
        to.from_origin = true;
        // If the oldest cohort started here, this position is the new origin.
        to.marked = start == Start::Here;
    }
    if is_longest {
        // Within a cohort only the length of a match counts.
        to.states[first..].sort_unstable();
    }
    // Preference alone orders a leftmost-first search, so there only the cohort from the origin is
    // set apart.
    if is_from_origin || is_longest {
        to.states.push(Threads::BREAK);
    }
    to.states.len()
}
