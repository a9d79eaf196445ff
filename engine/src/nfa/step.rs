//! One step of state-set simulation: from the threads before a symbol to those after it.
//!
//! The DFA is a cache of this function, and nothing else in a search knows what a match is. A step
//! first takes the closure, since assertions need the symbol ahead, so a match is seen one symbol
//! after it ends. It costs at most the size of the NFA.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::certain::CertainStates;
use super::closure::StateSet;
use super::resolver::{Consult, Resolver, Site};
use super::{Closure, Nfa, NfaKind, Reached, SaveId, State, StateId};
use crate::alphabet::{ClassId, Kind, LookSet};
use crate::heap::capacity_bytes;

/// Which match a search is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MatchKind {
    /// Any match: stop where the first one ends.
    Earliest,
    /// The preferred match among those that start leftmost.
    LeftmostFirst,
    /// The longest match among those that start leftmost.
    LeftmostLongest,
    /// The preferred match among those that end at a given place. A match stops no thread.
    Full,
    /// Every pattern that matches anywhere.
    All,
}

/// The state of a simulation between two symbols, and so the identity of a DFA state.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Threads {
    /// NFA states before their closure: first the failed ones, then the live ones by preference.
    /// [`Threads::BREAK`] ends a run of live threads that started at the same place. Last come the
    /// answers to the next step's asks, if it has begun to ask.
    pub(crate) states: Vec<StateId>,
    /// How many threads are known to lead to no match. They only keep others off their states.
    pub(crate) failed: u32,
    /// The kind of the symbol last read.
    pub(crate) context: Kind,
    /// A new thread starts at every position.
    pub(crate) seeking: bool,
    /// The first run of live threads started at the scan's origin.
    pub(crate) from_origin: bool,
    /// The scan has something to note about the last step. In a search, all live threads started
    /// with it, so it is the new origin. In a capture pass, it saved a slot or moved a thread.
    pub(crate) marked: bool,
}

impl Threads {
    pub(crate) const BREAK: StateId = StateId(u32::MAX);

    /// Becomes the start of a search: for a match anywhere, or with `start` for one right here.
    pub(crate) fn restart(&mut self, context: Kind, start: Option<StateId>) {
        self.states.clear();
        self.states.extend(start);
        (self.failed, self.context, self.marked) = (0, context, false);
        (self.seeking, self.from_origin) = (start.is_none(), start.is_some());
    }

