//! What an iteration keeps besides threads and offsets, if its pattern has asks or hidden groups.
//!
//! What oracles have learnt of the text travels with the iteration and not with the scratch. So other
//! searches in between cannot make it start over, and it is gone with the text.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::fences::Fences;
use super::scratch::{Memory, Searcher};
use super::{Input, Matcher, Search};
use crate::captures::Slots;
use crate::found::{Found, MatchEnd};
use crate::nfa::Horizon;
use crate::program::{Pattern, Program};

/// A match, and its groups if they are known.
pub(crate) type StreamFound = (Found, Option<Box<Slots>>);

#[derive(Clone)]
pub(super) struct Extended {
    memory: Memory,
    /// The length of the input that the memory is of, and whether that was open.
    input: Option<(usize, bool)>,
    /// Where `\G` held for the last match.
    search_start: Option<usize>,
    /// That of the next input, if it is open.
    horizon: Option<Horizon>,
}

impl Default for Extended {
    fn default() -> Extended {
        Extended { memory: Memory::default(), input: None, search_start: Some(0), horizon: None }
    }
}

impl Extended {
    /// The text has changed.
    pub(super) fn forget(&mut self) {
        self.input = None;
    }
}

impl Search {
    /// Tells the search which asks `input` settles.
    pub(super) fn place_horizon(
        &mut self,
        matcher: &Matcher,
        fences: &mut Fences,
        input: Input<'_>,
    ) {
        if !matcher.pattern.plan.has_look_around || !input.is_open && self.extended.is_none() {
            return;
        }
        let Some(subpatterns) = &matcher.program().subpatterns else { return };
        let horizon = input.is_open.then(|| fences.horizon(&subpatterns.ranges, input.text));
        self.extended.get_or_insert_default().horizon = horizon;
    }

    /// Runs `work` where the oracles know what they did when this iteration last left them.
    #[inline(always)]
    pub(super) fn resume<R>(
        &mut self,
        searcher: &mut Searcher<'_>,
        input: Input<'_>,
        work: impl FnOnce(&mut Search, &mut Searcher<'_>) -> R,
    ) -> R {
        let has_oracles = searcher.program.subpatterns.is_some();
        if has_oracles {
            self.lend_memory(searcher, input);
        }
        let result = work(self, searcher);
        if has_oracles {
            self.take_memory(searcher);
        }
        result
    }

    #[inline(never)]
    fn lend_memory(&mut self, searcher: &mut Searcher<'_>, input: Input<'_>) {
        let extended = self.extended.get_or_insert_default();
        let input = Some((input.text.len(), input.is_open));
        if core::mem::replace(&mut extended.input, input) != input {
            extended.memory.iter_mut().for_each(Vec::clear);
        }
        searcher.scratch.dfas.exchange(&mut extended.memory);
        searcher.scratch.dfas.set_search_start(extended.search_start);
        // What the passes over a match ask beyond that, its search would have asked if it mattered.
        searcher.dfa(self.cursor.search_kind.dfa_kind()).horizon = extended.horizon;
    }

    #[inline(never)]
    fn take_memory(&mut self, searcher: &mut Searcher<'_>) {
        let extended = self.extended.get_or_insert_default();
        searcher.scratch.dfas.exchange(&mut extended.memory);
        extended.search_start = searcher.scratch.dfas.search_start;
        searcher.dfa(self.cursor.search_kind.dfa_kind()).horizon = None;
    }

    /// Completes a match whose reported start takes a scan to tell.
    #[inline(never)]
    pub(super) fn complete(
        &mut self,
        matcher: &Matcher,
        input: Input<'_>,
        found: MatchEnd,
    ) -> Found {
        matcher.with(|searcher| {
            self.resume(searcher, input, |_, searcher| {
                let consumed = searcher.with_start(input.text, found);
                searcher.reported(input.text, consumed)
            })
        })
    }

    /// The next match of a stream, with its groups if they could not be worked out later: for that
    /// they must depend on nothing but the match and its neighbours.
    #[inline(always)]
    pub(crate) fn next_in_stream(
        &mut self,
        matcher: &Matcher,
        input: Input<'_>,
    ) -> Option<StreamFound> {
        let Program { subpatterns, plan, groups, .. } = matcher.program();
        let can_wait = subpatterns.is_none() && !plan.traits.has_keep;
        if can_wait || groups.names.len() == 1 {
            return Some((self.next_by_loop(matcher, input)?, None));
        }
        let found = self.next_end(matcher, input)?;
        let slots = matcher.with(|searcher| {
            self.resume(searcher, input, |_, searcher| {
                let consumed = searcher.with_start(input.text, found);
                Box::new(searcher.groups(input.text, consumed))
            })
        });
        Some((found.starting_at(slots.get(0)?.0), Some(slots)))
    }
}

impl Search {
    /// [`Search::next_in_stream`] for a text that is all there, which the lighter tiers can take.
    pub(super) fn next_in_whole(&mut self, matcher: &Matcher, text: &[u8]) -> Option<StreamFound> {
        let Pattern { plan, groups, .. } = &matcher.pattern;
        let can_wait =
            !plan.has_look_around && !plan.traits.has_keep && matcher.pattern.is_linear();
        if can_wait || groups.names.len() == 1 {
            return Some((self.next(matcher, text)?, None));
        }
        let mut slots = Slots::default();
        let found = self.next_captures(matcher, text, &mut slots)?;
        Some((found, Some(Box::new(slots))))
    }
}

impl Matcher {
    /// The groups of a match that [`Search::next_in_stream`] gave, with those that it may have `known`.
    pub(crate) fn groups_of(&self, text: &[u8], found: Found, known: Option<&Slots>) -> Slots {
        if self.pattern.groups.names.len() == 1 {
            return Slots::whole(found.start, found.end);
        }
        let mut slots = Slots::default();
        match known {
            Some(known) => known.clone(),
            None if self.backtrack_within(text, found, &mut slots) => slots,
            None => self.with(|searcher| searcher.groups(text, found)),
        }
    }
}
