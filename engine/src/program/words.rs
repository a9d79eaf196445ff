//! A plain list of words as an aho-corasick automaton, for when their DFA overflows.
//!
//! That automaton is the same trie with its failures as links, so it is complete in about a tenth
//! of the memory.

use alloc::vec::Vec;
use core::ops::Range;

use aho_corasick::{AhoCorasick, AhoCorasickKind, Input};

use crate::found::Found;
use crate::nfa::MatchKind;
use crate::syntax::{Expr, NodeId};

pub(crate) struct PlainWords {
    automaton: AhoCorasick,
    /// The pattern that each word is of.
    patterns: Vec<u32>,
}

impl PlainWords {
    /// `expr` must be a plain list. `None` if it is too long.
    pub(super) fn new(expr: &Expr, match_kind: MatchKind) -> Option<PlainWords> {
        let spell = |(_, word): (u32, &[NodeId])| -> Vec<u8> {
            let spellings = word.iter().filter_map(|&id| expr.spelling(id));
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
        let automaton = builder.build(expr.words().map(spell)).ok()?;
        Some(PlainWords { automaton, patterns: expr.words().map(|word| word.0).collect() })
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
