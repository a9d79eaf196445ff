//! What `size_limit` admits. It bounds two things: the memory of the NFA, and its
//! [width](super::width), which is the time of a step.

use super::width::{WIDE_CLASS, Widths};
use super::{Expr, NodeId};
use crate::costs::LONGEST_UNMEMOISED_SUBPATTERN;

pub(super) const DEFAULT_SIZE_LIMIT: usize = 10 << 20;

/// The memory of an NFA state.
const STATE_BYTES: usize = 12;
/// What is written out in the text pays for its own memory, as it does in the parser. No byte of it
/// makes more states than this, or a larger part of the tree.
const STATES_PER_BYTE: usize = 2;
const TREE_PER_BYTE: usize = 64;
/// A tree may take this much under any limit.
const LEAST_TREE: usize = 1 << 20;
/// The count of states knows nothing of tries. Where those are most of an NFA, it is about this
/// many times too high.
const TRIE_GAIN: usize = 6;

/// Each look-around has DFAs of its own, of some KB, and asking one takes as long as many states.
const LOOK_AROUND: usize = 1 << 10;
/// Its subpattern runs more than once over each symbol: directly, and in sweeps.
const RUNS_OF_A_SUBPATTERN: usize = 3;

/// The patterns of a list are tried one by one, and without their groups. So each may be as wide as
/// the limit, and all together this many times as wide.
const LIST_ALLOWANCE: usize = 2;

/// The regex crate takes a pattern under any limit if it is at most this many strings of this
/// length, or a plain list of at least this many words.
const FEW_STRINGS: u32 = 250;
const SHORT_STRING: u32 = 100;
const MANY_WORDS: usize = 3000;

/// The most that the tree of patterns of this length may take.
pub(crate) fn tree_limit(size_limit: usize, text_len: usize) -> usize {
    size_limit.max(LEAST_TREE).saturating_add(text_len.saturating_mul(TREE_PER_BYTE))
}

/// What the sets of a tree consume.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    AsWritten,
    /// Each class has become a trie of bytes.
    SpelledInBytes,
}

impl Expr {
    pub(crate) fn fits(&self, limit: usize, form: Form) -> bool {
        let states = self.states() as usize;
        // Half the range of a state's id is plenty, and leaves room for the states that join patterns.
        if states >= (u32::MAX / 2) as usize {
            return false;
        }
        let memory = states
            .saturating_sub(self.text_len.saturating_mul(STATES_PER_BYTE))
            .saturating_mul(STATE_BYTES);
        if self.graph.is_some() {
            return memory <= limit;
        }
        let of_look_arounds = self.look_arounds.len() * LOOK_AROUND;
        let dearest_state =
            WIDE_CLASS as usize * if of_look_arounds > 0 { RUNS_OF_A_SUBPATTERN } else { 1 };
        if states.saturating_mul(dearest_state).saturating_add(of_look_arounds) <= limit
            || self.is_harmless_list(limit)
        {
            return true;
        }
        let widths = Widths::new(self);
        let all = widths.of_patterns(&self.patterns);
        if all.spellings <= FEW_STRINGS && self.overall().max_len <= SHORT_STRING {
            return true;
        }
        let is_mostly_tries = form == Form::SpelledInBytes || all.total as usize <= limit;
        let fits_in_memory = memory / if is_mostly_tries { TRIE_GAIN } else { 1 } <= limit;
        let of_subpattern = |subpattern: NodeId| {
            // A sweep starts with every state alive.
            let is_swept = self.facts(subpattern).max_len > LONGEST_UNMEMOISED_SUBPATTERN;
            let width = widths.get(subpattern);
            (if is_swept { width.total } else { width.live } as usize)
                .saturating_mul(RUNS_OF_A_SUBPATTERN)
        };
        let width =
            self.subpatterns().map(of_subpattern).fold(all.live as usize, usize::saturating_add);
        let allowance = if self.patterns.len() > 1 { LIST_ALLOWANCE } else { 1 };
        fits_in_memory
            && width.saturating_add(of_look_arounds) / allowance <= limit
            && self.patterns.iter().all(|&root| widths.get(root).live as usize <= limit)
    }

    /// Whether it is a plain list of words that is not too wide, or that the regex crate would take
    /// anyway. aho-corasick stands in for the simulation of such a list.
    fn is_harmless_list(&self, limit: usize) -> bool {
        let is_narrow =
            (self.overall().max_len as usize).saturating_mul(WIDE_CLASS as usize) <= limit;
        (is_narrow || self.patterns.len() == 1 && self.words().count() >= MANY_WORDS)
            && self.is_plain_list()
    }
}
