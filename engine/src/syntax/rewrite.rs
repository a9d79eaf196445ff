//! Rewrites of whole patterns. Each makes a new [`Expr`] and leaves the old one as it is.

use alloc::vec::Vec;

use super::{Builder, DEEPEST_RECURSION, Expr, Node, NodeId, Repeat};
use crate::alphabet::Look;

impl Expr {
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

    pub(super) fn map_patterns(
        mut self,
        mut change: impl FnMut(&mut Builder, NodeId) -> NodeId,
    ) -> Expr {
        let patterns = core::mem::take(&mut self.patterns);
        let mut builder = Builder { expr: self, ..Builder::default() };
        builder.expr.patterns = patterns.iter().map(|&id| change(&mut builder, id)).collect();
        builder.finish()
    }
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
