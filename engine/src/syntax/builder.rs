//! Makes the nodes of a tree, each with its facts.

use core::hash::{BuildHasher, Hash};

use hashbrown::HashMap;

use super::facts::{EndAnchor, Facts, StartAnchor, Traits, UNBOUNDED};
use super::tree::{Construct, Expr, List, LookAround, Node, NodeId, Repeat};
use crate::alphabet::{Look, LookAroundId, Set, SetId};
use crate::costs::LONG_RUN;

/// Adds nodes to an [`Expr`], sharing those that are equal.
#[derive(Default)]
pub(crate) struct Builder {
    pub(crate) expr: Expr,
    pub(super) by_hash: HashMap<u64, NodeId>,
    pub(super) look_around_ids: HashMap<LookAround, LookAroundId>,
    /// The place of `\K` among the hidden groups.
    pub(super) keep: Option<usize>,
    /// The bytes of all sets of characters so far.
    pub(super) set_bytes: usize,
    /// The pattern can read its own groups, so even a round of a repeat that consumes nothing has
    /// an effect.
    pub(super) keeps_empty_rounds: bool,
}

/// Longer lists are seldom repeated, and are not worth a place in the table.
const LONGEST_SHARED_LIST: usize = 4;

impl Builder {
    fn push(&mut self, node: Node, facts: Facts) -> NodeId {
        self.expr.nodes.push((node, facts));
        NodeId(self.expr.nodes.len() as u32 - 1)
    }

    /// The node for which `same` holds among those hashed as `key`, or else a new one from `make`.
    fn share(
        &mut self,
        key: impl Hash,
        same: impl Fn(&Expr, Node) -> bool,
        make: impl FnOnce(&mut Builder) -> NodeId,
    ) -> NodeId {
        let hash = self.by_hash.hasher().hash_one(key);
        if let Some(&id) = self.by_hash.get(&hash)
            && same(&self.expr, self.expr.node(id))
        {
            return id;
        }
        let id = make(self);
        self.by_hash.insert(hash, id);
        id
    }

    fn plain(&mut self, node: Node, facts: Facts) -> NodeId {
        self.share(node, |_, other| other == node, |builder| builder.push(node, facts))
    }

    pub(crate) fn set(&mut self, set: &Set) -> NodeId {
        let same =
            |expr: &Expr, node| matches!(node, Node::Set(id) if expr.sets[id.0 as usize] == *set);
        self.share(set, same, |builder| {
            let id = SetId(builder.expr.sets.len() as u32);
            if let Set::Chars(ranges) = set {
                builder.set_bytes += size_of_val(&**ranges);
            }
            builder.expr.sets.push(set.clone());
            builder.node_of_set(id)
        })
    }

    /// A new node for a set that the tree has already.
    pub(super) fn node_of_set(&mut self, id: SetId) -> NodeId {
        let (min_len, max_len) = self.expr.set(id).widths();
        self.push(Node::Set(id), Facts { min_len, max_len, states: 1, ..Facts::default() })
    }

    pub(crate) fn look(&mut self, look: Look) -> NodeId {
        self.plain(Node::Look(look), self.expr.facts_of_look(look))
    }

    /// A node for `construct`, which is lowered to `regular` and has some more `traits` than that.
    /// It is never shared.
    pub(super) fn construct(
        &mut self,
        construct: Construct,
        regular: NodeId,
        traits: Traits,
    ) -> NodeId {
        let mut facts = self.expr.facts(regular);
        facts.traits = facts.traits.union(traits);
        facts.traits.has_atomic |= matches!(construct, Construct::Atomic(_));
        if matches!(construct, Construct::SearchStart) {
            facts.start = StartAnchor::Search;
        }
        self.expr.constructs.push(construct);
        self.push(Node::Construct { place: self.expr.constructs.len() as u32 - 1, regular }, facts)
    }

    pub(crate) fn group(&mut self, index: u32, child: NodeId) -> NodeId {
        let traits = self.expr.traits_of_group(index);
        let facts = self.expr.facts(child).then(Facts { states: 2, traits, ..Facts::default() });
        self.push(Node::Group { index, child }, facts)
    }

