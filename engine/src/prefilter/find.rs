//! Runs a prefilter: its scanners propose candidates, and its pieces are tested at each.

use core::ops::{Range, RangeInclusive};

use super::Prefilter;
use super::needles::Next;
use super::scanner::Scanner;
use crate::costs::{FALSE_CANDIDATE, QUEUED_MATCHES};
use crate::found::{Found, Listing};

/// The text that several scanners take in turn. It doubles, up to what stays in the first-level cache.
const TURNS: Range<usize> = 128..8 << 10;

pub(crate) enum Verdict {
    NoMatch,
    /// The leftmost match.
    Match(Found),
    /// No match starts before `start`, and the prefilter has nothing more to say before `until`.
    Maybe {
        start: usize,
        until: usize,
    },
    /// There is no hit before the limit, so no match starts before `start`.
    Clear {
        start: usize,
    },
}

/// A [`Verdict::Maybe`].
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) start: usize,
    pub(crate) until: usize,
}

impl From<Candidate> for Verdict {
    #[inline(always)]
    fn from(Candidate { start, until }: Candidate) -> Verdict {
        Verdict::Maybe { start, until }
    }
}

/// What false candidates may cost in one call beyond the text passed, and what they have cost.
pub(crate) struct ScanBudget {
    allowed: usize,
    pub(crate) spent: usize,
    /// The bytes from a hit back to where a match could start. They count against no limit.
    pub(crate) walked_back: usize,
}

impl ScanBudget {
    #[inline(always)]
    pub(crate) fn new(allowed: usize) -> ScanBudget {
        ScanBudget { allowed, spent: 0, walked_back: 0 }
    }
}

/// A position of a scanner before which no piece lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hit {
    at: usize,
    /// The piece that is there. It is not known if the budget ran out.
    needle: Option<u32>,
}

