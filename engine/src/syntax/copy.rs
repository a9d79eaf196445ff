//! Copies of a tree: of one pattern among many, so that it need not be parsed again, or of all of
//! them with their characters spelled out in bytes.

use alloc::vec::Vec;

use hashbrown::{HashMap, HashSet};
use regex_syntax::utf8::Utf8Sequences;

use super::{
    Builder, Expr, FIRST_HIDDEN, Hidden, LookAround, Meaning, Node, NodeId, Repeat, Traits,
};
use crate::alphabet::{ByteSet, Look, Set, SetId, Side};
use crate::sort;

impl Expr {
    /// The pattern at `root` alone. It has this many `groups`, group 0 included.
    pub(crate) fn extract(&self, root: NodeId, groups: usize) -> Expr {
        let mut copier = Copier::new(self, self.reachable(root), false);
        copier.run(usize::MAX).expect("a part is no larger than the whole");
        Expr { visible_groups: groups as u32, ..copier.finish(&[root]) }
    }

    /// The same patterns over bytes, with each set of characters spelled out in UTF-8. Gives up
    /// when the tree outgrows `size_limit`.
    pub(crate) fn over_bytes(&self, size_limit: usize) -> Option<Expr> {
        let mut copier =
            Copier::new(self, (0..self.nodes.len() as u32).map(NodeId).collect(), true);
        copier.run(size_limit)?;
        Some(copier.finish(&self.patterns))
    }

    /// The nodes that the one at `root` depends on, and that one, in order.
    pub(crate) fn reachable(&self, root: NodeId) -> Vec<NodeId> {
        let (mut seen, mut pending) = (HashSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            pending.extend(self.written_children(id));
            pending.extend(match self.node(id) {
                Node::Construct { regular, .. } => Some(regular),
                Node::Group { index, .. } => self.hidden_group(index).and_then(Hidden::subpattern),
                Node::Look(Look::Around { look_around, .. }) => {
                    Some(self.look_arounds[look_around.index()].subpattern)
                }
                _ => None,
            });
        }
        let mut ids: Vec<NodeId> = seen.into_iter().collect();
        sort::sort(&mut ids);
        ids
    }
}

struct Copier<'e> {
    old: &'e Expr,
    builder: Builder,
    spells_chars: bool,
    /// The nodes to copy, in order, and the copies of the first of them.
    ids: Vec<NodeId>,
    copies: Vec<NodeId>,
    sets: HashMap<SetId, NodeId>,
    hidden_groups: HashMap<u32, u32>,
}

