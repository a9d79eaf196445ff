//! Rewrites of whole patterns. Each makes a new [`Expr`] and leaves the old one as it is.

use regex_syntax::utf8::Utf8Sequences;

use super::{Builder, Expr, Hidden, Node, NodeId, Question, Repeat, with_stack_for};
use crate::alphabet::{ByteSet, Look, Set};

impl Expr {
    /// The same patterns over bytes, with each set of characters spelled out in UTF-8. Gives up
    /// when the tree outgrows `size_limit`.
    pub(crate) fn over_bytes(&self, size_limit: usize) -> Option<Expr> {
        let mut builder = Builder::default();
        let mut copies: Vec<NodeId> = Vec::with_capacity(self.nodes.len());
        let mut children = Vec::new();
        builder.expr.questions.clone_from(&self.questions);
        builder.expr.hidden.clone_from(&self.hidden);
        for &(node, _) in &self.nodes {
            if let Node::Look(Look::Ask { ask, .. }) = node
                && let Question::Around { side, body } = self.questions[ask.index()]
            {
                let body = copies[body.index()];
                builder.expr.questions[ask.index()] = Question::Around { side, body };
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
            if let Hidden::Groups { body, .. } = hidden {
                *body = copies[body.index()];
            }
        }
        builder.expr.visible_groups = self.visible_groups;
        builder.expr.graph = self.graph.clone();
        for edge in builder.expr.graph.iter_mut().flat_map(|graph| &mut graph.edges) {
            edge.1 = edge.1.map(|id| copies[id.index()]);
        }
        builder.expr.depth = self.depth + 2;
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
        with_stack_for(self.depth, || {
            self.map_patterns(|builder, pattern| {
                let pattern = trim(builder, pattern, End::Front);
                trim(builder, pattern, End::Back)
            })
        })
    }

    fn map_patterns(mut self, change: impl Fn(&mut Builder, NodeId) -> NodeId) -> Expr {
        let patterns = std::mem::take(&mut self.patterns);
        let mut builder = Builder { expr: self, ..Builder::default() };
        builder.expr.patterns = patterns.iter().map(|&id| change(&mut builder, id)).collect();
        builder.finish()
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Front,
    Back,
}

/// `id` with the repeats at one end cut to their fewest rounds, or `id` itself if there are none.
pub(super) fn trim(builder: &mut Builder, id: NodeId, end: End) -> NodeId {
    match builder.expr.node(id) {
        Node::Group { child, .. } => {
            let trimmed = trim(builder, child, end);
            if trimmed == child { id } else { trimmed }
        }
        Node::Repeat(repeat) if repeat.max > repeat.min => {
            builder.repeat(Repeat { max: repeat.min, ..repeat })
        }
        Node::Alternate(list) => {
            let old = builder.expr.list(list).to_vec();
            let new: Vec<NodeId> = old.iter().map(|&branch| trim(builder, branch, end)).collect();
            if new == old { id } else { builder.alternate(&new) }
        }
        Node::Concat(list) => {
            let (mut from, mut to) = (0, list.len as usize);
            while from < to {
                let at = if end == End::Front { from } else { to - 1 };
                let item = builder.expr.list(list)[at];
                let trimmed = trim(builder, item, end);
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
