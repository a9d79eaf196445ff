//! Bit-parallel simulation, for small patterns whose DFA explodes, such as `[AG].{20,25}[CT]{6}`.
//!
//! This is shift-and on the Glushkov automaton: there is one bit for each edge of the NFA. Most
//! edges lead to their neighbour or to themselves, so a step is a shift and a few masks, however
//! many threads are alive.
//!
//! Bits have no order of preference, and assertions are taken to hold. So this is only a prefilter.
//! It finds the first position where a match may end, and the earliest start of any thread that is
//! alive there. The ordinary simulation then decides that stretch.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::{Closure, Nfa, Reached, StateId};
use crate::alphabet::Alphabet;

/// With more distinct jumps than this, a step costs more than one of the ordinary simulation.
const MOST_JUMPS: usize = 24;

/// What a bit-parallel scan found.
pub(crate) enum Screening {
    /// No match starts before this position.
    Clear(usize),
    /// No match starts before `start`, and one may end at `end`.
    Possible { start: usize, end: usize },
}

/// The simulation of one NFA, in as many words as it needs.
pub(crate) trait BitParallel: Send + Sync + RefUnwindSafe + UnwindSafe {
    /// Scans `span`, and on until no thread is alive. A match may also end wherever a thread
    /// outlives the `horizon`, if there is one.
    fn scan(&self, text: &[u8], span: Range<usize>, horizon: Option<usize>) -> Screening;

    fn heap_bytes(&self) -> usize;
}