impl Prefilter {
    /// Looks for pieces at `span`. Once false candidates have used up the `budget`, it takes the one
    /// in hand for a hit.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], span: Range<usize>, budget: &mut ScanBudget) -> Verdict {
        let from = self.outline_start(span.start);
        let places = self.first_place(span.start)..span.end;
        let hit = match &self.scanner {
            _ if self.peeks[0] && from == 0 => Some(Hit { at: 0, needle: None }),
            None => None,
            Some(only) if self.outliers.is_none() => self.scan(only, text, from, places, budget),
            Some(scanner) => match self.scan_all(scanner, text, from, places, budget) {
                Ok(hit) => hit,
                Err(outlier) => return self.candidate(outlier.start, outlier.end, span).into(),
            },
        };
        match hit {
            Some(Hit { at, needle: Some(needle) }) if self.exact => {
                Verdict::Match(self.match_of(needle, at))
            }
            Some(Hit { at, .. }) => self.candidate_at(text, at, span, budget).into(),
            None => self.without_hit(text, span, budget),
        }
    }

    /// Whether [`Prefilter::find_trying`] can search from `from`.
    #[inline(always)]
    pub(crate) fn can_try(&self, from: usize) -> bool {
        let is_plain = self.scanner.is_some() && self.outliers.is_none() && !self.exact;
        is_plain && !(self.peeks[0] && self.outline_start(from) == 0)
    }

    /// [`Prefilter::find`], but each hit goes to `decide` first. If that settles it, and gives a position from its `until` on,
    /// the scan goes on from there without leaving its loop.
    #[inline(always)]
    pub(crate) fn find_trying(
        &self,
        text: &[u8],
        span: Range<usize>,
        budget: &mut ScanBudget,
        mut decide: impl FnMut(Candidate) -> Option<usize>,
    ) -> Verdict {
        let (mut from, mut unsettled) = (span.start, None);
        let first = self.first_place(from);
        // Invariant: every match that starts before `from` has been seen by `decide`.
        let Some(scanner) = &self.scanner else { return self.without_hit(text, span, budget) };
        scanner.scan(
            text,
            first,
            span.end,
            self.longest,
            #[inline(always)]
            |at, index| {
                let is_there = self.is_at(index, text, at, budget);
                let is_spent = budget.spent + first > budget.allowed + at;
                if !is_there && !is_spent {
                    return Next::Needle;
                }
                let candidate = self.candidate_at(text, at, from..span.end, budget);
                let Some(next) = (if is_there { decide(candidate) } else { None }) else {
                    unsettled = Some(candidate);
                    return Next::Stop;
                };
                from = next;
                Next::From(self.first_place(next))
            },
        );
        unsettled.map_or_else(|| self.without_hit(text, from..span.end, budget), Verdict::from)
    }

    /// The prefilter of an outline that begins this far `behind` each match. It must not be exact.
    pub(crate) fn looking_behind(self, behind: RangeInclusive<usize>) -> Prefilter {
        Prefilter { behind, ..self }
    }

    /// Where the outline of a match from `from` on can begin.
    #[inline(always)]
    fn outline_start(&self, from: usize) -> usize {
        from.saturating_sub(*self.behind.end())
    }

    /// The first position at which a scanner can find the piece of a match from `from` on.
    #[inline(always)]
    fn first_place(&self, from: usize) -> usize {
        match self.exact {
            true => from + self.lead,
            false => self.outline_start(from).saturating_sub(self.peeks[0].into()),
        }
    }

    /// What a hit `at` a scanner's position says of the matches that start in `span`.
    #[inline(always)]
    fn candidate_at(
        &self,
        text: &[u8],
        at: usize,
        span: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Candidate {
        let from = self.outline_start(span.start);
        // A piece that ends with the text is one byte short, and no scanner sees it.
        let unseen = if self.peeks[1] { text.len().saturating_sub(self.longest) } else { at };
        let nearest = at.min(unseen).max(from);
        let start = self.start_before(text, from, nearest);
        budget.walked_back += nearest - start;
        self.candidate(start, at.max(from) + 1, span)
    }

    /// The candidate for an outline that may `start` here, and has a hit just before `until`.
    #[inline(always)]
    fn candidate(&self, start: usize, until: usize, span: Range<usize>) -> Candidate {
        Candidate {
            start: (start + self.behind.start()).min(span.end).max(span.start),
            // Before that, the next call would only find the same piece again.
            until: until + self.behind.end() + usize::from(self.peeks[0]),
        }
    }

    /// There is no hit in `span`.
    #[inline(always)]
    fn without_hit(&self, text: &[u8], span: Range<usize>, budget: &mut ScanBudget) -> Verdict {
        let is_last = span.end >= text.len();
        if is_last && !self.peeks[1] {
            return Verdict::NoMatch;
        }
        let candidate = self.candidate_at(text, span.end, span, budget);
        if is_last { candidate.into() } else { Verdict::Clear { start: candidate.start } }
    }

    /// The first hit of one scanner at `span`, in a call that began at `from`.
    #[inline(always)]
    fn scan(
        &self,
        scanner: &Scanner,
        text: &[u8],
        from: usize,
        span: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Option<Hit> {
        let mut needle = None;
        let at = scanner.scan(
            text,
            span.start,
            span.end,
            self.longest,
            #[inline(always)]
            |at, index| {
                needle = self.is_at(index, text, at, budget).then_some(index);
                let is_spent = budget.spent + from > budget.allowed + at;
                if needle.is_some() || is_spent { Next::Stop } else { Next::Needle }
            },
        )?;
        Some(Hit { at, needle })
    }

    /// The first hit of any scanner, or else the text that an outlier character before it leaves to the DFA. They take turns,
    /// so that none runs far past a hit of another.
    #[inline(never)]
    fn scan_all(
        &self,
        scanner: &Scanner,
        text: &[u8],
        from: usize,
        span: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Result<Option<Hit>, Range<usize>> {
        let mut first = span.start;
        let mut turn = TURNS.start;
        // Invariant: no piece lies before `first`, and no match with an outlier starts before it.
        while first < span.end {
            let end = span.end.min(first + turn);
            let best = self.scan(scanner, text, from, first..end, budget);
            let reached = best.map_or(end, |best| best.at);
            if let Some(outliers) = &self.outliers
                && let Verdict::Maybe { start, until } =
                    outliers.find_outlier(text, first..reached, budget)
            {
                let start = start.min(reached.saturating_sub(self.lead)).max(from);
                return Err(start..until);
            }
            if best.is_some() {
                return Ok(best);
            }
            first = end;
            turn = (turn * 2).min(TURNS.end);
        }
        Ok(None)
    }

    /// In a prefilter of outliers: looks for one that a match could hold which starts in `starts`.
    #[inline(never)]
    fn find_outlier(&self, text: &[u8], starts: Range<usize>, budget: &mut ScanBudget) -> Verdict {
        let near = &text[..text.len().min(starts.end + self.lead + self.longest)];
        self.find(near, starts.start..near.len(), budget)
    }

    /// The earliest start, from `from` on, of a match whose piece is at `at` or later.
    #[inline(always)]
    fn start_before(&self, text: &[u8], from: usize, at: usize) -> usize {
        let start = at.saturating_sub(self.lead).max(from);
        self.prefixes.iter().fold(start, |start, prefix| start.min(prefix.start(text, from, at)))
    }

    /// How far from its end a text that may go on can be filtered: the bytes that a hit depends on.
    pub(crate) fn margin(&self) -> usize {
        self.longest + self.outliers.as_ref().map_or(0, |outliers| outliers.lead + outliers.longest)
    }

    /// Whether [`Prefilter::rules_out`] is worth asking.
    pub(crate) fn is_quick(&self) -> bool {
        self.is_quick
    }

    /// Whether one quick look shows that no match starts from `from` on.
    #[inline(always)]
    pub(crate) fn rules_out(&self, text: &[u8], from: usize) -> bool {
        let is_clear = |prefilter: &Prefilter| {
            prefilter
                .scanner
                .as_ref()
                .is_some_and(|it| it.candidates(text, self.outline_start(from)).bits == 0)
        };
        self.is_quick && is_clear(self) && self.outliers.as_deref().is_none_or(is_clear)
    }

    /// Whether `text` has a match, if a quick prefilter can tell from its first candidate.
    #[inline(always)]
    pub(crate) fn quick_verdict(&self, text: &[u8]) -> Option<bool> {
        if !self.is_decisive() || self.outliers.is_some() {
            return self.rules_out(text, 0).then_some(false);
        }
        let scanner = self.scanner.as_ref()?;
        let Some(at) = scanner.candidates(text, 0).positions().next() else { return Some(false) };
        (self.trusts_scanner || self.word_at(scanner, text, at).is_some()).then_some(true)
    }

    /// The preferred piece at a candidate of `scanner`.
    #[inline(never)]
    fn word_at(&self, scanner: &Scanner, text: &[u8], at: usize) -> Option<u32> {
        let mut word = None;
        scanner.offer(text, at, &mut |at, index| {
            let needle = &self.needles.list[index as usize];
            word = self.needles.is_at(needle, &self.alphabet, text, at).then_some(index);
            if word.is_some() { Next::Stop } else { Next::Needle }
        });
        word
    }

    /// Whether it is quick, and what it finds is a match that takes little checking.
    #[inline(always)]
    fn is_decisive(&self) -> bool {
        self.is_quick && self.exact && self.needles.is_plain
    }

    /// After a [`Verdict::Match`]: lists the next matches that start before `limit`, or some of them.
    #[inline(never)]
    pub(crate) fn list(&self, mut limit: usize, out: &mut Listing<'_>) {
        let (text, from) = (out.text, out.next.from);
        let Some(scanner) = &self.scanner else { return };
        if let Some(outliers) = &self.outliers
            && let Verdict::Maybe { start, .. } =
                outliers.find_outlier(text, from..limit, &mut ScanBudget::new(0))
        {
            limit = limit.min(start);
        }
        let mut budget = ScanBudget::new(limit.saturating_sub(from));
        // Invariant: `out` has every match that starts before the candidate, and `from` is past them.
        let stop = scanner.scan(
            text,
            from + self.lead,
            limit,
            self.longest,
            #[inline(always)]
            |at, index| {
                if !self.is_at(index, text, at, &mut budget) {
                    return if budget.spent + from > budget.allowed + at {
                        Next::Stop
                    } else {
                        Next::Needle
                    };
                }
                let next = out.add(self.match_of(index, at).into());
                if out.queue.len() < QUEUED_MATCHES {
                    Next::From(next + self.lead)
                } else {
                    Next::Stop
                }
            },
        );
        out.next.from = out.next.from.max(stop.unwrap_or(limit).saturating_sub(self.lead));
    }

    /// Whether the piece with this `index` is at a scanner's position. If not, the test is charged.
    #[inline(always)]
    fn is_at(&self, index: u32, text: &[u8], at: usize, budget: &mut ScanBudget) -> bool {
        let needle = &self.needles.list[index as usize];
        let is_there = self.trusts_scanner || self.needles.is_at(needle, &self.alphabet, text, at);
        if !is_there {
            budget.spent += FALSE_CANDIDATE * if needle.inexact == 0 { 1 } else { 3 };
        }
        is_there
    }

    #[inline(always)]
    fn match_of(&self, needle: u32, at: usize) -> Found {
        let needle = &self.needles.list[needle as usize];
        let start = at - usize::from(needle.shift);
        Found { start, end: start + usize::from(needle.len), pattern: needle.pattern }
    }
}
