//! Rewrites of whole patterns. Each makes a new [`Expr`] and leaves the old one as it is.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use regex_syntax::utf8::Utf8Sequences;

use super::{Builder, DEEPEST_RECURSION, Expr, Hidden, LookAround, Node, NodeId, Repeat};
use crate::alphabet::{ByteSet, Look, Set, Side};

impl Expr {
    /// The same patterns over bytes, with each set of characters spelled out in UTF-8. Gives up
    /// when the tree outgrows `size_limit`.
    pub(crate) fn over_bytes(&self, size_limit: usize) -> Option<Expr> {
        let mut builder = Builder::default();
        let mut copies: Vec<NodeId> = Vec::with_capacity(self.nodes.len());
        let mut children = Vec::new();
        builder.expr.look_arounds.clone_from(&self.look_arounds);
        builder.expr.hidden.clone_from(&self.hidden);
        for &(node, _) in &self.nodes {
            if let Node::Look(Look::Around { look_around, .. }) = node
                && let LookAround::Beside { side, subpattern } =
                    self.look_arounds[look_around.index()]
            {
                let subpattern = copies[subpattern.index()];
                builder.expr.look_arounds[look_around.index()] =
                    LookAround::Beside { side, subpattern };
            }
            if let Node::Concat(list) | Node::Alternate(list) = node {
                children.clear();
                children.extend(self.list(list).iter().map(|child| copies[child.index()]));
            }
            copies.push(match node {
                Node::Set(id) => match &self.sets[id.0 as usize] {
                    Set::Chars(ranges) => spell(ranges, &mut builder),
                    bytes => builder.set(bytes),
                },
                Node::Look(look) => builder.look(look),
                Node::Group { index, child } => builder.group(index, copies[child.index()]),
                Node::Repeat(repeat) => {
                    builder.repeat(Repeat { child: copies[repeat.child.index()], ..repeat })
                }
                Node::Concat(_) => builder.concat(&children),
                Node::Alternate(_) => builder.alternate(&children),
            });
            if builder.bytes() > size_limit {
                return None;
            }
        }
        builder.expr.patterns = self.patterns.iter().map(|id| copies[id.index()]).collect();
        for hidden in &mut builder.expr.hidden {
            if let Hidden::Groups { subpattern, .. } = hidden {
                *subpattern = copies[subpattern.index()];
            }
        }
        builder.expr.visible_groups = self.visible_groups;
        builder.expr.text_len = self.text_len;
        builder.expr.graph = self.graph.clone();
        for edge in builder.expr.graph.iter_mut().flat_map(|graph| &mut graph.edges) {
            edge.1 = edge.1.map(|id| copies[id.index()]);
        }
        Some(builder.finish())
    }

    /// The same patterns, each allowed to start only where `look` holds.
    pub(crate) fn starting_with(self, look: Look) -> Expr {
        self.map_patterns(|builder, pattern| {
            let look = builder.look(look);
            builder.concat(&[look, pattern])
        })
    }

    /// Patterns that match somewhere in just the same texts, without the ends that only make a
    /// match longer: `.*a+b\d{2,}` becomes `ab\d{2}`.
    pub(crate) fn trimmed(self) -> Expr {
        self.map_patterns(|builder, pattern| {
            let pattern = trim(builder, pattern, End::Front);
            trim(builder, pattern, End::Back)
        })
    }

    /// The same at the back only, so that matches start just where they did.
    pub(crate) fn trimmed_at_back(self) -> Expr {
        self.map_patterns(|builder, pattern| trim(builder, pattern, End::Back))
    }

    /// An *outline* for a prefilter: the pattern with some look-around turned into plain text.
    /// `(?<=a)b(?=c)` becomes `abc`.
    ///
    /// It spells out a bounded look-behind at the front, and a look-ahead at one `end`. A
    /// look-ahead at the front takes the place of what the pattern consumes. Each match of the
    /// pattern starts within the given distance after a match of the outline.
    pub(crate) fn with_surroundings(self, end: End) -> (Expr, RangeInclusive<usize>) {
        let (mut least, mut most) = (usize::MAX, 0);
        let outline = self.map_patterns(|builder, pattern| {
            let branches = builder.expr.branches(&pattern).to_vec();
            let mut surround = |branch: &NodeId| {
                let (expr, mut items) = (&builder.expr, builder.expr.items(branch));
                let behind = required_beside(expr, items.iter(), Side::Behind);
                let mut ahead = required_beside(expr, items.iter().rev(), Side::Ahead);
                if end == End::Front
                    && let Some(subpattern) = required_beside(expr, items.iter(), Side::Ahead)
                {
                    let assertions =
                        items.iter().take_while(|&&item| expr.facts(item).max_len == 0);
                    (items, ahead) = (&items[..assertions.count()], Some(subpattern));
                }
                let facts = behind.map(|subpattern| expr.facts(subpattern)).unwrap_or_default();
                least = least.min(facts.min_len as usize);
                most = most.max(facts.max_len as usize);
                let parts: Vec<NodeId> =
                    behind.iter().chain(items).chain(&ahead).copied().collect();
                builder.concat(&parts)
            };
            let branches: Vec<NodeId> = branches.iter().map(&mut surround).collect();
            builder.alternate(&branches)
        });
        (outline, least.min(most)..=most)
    }