/// `None` if the NFA is too large or too tangled, or can accept the empty text.
pub(crate) fn bit_parallel(nfa: &Nfa) -> Option<Box<dyn BitParallel>> {
    let states = (0..nfa.states.len() as u32).map(StateId);
    match states.map(|state| nfa.edges(state).len()).sum() {
        0..=64 => Some(Box::new(Machine::<1>::new(nfa)?)),
        65..=128 => Some(Box::new(Machine::<2>::new(nfa)?)),
        129..=256 => Some(Box::new(Machine::<4>::new(nfa)?)),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Bits<const W: usize>([u64; W]);

impl<const W: usize> Bits<W> {
    const NONE: Self = Bits([0; W]);

    fn one(bit: usize) -> Self {
        Bits(core::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64)))
    }

    #[inline(always)]
    fn zip(self, other: Self, op: impl Fn(u64, u64) -> u64) -> Self {
        Bits(core::array::from_fn(|word| op(self.0[word], other.0[word])))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn meets(self, other: Self) -> bool {
        self.and(other).0.iter().fold(0, |all, word| all | word) != 0
    }

    /// Each bit moved to its neighbour, within its word. An edge to the next word is a jump.
    #[inline(always)]
    fn down(self) -> Self {
        Bits(self.0.map(|word| word >> 1))
    }

    #[inline(always)]
    fn up(self) -> Self {
        Bits(self.0.map(|word| word << 1))
    }
}

/// A set bit stands for an edge that has just consumed a symbol.
struct Machine<const W: usize> {
    alphabet: Arc<Alphabet>,
    /// For each class, the edges that consume it.
    consumers: Vec<Bits<W>>,
    /// The edges that a match can begin with, and those that it can end with.
    first: Bits<W>,
    last: Bits<W>,
    /// Edges that can be followed by the one below them, and by themselves.
    chained: Bits<W>,
    looping: Bits<W>,
    /// Any edge of the first set can be followed by any of the second.
    jumps: Vec<(Bits<W>, Bits<W>)>,
    /// All the first sets of those.
    jumping: Bits<W>,
}

impl<const W: usize> Machine<W> {
    fn new(nfa: &Nfa) -> Option<Self> {
        let mut edges = Vec::new();
        let mut edges_of = vec![Bits::NONE; nfa.states.len()];
        for (state, own) in edges_of.iter_mut().enumerate() {
            for &edge in nfa.edges(StateId(state as u32)) {
                *own = own.or(Bits::one(edges.len()));
                edges.push(edge);
            }
        }
        let mut closure = Closure::new(&nfa.states);
        let mut follow = |from: StateId| {
            let (mut next, mut accepts) = (Bits::NONE, false);
            closure.reset();
            let _ = closure.explore(
                &nfa.states,
                from,
                |_, _| true,
                |reached, _| {
                    match reached {
                        Reached::Consumer(state) => next = next.or(edges_of[state.index()]),
                        Reached::Accept { .. } => accepts = true,
                    }
                    ControlFlow::Continue(())
                },
            );
            (next, accepts)
        };
        let (first, false) = follow(nfa.start) else { return None };
        let none = Bits::NONE;
        let consumers = vec![none; nfa.alphabet.len()];
        let mut machine = Machine {
            alphabet: nfa.alphabet.clone(),
            consumers,
            first,
            last: none,
            chained: none,
            looping: none,
            jumps: Vec::new(),
            jumping: none,
        };
        for (index, edge) in edges.iter().enumerate() {
            let (own, (next, accepts)) = (Bits::one(index), follow(edge.next));
            let add = |set: &mut Bits<W>, on: bool| *set = if on { set.or(own) } else { *set };
            for class in nfa.alphabet.classes() {
                add(
                    &mut machine.consumers[class.index()],
                    nfa.alphabet.sets_of(class).contains(edge.set),
                );
            }
            add(&mut machine.last, accepts);
            add(&mut machine.chained, next.meets(own.down()));
            add(&mut machine.looping, next.meets(own));
            let far = next.zip(own.or(own.down()), |next, near| next & !near);
            if far != none {
                add(&mut machine.jumping, true);
                match machine.jumps.iter_mut().find(|jump| jump.1 == far) {
                    Some(jump) => add(&mut jump.0, true),
                    None => machine.jumps.push((own, far)),
                }
            }
        }
        (machine.jumps.len() <= MOST_JUMPS).then_some(machine)
    }

    /// Runs the threads that are `alive` at the end of `text` backwards, as far as `floor`.
    fn earliest_start(&self, text: &[u8], floor: usize, mut alive: Bits<W>) -> usize {
        let (mut at, mut start) = (text.len(), floor);
        while at > floor && alive != Bits::NONE {
            let (class, width) = self.alphabet.read_back(text, at);
            (alive, at) =
                (alive.and(self.consumers[class.index()]), at.saturating_sub(width).max(floor));
            start = if alive.meets(self.first) { at } else { start };
            let near = alive.up().and(self.chained).or(alive.and(self.looping));
            let jumps = self.jumps.iter().filter(|jump| alive.meets(jump.1));
            alive = jumps.fold(near, |before, jump| before.or(jump.0));
        }
        start
    }
}

impl<const W: usize> BitParallel for Machine<W> {
    fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.consumers) + size_of_val(&*self.jumps)
    }

    fn scan(&self, text: &[u8], span: Range<usize>, horizon: Option<usize>) -> Screening {
        let (from, until) = (span.start, span.end);
        let (mut alive, mut at) = (Bits::NONE, from);
        let limit = horizon.unwrap_or(text.len());
        // Invariant: `alive` has every thread that started in `from..at`, and none has matched.
        while at < limit {
            let (class, width) = self.alphabet.read(text, at);
            let mut next =
                alive.and(self.chained).down().or(alive.and(self.looping).or(self.first));
            if alive.meets(self.jumping) {
                for &(sources, targets) in &self.jumps {
                    next = if alive.meets(sources) { next.or(targets) } else { next };
                }
            }
            (alive, at) = (next.and(self.consumers[class.index()]), at + width);
            if alive.meets(self.last) {
                return Screening::Possible {
                    start: self.earliest_start(&text[..at], from, alive),
                    end: at,
                };
            }
            if at >= until && alive == Bits::NONE {
                break;
            }
        }
        if horizon.is_some() && alive != Bits::NONE {
            return Screening::Possible {
                start: self.earliest_start(&text[..at], from, alive),
                end: at,
            };
        }
        Screening::Clear(at)
    }
}
