//! The automata's searches for one match. They go through the main loop, unless they have only one
//! position to try, or too little text for anything but the DFA to pay.

use super::Anchoring;
use super::cursor::{Cursor, Input, ReadAhead, SearchKind};
use super::scratch::{DfaKind, Searcher};
use crate::dfa::{Row, Scan};
use crate::found::{Found, MatchEnd};
use crate::program::PatternAnchor;

impl Searcher<'_> {
    /// The first result of this `search_kind`, from `from` on.
    #[inline(always)]
    pub(super) fn first(
        &mut self,
        search_kind: SearchKind,
        text: &[u8],
        from: usize,
    ) -> Option<MatchEnd> {
        if self.is_plain(text, from) {
            return self.scan_plainly(search_kind.dfa_kind(), text, from)?.best;
        }
        self.first_by_loop(search_kind, text, self.program.plan.first_start(text, from)?)
    }

    /// Whether the loop has nothing to add to a search from `from`.
    #[inline(always)]
    pub(super) fn is_plain(&self, text: &[u8], from: usize) -> bool {
        let ahead = text.len().saturating_sub(from);
        match self.program.plan.anchor {
            _ if !self.program.plan.is_restartable() => false,
            PatternAnchor::TextStart => self.scratch.dfas.deadline.is_none(),
            PatternAnchor::TextEnd => {
                self.scratch.dfas.deadline.is_none() && self.program.expr.patterns.len() == 1
            }
            PatternAnchor::SearchStart => false,
            PatternAnchor::None => self.scratch.heuristics.is_brief(ahead),
        }
    }

    /// A scan from `from` to its end, by the DFA alone.
    #[inline(always)]
    pub(super) fn scan_plainly(
        &mut self,
        dfa_kind: DfaKind,
        text: &[u8],
        from: usize,
    ) -> Option<Scan> {
        let from = self.program.plan.first_start(text, from)?;
        if self.program.plan.anchor == PatternAnchor::TextEnd {
            let (start, end) = (self.start_of(text, from, text.len())?, text.len());
            let best = Some(Found { start, end, pattern: 0 }.into());
            return Some(Scan { best, ..Scan::new(end, Row::default()) });
        }
        let is_anchored = self.program.plan.anchor == PatternAnchor::TextStart;
        let dfa = self.dfa(dfa_kind);
        let row = if is_anchored { dfa.anchored(text, from) } else { dfa.idle(text, from) };
        let scan = dfa.scan_to_end(row, text, from);
        self.scratch.heuristics.advance(scan.at - from);
        Some(scan)
    }

    /// Like [`Searcher::first`], but always by the main loop. Only that heeds a deadline.
    #[inline(always)]
    pub(crate) fn first_by_loop(
        &mut self,
        search_kind: SearchKind,
        text: &[u8],
        from: usize,
    ) -> Option<MatchEnd> {
        self.run(&mut Cursor::new(search_kind, ReadAhead::Never, from), &Input::whole(text), None);
        self.scratch.queue.first().copied()
    }

    #[inline(always)]
    pub(super) fn find(&mut self, text: &[u8], anchoring: Anchoring) -> Option<Found> {
        let (dfa_kind, at) = match anchoring {
            Anchoring::Unanchored(from) => {
                let found = self.first(SearchKind::First, text, from)?;
                return Some(self.with_start(text, found));
            }
            Anchoring::Anchored(at) => (DfaKind::Find, at),
            Anchoring::Full => (DfaKind::Whole, 0),
        };
        self.program.plan.first_start(text, at).filter(|&start| start == at)?;
        self.place_search_start(text, Some(at));
        let dfa = self.dfa(dfa_kind);
        let row = dfa.anchored(text, at);
        Some(dfa.scan_to_end(row, text, at).best?.starting_at(at))
    }

    /// Completes a match, by a reverse scan if its start is not known.
    #[inline(always)]
    pub(crate) fn with_start(&mut self, text: &[u8], found: MatchEnd) -> Found {
        self.program.plan.known_start(found).unwrap_or_else(|| {
            let start = self.start_of(text, found.earliest, found.end);
            let may_be_cut_short = self.scratch.dfas.deadline.is_some();
            assert!(start.is_some() || may_be_cut_short, "a match has a start");
            found.starting_at(start.unwrap_or(found.earliest))
        })
    }
}