    pub(crate) fn repeat(&mut self, mut repeat: Repeat) -> NodeId {
        let child = self.expr.facts(repeat.child);
        let has_effect = child.traits.has_groups || child.traits.is_approximate;
        if child.max_len == 0 && !(self.keeps_empty_rounds && has_effect) {
            // A child that consumes nothing does the same in every round, so one round is enough.
            (repeat.min, repeat.max) = (repeat.min.min(1), repeat.max.min(1));
        }
        let unchecked =
            if self.expr.checks_in_nfa(repeat) { repeat.first_checked() } else { UNBOUNDED };
        let (copies, forks) = match (repeat.min, repeat.max) {
            (_, 0) => return self.concat(&[]),
            (1, 1) => return repeat.child,
            (min, UNBOUNDED) if unchecked == min => (min.saturating_add(1), 2),
            (min, UNBOUNDED) => (min.max(1), 2),
            (min, max) => (max, max - min),
        };
        // Read backwards, the required rounds take a second way if an empty one may end them.
        let again = if unchecked == 0 && repeat.min > 1 { repeat.min } else { 0 };
        let (copies, forks) =
            (copies.saturating_add(again), forks.saturating_add(again.saturating_mul(2)));
        // Each checked round has an entry, and a copy of some of the child's own states.
        let checked = copies.saturating_sub(unchecked);
        let copied = (child.states - child.copied_states).saturating_mul(checked);
        let states = child.states.saturating_mul(copies).saturating_add(forks);
        let is_long_run =
            copies >= LONG_RUN && matches!(self.expr.node(repeat.child), Node::Set(_));
        let facts = Facts {
            min_len: child.min_len.saturating_mul(repeat.min),
            max_len: child.max_len.saturating_mul(repeat.max),
            states: states.saturating_add(checked).saturating_add(copied),
            copied_states: child.copied_states.saturating_mul(copies).saturating_add(copied),
            start: if repeat.min > 0 { child.start } else { StartAnchor::None },
            end: if repeat.min > 0 { child.end } else { EndAnchor::None },
            traits: Traits {
                has_long_run: child.traits.has_long_run || is_long_run,
                ..child.traits
            },
        };
        self.plain(Node::Repeat(repeat), facts)
    }

    pub(crate) fn concat(&mut self, children: &[NodeId]) -> NodeId {
        let start = self.expr.lists.len();
        let mut facts = Facts::default();
        for &child in children {
            facts = facts.then(self.expr.facts(child));
            match self.expr.node(child) {
                Node::Concat(List { start, len }) => {
                    self.expr.lists.extend_from_within(start as usize..(start + len) as usize);
                }
                _ => self.expr.lists.push(child),
            }
        }
        self.close_list(start, Node::Concat, facts)
    }

    /// There must be at least one branch.
    pub(crate) fn alternate(&mut self, branches: &[NodeId]) -> NodeId {
        let start = self.expr.lists.len();
        self.expr.lists.extend_from_slice(branches);
        let facts = branches.iter().map(|&id| self.expr.facts(id)).reduce(Facts::or);
        self.close_list(start, Node::Alternate, facts.unwrap_or_default())
    }

    /// Makes a node of the children that were pushed from `start` on.
    fn close_list(&mut self, start: usize, wrap: fn(List) -> Node, facts: Facts) -> NodeId {
        let len = self.expr.lists.len() - start;
        let node = wrap(List { start: start as u32, len: len as u32 });
        if len > LONGEST_SHARED_LIST {
            return self.push(node, facts);
        }
        let mut children = [NodeId(0); LONGEST_SHARED_LIST];
        children[..len].copy_from_slice(&self.expr.lists[start..]);
        let children = &children[..len];
        self.expr.lists.truncate(start);
        if let [only] = children {
            return *only;
        }
        let same = |expr: &Expr, other| match (node, other) {
            (Node::Concat(_), Node::Concat(list)) | (Node::Alternate(_), Node::Alternate(list)) => {
                expr.list(list) == children
            }
            _ => false,
        };
        self.share((matches!(node, Node::Concat(_)), children), same, |builder| {
            builder.expr.lists.extend_from_slice(children);
            builder.push(node, facts)
        })
    }

    /// The memory that the arena takes so far, roughly.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.expr.nodes) + size_of_val(&*self.expr.lists) + self.set_bytes
    }

    pub(crate) fn finish(mut self) -> Expr {
        self.expr.nodes.shrink_to_fit();
        self.expr.lists.shrink_to_fit();
        self.expr.sets.shrink_to_fit();
        self.expr.patterns.shrink_to_fit();
        self.expr
    }
}
