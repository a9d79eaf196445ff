//! The rarest set of bytes that every match holds one of.
//!
//! It says nothing of where a match starts, so it can be any part of the pattern. A text that lacks it
//! is ruled out by the cheapest scan there is.

use alloc::vec::Vec;

use super::rarity::Rarity;
use super::spelling::Spelling;
use crate::alphabet::ByteSet;
use crate::syntax::{Expr, Node, NodeId};

/// A pattern of more nodes than this has too many branches for any rare byte to be in them all.
const MOST_NODES: usize = 4096;

/// A set, and its share of the text.
type Required = Option<(ByteSet, f32)>;

/// `None` if a match can be empty.
pub(super) fn find(expr: &Expr, rarity: Rarity<'_>) -> Option<ByteSet> {
    if expr.node_count() > MOST_NODES {
        return None;
    }
    let rated = |set: ByteSet| (set, rarity.of(set));
    let rarer = |a: (ByteSet, f32), b: (ByteSet, f32)| if b.1 < a.1 { b } else { a };
    let any_of = |required: &[Required], branches: &[NodeId]| {
        branches.iter().try_fold(ByteSet::EMPTY, |all, id| Some(all | required[id.index()]?.0))
    };
    let mut required: Vec<Required> = Vec::with_capacity(expr.node_count());
    for node in expr.nodes() {
        required.push(match node {
            Node::Set(set) => {
                let forms = Spelling::of(&expr.sets[set.0 as usize]).forms.into_iter();
                let rarest = forms.filter_map(|form| form.into_iter().map(rated).reduce(rarer));
                Some(rated(rarest.fold(ByteSet::EMPTY, |all, (set, _)| all | set)))
            }
            Node::Look(_) => None,
            Node::Group { child, .. } => required[child.index()],
            Node::Repeat(repeat) => required[repeat.child.index()].filter(|_| repeat.min > 0),
            Node::Concat(list) => {
                expr.list(list).iter().filter_map(|id| required[id.index()]).reduce(rarer)
            }
            Node::Alternate(list) => any_of(&required, expr.list(list)).map(rated),
        });
    }
    any_of(&required, &expr.patterns)
}
