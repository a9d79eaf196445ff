//! Patterns as compact trees, from which automata and prefilters are made.
//!
//! regex-syntax parses; this module keeps the result in one arena, four bytes to a literal
//! character. Equal sets and equal small subtrees share an id, so comparing them is free. A child's
//! id is always below its parent's.

mod around;
mod atomic;
mod case;
mod class;
mod copy;
mod dialect;
mod empty_rounds;
mod extensions;
mod groups;
mod irregular;
mod large_classes;
mod leaf;
mod lower;
mod names;
mod options;
mod outline;
mod parse;
mod parts;
mod rewrite;
mod size;
mod symbols;
mod width;
mod words;

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use hashbrown::HashMap;

use crate::alphabet::{Look, LookAroundId, Set, SetId, Side};

use crate::costs::LONG_RUN;
pub(crate) use around::{FIRST_HIDDEN, Hidden, LookAround, Meaning, Traits};
pub(crate) use case::are_one_letter;
pub use dialect::Dialect;
pub(crate) use empty_rounds::Checked;
pub(crate) use groups::Groups;
pub(crate) use irregular::{Referent, Test};
pub(crate) use names::without_group_names;
pub(crate) use options::{Flags, Syntax, Whole};
pub(crate) use parse::{Parsed, parse};
pub(crate) use parts::{Parts, Passable};
pub(crate) use rewrite::End;
pub(crate) use size::{Form, tree_limit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A run of children in [`Expr::list`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct List {
    start: u32,
    len: u32,
}

/// How many levels of a tree a function may recurse through. This many fit in a stack of 256 KB, in
/// a debug build too. Past them it puts the rest off, or settles for less.
pub(crate) const DEEPEST_RECURSION: u32 = 40;

/// Stands for "no limit" in a count or a length.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Set(SetId),
    Look(Look),
    Group {
        index: u32,
        child: NodeId,
    },
    Repeat(Repeat),
    /// With no children, the empty pattern. No child is itself a concatenation.
    Concat(List),
    Alternate(List),
    /// A [`Construct`], by its place in the list of those. The backtracker runs the construct, and
    /// the automata the `regular` pattern that it is lowered to.
    Construct {
        place: u32,
        regular: NodeId,
    },
}

/// What the automata have no state for. All but an atomic group can only be approximated, so that
/// the regular pattern matches too much.
#[derive(Clone, Copy)]
pub(crate) enum Construct {
    /// An atomic group around this node.
    Atomic(NodeId),
    /// A back-reference.
    Reference { referent: Referent, is_caseless: bool },
    /// The condition of a conditional, as an assertion.
    Test { test: Test, negated: bool },
    /// A call of the subpattern at `target`, which is that of `group`.
    Call { group: u32, target: NodeId },
    /// A look-around that has groups, or any of these constructs.
    Around { side: Side, negated: bool, subpattern: NodeId },
    /// `\K`.
    Keep,
    /// `\G`.
    SearchStart,
    /// It matches nothing, and ends each pattern that is not regular.
    Mark,
}

impl Construct {
    /// The node that it holds, if it does.
    fn inner_mut(&mut self) -> Option<&mut NodeId> {
        match self {
            Construct::Atomic(inner)
            | Construct::Around { subpattern: inner, .. }
            | Construct::Call { target: inner, .. } => Some(inner),
            _ => None,
        }
    }
}

/// A node for those who ask only what its matches are made of. Groups are seen through. So are
/// atomic groups, without which a pattern matches at least as much.
#[derive(Clone, Copy)]
pub(crate) enum Shape<'e> {
    Set(SetId),
    Look(Look),
    Repeat(Repeat),
    Concat(&'e [NodeId]),
    Alternate(&'e [NodeId]),
}

/// Where every match starts. Each case implies those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StartAnchor {
    #[default]
    None,
    /// Where a line starts, or else the search.
    Line,
    /// Where the search does: `\G`.
    Search,
    Text,
}

/// Where every match ends. Each case implies those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EndAnchor {
    #[default]
    None,
    /// With the text, or before a newline that ends it: `\Z`.
    LastLine,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Repeat {
    pub(crate) child: NodeId,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) greedy: bool,
    pub(crate) checked: Checked,
}

