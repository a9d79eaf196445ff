//! What an iteration remembers of look-around between two runs of the main loop.
//!
//! The oracles' memos travel with the iteration and not with the scratch. So another search in
//! between cannot make it read the text again, and the memos are dropped with the text.

use alloc::vec::Vec;

use super::scratch::{Memos, Searcher};
use super::{Input, Matcher, Search};
use crate::dfa::{Fences, Horizon};

#[derive(Clone)]
pub(super) struct LookAroundMemory {
    memos: Memos,
    /// The length of the input that the memos are of, and whether that was open.
    input: Option<(usize, bool)>,
    /// Where `\G` held for the last match.
    search_start: Option<usize>,
    /// The horizon of the next input, if that is open.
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
    /// Tells the search which look-arounds `input` settles.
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

    /// Runs `work` with this iteration's memos in the oracles.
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
        // Only the search needs the horizon. Any look-around that matters to the groups of a match
        // has been settled by then.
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
