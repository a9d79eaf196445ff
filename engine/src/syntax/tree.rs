//! The tree. It is one arena, with four bytes to a literal character. Equal sets and equal small
//! subtrees share an id, so comparing them is free. A child's id is always below its parent's.

use alloc::vec::Vec;

use super::facts::{Facts, UNBOUNDED};
use crate::alphabet::{Look, Set, SetId, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A run of children in [`Expr::list`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct List {
    pub(super) start: u32,
    pub(super) len: u32,
}

/// How many levels of a tree a function may recurse through. This many fit in a stack of 256 KB, in
/// a debug build too. Past them it puts the rest off, or settles for less.
pub(crate) const DEEPEST_RECURSION: u32 = 40;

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

/// The group that a reference or a test reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Referent {
    pub(crate) group: u32,
    /// Oniguruma's `\k<name+1>` reads what the group last matched this many calls deeper than the
    /// reference.
    pub(crate) level: Option<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// The group has matched.
    IsSet(Referent),
    /// Some call is under way.
    InAnyCall,
    /// The innermost call is of this group.
    InCallOf(u32),
}

impl Construct {
    /// The node that it holds, if it does.
    pub(super) fn inner_mut(&mut self) -> Option<&mut NodeId> {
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

    /// Whether the round with this number, counted from 0, ends the repeat if it is empty.
    pub(crate) fn checks(self, round: u32) -> bool {
        round >= self.first_checked() && round.saturating_add(1) < self.max
    }

    pub(super) fn first_checked(self) -> u32 {
        match self.checked {
            Checked::Never => UNBOUNDED,
            Checked::Optional => self.min,
            Checked::FromLastRequired => self.min.saturating_sub(1),
            Checked::All => 0,
        }
    }
}

/// Which rounds end their repeat if they are empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Checked {
    /// None. A loop then does as in the regex crate.
    Never,
    /// Those after the required ones.
    Optional,
    /// Those, and the last required one.
    FromLastRequired,
    /// Every round. Then fewer texts may match: `(?:^|a){3}$` no longer matches `a`.
    All,
}

/// Groups from this index on are hidden: they are empty, and only note where a match passed them.
pub(crate) const FIRST_HIDDEN: u32 = 1 << 30;

/// The assertion that `subpattern` matches next to a position, on one `side`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LookAround {
    pub(crate) side: Side,
    pub(crate) subpattern: NodeId,
    pub(crate) meaning: Meaning,
}

/// What a look-around was written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Subpattern,
    /// `\Z`, where this byte is the newline. Its subpattern is `\n?\z`.
    LastLineEnd(u8),
    /// `\G`. Its subpattern is empty, and it holds only where the search began.
    SearchStart,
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
    pub(super) nodes: Vec<(Node, Facts)>,
    pub(super) lists: Vec<NodeId>,
    pub(crate) sets: Vec<Set>,
    pub(crate) patterns: Vec<NodeId>,
    /// What each [`LookAroundId`] stands for.
    pub(crate) look_arounds: Vec<LookAround>,
    /// What each hidden group notes. They are numbered after the `visible_groups`.
    pub(crate) hidden: Vec<Hidden>,
    pub(crate) visible_groups: u32,
    /// The length of the patterns that it was parsed from.
    pub(crate) text_len: usize,
    pub(super) constructs: Vec<Construct>,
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
    pub(super) fn subpatterns(&self) -> impl Iterator<Item = NodeId> {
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
