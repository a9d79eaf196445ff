//! Builds look-around into the tree, as assertions.
//!
//! Each distinct one is a [`LookAround`], whose subpattern is a tree of its own that the pattern
//! does not lead into. Groups inside it, and `\K`, leave a [`Hidden`] group in the pattern.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::rewrite::{End, trim};
use super::{Builder, Expr, Node, NodeId, Repeat, UNBOUNDED};
use crate::alphabet::{Look, LookAroundId, SetId, Side};

/// Groups from this index on are hidden: they are empty, and only note where a match passed them.
pub(crate) const FIRST_HIDDEN: u32 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LookAround {
    /// Whether `subpattern` matches next to the position, on one `side`.
    Beside { side: Side, subpattern: NodeId },
    /// Whether the search began there: `\G`.
    SearchStart,
}

impl LookAround {
    pub(crate) fn subpattern(self) -> Option<NodeId> {
        if let LookAround::Beside { subpattern, .. } = self { Some(subpattern) } else { None }
    }
}

/// What a hidden group notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hidden {
    /// Where the match is reported to start: `\K`.
    Keep,
    /// Where a look-around held whose `subpattern` has groups.
    Groups { side: Side, subpattern: NodeId },
}

impl Hidden {
    pub(crate) fn subpattern(self) -> Option<NodeId> {
        if let Hidden::Groups { subpattern, .. } = self { Some(subpattern) } else { None }
    }
}

/// What a node holds, at any depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub(crate) has_groups: bool,
    pub(crate) has_keep: bool,
    pub(crate) has_search_start: bool,
    /// A `\G` in a look-behind, which later positions can see.
    pub(crate) has_search_start_behind: bool,
    /// A look-ahead that may read any length of text.
    pub(crate) looks_far_ahead: bool,
    /// A construct that is not regular, for which the tree matches too much. See
    /// [`Irregular`](super::Irregular).
    pub(crate) is_approximate: bool,
    /// How deep its look-arounds nest. It is 0 if it has none.
    pub(crate) look_around_depth: u8,
}

impl Traits {
    pub(super) fn union(self, other: Traits) -> Traits {
        Traits {
            has_groups: self.has_groups || other.has_groups,
            has_keep: self.has_keep || other.has_keep,
            has_search_start: self.has_search_start || other.has_search_start,
            has_search_start_behind: self.has_search_start_behind || other.has_search_start_behind,
            looks_far_ahead: self.looks_far_ahead || other.looks_far_ahead,
            is_approximate: self.is_approximate || other.is_approximate,
            look_around_depth: self.look_around_depth.max(other.look_around_depth),
        }
    }
}

/// Why a construct cannot be built.
pub(super) enum Obstacle {
    /// It names the constructs, which no automaton of ours can match.
    NeedsBacktracking(&'static str),
    TooBig,
}

/// Each level of look-around takes some frames of the stack during a search.
const DEEPEST_LOOK_AROUND: u8 = 16;

impl Builder {
    /// The assertion that `subpattern` matches on one `side`, or that it does not. It saves no
    /// group.
    pub(super) fn around(
        &mut self,
        side: Side,
        negated: bool,
        subpattern: NodeId,
    ) -> Result<NodeId, Obstacle> {
        let far_end = if side == Side::Ahead { End::Back } else { End::Front };
        // Only whether it matches counts, so its far end is trimmed: `(?=a+)` is `(?=a)`. But the
        // groups of a positive one need all of it.
        let is_captured = !negated && self.expr.facts(subpattern).traits.has_groups;
        let subpattern = if is_captured { subpattern } else { trim(self, subpattern, far_end) };
        let facts = self.expr.facts(subpattern);
        if facts.traits.has_search_start && facts.max_len == UNBOUNDED {
            return Err(Obstacle::NeedsBacktracking(
                r"look-arounds of unbounded length with `\G` in them",
            ));
        }
        if facts.traits.look_around_depth >= DEEPEST_LOOK_AROUND {
            return Err(Obstacle::NeedsBacktracking("look-arounds and atomic groups over 16 deep"));
        }
        self.assertion(LookAround::Beside { side, subpattern }, negated)
    }

