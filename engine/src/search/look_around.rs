//! What an iteration keeps besides threads and offsets, if its pattern has asks or hidden groups.
//!
//! What oracles have learnt of the text travels with the iteration and not with the scratch. So other
//! searches in between cannot make it start over, and it is gone with the text.

use alloc::vec::Vec;

use super::scratch::{Memos, Searcher};
use super::{Input, Matcher, Search};
use crate::dfa::{Fences, Horizon};

#[derive(Clone)]
pub(super) struct LookAroundMemory {
    memos: Memos,
    /// The length of the input that the memory is of, and whether that was open.
    input: Option<(usize, bool)>,
    /// Where `\G` held for the last match.
    search_start: Option<usize>,
    /// That of the next input, if it is open.
    horizon: Option<Horizon>,
}

impl Default for LookAroundMemory {
    fn default() -> LookAroundMemory {
        LookAroundMemory {
            memos: Memos::default(),
            input: None,
            search_start: Some(0),
            horizon: None,
        }
    }
}

impl LookAroundMemory {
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
        if !matcher.pattern.plan.has_look_around || !input.is_open && self.look_around.is_none() {
            return;
        }
        let Some(subpatterns) = &matcher.program().subpatterns else { return };
        let horizon = input.is_open.then(|| fences.horizon(&subpatterns.ranges, input.text));
        self.look_around.get_or_insert_default().horizon = horizon;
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
            self.lend_memos(searcher, input);
        }
        let result = work(self, searcher);
        if has_oracles {
            self.take_memos(searcher);
        }
        result
    }

    #[inline(never)]
    fn lend_memos(&mut self, searcher: &mut Searcher<'_>, input: Input<'_>) {
        let look_around = self.look_around.get_or_insert_default();
        let input = Some((input.text.len(), input.is_open));
        if core::mem::replace(&mut look_around.input, input) != input {
            look_around.memos.iter_mut().for_each(Vec::clear);
        }
        searcher.scratch.dfas.exchange(&mut look_around.memos);
        searcher.scratch.dfas.set_search_start(look_around.search_start);
        // What the passes over a match ask beyond that, its search would have asked if it mattered.
        searcher.dfa(self.cursor.search_kind.dfa_kind()).horizon = look_around.horizon;
    }

    #[inline(never)]
    fn take_memos(&mut self, searcher: &mut Searcher<'_>) {
        let look_around = self.look_around.get_or_insert_default();
        searcher.scratch.dfas.exchange(&mut look_around.memos);
        look_around.search_start = searcher.scratch.dfas.search_start;
        searcher.dfa(self.cursor.search_kind.dfa_kind()).horizon = None;
    }
}
