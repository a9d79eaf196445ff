//! What a prefilter looks for, and what a hit says about where matches can start. This is plain
//! data, and scans nothing.
//!
//! For `[a-z]{2,4}ing` the needle is `ing`. A match starts within the lower-case letters before a
//! hit, and at most four bytes back:
//!
//! ```text
//! they were walking
//!           ^   ^
//!       start   hit
//! ```

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::needles::Needles;
use super::prefix::Prefix;
use crate::alphabet::Alphabet;
use crate::found::Found;

pub(super) struct Target {
    pub(super) needles: Needles,
    /// It classifies the symbols for a needle's assertions.
    pub(super) alphabet: Arc<Alphabet>,
    /// A needle occurs exactly where the pattern matches, so a hit needs no DFA.
    pub(super) is_exact: bool,
    pub(super) starts: StartBounds,
}

/// How far before a hit a match can start.
pub(super) struct StartBounds {
    /// It can start this many bytes before the hit, whatever they are.
    pub(super) offset: usize,
    /// It can also start wherever the text up to the hit fits one of these.
    pub(super) prefixes: Vec<Prefix>,
    pub(super) edges: Edges,
    /// If the needles are those of the pattern together with its look-behind: the lengths that the
    /// look-behind can have.
    pub(super) behind: RangeInclusive<usize>,
}

/// The ends of the text at which a match may lack its needle. `(?m)^#` is looked for as `\n#`, but
/// the first line has no `\n` before it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Edges {
    pub(super) start: bool,
    pub(super) end: bool,
}

impl Edges {
    pub(super) const NONE: Edges = Edges { start: false, end: false };

    pub(super) fn union(self, other: Edges) -> Edges {
        Edges { start: self.start || other.start, end: self.end || other.end }
    }
}

/// A stretch of text that the DFA must decide.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// No match starts before this.
    pub(crate) start: usize,
    /// From any position before this, the prefilter would only find the same hit again.
    pub(crate) until: usize,
}

/// What false candidates may cost in one call, beyond a DFA step for each byte passed.
pub(crate) struct ScanBudget {
    allowed: usize,
    pub(crate) spent: usize,
    /// The bytes from each hit back to where a match could start. They count against no limit.
    pub(crate) walked_back: usize,
    /// The call is only a first look at a long text. The bytes that it passes then earn nothing, and
    /// a walk back of more than `allowed` bytes goes to the start of the search in one step.
    is_brief: bool,
}

impl ScanBudget {
    #[inline(always)]
    pub(crate) fn new(allowed: usize) -> ScanBudget {
        ScanBudget { allowed, spent: 0, walked_back: 0, is_brief: false }
    }

    #[inline(always)]
    pub(crate) fn brief(allowed: usize) -> ScanBudget {
        ScanBudget { is_brief: true, ..ScanBudget::new(allowed) }
    }

    /// Whether it is used up, in a scan that has come `from` one position `to` another.
    #[inline(always)]
    pub(super) fn is_spent(&self, from: usize, to: usize) -> bool {
        self.spent > self.allowed + if self.is_brief { 0 } else { to.saturating_sub(from) }
    }
}

impl StartBounds {
    pub(super) fn at_offset(offset: usize) -> StartBounds {
        StartBounds { offset, prefixes: Vec::new(), edges: Edges::NONE, behind: 0..=0 }
    }

    /// Where the look-behind of a match from `from` on can begin.
    #[inline(always)]
    pub(super) fn with_look_behind(&self, from: usize) -> usize {
        from.saturating_sub(*self.behind.end())
    }

    /// Whether a match from `from` on may be one that lacks its needle, at the start of the text.
    #[inline(always)]
    pub(super) fn touches_text_start(&self, from: usize) -> bool {
        self.edges.start && self.with_look_behind(from) == 0
    }

    /// The candidate within `span`, for a match whose look-behind may `start` here and that has a
    /// hit just before `until`.
    #[inline(always)]
    pub(super) fn candidate(&self, start: usize, until: usize, span: Range<usize>) -> Candidate {
        Candidate {
            start: (start + self.behind.start()).min(span.end).max(span.start),
            until: until + self.behind.end() + usize::from(self.edges.start),
        }
    }

    /// The earliest start, from `from` on, of a match whose hit is at `at` or later.
    #[inline(always)]
    pub(super) fn earliest(&self, text: &[u8], from: usize, at: usize) -> usize {
        let start = at.saturating_sub(self.offset).max(from);
        self.prefixes.iter().fold(start, |start, prefix| start.min(prefix.start(text, from, at)))
    }
}

impl Target {
    /// The first position at which a scanner can find the needle of a match from `from` on.
    #[inline(always)]
    pub(super) fn first_position(&self, from: usize) -> usize {
        self.starts.with_look_behind(from).saturating_sub(self.starts.edges.start.into())
    }

    /// What a hit at `at` says of the matches that start in `span`. The bytes that it walks back
    /// over are booked in the `budget`.
    #[inline(always)]
    pub(super) fn candidate_at(
        &self,
        text: &[u8],
        at: usize,
        span: Range<usize>,
        budget: &mut ScanBudget,
    ) -> Candidate {
        let from = self.starts.with_look_behind(span.start);
        // At the end of the text a needle lacks its line terminator, so no scanner sees it there.
        let unseen = if self.starts.edges.end {
            text.len().saturating_sub(self.needles.longest())
        } else {
            at
        };
        let nearest = at.min(unseen).max(from);
        let floor =
            if budget.is_brief { nearest.saturating_sub(budget.allowed).max(from) } else { from };
        let start = self.starts.earliest(text, floor, nearest);
        budget.walked_back += nearest - start;
        let start = if start == floor { from } else { start };
        self.starts.candidate(start, at.max(from) + 1, span)
    }

    /// Whether the needle with this `index` is at the scanner's position `at`.
    #[inline(always)]
    pub(super) fn is_at(&self, index: u32, text: &[u8], at: usize) -> bool {
        self.needles.is_at(&self.needles.list[index as usize], &self.alphabet, text, at)
    }

    /// For an exact target: the match of the needle with this `index`, which is at `at`. Such
    /// needles are not shifted, so that they are found in the order of their starts.
    #[inline(always)]
    pub(super) fn match_of(&self, index: u32, at: usize) -> Found {
        let needle = &self.needles.list[index as usize];
        Found { start: at, end: at + usize::from(needle.len), pattern: needle.pattern }
    }

    pub(super) fn use_of_a_hit(&self) -> &'static str {
        match &self.starts.prefixes[..] {
            _ if self.is_exact => "a hit is the match",
            [] => "the DFA runs from each hit",
            prefixes if prefixes.iter().all(Prefix::is_bounded) => {
                "the DFA runs from shortly before each hit"
            }
            _ => "the DFA runs from as far before each hit as a match could start",
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.needles.heap_bytes() + size_of_val(&*self.starts.prefixes)
    }
}
