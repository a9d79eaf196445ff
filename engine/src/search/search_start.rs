//! `\G`, which holds where a search starts. In an iteration that is the end of the last match, so
//! `\G\d` finds only the leading digits of a text.
//!
//! To the automata it is a look-around assertion, and the oracle answers it from one stored
//! position. This module moves that position. The rest of the search needs to know only that such a
//! pattern is not [restartable](crate::program::Plan::is_restartable), which switches off each
//! shortcut that begins a search again from somewhere else.

use super::Matcher;
use super::cursor::{Cursor, SavedThreads, SearchKind};
use super::main_loop::SearchLoop;
use super::scratch::Searcher;
use crate::found::MatchEnd;
use crate::nfa::Threads;

impl Searcher<'_> {
    /// Makes `\G` hold at `at`, or nowhere.
    #[inline(always)]
    pub(super) fn place_search_start(&mut self, text: &[u8], at: Option<usize>) {
        let plan = &self.program.plan;
        if plan.traits.has_search_start {
            self.scratch.dfas.set_search_start(at.map(|at| plan.char_start(text, at)));
        }
    }
}

impl SearchLoop<'_> {
    /// Moves `\G` past a match that the loop has `found`, and that `is_queued` or else is not
    /// reported.
    #[inline(always)]
    pub(super) fn move_search_start(&mut self, found: MatchEnd, is_queued: bool) {
        if !self.searcher.program.plan.traits.has_search_start {
            return;
        }
        let stays = found.is_empty() && self.cursor.search_kind != SearchKind::Lines;
        self.cursor.search_start = Some(if stays { found.end } else { self.cursor.next.from });
        if stays && self.cursor.search_kind == SearchKind::Matches {
            self.search_again_at(found.end);
        }
        if is_queued {
            // The start and the groups of that match are still to be found, with `\G` where it was.
            self.enough = 0;
        } else {
            self.searcher.place_search_start(self.input.text, self.cursor.search_start);
        }
    }

    /// As in Perl, `\G` stays where an empty match was. The next search starts there too, and takes
    /// any match but that empty one.
    #[cold]
    fn search_again_at(&mut self, at: usize) {
        let nfa = &self.searcher.dfa(self.dfa_kind).stepper.nfa;
        let context = nfa.context_after(nfa.alphabet.read_back(self.input.text, at).0);
        self.cursor.threads = Threads::barring_an_empty_match(nfa, context);
        self.cursor.saved = Some(SavedThreads::Failed { at });
        self.cursor.next.from = at;
    }
}

impl Matcher {
    /// The same rule for the unbounded backtracker: where its next search starts. That search must
    /// want a match which ends at `cursor.next.from` or later.
    pub(super) fn next_search_start(&self, cursor: &Cursor) -> usize {
        let last_end = cursor.next.last_end.filter(|_| self.pattern.plan.traits.has_search_start);
        last_end.unwrap_or(cursor.next.from)
    }

    /// The patterns of a set that have `\G`. It moves with each one's own matches, so a search for
    /// the whole set cannot tell where they match.
    pub(super) fn rules_with_search_start(&self) -> impl Iterator<Item = usize> {
        let has_it = |&rule: &usize| {
            self.pattern.expr.facts(self.pattern.rules()[rule]).traits.has_search_start
        };
        let count =
            if self.pattern.plan.traits.has_search_start { self.pattern.rules().len() } else { 0 };
        (0..count).filter(has_it)
    }
}
