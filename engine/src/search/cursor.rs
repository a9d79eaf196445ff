//! What a search is after, and where it stands between two runs of the main loop.
//!
//! A paused search is NFA threads and offsets, never a DFA state. So it holds no scratch, and can
//! move to another thread. It can also be given its text again, longer or with less of its front,
//! which is all that a stream does.

use super::Matcher;
use super::query::{Anchoring, Query};
use super::reread::Rereading;
use super::scratch::DfaKind;
use crate::dfa::Horizon;
use crate::found::{MatchEnd, NextSearch};
use crate::nfa::Threads;

/// What a search reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchKind {
    /// The end of some match.
    Any,
    /// The first position at which a match ends.
    Earliest,
    /// The leftmost match.
    First,
    /// That, and each match after it.
    Matches,
    /// The end of some match in each line that has one.
    Lines,
    /// Each pattern of a set that matches, at least once.
    Patterns,
    /// The same for each window, and also how early a match may have started that has not ended yet.
    PatternsAndStarts,
}

impl SearchKind {
    #[inline]
    pub(super) fn dfa_kind(self, query: &Query<'_>) -> DfaKind {
        let is_test = matches!(self, SearchKind::Any | SearchKind::Earliest | SearchKind::Lines);
        match (query.anchoring, query.is_cut()) {
            (Anchoring::Both, false) => DfaKind::Whole,
            (Anchoring::Both, true) => DfaKind::WholeRange,
            _ if is_test => DfaKind::Earliest,
            (_, false) => DfaKind::Find,
            (_, true) => DfaKind::FindInRange,
        }
    }

    /// Whether the leftmost match will do, which is what an exact prefilter finds.
    #[inline]
    pub(super) fn takes_words(self) -> bool {
        !matches!(self, SearchKind::Earliest | SearchKind::Patterns | SearchKind::PatternsAndStarts)
    }
}

/// How far a search goes past a match for more, before it hands over what it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReadAhead {
    Never,
    /// About as far as it has come, since its caller may stop at any match.
    Growing,
    /// Until the queue is full, since its caller takes every match.
    Fully,
}

/// What [`Cursor::threads`] are, if they are of use.
#[derive(Clone, Copy, Debug)]
pub(super) enum SavedThreads {
    /// Those of a paused scan, which began at `next.from` and has come as far as `at`.
    Scan { at: usize, best: Option<MatchEnd> },
    /// Failed threads, for a search that starts at `at`.
    Failed { at: usize },
}

#[derive(Clone, Debug)]
pub(super) struct Cursor {
    pub(super) search_kind: SearchKind,
    pub(super) read_ahead: ReadAhead,
    /// Where the first search began.
    pub(super) began: usize,
    pub(super) next: NextSearch,
    /// Where `\G` holds for the next search, unless that has been shifted out of the text.
    pub(super) search_start: Option<usize>,
    /// The prefilter has nothing more to say before this. Its hit may lie far past a match, in the
    /// text of a look-ahead. To find that again for each match on the way would take quadratic
    /// time.
    pub(super) prefiltered_until: usize,
    /// For an open text with an oracle: how far it settles look-around.
    pub(super) horizon: Option<Horizon>,
    /// The text has nothing more to give.
    pub(super) is_exhausted: bool,
    /// If its DFA overflows, the search is to quit, since its patterns can be tried one by one
    /// instead.
    pub(super) may_quit: bool,
    /// It has done so. It is then also exhausted.
    pub(super) has_quit: bool,
    pub(super) saved: Option<SavedThreads>,
    pub(super) threads: Threads,
    pub(super) rereading: Rereading,
}

impl Cursor {
    #[inline]
    pub(super) fn new(search_kind: SearchKind, read_ahead: ReadAhead, from: usize) -> Cursor {
        Cursor {
            search_kind,
            read_ahead,
            began: from,
            next: NextSearch { from, last_end: None },
            search_start: Some(from),
            prefiltered_until: 0,
            horizon: None,
            is_exhausted: false,
            may_quit: false,
            has_quit: false,
            saved: None,
            threads: Threads::default(),
            rereading: Rereading::default(),
        }
    }

    /// Lets the search quit if its DFA overflows and the members of `matcher` can take over. If they
    /// have already, it quits now.
    pub(super) fn allow_quitting(&mut self, matcher: &Matcher) {
        // A merge cannot move `\G`, and each line has its own.
        let can_go_on =
            self.search_kind == SearchKind::Lines || matcher.pattern.plan.is_restartable();
        self.may_quit = can_go_on && matcher.has_members_in_reserve();
        self.has_quit = self.may_quit && matcher.prefers_members(0);
        self.is_exhausted = self.has_quit;
    }

    /// How far it may read ahead from `at`. If the caller stops at the next match, that wastes at
    /// most a constant share of the work.
    #[inline]
    pub(super) fn room(&self, at: usize) -> usize {
        if self.read_ahead == ReadAhead::Fully { usize::MAX } else { at - self.began }
    }

    /// The next text will lack this many bytes of the front, all of them before `from`.
    pub(super) fn shift(&mut self, by: usize) {
        self.next.from -= by;
        self.next.last_end = self.next.last_end.and_then(|end| end.checked_sub(by));
        self.search_start = self.search_start.and_then(|at| at.checked_sub(by));
        self.prefiltered_until = self.prefiltered_until.saturating_sub(by);
        self.rereading.shift(by);
        self.saved = match self.saved {
            Some(SavedThreads::Scan { at, best }) => {
                let shifted = |found: MatchEnd| MatchEnd {
                    earliest: found.earliest.saturating_sub(by).max(self.next.from),
                    end: found.end - by,
                    ..found
                };
                Some(SavedThreads::Scan { at: at - by, best: best.map(shifted) })
            }
            _ => None,
        };
    }
}
