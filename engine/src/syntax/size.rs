//! What `size_limit` admits. It bounds two things: the memory of the NFA, and its
//! [width](super::width), which is the time of a step.

use super::width::{Direction, WIDE_CLASS, Widths};
use super::{Expr, NodeId, Syntax};
use crate::costs::LONGEST_UNMEMOISED_SUBPATTERN;

/// Where pointers have 32 bits, the regex crate's states are half as large, and a limit admits twice
/// as many.
const TARGET_ALLOWANCE: usize = 64 / usize::BITS as usize;

/// The memory of an NFA state.
const STATE_BYTES: usize = 12;
/// What is written out in the text pays for its own memory, as it does in the parser. No byte of it
/// makes more states than this, or a larger part of the tree.
const STATES_PER_BYTE: usize = 2;
const TREE_PER_BYTE: usize = 64;
/// Past what the regex crate would admit, the text pays for only one state for each so many bytes of
/// the limit. By default that is a list of about 2.5 million letters.
const LIMIT_PER_FREE_STATE: usize = 6;
/// A tree may take this much under any limit.
const LEAST_TREE: usize = 1 << 20;
/// The count of states knows nothing of tries. Where those are most of an NFA, it is about this
/// many times too high.
const TRIE_GAIN: usize = 6;

/// Each look-around has DFAs of its own, of some KB, and asking one takes as long as many states.
const LOOK_AROUND: usize = 1 << 10;
/// Its subpattern runs more than once over each symbol: directly, and in sweeps.
const RUNS_OF_A_SUBPATTERN: usize = 4;

/// The patterns of a list are tried one by one, and without their groups. So each may be as wide as
/// the limit, and all together this many times as wide.
const LIST_ALLOWANCE: usize = 2;
/// A list has fewer automata than one pattern, so its NFA may take this many times the limit.
const LIST_MEMORY: usize = 4;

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
    pub(crate) fn fits(&self, syntax: &Syntax, form: Form) -> bool {
        let limit = syntax.size_limit.saturating_mul(TARGET_ALLOWANCE);
        let states = self.states() as usize;
        // Half the range of a state's id is plenty, and leaves room for the states that join patterns.
        if states >= (u32::MAX / 2) as usize {
            return false;
        }
        let memory = |free: usize| states.saturating_sub(free).saturating_mul(STATE_BYTES);
        let written_out = self.text_len.saturating_mul(STATES_PER_BYTE);
        if self.graph.is_some() {
            return memory(written_out) <= limit;
        }
        // Only one thread at a time is inside the bytes of a character, so they add no width.
        if form == Form::SpelledInBytes {
            return memory(written_out) / TRIE_GAIN <= limit;
        }
        let of_look_arounds = self.look_arounds.len() * LOOK_AROUND;
        let dearest_state =
            WIDE_CLASS as usize * if of_look_arounds > 0 { RUNS_OF_A_SUBPATTERN } else { 1 };
        if states.saturating_mul(dearest_state).saturating_add(of_look_arounds) <= limit
            || self.is_harmless_list(limit)
        {
            return true;
        }
        let [forwards, backwards] = [Direction::Forward, Direction::Backward]
            .map(|direction| Widths::new(self, syntax.groups_have_width, direction));
        let all = forwards.of_patterns(&self.patterns);
        if all.spellings <= FEW_STRINGS && self.overall().max_len <= SHORT_STRING {
            return true;
        }
        let is_mostly_tries = all.total as usize <= limit;
        let fits_in_memory = match is_mostly_tries {
            true => memory(written_out) / TRIE_GAIN <= limit,
            false if self.patterns.len() > 1 => memory(written_out) / LIST_MEMORY <= limit,
            false => memory(written_out.min(limit / LIMIT_PER_FREE_STATE)) <= limit,
        };
        let of_subpattern = |subpattern: NodeId| {
            // A sweep starts with every state alive.
            let is_swept = self.facts(subpattern).max_len > LONGEST_UNMEMOISED_SUBPATTERN;
            let width = |widths: &Widths<'_>| match is_swept {
                true => widths.get(subpattern).total as usize,
                false => widths.get(subpattern).live as usize,
            };
            width(&forwards).max(width(&backwards)).saturating_mul(RUNS_OF_A_SUBPATTERN)
        };
        // A pattern is read backwards from the end of one match.
        let alone = |root: NodeId| forwards.get(root).live.max(backwards.get(root).from_one_start);
        // Those that come again for their groups count only where groups do.
        let counted = if syntax.groups_have_width { usize::MAX } else { self.look_arounds.len() };
        let of_subpatterns = self.subpatterns().take(counted).map(of_subpattern);
        let width = of_subpatterns.fold(all.live as usize, usize::saturating_add);
        let allowance = if self.patterns.len() > 1 { LIST_ALLOWANCE } else { 1 };
        fits_in_memory
            && width.saturating_add(of_look_arounds) / allowance <= limit
            && self.patterns.iter().all(|&root| alone(root) as usize <= limit)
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
