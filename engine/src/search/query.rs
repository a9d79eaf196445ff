//! What a search is asked, and what a tier makes of that.

use core::ops::Range;

use crate::alphabet::utf8;
use crate::captures::Slots;
use crate::found::Found;
use crate::pattern_set::PatternSet;
use crate::program::Plan;
use crate::{Deadline, Interrupted};

/// Which ends of the range a match must touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Anchoring {
    None,
    Start,
    Both,
}

/// Where to look for a match, and for how long. Assertions see all of the text.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) text: &'a [u8],
    /// A match starts here or later, and `\G` holds here. It may be past the end.
    pub(crate) from: usize,
    /// A match ends here or before.
    pub(crate) end: usize,
    pub(crate) anchoring: Anchoring,
    pub(crate) deadline: Option<&'a Deadline>,
    /// More text may follow. It then ends with a whole symbol, and only a queue can search it.
    pub(super) is_open: bool,
    /// A hint that no match starts after this. A tier may ignore it.
    pub(super) last_start: usize,
    /// An empty match at `from` does not count. An iteration has had it, and `\G` has stayed there.
    pub(super) bars_empty: bool,
}

impl<'a> Query<'a> {
    /// For a match anywhere in `text`.
    #[inline]
    pub(crate) fn new(text: &'a [u8]) -> Query<'a> {
        Query {
            text,
            from: 0,
            end: text.len(),
            anchoring: Anchoring::None,
            deadline: None,
            is_open: false,
            last_start: usize::MAX,
            bars_empty: false,
        }
    }

    /// For a match within `range`. If the `plan` cannot see past that, the text ends there.
    #[inline]
    pub(crate) fn within(plan: &Plan, text: &'a [u8], range: Range<usize>) -> Query<'a> {
        let next = text.get(range.end);
        let is_unseen = next.is_some_and(|&byte| !plan.looks_ahead && !utf8::is_continuation(byte));
        let text = if is_unseen { &text[..range.end] } else { text };
        Query { from: range.start, end: range.end, ..Query::new(text) }
    }

    /// The first place where a match can start, unless lengths and anchors rule one out.
    #[inline(always)]
    pub(super) fn first_start(&self, plan: &Plan) -> Option<usize> {
        let from = plan.first_start(self.text, self.from, self.end)?;
        (from == self.from || self.anchoring == Anchoring::None).then_some(from)
    }

    /// The bytes that are left to search.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.end.saturating_sub(self.from)
    }

    /// Whether the range ends before the text does.
    #[inline]
    pub(super) fn is_cut(&self) -> bool {
        self.end < self.text.len()
    }

    /// Whether its match is the one that the pattern prefers from that start, whatever the query.
    #[inline]
    pub(super) fn takes_any_end(&self) -> bool {
        self.anchoring != Anchoring::Both && !self.is_cut() && !self.bars_empty
    }

    /// The same, once it is known that no match starts before `at`. Started inside a character, the
    /// automata would read its last bytes as invalid ones, so it starts with that character.
    pub(super) fn skipped_to(self, at: usize) -> Query<'a> {
        let is_start = |&at: &usize| self.text.get(at).is_none_or(|&it| !utf8::is_continuation(it));
        let start = (self.from..=at).rev().take(utf8::LONGEST).find(is_start);
        Query { from: start.unwrap_or(self.from), ..self }
    }

    /// Fails if the deadline has passed, after this much more `work`.
    #[inline]
    pub(super) fn poll(&self, work: usize) -> Result<(), Interrupted> {
        self.deadline.map_or(Ok(()), |deadline| deadline.poll(work))
    }
}

/// What the caller wants to know. The other parts of the match that it gets may be wrong.
pub(crate) enum Goal<'g> {
    /// Whether there is a match.
    Whether,
    /// The first position at which one ends.
    End,
    /// The leftmost match.
    Span,
    /// That, with its groups.
    Groups(&'g mut Slots),
    /// Each pattern of a set that matches.
    Patterns(&'g mut PatternSet),
}

impl Goal<'_> {
    /// The same goal, for one try at it.
    #[inline]
    pub(super) fn reborrow(&mut self) -> Goal<'_> {
        match self {
            Goal::Whether => Goal::Whether,
            Goal::End => Goal::End,
            Goal::Span => Goal::Span,
            Goal::Groups(slots) => Goal::Groups(slots),
            Goal::Patterns(matches) => Goal::Patterns(matches),
        }
    }

    #[inline]
    pub(super) fn needs_start(&self) -> bool {
        matches!(self, Goal::Span | Goal::Groups(_))
    }

    #[inline]
    pub(super) fn slots(&mut self) -> Option<&mut Slots> {
        if let Goal::Groups(slots) = self { Some(slots) } else { None }
    }
}

/// A match that a search has found.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub(super) consumed: Found,
    /// The start that is reported, which `\K` may have moved.
    pub(super) start: usize,
}

impl Answer {
    #[inline]
    pub(super) fn reported(self) -> Found {
        Found { start: self.start, ..self.consumed }
    }
}

/// The end of a search: a match, none, or an interruption.
pub(super) type Searched = Result<Option<Answer>, Interrupted>;

/// What came of one tier's try.
pub(super) enum Outcome {
    Settled(Option<Answer>),
    /// No match starts before this position, and the next tier must go on from there.
    Open(usize),
}
