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

    /// As in Perl, `\G` stays where an empty match was. This makes the next search of `cursor`
    /// start there too, and take any match but that empty one.
    #[cold]
    pub(super) fn search_again_at(&self, cursor: &mut Cursor, text: &[u8], at: usize) {
        let nfa = self.program.nfa(self.program.forward());
        let context = nfa.context_after(nfa.alphabet.read_back(text, at).0);
        cursor.threads = Threads::barring_an_empty_match(nfa, context);
        cursor.saved = Some(SavedThreads::Failed { at });
        cursor.next.from = at;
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
        let stays = self.cursor.search_kind != SearchKind::Lines
            && self.searcher.matcher.holds_search_start(found);
        self.cursor.search_start = Some(if stays { found.end } else { self.cursor.next.from });
        if stays && self.cursor.search_kind == SearchKind::Matches {
            self.searcher.search_again_at(self.cursor, self.query.text, found.end);
        }
        if is_queued {
            // The start and the groups of that match are still to be found, with `\G` where it was.
            self.enough = 0;
        } else {
            self.searcher.place_search_start(self.query.text, self.cursor.search_start);
        }
    }
}

impl Matcher {
    /// Whether `\G` stays at the end of `found` for the next search: it is empty, and its own
    /// pattern has `\G`.
    pub(super) fn holds_search_start(&self, found: MatchEnd) -> bool {
        let root = self.pattern.roots()[found.pattern as usize];
        found.is_empty() && self.pattern.expr.facts(root).traits.has_search_start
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
