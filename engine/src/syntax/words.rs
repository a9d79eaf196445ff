//! Patterns that are only a list of words.

use super::{Expr, Node, NodeId};
use crate::alphabet::Set;

impl Expr {
    /// The branches of each pattern in turn, each with its pattern and as a sequence of nodes.
    pub(crate) fn words(&self) -> impl Iterator<Item = (u32, &[NodeId])> {
        (0..).zip(&self.patterns).flat_map(move |(pattern, root)| {
            let words = match self.node(*root) {
                Node::Alternate(list) => self.list(list),
                _ => core::slice::from_ref(root),
            };
            words.iter().map(move |word| (pattern, self.items(word)))
        })
    }

    /// The bytes of the node at `id` and their number, if it has just one member.
    pub(crate) fn spelling(&self, id: NodeId) -> Option<([u8; 4], usize)> {
        let Node::Set(set) = self.node(id) else { return None };
        let mut bytes = [0; 4];
        let len = match &self.sets[set.0 as usize] {
            Set::Bytes(only) => {
                bytes[0] = only.first().filter(|_| only.len() == 1)?;
                1
            }
            Set::Chars(ranges) => match ranges[..] {
                [(first, last)] if first == last => {
                    char::from_u32(first)?.encode_utf8(&mut bytes).len()
                }
                _ => return None,
            },
        };
        Some((bytes, len))
    }

    /// Whether some set has more members than the cases of a letter.
    pub(crate) fn has_classes(&self) -> bool {
        self.sets.iter().any(|set| set.members() > 4)
    }

    /// Whether the patterns are only words, none of them empty.
    pub(crate) fn is_plain_list(&self) -> bool {
        let is_word = |word: &[NodeId]| {
            !word.is_empty() && word.iter().all(|&id| self.spelling(id).is_some())
        };
        self.graph.is_none() && self.words().all(|(_, word)| is_word(word))
    }
}
