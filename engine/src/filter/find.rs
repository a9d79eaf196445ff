//! Runs a filter: its scanners propose candidates, and its pieces are tested at each.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::costs::GUARD_SHARE;
use super::pieces::Next;
use super::scanner::Scanner;
use super::{Filter, Quick};
use crate::costs::{FALSE_CANDIDATE, FILTER_BUDGET, QUEUED_MATCHES};
use crate::found::{Found, MatchEnd};

/// The text that several scanners take in turn. It doubles, up to what stays in the first-level cache.
const TURNS: Range<usize> = 128..8 << 10;

pub(crate) enum Verdict {
    NoMatch,
    /// The leftmost match.
    Match(Found),
    /// No match starts before `start`, and the filter has nothing more to say before `until`.
    Maybe {
        start: usize,
        until: usize,
    },
    /// There is no hit before the limit, so no match starts before `start`.
    Clear {
        start: usize,
    },
}

/// What false candidates may cost in one call beyond the text passed, and what they have cost.
pub(crate) struct Budget {
    allowed: usize,
    pub(crate) spent: usize,
    /// The bytes from a hit back to where a match could start. They count against no limit.
    pub(crate) walked_back: usize,
}

impl Budget {
    #[inline(always)]
    pub(crate) fn new(allowed: usize) -> Budget {
        Budget { allowed, spent: 0, walked_back: 0 }
    }
}

/// A position of a scanner before which no piece lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hit {
    at: usize,
    /// The piece that is there. It is not known if the budget ran out.
    piece: Option<u32>,
}

