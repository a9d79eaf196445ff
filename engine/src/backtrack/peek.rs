//! What the next few bytes of the text must be, for a match to go on from a node.
//!
//! These are the FIRST sets of parsing, three bytes deep. They tell which ways of a choice are
//! worth trying, where a run may end, and where a match may start. They may allow too much, and
//! never too little.

use alloc::vec::Vec;

use super::assertion::Assertion;
use super::class::Class;
use super::graph::{Graph, Node, NodeId};
use super::step::{DEPTH, Nested, Operation};
use crate::alphabet::{ByteSet, Look, Side};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Peek {
    pub(super) bytes: [ByteSet; DEPTH],
    /// A bit for each depth at which the text may have ended.
    ends: u8,
    /// A match follows whatever the text is.
    pub(super) is_sure: bool,
}

impl Peek {
    const NOTHING: Peek = Peek { bytes: [ByteSet::EMPTY; DEPTH], ends: 0, is_sure: false };
    const ANYTHING: Peek =
        Peek { bytes: [ByteSet::ALL; DEPTH], ends: (1 << DEPTH) - 1, is_sure: false };

    pub(super) fn may_have_ended(&self, depth: usize) -> bool {
        self.ends >> depth & 1 != 0
    }

    fn or(self, other: Peek) -> Peek {
        Peek {
            bytes: core::array::from_fn(|at| self.bytes[at] | other.bytes[at]),
            ends: self.ends | other.ends,
            is_sure: self.is_sure || other.is_sure,
        }
    }

    fn and(self, other: Peek) -> Peek {
        Peek {
            bytes: core::array::from_fn(|at| self.bytes[at] & other.bytes[at]),
            ends: self.ends & other.ends,
            is_sure: false,
        }
    }

    /// One of `bytes`, and then this.
    fn after_byte(self, bytes: ByteSet) -> Peek {
        let [first, second, _] = self.bytes;
        Peek {
            bytes: [bytes, first, second],
            ends: self.ends << 1 & Peek::ANYTHING.ends,
            is_sure: false,
        }
    }

    /// A member of `class`, and then this.
    fn after_member(self, class: &Class) -> Peek {
        let narrow =
            if class.bytes.is_empty() { Peek::NOTHING } else { self.after_byte(class.bytes) };
        let Some(wide) = class.wide() else { return narrow };
        let of_two = self.after_byte(ByteSet::CONTINUATION);
        let longer = of_two.after_byte(ByteSet::CONTINUATION);
        narrow.or(if wide.narrowest == 2 { of_two.or(longer) } else { longer }
            .after_byte(wide.first_bytes))
    }

    fn after_run(self, class: &Class, min: u32, max: u32) -> Peek {
        let rounds = |count: u32| 0..count.min(DEPTH as u32);
        let optional = rounds(max - min).fold(self, |later, _| self.or(later.after_member(class)));
        rounds(min).fold(optional, |later, _| later.after_member(class))
    }
}

/// The peek of each node of `graph`. `terminator` ends a line.
pub(super) fn peeks(graph: &Graph, terminator: u8) -> Vec<Peek> {
    let mut peeks = vec![Peek::NOTHING; graph.nodes.len()];
    // A node mostly leads to earlier ones, so one pass does it unless there are loops. Sets only
    // grow.
    loop {
        let mut has_grown = false;
        for (index, node) in graph.nodes.iter().enumerate() {
            let peek = peek_of(node, &graph.classes, &peeks, terminator);
            has_grown |= graph.has_loops && peeks[index] != peek;
            peeks[index] = peek;
        }
        if !has_grown {
            return peeks;
        }
    }
}