impl<'e> Copier<'e> {
    fn new(old: &'e Expr, ids: Vec<NodeId>, spells_chars: bool) -> Copier<'e> {
        // Whatever rounds were to be dropped have been.
        let builder = Builder { keeps_empty_rounds: true, ..Builder::default() };
        let (copies, sets, hidden_groups) = Default::default();
        Copier { old, builder, spells_chars, ids, copies, sets, hidden_groups }
    }

    fn run(&mut self, size_limit: usize) -> Option<()> {
        while let Some(&id) = self.ids.get(self.copies.len()) {
            let copy = self.node(id).filter(|_| self.builder.bytes() <= size_limit)?;
            self.copies.push(copy);
        }
        Some(())
    }

    /// The new tree, whose patterns are the copies of `roots`.
    fn finish(mut self, roots: &[NodeId]) -> Expr {
        // The target of a call may come after the call, so these are put right last.
        let mut constructs = core::mem::take(&mut self.builder.expr.constructs);
        for inner in constructs.iter_mut().filter_map(|construct| construct.inner_mut()) {
            *inner = self.copy_of(*inner);
        }
        let mut graph = self.old.graph.clone();
        for edge in graph.iter_mut().flat_map(|graph| &mut graph.edges) {
            edge.1 = edge.1.map(|id| self.copy_of(id));
        }
        let patterns = self.copies_of(roots);
        let &Expr { visible_groups, text_len, .. } = self.old;
        Expr { patterns, constructs, graph, visible_groups, text_len, ..self.builder.finish() }
    }

    fn copy_of(&self, id: NodeId) -> NodeId {
        self.copies[self.ids.partition_point(|&old| old < id)]
    }

    fn copies_of(&self, ids: &[NodeId]) -> Vec<NodeId> {
        ids.iter().map(|&id| self.copy_of(id)).collect()
    }

    /// `None` if there are too many look-arounds.
    fn node(&mut self, id: NodeId) -> Option<NodeId> {
        let old = self.old;
        Some(match old.node(id) {
            Node::Set(set) => self.set(set),
            Node::Look(look) => self.look(look)?,
            Node::Concat(list) => self.builder.concat(&self.copies_of(old.list(list))),
            Node::Alternate(list) => self.builder.alternate(&self.copies_of(old.list(list))),
            Node::Repeat(repeat) => {
                self.builder.repeat(Repeat { child: self.copy_of(repeat.child), ..repeat })
            }
            Node::Group { index, child } => {
                let index = self.group_index(index);
                self.builder.group(index, self.copy_of(child))
            }
            Node::Construct { place, regular } => {
                let Traits { is_approximate, has_search_start, .. } = old.facts(id).traits;
                let traits = Traits { is_approximate, has_search_start, ..Traits::default() };
                self.builder.construct(
                    old.constructs[place as usize],
                    self.copy_of(regular),
                    traits,
                )
            }
        })
    }

    fn set(&mut self, id: SetId) -> NodeId {
        *self.sets.entry(id).or_insert_with(|| match self.old.set(id) {
            Set::Chars(ranges) if self.spells_chars => spell(ranges, &mut self.builder),
            set => self.builder.set(set),
        })
    }

    /// Hidden groups are numbered anew, in the order in which they were made.
    fn group_index(&mut self, index: u32) -> u32 {
        let hidden = match self.old.hidden_group(index) {
            Some(Hidden::Groups { side, subpattern }) => {
                Hidden::Groups { side, subpattern: self.copy_of(subpattern) }
            }
            Some(Hidden::Keep) => Hidden::Keep,
            None => return index,
        };
        let all = &mut self.builder.expr.hidden;
        *self.hidden_groups.entry(index).or_insert_with(|| {
            all.push(hidden);
            FIRST_HIDDEN + all.len() as u32 - 1
        })
    }

    fn look(&mut self, look: Look) -> Option<NodeId> {
        match look {
            Look::Near { side, set, negated } => self.near(side, set, negated),
            Look::Border { set, negated } => self.border(set, negated),
            Look::Around { look_around, negated } => {
                let old = self.old.look_arounds[look_around.index()];
                let subpattern = self.copy_of(old.subpattern);
                self.builder.assertion(LookAround { subpattern, ..old }, negated).ok()
            }
            _ => Some(self.builder.look(look)),
        }
    }

    /// Once it is spelled out, a character is several symbols.
    fn near(&mut self, side: Side, set: SetId, negated: bool) -> Option<NodeId> {
        let subpattern = self.set(set);
        if let Node::Set(set) = self.builder.expr.node(subpattern) {
            return Some(self.builder.look(Look::Near { side, set, negated }));
        }
        let look_around = LookAround { side, subpattern, meaning: Meaning::Subpattern };
        self.builder.assertion(look_around, negated).ok()
    }

    fn border(&mut self, set: SetId, negated: bool) -> Option<NodeId> {
        let members = self.set(set);
        if let Node::Set(set) = self.builder.expr.node(members) {
            return Some(self.builder.look(Look::Border { set, negated }));
        }
        let mut way = |is_member_behind: bool| {
            let behind = self.near(Side::Behind, set, !is_member_behind)?;
            let ahead = self.near(Side::Ahead, set, is_member_behind != negated)?;
            Some(self.builder.concat(&[behind, ahead]))
        };
        let ways = [way(false)?, way(true)?];
        Some(self.builder.alternate(&ways))
    }
}

fn spell(ranges: &[(u32, u32)], builder: &mut Builder) -> NodeId {
    let mut branches = Vec::new();
    let chars = ranges.iter().filter_map(|&(a, b)| char::from_u32(a).zip(char::from_u32(b)));
    for sequence in chars.flat_map(|(first, last)| Utf8Sequences::new(first, last)) {
        let sets = sequence.as_slice().iter().map(|range| ByteSet::range(range.start, range.end));
        let steps: Vec<NodeId> = sets.map(|set| builder.set(&Set::Bytes(set))).collect();
        branches.push(builder.concat(&steps));
    }
    builder.alternate(&branches)
}