impl Repeat {
    /// A greedy repeat that checks no round.
    pub(crate) fn new(child: NodeId, min: u32, max: u32) -> Repeat {
        Repeat { child, min, max, greedy: true, checked: Checked::Never }
    }
}

/// What holds for every match of a node. Numbers saturate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facts {
    /// Bounds on the length in bytes.
    pub(crate) min_len: u32,
    pub(crate) max_len: u32,
    /// A bound on the NFA states that the node needs.
    pub(crate) states: u32,
    /// How many of those are copies, which tell that a checked round has consumed nothing yet.
    copied_states: u32,
    pub(crate) start: StartAnchor,
    pub(crate) end: EndAnchor,
    /// These hold for some of its matches, and not always for all.
    pub(crate) traits: Traits,
}

impl Facts {
    fn then(self, next: Facts) -> Facts {
        Facts {
            min_len: self.min_len.saturating_add(next.min_len),
            max_len: self.max_len.saturating_add(next.max_len),
            states: self.states.saturating_add(next.states),
            copied_states: self.copied_states.saturating_add(next.copied_states),
            start: if self.max_len == 0 { self.start.max(next.start) } else { self.start },
            end: if next.max_len == 0 { self.end.max(next.end) } else { next.end },
            traits: self.traits.union(next.traits),
        }
    }

    fn or(self, other: Facts) -> Facts {
        Facts {
            min_len: self.min_len.min(other.min_len),
            max_len: self.max_len.max(other.max_len),
            states: self.states.saturating_add(other.states).saturating_add(1),
            copied_states: self.copied_states.saturating_add(other.copied_states),
            start: self.start.min(other.start),
            end: self.end.min(other.end),
            traits: self.traits.union(other.traits),
        }
    }
}

/// An automaton that is searched for as it stands. An edge with no node is an ε-move.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub(crate) len: usize,
    pub(crate) starts: Vec<u32>,
    pub(crate) ends: Vec<u32>,
    pub(crate) edges: Vec<(u32, Option<NodeId>, u32)>,
}

/// One or more patterns.
#[derive(Clone, Default)]
pub(crate) struct Expr {
    nodes: Vec<(Node, Facts)>,
    lists: Vec<NodeId>,
    pub(crate) sets: Vec<Set>,
    pub(crate) patterns: Vec<NodeId>,
    /// What each [`LookAroundId`] stands for.
    pub(crate) look_arounds: Vec<LookAround>,
    /// What each hidden group notes. They are numbered after the `visible_groups`.
    pub(crate) hidden: Vec<Hidden>,
    pub(crate) visible_groups: u32,
    /// The length of the patterns that it was parsed from.
    pub(crate) text_len: usize,
    constructs: Vec<Construct>,
    /// An automaton from the toolkit, which is then what matches. The only pattern is an outline of
    /// it for the plan and the prefilter. That matches at least as much, and exactly as much if its
    /// length is bounded.
    pub(crate) graph: Option<Graph>,
}