fn peek_of(node: &Node, classes: &[Class], peeks: &[Peek], terminator: u8) -> Peek {
    match *node {
        Node::Symbol { wide: Some(class), next, .. } => {
            peeks[next.index()].after_member(&classes[class.index()])
        }
        Node::Symbol { bytes, next, .. } => peeks[next.index()].after_byte(bytes),
        Node::Run { class, min, max, next, .. } => {
            peeks[next.index()].after_run(&classes[class.index()], min, max)
        }
        Node::Assert { assertion, next } => {
            let (first, may_end) = assertion.allows_next(classes, terminator);
            let is_last = matches!(
                assertion,
                Assertion::Look(Look::TextEnd) | Assertion::LastLineEnd { negated: false, .. }
            );
            let later = if is_last { ByteSet::EMPTY } else { ByteSet::ALL };
            let ends = Peek::ANYTHING.ends - u8::from(!may_end);
            peeks[next.index()].and(Peek { bytes: [first, later, later], ends, is_sure: false })
        }
        Node::Choice(ref ways) => {
            ways.iter().fold(Peek::NOTHING, |all, way| all.or(peeks[way.index()]))
        }
        Node::Enter { nested: Nested::Atomic, subpattern, .. } => peeks[subpattern.index()],
        Node::Enter { nested: Nested::Ahead { negated: false }, subpattern, next } => {
            peeks[subpattern.index()].and(peeks[next.index()])
        }
        Node::Enter { next, .. } => peeks[next.index()].and(Peek::ANYTHING),
        Node::Save { next, .. } => peeks[next.index()],
        Node::Accept { .. } => Peek { is_sure: true, ..Peek::ANYTHING },
        // What follows a nested part must not steer the choices inside it.
        Node::Leave => Peek::ANYTHING,
        Node::Operate { operation, other, next } => {
            let peek_at = |id: Option<NodeId>| id.map_or(Peek::ANYTHING, |id| peeks[id.index()]);
            match operation {
                Operation::Reference { .. } | Operation::Call { .. } => peek_at(other),
                Operation::EndRound { .. } => peek_at(other).or(peek_at(next)),
                _ => peek_at(next),
            }
        }
    }
}

/// Fewer bytes than this seldom stand in a long row.
const FEWEST_PLAIN_BYTES: usize = 16;
/// The nodes that a plain round may pass.
const LONGEST_ROUND: u32 = 12;

/// The ASCII bytes that lead from the choice of a `fork` straight back to it, all by one path, if
/// they are many. In `(?:\\.|[^"\\])*"` they are all but the quote and the backslash.
pub(super) fn plain_rounds(graph: &Graph, peeks: &[Peek], fork: NodeId) -> Option<ByteSet> {
    let is_loop = |ways: &[NodeId]| ways.iter().any(|way| way.index() > fork.index());
    if !matches!(graph.node(fork), Node::Choice(ways) if is_loop(ways)) {
        return None;
    }
    let walk = Round { graph, peeks, fork };
    Some(walk.bytes(fork, ByteSet::ASCII, LONGEST_ROUND))
        .filter(|bytes| bytes.len() >= FEWEST_PLAIN_BYTES)
}

struct Round<'g> {
    graph: &'g Graph,
    peeks: &'g [Peek],
    fork: NodeId,
}

impl Round<'_> {
    /// Those of some `bytes` for which one path from `id` is the only one, and ends the round.
    fn bytes(&self, id: NodeId, bytes: ByteSet, room: u32) -> ByteSet {
        let Some(room) = room.checked_sub(1).filter(|_| bytes.len() >= FEWEST_PLAIN_BYTES) else {
            return ByteSet::EMPTY;
        };
        let first = |id: NodeId| self.peeks[id.index()].bytes[0];
        let class = |class: usize| self.graph.classes[class].bytes;
        match *self.graph.node(id) {
            Node::Symbol { bytes: own, next, .. } if self.ends(next) => bytes & own,
            Node::Run { class: own, min: 1, max: 1, next, .. } if self.ends(next) => {
                bytes & class(own.index())
            }
            Node::Save { next, .. } => self.bytes(next, bytes, room),
            Node::Assert {
                assertion: Assertion::Look(Look::Near { side: Side::Ahead, set, negated: true }),
                next,
            } => self.bytes(next, bytes & !class(set.0 as usize), room),
            Node::Enter { nested: Nested::Ahead { negated: true }, subpattern: barred, next }
            | Node::Operate {
                operation: Operation::NoReference { .. },
                other: Some(barred),
                next: Some(next),
            } => self.bytes(next, bytes & !first(barred), room),
            Node::Choice(ref ways) => {
                let of_way = |place: usize| {
                    // A later way that is sure to match is never come back to from the next round.
                    let is_moot = |other: usize| {
                        other > place && id == self.fork && self.peeks[ways[other].index()].is_sure
                    };
                    let others = (0..ways.len()).filter(|&other| other != place && !is_moot(other));
                    let own = others.fold(bytes, |own, other| own & !first(ways[other]));
                    self.bytes(ways[place], own, room)
                };
                (0..ways.len()).map(of_way).max_by_key(|it| it.len()).unwrap_or(ByteSet::EMPTY)
            }
            _ => ByteSet::EMPTY,
        }
    }

    /// Whether nothing but the ends of groups lies between `id` and the next round.
    fn ends(&self, mut id: NodeId) -> bool {
        while let Node::Save { next, .. }
        | Node::Operate { operation: Operation::Close { .. }, next: Some(next), .. } =
            *self.graph.node(id)
        {
            id = next;
        }
        id == self.fork
    }
}