    /// Whether [`Expr::with_surroundings`] has anything to spell out for this `end`.
    pub(crate) fn has_surroundings(&self, end: End) -> bool {
        let mut branches = self.patterns.iter().flat_map(|pattern| self.branches(pattern));
        branches.any(|branch| {
            let items = self.items(branch).iter();
            let required = match end {
                End::Front => required_beside(self, items, Side::Ahead),
                End::Back => required_beside(self, items.clone(), Side::Behind)
                    .or_else(|| required_beside(self, items.rev(), Side::Ahead)),
            };
            required.is_some()
        })
    }

    /// The pattern as a choice: an alternation's children, or else itself. An outline need not
    /// start characters.
    fn branches<'a>(&'a self, pattern: &'a NodeId) -> &'a [NodeId] {
        let id = match self.items(pattern) {
            [first, only] if self.node(*first) == Node::Look(Look::CharStart) => only,
            _ => pattern,
        };
        match self.node(*id) {
            Node::Alternate(list) => self.list(list),
            _ => core::slice::from_ref(id),
        }
    }

    fn map_patterns(mut self, mut change: impl FnMut(&mut Builder, NodeId) -> NodeId) -> Expr {
        let patterns = core::mem::take(&mut self.patterns);
        let mut builder = Builder { expr: self, ..Builder::default() };
        builder.expr.patterns = patterns.iter().map(|&id| change(&mut builder, id)).collect();
        builder.finish()
    }
}

/// The subpattern of a positive look-around towards `side`, among the first `items` that consume
/// nothing.
fn required_beside<'e>(
    expr: &Expr,
    items: impl Iterator<Item = &'e NodeId>,
    side: Side,
) -> Option<NodeId> {
    /// Each search may read this much of the text behind it again.
    const LONGEST_BEHIND: u32 = 1024;
    items.take_while(|&&item| expr.facts(item).max_len == 0).find_map(|&item| {
        let (its_side, subpattern) = expr.positive_look_around(item)?;
        let is_near = side == Side::Ahead || expr.facts(subpattern).max_len <= LONGEST_BEHIND;
        (its_side == side && is_near).then_some(subpattern)
    })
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

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Front,
    Back,
}

/// `id` with the repeats at one end cut to their fewest rounds, or `id` itself if there are none.
pub(super) fn trim(builder: &mut Builder, id: NodeId, end: End) -> NodeId {
    trim_within(builder, id, end, DEEPEST_RECURSION)
}

/// Repeats that lie more than `levels` down are left as they are.
fn trim_within(builder: &mut Builder, id: NodeId, end: End, levels: u32) -> NodeId {
    let trim = |builder: &mut Builder, id: NodeId| trim_within(builder, id, end, levels - 1);
    match builder.expr.node(id) {
        _ if levels == 0 => id,
        Node::Group { child, .. } => {
            let trimmed = trim(builder, child);
            if trimmed == child { id } else { trimmed }
        }
        Node::Repeat(repeat) if repeat.max > repeat.min => {
            builder.repeat(Repeat { max: repeat.min, ..repeat })
        }
        Node::Alternate(list) => {
            let old = builder.expr.list(list).to_vec();
            let new: Vec<NodeId> = old.iter().map(|&branch| trim(builder, branch)).collect();
            if new == old { id } else { builder.alternate(&new) }
        }
        Node::Concat(list) => {
            let (mut from, mut to) = (0, list.len as usize);
            while from < to {
                let at = if end == End::Front { from } else { to - 1 };
                let item = builder.expr.list(list)[at];
                let trimmed = trim(builder, item);
                if !builder.expr.items(&trimmed).is_empty() {
                    if trimmed == item && to - from == list.len as usize {
                        return id;
                    }
                    let mut items = builder.expr.list(list)[from..to].to_vec();
                    items[at - from] = trimmed;
                    return builder.concat(&items);
                }
                (from, to) = if end == End::Front { (from + 1, to) } else { (from, to - 1) };
            }
            builder.concat(&[])
        }
        _ => id,
    }
}
