//! Runs a prefilter: its scanner proposes candidates, and the needles are tested at each.
//!
//! A text can be full of false candidates, such as `aaaa…` for a scanner that looks at the `a`s of
//! `aaab`. Their cost is counted. Once it is more than the DFA would have taken for the text
//! passed, the candidate in hand is given to the DFA as if it were a hit.

use core::ops::Range;

use super::Prefilter;
use super::needles::{Needles, Next};
use super::scanner::Scanner;
use super::target::{Candidate, Edges, ScanBudget};
use crate::costs::{FALSE_CANDIDATE, FALSE_CANDIDATE_WITH_SETS, QUEUED_MATCHES};
use crate::found::{Found, Listing};
use crate::vector::Hits;

/// The scans for needles and for outliers take turns at this much text. It doubles, up to what
/// stays in the first-level cache.
const TURNS: Range<usize> = 128..8 << 10;

pub(crate) enum Verdict {
    /// The rest of the text has no match.
    NoMatch,
    /// The leftmost match.
    Match(Found),
    /// The DFA must decide.
    Maybe(Candidate),
    /// The span has no hit, so no match starts before `start`.
    Clear { start: usize },
}

/// Where a scan stopped.
#[derive(Clone, Copy)]
enum Stop {
    /// It found the needle with this index.
    Hit { at: usize, needle: u32 },
    /// There is no needle before this position, and the DFA must take over.
    Undecided { at: usize },
    /// A match that holds an outlier may start in `start..until`.
    Outlier { start: usize, until: usize },
    /// It reached the end of its span.
    End,
}

