//! An *outline* of a pattern, for a prefilter: the pattern with some look-around turned into plain
//! text. `(?<=a)b(?=c)` becomes `abc`, and PCRE2's `\w+$` becomes `\w+\n?\z`.
//!
//! It spells out a bounded look-behind at the front, and a look-ahead at one end. A look-ahead at
//! the front takes the place of what the pattern consumes.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::rewrite::End;
use super::{Builder, Expr, LookAround, Meaning, NodeId, Shape};
use crate::alphabet::{Look, Side};

/// Each search may read this much of the text behind it again.
const LONGEST_BEHIND: u32 = 1024;
/// Look-ahead is spelled out this many levels down in the tree.
const DEEPEST: u32 = 8;

impl Expr {
    /// The outline for the look-ahead at one `end`, unless that is the pattern itself. Each match of
    /// the pattern starts within the given distance after a match of the outline.
    pub(crate) fn outline(&self, end: End) -> Option<(Expr, RangeInclusive<usize>)> {
        let (mut least, mut most, mut has_changed) = (u32::MAX, 0, false);
        let outline = self.clone().map_patterns(|builder, pattern| {
            let mut branches = builder.branches(pattern);
            for branch in &mut branches {
                let behind = builder.leading(*branch, Side::Behind);
                let behind = behind.filter(|&it| builder.expr.facts(it).max_len <= LONGEST_BEHIND);
                let ahead = match end {
                    End::Front => builder.in_place_of_text(*branch),
                    End::Back => builder.with_trailing(*branch, DEEPEST),
                };
                has_changed |= ahead != *branch || end == End::Back && behind.is_some();
                let facts = behind.map(|it| builder.expr.facts(it)).unwrap_or_default();
                (least, most) = (least.min(facts.min_len), most.max(facts.max_len));
                *branch = behind.map_or(ahead, |behind| builder.concat(&[behind, ahead]));
            }
            builder.alternate(&branches)
        });
        has_changed.then_some((outline, least as usize..=most as usize))
    }
}

impl Builder {
    /// The pattern as a choice: an alternation's children, or else itself. An outline need not
    /// start characters.
    fn branches(&self, pattern: NodeId) -> Vec<NodeId> {
        let id = match self.expr.items(&pattern) {
            &[first, only] if matches!(self.expr.shape(first), Shape::Look(Look::CharStart)) => {
                only
            }
            _ => pattern,
        };
        if let Shape::Alternate(branches) = self.expr.shape(id) {
            branches.into()
        } else {
            vec![id]
        }
    }

    /// The items of the node at `id` that come before any that consumes.
    fn leading_assertions(&self, id: NodeId) -> Vec<NodeId> {
        let items = if let Shape::Concat(items) = self.expr.shape(id) { items } else { &[id] };
        items.iter().copied().take_while(|&item| self.expr.facts(item).max_len == 0).collect()
    }

    /// What one of those requires of the text on one `side`.
    fn leading(&mut self, id: NodeId, side: Side) -> Option<NodeId> {
        self.leading_assertions(id).into_iter().find_map(|item| self.required_by(item, side))
    }

    /// The subpattern of the node at `id`, if that is a positive look-around towards `side`.
    fn required_by(&mut self, id: NodeId, side: Side) -> Option<NodeId> {
        match self.expr.shape(id) {
            Shape::Look(Look::Near { side: own, set, negated: false }) if own == side => {
                Some(self.node_of_set(set))
            }
            Shape::Look(Look::Around { look_around, negated: false }) => {
                let LookAround { side: own, subpattern, meaning } =
                    self.expr.look_arounds[look_around.index()];
                (own == side && meaning != Meaning::SearchStart).then_some(subpattern)
            }
            _ => None,
        }
    }

    /// The leading assertions of `branch`, and then the subpattern of a look-ahead among them.
    fn in_place_of_text(&mut self, branch: NodeId) -> NodeId {
        let ahead = self.leading(branch, Side::Ahead);
        let Some(ahead) = ahead.filter(|_| self.expr.facts(branch).max_len > 0) else {
            return branch;
        };
        let mut items = self.leading_assertions(branch);
        items.push(self.with_trailing(ahead, DEEPEST));
        self.concat(&items)
    }

    /// The node at `id`, followed by the subpattern of the look-ahead that it ends with. If it has
    /// branches, that is done for each.
    fn with_trailing(&mut self, id: NodeId, levels: u32) -> NodeId {
        if levels == 0 || !self.expr.facts(id).traits.has_look_around {
            return id;
        }
        if let Some(subpattern) = self.required_by(id, Side::Ahead) {
            return self.with_trailing(subpattern, levels - 1);
        }
        match self.expr.shape(id) {
            Shape::Alternate(branches) => {
                let old = branches.to_vec();
                let new: Vec<NodeId> =
                    old.iter().map(|&branch| self.with_trailing(branch, levels - 1)).collect();
                if new == old { id } else { self.alternate(&new) }
            }
            Shape::Concat(items) => {
                let mut items = items.to_vec();
                // What comes after such a look-ahead is dropped, if it may be empty.
                while let Some(last) = items.pop() {
                    let spelled = self.with_trailing(last, levels - 1);
                    if spelled != last {
                        items.push(spelled);
                        return self.concat(&items);
                    }
                    if self.expr.facts(last).min_len > 0 {
                        break;
                    }
                }
                id
            }
            _ => id,
        }
    }
}
