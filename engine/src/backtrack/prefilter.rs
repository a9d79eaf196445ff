//! The backtracker's own small prefilters. Each tests up to three bytes and takes about a
//! microsecond to choose. Those of the automata are better, but take longer to choose than a regex
//! that is used a little spends in all.

use alloc::vec::Vec;

use super::graph::{Graph, Greed, Node, NodeId};
use super::peek::Peek;
use super::step::{DEPTH, Nested, Operation};
use crate::alphabet::ByteSet;
use crate::prefilter::{given_others, usual_share};
use crate::sort;
use crate::vector::{Cpu, Hits, Masked, Nibbles, Probes};

/// A prefilter that lets through more than this share of all positions is not worth running.
const HIGHEST_SHARE: f32 = 0.4;
/// The same, for one that only tells whether a short text can have a match at all.
pub(super) const HIGHEST_REQUIRED_SHARE: f32 = 0.004;
/// The bytes of a string that are weighed. No prefilter reads further.
pub(super) const LONGEST_STRING: usize = 24;
/// A reference that lies further into a match is not looked for.
const LONGEST_ECHO: u8 = 8;
/// The ways from a node that are told apart. Past that, choices count as one way.
const MOST_WAYS: usize = 64;

/// Passes each position from which a match could go on from some node.
pub(super) enum SmallPrefilter {
    /// One byte, or one of a set.
    Byte(Probes<Masked, 1>),
    Set(Probes<Nibbles, 1>),
    /// The rarest bytes of a string.
    Literal(Probes<Masked, DEPTH>),
    /// The first bytes of several ways, in eight buckets: the method known as Teddy.
    Ways(Probes<Nibbles, DEPTH>),
}

/// A prefilter, and the share of the positions in a usual text that pass it.
type Rated = (SmallPrefilter, f32);

impl SmallPrefilter {
    #[inline(always)]
    pub(super) fn scan(&self, cpu: Cpu, text: &[u8], from: usize) -> Hits {
        match self {
            SmallPrefilter::Byte(probes) => cpu.scan(probes, text, from),
            SmallPrefilter::Set(probes) => cpu.scan(probes, text, from),
            SmallPrefilter::Literal(probes) => cpu.scan(probes, text, from),
            SmallPrefilter::Ways(probes) => cpu.scan(probes, text, from),
        }
    }

    /// Whether it passes at the start of `text`.
    #[inline(always)]
    pub(super) fn passes(&self, text: &[u8]) -> bool {
        let byte = |offset: u8| text.get(usize::from(offset)).copied();
        let fits = |&(offset, set): &(u8, Masked)| {
            byte(offset).is_some_and(|it| it | set.ignored == set.value)
        };
        let buckets = |(offset, sets): &(u8, Nibbles)| byte(*offset).map_or(0, |it| sets.get(it));
        match self {
            SmallPrefilter::Byte(Probes([only])) => fits(only),
            SmallPrefilter::Set(Probes([only])) => buckets(only) != 0,
            SmallPrefilter::Literal(Probes([first, second, third])) => {
                fits(first) && fits(second) && fits(third)
            }
            SmallPrefilter::Ways(Probes([first, second, third])) => {
                buckets(first) != 0 && buckets(first) & buckets(second) & buckets(third) != 0
            }
        }
    }
}

pub(super) struct Chooser<'g> {
    pub(super) graph: &'g Graph,
    pub(super) peeks: &'g [Peek],
}

