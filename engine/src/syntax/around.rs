//! Look-around as assertions. Each distinct one is a [`Question`] about a position.

use alloc::vec::Vec;

use super::rewrite::{End, trim};
use super::{Builder, Expr, Node, NodeId, Repeat, UNBOUNDED};
use crate::alphabet::{Ask, Look, SetId, Side};
use crate::hash::FastMap;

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
    /// A look-ahead that may read any length of text.
    pub(crate) looks_far_ahead: bool,
    /// A construct that is not regular, for which the tree matches too much. See [`Irregular`](super::Irregular).
    pub(crate) is_approximate: bool,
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
            looks_far_ahead: self.looks_far_ahead || other.looks_far_ahead,
            is_approximate: self.is_approximate || other.is_approximate,
            asks: self.asks.max(other.asks),
        }
    }
}

/// Why a construct cannot be built.
pub(super) enum Obstacle {
    /// It names the constructs, which no automaton of ours can match.
    NeedsBacktracking(&'static str),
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
    ) -> Result<NodeId, Obstacle> {
        let far_end = if side == Side::Ahead { End::Back } else { End::Front };
        // The groups of a positive one need all of it, and a stream must wait for that much.
        let is_captured = !negated && self.expr.facts(body).traits.has_groups;
        let body = if is_captured { body } else { trim(self, body, far_end) };
        let facts = self.expr.facts(body);
        if facts.traits.has_anchor && facts.max_len == UNBOUNDED {
            return Err(Obstacle::NeedsBacktracking(
                r"look-arounds of unbounded length with `\G` in them",
            ));
        }
        if facts.traits.asks >= DEEPEST_ASKS {
            return Err(Obstacle::NeedsBacktracking("look-arounds and atomic groups over 16 deep"));
        }
        self.ask(Question::Around { side, body }, negated)
    }

    pub(super) fn ask(&mut self, question: Question, negated: bool) -> Result<NodeId, Obstacle> {
        let next = Ask(self.expr.questions.len().try_into().map_err(|_| Obstacle::TooBig)?);
        let ask = *self.asks.entry(question).or_insert_with(|| next);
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
        let Traits { has_anchor, has_anchor_behind, looks_far_ahead, asks, .. } =
            self.facts(body).traits;
        let looks_far_ahead =
            looks_far_ahead || side == Side::Ahead && self.facts(body).max_len == UNBOUNDED;
        let has_anchor_behind = has_anchor_behind || has_anchor && side == Side::Behind;
        Traits {
            has_anchor,
            has_anchor_behind,
            looks_far_ahead,
            asks: asks + 1,
            ..Traits::default()
        }
    }

    pub(super) fn traits_of_group(&self, index: u32) -> Traits {
        let hidden = index.checked_sub(FIRST_HIDDEN).map(|at| self.hidden[at as usize]);
        let has_keep = hidden == Some(Hidden::Keep);
        Traits { has_keep, has_groups: !has_keep, ..Traits::default() }
    }

    /// If every match of `root` is one symbol: the sets that the symbol may be of.
    pub(crate) fn sets_of_one_symbol(&self, root: NodeId) -> Option<Vec<SetId>> {
        let (mut sets, mut pending) = (Vec::new(), vec![root]);
        while let Some(id) = pending.pop() {
            match self.node(id) {
                Node::Set(set) => sets.push(set),
                Node::Group { child, .. } => pending.push(child),
                Node::Alternate(list) => pending.extend(self.list(list)),
                Node::Look(_) | Node::Repeat(_) | Node::Concat(_) => return None,
            }
        }
        Some(sets)
    }

    /// The number of characters in every match of `root`, if that never varies.
    pub(super) fn fixed_chars(&self, root: NodeId) -> Option<u32> {
        let mut known: FastMap<NodeId, u32> = FastMap::default();
        let mut pending = vec![root];
        // A node stays pending until its children are known. If one of them varies, all does.
        while let Some(&id) = pending.last() {
            let (node, is_empty) = (self.node(id), self.facts(id).max_len == 0);
            let children = match &node {
                Node::Group { child, .. } | Node::Repeat(Repeat { child, .. }) if !is_empty => {
                    core::slice::from_ref(child)
                }
                Node::Concat(list) | Node::Alternate(list) if !is_empty => self.list(*list),
                _ => &[],
            };
            let waiting = pending.len();
            pending.extend(children.iter().filter(|child| !known.contains_key(*child)));
            if pending.len() > waiting {
                continue;
            }
            let mut lens = children.iter().map(|child| known[child]);
            let len = match node {
                _ if is_empty => 0,
                Node::Set(_) => 1,
                Node::Repeat(Repeat { min, max, .. }) => {
                    lens.next()?.checked_mul(min).filter(|_| min == max)?
                }
                Node::Alternate(_) => lens.next().filter(|&first| lens.all(|len| len == first))?,
                _ => lens.try_fold(0, u32::checked_add)?,
            };
            known.insert(id, len);
            pending.pop();
        }
        known.get(&root).copied()
    }

    /// The side and the body of the node at `id`, if it was written as a positive look-around.
    pub(super) fn positive_look_around(&self, id: NodeId) -> Option<(Side, NodeId)> {
        let ask = match self.node(id) {
            Node::Look(Look::Ask { ask, negated: false }) => ask,
            Node::Look(Look::Near { negated: false, .. }) => {
                self.near_asks[self.near_asks.binary_search_by_key(&id.0, |it| it.0.0).ok()?].1
            }
            _ => return None,
        };
        match self.questions[ask.index()] {
            Question::Around { side, body } => Some((side, body)),
            Question::Anchor => None,
        }
    }

    /// Puts `near` in place of each ask that it has an assertion for.
    pub(crate) fn replace_asks(&mut self, near: impl Fn(Ask, bool) -> Option<Look>) {
        for at in 0..self.nodes.len() {
            let nodes = &self.nodes;
            let asks_of = |id: &NodeId| nodes[id.index()].1.traits.asks;
            let mut node = self.nodes[at].0;
            let asks = match node {
                Node::Look(Look::Ask { ask, negated }) => match near(ask, negated) {
                    Some(look) => {
                        node = Node::Look(look);
                        self.near_asks.push((NodeId(at as u32), ask));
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
