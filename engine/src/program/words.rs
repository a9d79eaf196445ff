//! A plain list of words as an aho-corasick automaton, for when their DFA overflows.
//!
//! That automaton is the same trie with its failures as links, so it is complete in about a tenth
//! of the memory.

use alloc::vec::Vec;
use core::ops::Range;

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input};

use crate::alphabet::Set;
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::syntax::{Expr, Node, NodeId};

pub(crate) struct PlainWords {
    automaton: AhoCorasick,
    /// The pattern that each word is of.
    patterns: Vec<u32>,
}

/// The branches of each pattern in turn, each with its pattern and as a sequence of nodes.
fn sequences(expr: &Expr) -> impl Iterator<Item = (u32, &[NodeId])> {
    (0..).zip(&expr.patterns).flat_map(move |(pattern, root)| {
        let words = match expr.node(*root) {
            Node::Alternate(list) => expr.list(list),
            _ => core::slice::from_ref(root),
        };
        words.iter().map(move |word| (pattern, expr.items(word)))
    })
}

/// The bytes of the node at `id` and their number, if it has just one member.
fn spelling(expr: &Expr, id: NodeId) -> Option<([u8; 4], usize)> {
    let Node::Set(set) = expr.node(id) else { return None };
    let mut bytes = [0; 4];
    let len = match &expr.sets[set.0 as usize] {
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

/// Whether the patterns are only words, none of them empty.
pub(super) fn is_plain_list(expr: &Expr) -> bool {
    let is_word =
        |word: &[NodeId]| !word.is_empty() && word.iter().all(|&id| spelling(expr, id).is_some());
    expr.graph.is_none() && sequences(expr).all(|(_, word)| is_word(word))
}

impl PlainWords {
    /// `expr` must be a plain list. `None` if it is too long.
    pub(super) fn new(expr: &Expr, match_kind: MatchKind) -> Option<PlainWords> {
        let spell = |(_, word): (u32, &[NodeId])| -> Vec<u8> {
            let spellings = word.iter().filter_map(|&id| spelling(expr, id));
            spellings.flat_map(|(bytes, len)| bytes.into_iter().take(len)).collect()
        };
        let kind = if match_kind == MatchKind::LeftmostLongest {
            aho_corasick::MatchKind::LeftmostLongest
        } else {
            aho_corasick::MatchKind::LeftmostFirst
        };
        // Left to itself, aho-corasick takes its full DFA for up to 100 words, however long they
        // are. That needs hundreds of bytes for each letter, and can take quadratic time to build.
        let mut builder = AhoCorasick::builder();
        builder.match_kind(kind).kind(Some(AhoCorasickKind::ContiguousNFA));
        let automaton = builder.build(sequences(expr).map(spell)).ok()?;
        Some(PlainWords { automaton, patterns: sequences(expr).map(|word| word.0).collect() })
    }

    /// The leftmost match, if it starts within `starts`. This reads no more than one word past
    /// those.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], starts: Range<usize>) -> Option<Found> {
        let end = text.len().min(starts.end + self.automaton.max_pattern_len());
        let found = self.automaton.find(Input::new(text).span(starts.start..end))?;
        let pattern = self.patterns[found.pattern().as_usize()];
        Some(Found { start: found.start(), end: found.end(), pattern })
            .filter(|it| it.start < starts.end)
    }

    pub(crate) fn longest(&self) -> usize {
        self.automaton.max_pattern_len()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.automaton.memory_usage() + size_of_val(&*self.patterns)
    }
}