impl Prefilter {
    /// Looks for the first hit at a position in `span`. There is no candidate before `first`.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        text: &[u8],
        span: Range<usize>,
        first: usize,
        budget: &mut ScanBudget,
    ) -> Verdict {
        let (target, starts) = (&self.target, &self.target.starts);
        let from = starts.with_look_behind(span.start);
        let positions = target.first_position(span.start).max(first)..span.end;
        let stop = match (&self.scanner, &self.outliers) {
            _ if starts.touches_text_start(span.start) => Stop::Undecided { at: 0 },
            (None, _) => Stop::End,
            (Some(scanner), None) => self.scan(scanner, text, from, positions, budget),
            (Some(scanner), Some(_)) => {
                self.scan_with_outliers(scanner, text, from, positions, budget)
            }
        };
        self.verdict(stop, text, span, budget)
    }

    /// The same, if the `first` of its [candidates](Prefilter::candidates) is a hit.
    #[inline(always)]
    pub(crate) fn confirm(&self, text: &[u8], span: Range<usize>, first: usize) -> Option<Verdict> {
        let scanner = self.scanner.as_ref().filter(|_| self.is_plain && first < span.end)?;
        let (mut found, budget) = (None, &mut ScanBudget::new(0));
        scanner.propose(text, first, &mut |at, needle| {
            found = self.test(scanner, needle, text, at, budget).then_some(needle);
            if found.is_some() { Next::Stop } else { Next::Needle }
        });
        Some(self.verdict(Stop::Hit { at: first, needle: found? }, text, span, budget))
    }

    #[inline(always)]
    fn verdict(
        &self,
        stop: Stop,
        text: &[u8],
        span: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Verdict {
        let (target, starts) = (&self.target, &self.target.starts);
        match stop {
            Stop::Hit { at, needle } if target.is_exact => {
                Verdict::Match(target.match_of(needle, at))
            }
            Stop::Hit { at, .. } | Stop::Undecided { at } => {
                Verdict::Maybe(target.candidate_at(text, at, span, budget))
            }
            Stop::Outlier { start, until } => Verdict::Maybe(starts.candidate(start, until, span)),
            Stop::End => self.without_hit(text, span, budget),
        }
    }

    /// The first candidates in `span`, true or false, and perhaps some later ones. It needs far less
    /// setting up than [`Prefilter::find`].
    #[inline(always)]
    pub(crate) fn candidates(&self, text: &[u8], span: Range<usize>) -> Hits {
        let Some(scanner) = self.scanner.as_ref().filter(|_| self.is_plain) else {
            let is_clear = span.end == text.len() && self.rules_out(text, span.start);
            return Hits::of((!is_clear).then_some(0));
        };
        scanner.candidates(text.get(..span.end + Needles::LONGEST).unwrap_or(text), span.start)
    }

    /// Whether each of those is a match.
    pub(crate) fn is_decisive(&self) -> bool {
        self.is_plain && self.target.is_exact && self.scanner.as_ref().is_some_and(|it| it.is_exact)
    }

    /// After a [`Verdict::Match`]: lists the next matches that start before `limit`. It stops early
    /// if the queue is full, or if false candidates cost too much.
    #[inline(never)]
    pub(crate) fn list(&self, mut limit: usize, out: &mut Listing<'_>) {
        let (text, from) = (out.text, out.next.from);
        let Some(scanner) = &self.scanner else { return };
        if let Some(outlier) = self.find_outlier(text, from..limit, &mut ScanBudget::new(0)) {
            limit = limit.min(outlier.start);
        }
        let mut budget = ScanBudget::new(limit.saturating_sub(from));
        // Invariant: `out` has every match that starts before the candidate.
        let stop = scanner.scan(
            text,
            from..limit,
            #[inline(always)]
            |at, needle| {
                if !self.test(scanner, needle, text, at, &mut budget) {
                    return if budget.is_spent(from, at) { Next::Stop } else { Next::Needle };
                }
                let next = out.add(self.target.match_of(needle, at).into());
                if out.queue.len() < QUEUED_MATCHES { Next::From(next) } else { Next::Stop }
            },
        );
        out.next.from = out.next.from.max(stop.unwrap_or(limit));
    }

    /// Whether one quick scan shows that no match starts from `from` on.
    #[inline(always)]
    pub(crate) fn rules_out(&self, text: &[u8], from: usize) -> bool {
        let from = self.target.starts.with_look_behind(from);
        let finds_nothing = |prefilter: &Prefilter| {
            prefilter.scanner.as_ref().is_some_and(|it| it.candidates(text, from).bits == 0)
        };
        self.is_worth_a_look
            && self.target.starts.edges == Edges::NONE
            && finds_nothing(self)
            && self.outliers.as_deref().is_none_or(finds_nothing)
    }

    /// The verdict on a `span` with no hit. A match whose needle lies further on may still start in
    /// it.
    #[inline(always)]
    fn without_hit(&self, text: &[u8], span: Range<usize>, budget: &mut ScanBudget) -> Verdict {
        let is_last = span.end >= text.len();
        if is_last && !self.target.starts.edges.end {
            return Verdict::NoMatch;
        }
        let candidate = self.target.candidate_at(text, span.end, span, budget);
        if is_last { Verdict::Maybe(candidate) } else { Verdict::Clear { start: candidate.start } }
    }

    /// Scans `positions` for a needle, in a call that began at `from`.
    #[inline(always)]
    fn scan(
        &self,
        scanner: &Scanner,
        text: &[u8],
        from: usize,
        positions: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Stop {
        let mut found = None;
        let stopped_at = scanner.scan(
            text,
            positions,
            #[inline(always)]
            |at, needle| {
                found = self.test(scanner, needle, text, at, budget).then_some(needle);
                if found.is_some() || budget.is_spent(from, at) { Next::Stop } else { Next::Needle }
            },
        );
        match (stopped_at, found) {
            (Some(at), Some(needle)) => Stop::Hit { at, needle },
            (Some(at), None) => Stop::Undecided { at },
            (None, _) => Stop::End,
        }
    }

    /// The same, but it also stops at an outlier. The two scans take turns, so that neither runs
    /// far past a hit of the other.
    #[inline(never)]
    fn scan_with_outliers(
        &self,
        scanner: &Scanner,
        text: &[u8],
        from: usize,
        positions: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Stop {
        let (mut first, mut turn) = (positions.start, TURNS.start);
        // Invariant: no needle lies before `first`, and no match with an outlier starts before it.
        while first < positions.end {
            let end = positions.end.min(first + turn);
            let stop = self.scan(scanner, text, from, first..end, budget);
            let reached =
                if let Stop::Hit { at, .. } | Stop::Undecided { at } = stop { at } else { end };
            if let Some(Candidate { start, until }) =
                self.find_outlier(text, first..reached, budget)
            {
                let start = start.min(reached.saturating_sub(self.target.starts.offset)).max(from);
                return Stop::Outlier { start, until };
            }
            if !matches!(stop, Stop::End) {
                return stop;
            }
            first = end;
            turn = (turn * 2).min(TURNS.end);
        }
        Stop::End
    }

    /// Looks for an outlier that could be part of a match which begins within `starts`.
    #[inline(never)]
    fn find_outlier(
        &self,
        text: &[u8],
        starts: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Option<Candidate> {
        let outliers = self.outliers.as_deref()?;
        let near =
            &text[..text.len().min(starts.end + outliers.target.starts.offset + outliers.margin())];
        match outliers.find(near, starts.start..near.len(), 0, budget) {
            Verdict::Maybe(candidate) => Some(candidate),
            _ => None,
        }
    }

    /// Whether a candidate is a hit of this `needle`. If not, the test is charged to the `budget`.
    #[inline(always)]
    fn test(
        &self,
        scanner: &Scanner,
        needle: u32,
        text: &[u8],
        at: usize,
        budget: &mut ScanBudget,
    ) -> bool {
        let is_hit = scanner.is_exact || self.target.is_at(needle, text, at);
        if !is_hit {
            let has_sets = self.target.needles.list[needle as usize].inexact != 0;
            budget.spent += if has_sets { FALSE_CANDIDATE_WITH_SETS } else { FALSE_CANDIDATE };
        }
        is_hit
    }
}