    pub(super) fn assertion(
        &mut self,
        assertion: LookAround,
        negated: bool,
    ) -> Result<NodeId, Obstacle> {
        let next =
            LookAroundId(self.expr.look_arounds.len().try_into().map_err(|_| Obstacle::TooBig)?);
        let look_around = *self.look_around_ids.entry(assertion).or_insert_with(|| next);
        if look_around == next {
            self.expr.look_arounds.push(assertion);
        }
        Ok(self.look(Look::Around { look_around, negated }))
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
    pub(super) fn traits_of_look_around(&self, look_around: LookAroundId) -> Traits {
        let LookAround::Beside { side, subpattern } = self.look_arounds[look_around.index()] else {
            return Traits { has_search_start: true, look_around_depth: 1, ..Traits::default() };
        };
        let Traits {
            has_search_start,
            has_search_start_behind,
            looks_far_ahead,
            look_around_depth,
            ..
        } = self.facts(subpattern).traits;
        let looks_far_ahead =
            looks_far_ahead || side == Side::Ahead && self.facts(subpattern).max_len == UNBOUNDED;
        let has_search_start_behind =
            has_search_start_behind || has_search_start && side == Side::Behind;
        Traits {
            has_search_start,
            has_search_start_behind,
            looks_far_ahead,
            look_around_depth: look_around_depth + 1,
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
    pub(crate) fn fixed_chars(&self, root: NodeId) -> Option<u32> {
        let mut known: HashMap<NodeId, u32> = HashMap::new();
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

    /// The side and the subpattern of the node at `id`, if it was written as a positive
    /// look-around.
    pub(super) fn positive_look_around(&self, id: NodeId) -> Option<(Side, NodeId)> {
        let look_around = match self.node(id) {
            Node::Look(Look::Around { look_around, negated: false }) => look_around,
            Node::Look(Look::Near { negated: false, .. }) => {
                self.near_look_arounds
                    [self.near_look_arounds.binary_search_by_key(&id.0, |it| it.0.0).ok()?]
                .1
            }
            _ => return None,
        };
        match self.look_arounds[look_around.index()] {
            LookAround::Beside { side, subpattern } => Some((side, subpattern)),
            LookAround::SearchStart => None,
        }
    }

    /// Replaces each look-around for which `near` gives an assertion on a tag.
    pub(crate) fn replace_look_arounds(
        &mut self,
        near: impl Fn(LookAroundId, bool) -> Option<Look>,
    ) {
        for at in 0..self.nodes.len() {
            let nodes = &self.nodes;
            let look_arounds_of = |id: &NodeId| nodes[id.index()].1.traits.look_around_depth;
            let mut node = self.nodes[at].0;
            let look_around_depth = match node {
                Node::Look(Look::Around { look_around, negated }) => {
                    match near(look_around, negated) {
                        Some(look) => {
                            node = Node::Look(look);
                            self.near_look_arounds.push((NodeId(at as u32), look_around));
                            0
                        }
                        None => self.traits_of_look_around(look_around).look_around_depth,
                    }
                }
                Node::Set(_) | Node::Look(_) => 0,
                Node::Group { child, .. } => look_arounds_of(&child),
                Node::Repeat(repeat) => look_arounds_of(&repeat.child),
                Node::Concat(list) | Node::Alternate(list) => {
                    self.list(list).iter().map(look_arounds_of).max().unwrap_or(0)
                }
            };
            if let Node::Look(look) = node {
                self.looks = self.looks.with(look);
            }
            self.nodes[at].0 = node;
            self.nodes[at].1.traits.look_around_depth = look_around_depth;
        }
    }
}
