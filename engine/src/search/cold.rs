//! The first searches for a few plain words, which are over before an automaton could be built.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::alphabet::Set;
use crate::costs::COLD_TESTS;
use crate::found::Found;
use crate::nfa::Goal;
use crate::program::{Program, When};
use crate::syntax::{Node, NodeId};

/// The tests of a byte that such searches have made, at most.
#[derive(Default)]
pub(super) struct Cold(AtomicUsize);

impl Cold {
    /// The leftmost match from `from` on or the lack of one, if trying each word at each place is
    /// still the cheaper way.
    #[inline]
    pub(super) fn find(
        &self,
        program: &Program,
        text: &[u8],
        from: usize,
    ) -> Option<Option<Found>> {
        let tuning = program.config.tuning.short;
        let suits = program.is_cold()
            && program.config.goal == Goal::First
            && program.expr.graph.is_none()
            && tuning == When::Auto;
        let (&[root], true) = (&program.expr.patterns[..], suits) else { return None };
        let expr = &program.expr;
        let words =
            if let Node::Alternate(list) = expr.node(root) { expr.list(list) } else { &[root] };
        let tests =
            words.len().saturating_mul(text.len()).saturating_add(program.plan.states as usize);
        if tests > COLD_TESTS || self.0.fetch_add(tests, Relaxed) + tests > COLD_TESTS {
            return None;
        }
        let set_of = |&id: &NodeId| match expr.node(id) {
            Node::Set(set) => match &expr.sets[set.0 as usize] {
                Set::Bytes(bytes) => Some(bytes),
                Set::Chars(_) => None,
            },
            _ => None,
        };
        words.iter().flat_map(|word| expr.items(word)).try_for_each(|id| set_of(id).map(drop))?;
        let is_at = |word: &[NodeId], start: usize| {
            let fits =
                |(id, &byte): (&NodeId, &u8)| set_of(id).is_some_and(|set| set.contains(byte));
            text.len() - start >= word.len() && word.iter().zip(&text[start..]).all(fits)
        };
        Some((from..=text.len()).find_map(|start| {
            let word = words.iter().map(|word| expr.items(word)).find(|word| is_at(word, start))?;
            Some(Found { start, end: start + word.len(), pattern: 0 })
        }))
    }
}
