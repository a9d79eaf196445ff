//! Look-around as assertions. Each distinct one is a [`Question`] about a position.

use super::rewrite::{End, trim};
use super::{Builder, Expr, Node, NodeId, Repeat, UNBOUNDED};
use crate::alphabet::{Ask, Look, Side};

/// Groups from this index on are hidden: they are empty, and only note where a match passed them.
pub(crate) const FIRST_HIDDEN: u32 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    /// Whether `body` matches next to the position, on one `side`.
    Around { side: Side, body: NodeId },
    /// Whether the search began there: `\G`.
    Anchor,
}

impl Question {
    pub(crate) fn body(self) -> Option<NodeId> {
        if let Question::Around { body, .. } = self { Some(body) } else { None }
    }
}

/// What a hidden group notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hidden {
    /// Where the match is reported to start: `\K`.
    Keep,
    /// Where a look-around held whose `body` has groups.
    Groups { side: Side, body: NodeId },
}

impl Hidden {
    pub(crate) fn body(self) -> Option<NodeId> {
        if let Hidden::Groups { body, .. } = self { Some(body) } else { None }
    }
}

/// What a node holds, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub(crate) has_groups: bool,
    pub(crate) has_keep: bool,
    pub(crate) has_anchor: bool,
    /// A `\G` in a look-behind, which positions after the anchor can see.
    pub(crate) has_anchor_behind: bool,
    /// How deep its asks nest.
    pub(crate) asks: u8,
}

impl Traits {
    pub(super) fn union(self, other: Traits) -> Traits {
        Traits {
            has_groups: self.has_groups || other.has_groups,
            has_keep: self.has_keep || other.has_keep,
            has_anchor: self.has_anchor || other.has_anchor,
            has_anchor_behind: self.has_anchor_behind || other.has_anchor_behind,
            asks: self.asks.max(other.asks),
        }
    }
}

/// Why a construct cannot be built.
pub(super) enum Refusal {
    /// It names the constructs that are not supported.
    Unsupported(&'static str),
    TooBig,
}

/// Each level of asks takes some frames of the stack during a search.
const DEEPEST_ASKS: u8 = 16;

impl Builder {
    /// The assertion that `body` matches on one `side`, or that it does not. It saves no group.
    pub(super) fn around(
        &mut self,
        side: Side,
        negated: bool,
        body: NodeId,
    ) -> Result<NodeId, Refusal> {
        let far_end = if side == Side::Ahead { End::Back } else { End::Front };
        // The groups of a positive one need all of it, and a stream must wait for that much.
        let is_captured = !negated && self.expr.facts(body).traits.has_groups;
        let body = if is_captured { body } else { trim(self, body, far_end) };
        let facts = self.expr.facts(body);
        if facts.traits.has_anchor && facts.max_len == UNBOUNDED {
            return Err(Refusal::Unsupported(
                r"look-arounds of unbounded length with `\G` in them",
            ));
        }
        if facts.traits.asks >= DEEPEST_ASKS {
            return Err(Refusal::Unsupported("look-arounds and atomic groups over 16 deep"));
        }
        self.ask(Question::Around { side, body }, negated)
    }

    pub(super) fn ask(&mut self, question: Question, negated: bool) -> Result<NodeId, Refusal> {
        let next = Ask(self.expr.questions.len().try_into().map_err(|_| Refusal::TooBig)?);
        let ask = *self.asks.entry(question).or_insert(next);
        if ask == next {
            self.expr.questions.push(question);
        }
        Ok(self.look(Look::Ask { ask, negated }))
    }

    pub(super) fn hidden(&mut self, hidden: Hidden) -> NodeId {
        let next = self.expr.hidden.len();
        let index = if hidden == Hidden::Keep { *self.keep.get_or_insert(next) } else { next };
        self.expr.hidden.extend((index == next).then_some(hidden));
        let empty = self.concat(&[]);
        self.group(FIRST_HIDDEN + index as u32, empty)
    }
}

impl Expr {
    pub(super) fn traits_of_ask(&self, ask: Ask) -> Traits {
        let Question::Around { side, body } = self.questions[ask.index()] else {
            return Traits { has_anchor: true, asks: 1, ..Traits::default() };
        };
        let Traits { has_anchor, has_anchor_behind, asks, .. } = self.facts(body).traits;
        let has_anchor_behind = has_anchor_behind || has_anchor && side == Side::Behind;
        Traits { has_anchor, has_anchor_behind, asks: asks + 1, ..Traits::default() }
    }

    pub(super) fn traits_of_group(&self, index: u32) -> Traits {
        let hidden = index.checked_sub(FIRST_HIDDEN).map(|at| self.hidden[at as usize]);
        let has_keep = hidden == Some(Hidden::Keep);
        Traits { has_keep, has_groups: !has_keep, ..Traits::default() }
    }

    /// The number of characters in every match of `id`, if that never varies.
    pub(crate) fn fixed_chars(&self, id: NodeId) -> Option<u32> {
        let facts = self.facts(id);
        match self.node(id) {
            // This also keeps it out of the rounds of an atomic group, which nest very deep.
            _ if facts.min_len == 0 => (facts.max_len == 0).then_some(0),
            Node::Set(_) => Some(1),
            Node::Look(_) => Some(0),
            Node::Group { child, .. } => self.fixed_chars(child),
            Node::Repeat(repeat) => {
                let each = self.fixed_chars(repeat.child)?;
                each.checked_mul(repeat.min).filter(|_| repeat.min == repeat.max || each == 0)
            }
            Node::Concat(list) => {
                let add = |sum: u32, &item| sum.checked_add(self.fixed_chars(item)?);
                self.list(list).iter().try_fold(0, add)
            }
            Node::Alternate(list) => {
                let mut lens = self.list(list).iter().map(|&branch| self.fixed_chars(branch));
                lens.next()?.filter(|&first| lens.all(|len| len == Some(first)))
            }
        }
    }

    /// How deep the deepest tree is.
    pub(super) fn measure_depth(&self) -> u32 {
        let mut depths: Vec<u32> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes() {
            let deepest = |children: &[NodeId]| children.iter().map(|id| depths[id.index()]).max();
            let below = match node {
                Node::Set(_) | Node::Look(_) => None,
                Node::Group { child, .. } | Node::Repeat(Repeat { child, .. }) => deepest(&[child]),
                Node::Concat(list) | Node::Alternate(list) => deepest(self.list(list)),
            };
            depths.push(1 + below.unwrap_or(0));
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// Puts `near` in place of each ask that it has an assertion for.
    pub(crate) fn replace_asks(&mut self, near: impl Fn(Ask, bool) -> Option<Look>) {
        for at in 0..self.nodes.len() {
            let asks_of = |id: &NodeId| self.facts(*id).traits.asks;
            let mut node = self.nodes[at].0;
            let asks = match node {
                Node::Look(Look::Ask { ask, negated }) => match near(ask, negated) {
                    Some(look) => {
                        node = Node::Look(look);
                        0
                    }
                    None => self.traits_of_ask(ask).asks,
                },
                Node::Set(_) | Node::Look(_) => 0,
                Node::Group { child, .. } => asks_of(&child),
                Node::Repeat(repeat) => asks_of(&repeat.child),
                Node::Concat(list) | Node::Alternate(list) => {
                    self.list(list).iter().map(asks_of).max().unwrap_or(0)
                }
            };
            if let Node::Look(look) = node {
                self.looks = self.looks.with(look);
            }
            self.nodes[at].0 = node;
            self.nodes[at].1.traits.asks = asks;
        }
    }
}