    /// The start of a search in which no match may end before the first symbol. A failed thread on each
    /// accepting state keeps the others off it, and lasts for one step.
    pub(crate) fn barring_an_empty_match(nfa: &Nfa, context: Kind) -> Threads {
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

    /// The states, and the answers after them.
    pub(crate) fn split(&self) -> (&[StateId], &[StateId]) {
        let is_answer = |state: &&StateId| [StateId::YES, StateId::NO].contains(state);
        let answers = self.states.iter().rev().take_while(is_answer).count();
        self.states.split_at(self.states.len() - answers)
    }

    pub(crate) fn is_dead(&self) -> bool {
        !self.seeking && self.live().is_empty()
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.seeking && self.states.is_empty()
    }

    /// Everything but the states, in two words.
    pub(crate) fn header(&self) -> [u32; 2] {
        let flags = u32::from(self.seeking)
            | u32::from(self.from_origin) << 1
            | u32::from(self.marked) << 2;
        [self.context.0 | flags << Kind::BITS, self.failed]
    }

    pub(crate) fn load(&mut self, [word, failed]: [u32; 2], states: &[StateId]) {
        let flags = word >> Kind::BITS;
        (self.context, self.failed) = (Kind(word ^ (flags << Kind::BITS)), failed);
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
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.closure.heap_bytes()
            + self.resolver.heap_bytes()
            + self.taken.heap_bytes()
            + capacity_bytes(&self.parents)
            + capacity_bytes(&self.patterns)
            + self.certain.as_ref().map_or(0, |certain| certain.heap_bytes())
    }

    /// Moves `from` over a symbol of `class` into `to`. An ask that `from` has no answer to lets its
    /// thread pass.
    pub(crate) fn step(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
    ) -> Option<StepMatch> {
        self.advance::<true>(from, class, to, None)
    }

    /// Takes the same step to learn what it asks, and has `consult` give the answers that `from` lacks.
    pub(crate) fn rehearse(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
        consult: Consult<'_>,
    ) {
        self.advance::<true>(from, class, to, Some(consult));
    }

    /// Given that `from` matched before a symbol of `class` and that no thread matched later, makes
    /// `to` the start of a search that carries the failed threads: past that symbol if they `MOVE`.
    pub(crate) fn fail<const MOVE: bool>(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
    ) {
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

    /// Without `MOVE`, threads that could consume the symbol stay just before it.
    fn advance<const MOVE: bool>(
        &mut self,
        from: &Threads,
        class: ClassId,
        to: &mut Threads,
        consult: Option<Consult<'_>>,
    ) -> Option<StepMatch> {
        let Stepper { nfa, match_kind, closure, resolver, taken, parents, patterns, .. } = self;
        let (match_kind, capturing) = (*match_kind, nfa.kind == NfaKind::Capturing);
        let (holding, sets) = (nfa.holding(from.context, class), nfa.alphabet.sets_of(class));
        let (states, answers) = from.split();
        let mut site = Site { nfa, context: from.context, class, holding, answers, consult };
        resolver.reset();
        closure.reset();
        taken.clear();
        parents.clear();
        patterns.clear();
        to.states.clear();
        (to.failed, to.from_origin, to.marked) = (0, false, false);

        let mut outcome: Option<StepMatch> = None;
        let mut start = if from.from_origin { Start::Origin } else { Start::Unknown };
        // Where the run of threads that is being written to `to` begins.
        let mut run = 0;
        let seed = [Threads::BREAK, nfa.start];
        let seed = if from.seeking { &seed[..] } else { &[] };
        for (index, &state) in (0..).zip(states.iter().chain(seed)) {
            if state == Threads::BREAK {
                if match_kind == MatchKind::LeftmostLongest && outcome.is_some() {
                    break;
                }
                run = end_run(match_kind, start, run, to);
                let last = index as usize == states.len();
                start = if last { Start::Here } else { Start::Unknown };
                continue;
            }
            let passes =
                |look_around, negated, next| resolver.passes(&mut site, look_around, negated, next);
            let flow =
                closure.explore_resolving(&nfa.states, state, holding, passes, |reached, saved| {
                    match reached {
                        Reached::Consumer(state) => {
                            for edge in nfa.edges(state) {
                                let next = if MOVE { edge.next } else { state };
                                if sets.contains(edge.set) && taken.insert(next) {
                                    to.states.push(next);
                                    if capturing {
                                        parents.push((index, saved));
                                    }
                                }
                            }
                            ControlFlow::Continue(())
                        }
                        Reached::Accept { .. } if index < from.failed => ControlFlow::Continue(()),
                        Reached::Accept { pattern } => {
                            if outcome.is_none_or(|best| {
                                matches!(match_kind, MatchKind::LeftmostLongest | MatchKind::Full)
                                    && pattern < best.pattern
                            }) {
                                outcome =
                                    Some(StepMatch { pattern, start, parent: (index, saved) });
                            }
                            match match_kind {
                                MatchKind::Earliest | MatchKind::LeftmostFirst => {
                                    return ControlFlow::Break(());
                                }
                                MatchKind::All => patterns.push(pattern),
                                MatchKind::LeftmostLongest | MatchKind::Full => {}
                            }
                            ControlFlow::Continue(())
                        }
                    }
                });
            if index < from.failed {
                run = to.states.len();
                to.failed = run as u32;
            }
            if flow.is_break() {
                break;
            }
        }
        end_run(match_kind, start, run, to);
        to.states.pop_if(|last| *last == Threads::BREAK);

        to.context = nfa.context_after(class);
        to.seeking = from.seeking && (outcome.is_none() || match_kind == MatchKind::All);
        match match_kind {
            MatchKind::Earliest if outcome.is_some() => to.states.clear(),
            MatchKind::Earliest | MatchKind::All => to.states.sort_unstable(),
            _ => {}
        }
        if capturing {
            to.marked = (0..).zip(&*parents).any(|(index, &way)| way != (index, SaveId::NONE));
        }
        outcome
    }

    /// Whether some live thread matches, here or later, whatever text comes next. The record of the
    /// last step stays as it is.
    pub(crate) fn certainly_matches(&mut self, threads: &Threads) -> bool {
        self.closure.forget_visits();
        let Stepper { nfa, closure, certain, .. } = self;
        let stop = |reached, _| match reached {
            Reached::Accept { .. } => ControlFlow::Break(()),
            Reached::Consumer(_) => ControlFlow::Continue(()),
        };
        let mut live = threads.live().iter().filter(|&&state| state != Threads::BREAK);
        live.clone()
            .any(|&state| closure.explore(&nfa.states, state, LookSet::NONE, stop).is_break())
            || nfa.alphabet.has_tags()
                && live.any(|&state| {
                    certain.get_or_insert_with(|| Box::new(CertainStates::new(nfa))).contains(state)
                })
    }
}

/// Closes the run of threads from `run` on, which share a `start`, and says where the next begins.
fn end_run(match_kind: MatchKind, start: Start, run: usize, to: &mut Threads) -> usize {
    if run == to.states.len()
        || !matches!(match_kind, MatchKind::LeftmostFirst | MatchKind::LeftmostLongest)
    {
        return run;
    }
    let known = start != Start::Unknown && run == to.failed as usize;
    if known {
        (to.from_origin, to.marked) = (true, start == Start::Here);
    }
    if match_kind == MatchKind::LeftmostLongest {
        to.states[run..].sort_unstable();
    }
    // Preference alone orders the threads of `First`, so only those from the origin need setting apart.
    if known || match_kind == MatchKind::LeftmostLongest {
        to.states.push(Threads::BREAK);
    }
    to.states.len()
}