impl Filter {
    /// Looks for pieces at `span`. Once false candidates have used up the `budget`, it takes the one
    /// in hand for a hit.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], span: Range<usize>, budget: &mut Budget) -> Verdict {
        if *self.behind.end() > 0 {
            return self.find_from_behind(text, span, budget);
        }
        self.find_pieces(text, span, budget)
    }

    /// The filter of an outline that begins this far `behind` each match. It must not be exact.
    pub(crate) fn looking_behind(self, behind: RangeInclusive<usize>) -> Filter {
        Filter { behind, ..self }
    }

    /// Where the outline of a match from `from` on can begin.
    #[inline(always)]
    fn outline_start(&self, from: usize) -> usize {
        from.saturating_sub(*self.behind.end())
    }

    #[inline(never)]
    fn find_from_behind(&self, text: &[u8], span: Range<usize>, budget: &mut Budget) -> Verdict {
        let of_match = |start: usize| (start + self.behind.start()).min(span.end).max(span.start);
        match self.find_pieces(text, self.outline_start(span.start)..span.end, budget) {
            Verdict::Maybe { start, until } => {
                // Before that, the next call would only find the same piece again.
                Verdict::Maybe { start: of_match(start), until: until + self.behind.end() }
            }
            Verdict::Clear { start } => Verdict::Clear { start: of_match(start) },
            verdict => verdict,
        }
    }

    #[inline(always)]
    fn find_pieces(&self, text: &[u8], span: Range<usize>, budget: &mut Budget) -> Verdict {
        let Range { start: from, end: limit } = span;
        let first =
            if self.exact { from + self.lead } else { from.saturating_sub(self.peeks[0].into()) };
        let hit = match &self.scanners[..] {
            _ if self.peeks[0] && from == 0 => Some(Hit { at: 0, piece: None }),
            [only] if self.strays.is_none() => self.scan(only, text, from, first..limit, budget),
            _ => match self.scan_all(text, from, first..limit, budget) {
                Ok(hit) => hit,
                Err(verdict) => return verdict,
            },
        };
        let until = match hit {
            Some(Hit { at, piece: Some(piece) }) if self.exact => {
                return Verdict::Match(self.match_of(piece, at));
            }
            Some(Hit { at, .. }) => at,
            None if limit >= text.len() && !self.peeks[1] => return Verdict::NoMatch,
            None => limit,
        };
        // A piece that ends with the text is one byte short, and no scanner sees it.
        let unseen = if self.peeks[1] { text.len().saturating_sub(self.longest) } else { until };
        let nearest = until.min(unseen).max(from);
        let start = self.start_before(text, from, nearest);
        budget.walked_back += nearest - start;
        if hit.is_none() && limit < text.len() {
            return Verdict::Clear { start };
        }
        Verdict::Maybe { start, until: until.max(from) + 1 }
    }

    /// The first hit of one scanner at `span`, in a call that began at `from`.
    #[inline(always)]
    fn scan(
        &self,
        scanner: &Scanner,
        text: &[u8],
        from: usize,
        span: Range<usize>,
        budget: &mut Budget,
    ) -> Option<Hit> {
        let mut piece = None;
        let at = scanner.scan(text, span.start, span.end, self.longest, &mut |at, index| {
            piece = self.is_at(index, text, at, budget).then_some(index);
            let is_spent = budget.spent + from > budget.allowed + at;
            if piece.is_some() || is_spent { Next::Stop } else { Next::Piece }
        })?;
        Some(Hit { at, piece })
    }

    /// The first hit of any scanner, or what a stray character before it forces. They take turns,
    /// so that none runs far past a hit of another.
    #[inline(never)]
    fn scan_all(
        &self,
        text: &[u8],
        from: usize,
        span: Range<usize>,
        budget: &mut Budget,
    ) -> Result<Option<Hit>, Verdict> {
        let mut first = span.start;
        let mut turn = TURNS.start;
        // Invariant: no piece lies before `first`, and no match with a stray starts before it.
        while first < span.end {
            let end = span.end.min(first + turn);
            let mut best: Option<Hit> = None;
            for scanner in &self.scanners {
                let limit = best.map_or(end, |best| best.at + 1);
                best = best
                    .into_iter()
                    .chain(self.scan(scanner, text, from, first..limit, budget))
                    .min();
            }
            let reached = best.map_or(end, |best| best.at);
            if let Some(strays) = &self.strays
                && let Verdict::Maybe { start, until } =
                    strays.find_stray(text, first..reached, budget)
            {
                let start = start.min(reached.saturating_sub(self.lead)).max(from);
                return Err(Verdict::Maybe { start, until });
            }
            if best.is_some() {
                return Ok(best);
            }
            first = end;
            turn = (turn * 2).min(TURNS.end);
        }
        Ok(None)
    }

    /// In a filter of strays: looks for one that a match could hold which starts in `starts`.
    #[inline(never)]
    fn find_stray(&self, text: &[u8], starts: Range<usize>, budget: &mut Budget) -> Verdict {
        let near = &text[..text.len().min(starts.end + self.lead + self.longest)];
        match self.leads.as_ref().zip(near.get(starts.start..)) {
            Some((leads, rest)) if leads.find(rest).is_none() => Verdict::NoMatch,
            _ => self.find(near, starts.start..near.len(), budget),
        }
    }

    /// The earliest start, from `from` on, of a match whose piece is at `at` or later.
    #[inline(always)]
    fn start_before(&self, text: &[u8], from: usize, at: usize) -> usize {
        let start = at.saturating_sub(self.lead).max(from);
        self.reaches.iter().fold(start, |start, reach| start.min(reach.start(text, from, at)))
    }

    /// How far from its end a text that may go on can be filtered: the bytes that a hit depends on.
    pub(crate) fn margin(&self) -> usize {
        self.longest + self.strays.as_ref().map_or(0, |strays| strays.lead + strays.longest)
    }

    /// Whether [`Filter::rules_out`] is worth asking.
    pub(crate) fn is_quick(&self) -> bool {
        self.quick.is_some()
    }

    /// Whether one quick look shows that no match starts from `from` on.
    #[inline(always)]
    pub(crate) fn rules_out(&self, text: &[u8], from: usize) -> bool {
        let is_clear = |filter: &Filter| {
            filter.scanners[0].candidates(text, self.outline_start(from)).bits == 0
        };
        match self.quick {
            None => false,
            Some(Quick::Guard) => self.lacks_guard(text, from),
            Some(Quick::Scanner) => is_clear(self) && self.strays.as_deref().is_none_or(is_clear),
        }
    }

    /// Whether `text` has a match, if a quick filter can tell from its first candidate.
    #[inline(always)]
    pub(crate) fn quick_verdict(&self, text: &[u8]) -> Option<bool> {
        if !self.is_decisive() || self.strays.is_some() {
            return self.rules_out(text, 0).then_some(false);
        }
        let scanner = &self.scanners[0];
        let Some(at) = scanner.candidates(text, 0).positions().next() else { return Some(false) };
        (self.trusts_scanner || self.word_at(scanner, text, at).is_some()).then_some(true)
    }

    /// The preferred piece at a candidate of `scanner`.
    #[inline(never)]
    fn word_at(&self, scanner: &Scanner, text: &[u8], at: usize) -> Option<u32> {
        let mut word = None;
        scanner.offer(text, at, &mut |at, index| {
            let piece = &self.pieces.list[index as usize];
            word = self.pieces.is_at(piece, &self.alphabet, text, at).then_some(index);
            if word.is_some() { Next::Stop } else { Next::Piece }
        });
        word
    }

    /// The leftmost match from `from` on or the lack of one, if a decisive filter can tell.
    #[inline(never)]
    pub(crate) fn first_word(&self, text: &[u8], from: usize) -> Option<Option<Found>> {
        let scanner = &self.scanners[0];
        if self.strays.is_none() {
            let candidates = scanner.candidates(text, from + self.lead);
            let Some(at) = candidates.positions().next() else { return Some(None) };
            if let Some(word) =
                self.trusts_scanner.then_some(0).or_else(|| self.word_at(scanner, text, at))
            {
                return Some(Some(self.match_of(word, at)));
            }
        }
        match self.find(text, from..text.len(), &mut Budget::new(FILTER_BUDGET)) {
            Verdict::NoMatch => Some(None),
            Verdict::Match(found) => Some(Some(found)),
            Verdict::Maybe { .. } | Verdict::Clear { .. } => None,
        }
    }

    /// Whether the text from `from` on lacks a byte that every match holds. The look ends within the
    /// next match, if there is one.
    #[inline]
    pub(crate) fn lacks_guard(&self, text: &[u8], from: usize) -> bool {
        self.guard
            .as_ref()
            .is_some_and(|guard| guard.candidates(text, self.outline_start(from)).bits == 0)
    }

    /// Whether the look for the guard is so much cheaper than the scan that it should come first.
    #[inline]
    pub(crate) fn guards_first(&self) -> bool {
        self.guard.as_ref().is_some_and(|guard| guard.cost < self.cost * GUARD_SHARE)
    }

    /// Whether it is quick, and what it finds is a match that takes little checking.
    #[inline(always)]
    pub(crate) fn is_decisive(&self) -> bool {
        self.quick == Some(Quick::Scanner) && self.exact && self.pieces.is_plain
    }

    /// After a [`Verdict::Match`], adds to `out` the next matches that start in `span`. `resume` gives
    /// the start of the search after a match. Returns where to go on.
    #[inline(never)]
    pub(crate) fn list(
        &self,
        text: &[u8],
        span: Range<usize>,
        out: &mut Vec<MatchEnd>,
        resume: impl Fn(usize) -> usize,
    ) -> usize {
        let Range { start: mut from, end: mut limit } = span;
        let [scanner] = &self.scanners[..] else { return from };
        if let Some(strays) = &self.strays
            && let Verdict::Maybe { start, .. } =
                strays.find_stray(text, from..limit, &mut Budget::new(0))
        {
            limit = limit.min(start);
        }
        let mut budget = Budget::new(limit.saturating_sub(from));
        // Invariant: `out` has every match that starts before the candidate, and `from` is past them.
        let stop = scanner.scan(text, from + self.lead, limit, self.longest, &mut |at, index| {
            if !self.is_at(index, text, at, &mut budget) {
                return if budget.spent + span.start > budget.allowed + at {
                    Next::Stop
                } else {
                    Next::Piece
                };
            }
            let found = self.match_of(index, at);
            out.push(found.into());
            from = resume(found.end);
            if out.len() < QUEUED_MATCHES { Next::From(from + self.lead) } else { Next::Stop }
        });
        from.max(stop.unwrap_or(limit).saturating_sub(self.lead))
    }

    /// Whether the piece with this `index` is at a scanner's position. If not, the test is charged.
    #[inline(always)]
    fn is_at(&self, index: u32, text: &[u8], at: usize, budget: &mut Budget) -> bool {
        let piece = &self.pieces.list[index as usize];
        let is_there = self.trusts_scanner || self.pieces.is_at(piece, &self.alphabet, text, at);
        if !is_there {
            budget.spent += FALSE_CANDIDATE * if piece.inexact == 0 { 1 } else { 3 };
        }
        is_there
    }

    #[inline(always)]
    fn match_of(&self, piece: u32, at: usize) -> Found {
        let piece = &self.pieces.list[piece as usize];
        let start = at - usize::from(piece.shift);
        Found { start, end: start + usize::from(piece.len), pattern: piece.pattern }
    }
}