impl Chooser<'_> {
    /// The prefilter for the starts of matches.
    pub(super) fn for_starts(&self) -> Option<Rated> {
        self.best_at(self.graph.start).filter(|rated| rated.1 < HIGHEST_SHARE)
    }

    /// Up to two prefilters for later parts that every match has. They are of use only past a part
    /// on which the backtracker may spend long: past the start if `is_unanchored`, and otherwise
    /// past a run that gives back.
    pub(super) fn for_required_parts(&self, is_unanchored: bool) -> Vec<SmallPrefilter> {
        let mut best: Vec<Rated> = Vec::new();
        let mut is_worthwhile = is_unanchored;
        // Each literal is weighed once, at its first symbol. The start filter covers the leading one.
        let mut is_in_string = true;
        for (place, &id) in self.graph.unavoidable.iter().rev().enumerate() {
            let node = self.graph.node(id);
            let is_string = matches!(node, Node::Symbol { wide: None, .. });
            if is_worthwhile
                && (is_string && !is_in_string
                    || matches!(node, Node::Choice(_)) && self.follows_a_gap(place))
            {
                best.extend(self.best_at(id).filter(|rated| rated.1 < HIGHEST_REQUIRED_SHARE));
            }
            is_in_string = is_string
                || is_in_string && matches!(node, Node::Save { .. } | Node::Assert { .. });
            if let &Node::Run { class, greed: Greed::Greedy | Greed::Lazy, next, .. } = node {
                let sequel = self.peeks[next.index()].bytes[0];
                is_worthwhile |= !(self.graph.classes[class.index()].bytes & sequel).is_empty();
            }
        }
        sort::sort_by(&mut best, |a, b| a.1.total_cmp(&b.1));
        best.into_iter().take(2).map(|rated| rated.0).collect()
    }

    /// How many symbols after its start every match repeats its first one, by a reference. It is one
    /// for `(.)\1+`.
    pub(super) fn echo(&self) -> Option<u8> {
        let (mut id, mut symbols, mut leading) = (self.graph.start, 0, Vec::new());
        while symbols <= LONGEST_ECHO {
            id = match *self.graph.node(id) {
                Node::Symbol { next, .. } | Node::Run { min: 1, max: 1, next, .. } => {
                    symbols += 1;
                    next
                }
                Node::Save { save, next } => {
                    // Invariant: these are the slots that hold the start of the match.
                    leading.retain(|&slot| slot != u32::from(save.slot));
                    leading.extend((symbols == 0).then_some(u32::from(save.slot)));
                    next
                }
                Node::Assert { next, .. }
                | Node::Enter { nested: Nested::Atomic, subpattern: next, .. } => next,
                Node::Operate { operation: Operation::Reference { referent, .. }, .. } => {
                    let saves = |slot: u32| leading.contains(&(2 * referent.group + slot));
                    return (saves(0) && !saves(1) && symbols > 0).then_some(symbols);
                }
                _ => break,
            };
        }
        None
    }

    /// Whether anything is consumed before the unavoidable node at this `place` from the start.
    fn follows_a_gap(&self, place: usize) -> bool {
        let mut earlier = self.graph.unavoidable.iter().rev().take(place);
        earlier.any(|&id| !matches!(self.graph.node(id), Node::Save { .. } | Node::Assert { .. }))
    }

    fn best_at(&self, id: NodeId) -> Option<Rated> {
        let string = self.string_at(id);
        let literal = literal(&string);
        if string.len() >= DEPTH {
            return literal;
        }
        // The literal's scan is the quicker one.
        let ways =
            self.ways_at(id).filter(|ways| literal.as_ref().is_none_or(|it| 2.0 * ways.1 < it.1));
        ways.or(literal)
    }

    /// The sets of the bytes that every path from `id` begins with.
    fn string_at(&self, mut id: NodeId) -> Vec<ByteSet> {
        let mut string = Vec::new();
        while string.len() < LONGEST_STRING {
            id =
                match *self.graph.node(id) {
                    Node::Symbol { bytes, wide: None, next, .. } => {
                        string.push(bytes);
                        next
                    }
                    Node::Enter { nested: Nested::Atomic, subpattern, .. } => subpattern,
                    Node::Enter {
                        nested: Nested::Ahead { negated: false }, subpattern, ..
                    } if string.is_empty() => subpattern,
                    Node::Save { next, .. }
                    | Node::Assert { next, .. }
                    | Node::Enter { next, .. } => next,
                    _ => break,
                };
        }
        string
    }

    fn ways_at(&self, id: NodeId) -> Option<Rated> {
        let whole = &self.peeks[id.index()];
        let depths = (0..DEPTH).take_while(|&depth| !whole.may_have_ended(depth)).count();
        let last_depth = depths.checked_sub(1)?;
        if depths == 1 {
            let set = whole.bytes[0];
            return Some((
                SmallPrefilter::Set(Probes([(0, Nibbles::around(set))])),
                usual_share(set),
            ));
        }
        let (mut ways, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.graph.past_saves_and_assertions(id) {
                Node::Choice(inner) if ways.len() + pending.len() < MOST_WAYS => {
                    pending.extend(inner)
                }
                _ => ways.push(id),
            }
        }
        let mut probes: [(u8, Nibbles); DEPTH] =
            core::array::from_fn(|depth| (depth.min(last_depth) as u8, Nibbles::default()));
        let mut share = 0.0;
        for (index, way) in ways.iter().enumerate() {
            let set_at = |depth: usize| self.peeks[way.index()].bytes[depth] & whole.bytes[depth];
            // Neighbours share a bucket, since lists are often in order.
            let bucket = 1 << (index * 8 / ways.len());
            probes.iter_mut().for_each(|(depth, sets)| sets.add(set_at((*depth).into()), bucket));
            share += joint_share((0..depths).map(|depth| usual_share(set_at(depth))));
        }
        Some((SmallPrefilter::Ways(Probes(probes)), share))
    }
}

fn literal(string: &[ByteSet]) -> Option<Rated> {
    let mut places: Vec<(u8, f32)> = (0..=u8::MAX)
        .zip(string)
        .map(|(offset, &set)| (offset, usual_share(Masked::around(set).members())))
        .collect();
    sort::sort_by(&mut places, |a, b| a.1.total_cmp(&b.1));
    let last = places.len().min(DEPTH).checked_sub(1)?;
    let probe = |rank: usize| {
        let offset = places[rank.min(last)].0;
        (offset, Masked::around(string[usize::from(offset)]))
    };
    let share = joint_share(places[..=last].iter().map(|place| place.1));
    let prefilter = match last {
        0 => SmallPrefilter::Byte(Probes([probe(0)])),
        _ => SmallPrefilter::Literal(Probes(core::array::from_fn(probe))),
    };
    Some((prefilter, share))
}

/// The share of positions that pass tests with all these `shares`.
fn joint_share(mut shares: impl Iterator<Item = f32>) -> f32 {
    shares.next().unwrap_or(1.0) * shares.map(given_others).product::<f32>()
}