impl Expr {
    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.nodes[id.index()].0
    }

    pub(crate) fn facts(&self, id: NodeId) -> Facts {
        self.nodes[id.index()].1
    }

    /// The construct at `id`, if that node is one.
    pub(crate) fn construct(&self, id: NodeId) -> Option<Construct> {
        let Node::Construct { place, .. } = self.node(id) else { return None };
        Some(self.constructs[place as usize])
    }

    pub(crate) fn shape(&self, mut id: NodeId) -> Shape<'_> {
        loop {
            id = match self.node(id) {
                Node::Set(set) => return Shape::Set(set),
                Node::Look(look) => return Shape::Look(look),
                Node::Repeat(repeat) => return Shape::Repeat(repeat),
                Node::Concat(list) => return Shape::Concat(self.list(list)),
                Node::Alternate(list) => return Shape::Alternate(self.list(list)),
                Node::Group { child, .. } => child,
                Node::Construct { place, regular } => match self.constructs[place as usize] {
                    Construct::Atomic(inner) => inner,
                    _ => regular,
                },
            };
        }
    }

    pub(crate) fn set(&self, id: SetId) -> &Set {
        &self.sets[id.0 as usize]
    }

    /// Its distinct assertions.
    pub(crate) fn looks(&self) -> impl Iterator<Item = Look> {
        self.nodes
            .iter()
            .filter_map(|node| if let Node::Look(it) = node.0 { Some(it) } else { None })
    }

    /// The nodes and the places in their lists, which is about the length of the pattern.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.lists.len()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn list(&self, list: List) -> &[NodeId] {
        &self.lists[list.start as usize..][..list.len as usize]
    }

    /// The node as a sequence: a concatenation's children, or else itself.
    pub(crate) fn items<'a>(&'a self, id: &'a NodeId) -> &'a [NodeId] {
        match self.node(*id) {
            Node::Concat(list) => self.list(list),
            _ => core::slice::from_ref(id),
        }
    }

    /// Whether an NFA may have to check the rounds of `repeat`. An approximation can do without,
    /// since that only lets it match more.
    pub(crate) fn checks_in_nfa(&self, repeat: Repeat) -> bool {
        repeat.checked != Checked::Never && !self.facts(repeat.child).traits.is_approximate
    }

    pub(crate) fn has_repeats(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.0, Node::Repeat(_)))
    }

    /// What holds for a match of any pattern.
    pub(crate) fn overall(&self) -> Facts {
        self.patterns.iter().map(|&id| self.facts(id)).reduce(Facts::or).unwrap_or_default()
    }

    /// The subpatterns of its look-arounds, and again those whose groups are wanted.
    fn subpatterns(&self) -> impl Iterator<Item = NodeId> {
        let asked = self.look_arounds.iter().map(|look_around| look_around.subpattern);
        asked.chain(self.hidden.iter().filter_map(|hidden| hidden.subpattern()))
    }

    /// A bound on the states of the NFA, and of those for look-around.
    pub(crate) fn states(&self) -> u32 {
        let Some(graph) = &self.graph else {
            let add = |states: u32, subpattern: NodeId| {
                states.saturating_add(self.facts(subpattern).states)
            };
            return self.subpatterns().fold(self.overall().states, add);
        };
        let of_edge =
            |node: Option<NodeId>| node.map_or(0, |node| self.facts(node).states).saturating_add(1);
        graph
            .edges
            .iter()
            .fold(graph.len as u32, |states, edge| states.saturating_add(of_edge(edge.1)))
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Expr>()
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.lists)
            + size_of_val(&*self.patterns)
            + size_of_val(&*self.sets)
            + self.sets.iter().map(Set::heap_bytes).sum::<usize>()
            + size_of_val(&*self.look_arounds)
            + size_of_val(&*self.constructs)
            + self.graph.as_ref().map_or(0, |graph| size_of_val(&*graph.edges))
    }
}

/// Adds nodes to an [`Expr`], sharing those that are equal.
#[derive(Default)]
pub(crate) struct Builder {
    pub(crate) expr: Expr,
    by_hash: HashMap<u64, NodeId>,
    look_around_ids: HashMap<LookAround, LookAroundId>,
    /// The place of `\K` among the hidden groups.
    keep: Option<usize>,
    /// The bytes of all sets of characters so far.
    set_bytes: usize,
    /// The pattern can read its own groups, so even a round of a repeat that consumes nothing has
    /// an effect.
    keeps_empty_rounds: bool,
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
    fn node_of_set(&mut self, id: SetId) -> NodeId {
        let (min_len, max_len) = self.expr.set(id).widths();
        self.push(Node::Set(id), Facts { min_len, max_len, states: 1, ..Facts::default() })
    }

    pub(crate) fn look(&mut self, look: Look) -> NodeId {
        self.plain(Node::Look(look), self.expr.facts_of_look(look))
    }

    /// A node for `construct`, which is lowered to `regular` and has some more `traits` than that.
    /// It is never shared.
    fn construct(&mut self, construct: Construct, regular: NodeId, traits: Traits) -> NodeId {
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
    fn bytes(&self) -> usize {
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
