//! Runs a filter: its scanners propose candidates, and its pieces are tested at each.

use std::ops::Range;

use super::Filter;
use super::scanner::Scanner;
use crate::costs::{FALSE_CANDIDATE, QUEUED_MATCHES};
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
}

impl Budget {
    #[inline(always)]
    pub(crate) fn new(allowed: usize) -> Budget {
        Budget { allowed, spent: 0 }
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
        let Range { start: from, end: limit } = span;
        let first = from.saturating_sub(self.peeks[0].into());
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
        let start = self.start_before(text, from, until.min(unseen).max(from));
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
            let candidate = &self.pieces.list[index as usize];
            if self.pieces.is_at(candidate, &self.alphabet, text, at) {
                piece = Some(index);
                return true;
            }
            budget.spent += FALSE_CANDIDATE * if candidate.inexact == 0 { 1 } else { 3 };
            budget.spent + from > budget.allowed + at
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

    /// Whether one quick look shows that no match starts from `from` on.
    #[inline(always)]
    pub(crate) fn rules_out(&self, text: &[u8], from: usize) -> bool {
        let is_clear = |filter: &Filter| filter.scanners[0].candidates(text, from).bits == 0;
        self.is_quick && is_clear(self) && self.strays.as_deref().is_none_or(is_clear)
    }

    /// Whether it is quick, and what it finds is a match.
    #[inline(always)]
    pub(crate) fn is_decisive(&self) -> bool {
        self.is_quick && self.exact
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
        while from < limit && out.len() < QUEUED_MATCHES {
            let Some(hit) = self.scan(scanner, text, span.start, from..limit, &mut budget) else {
                return limit;
            };
            let Some(piece) = hit.piece else { return hit.at };
            let found = self.match_of(piece, hit.at);
            out.push(found.into());
            from = resume(found.end);
        }
        from
    }

    #[inline(always)]
    fn match_of(&self, piece: u32, start: usize) -> Found {
        let piece = &self.pieces.list[piece as usize];
        Found { start, end: start + usize::from(piece.len), pattern: piece.pattern }
    }
}
