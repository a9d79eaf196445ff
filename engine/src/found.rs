//! Matches as the prefilter, the DFA and the API pass them on, and the one rule for moving past a
//! match.
//!
//! An iteration never reports an empty match that touches the match before it. For `a*` on `baa` it
//! reports `0..0` and `1..3`, but not `3..3`. Every part of the engine that lists matches goes
//! through [`NextSearch::pass`] for that.

use alloc::vec::Vec;

/// A match with both its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) pattern: u32,
}

/// A match as far as a forward scan knows it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MatchEnd {
    /// The match starts here or later, and so does every other that is yet to be reported.
    pub(crate) earliest: usize,
    /// The match starts exactly at `earliest`. Otherwise a reverse scan must find its start.
    pub(crate) is_exact: bool,
    pub(crate) end: usize,
    pub(crate) pattern: u32,
}

impl MatchEnd {
    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.is_exact && self.earliest == self.end
    }

    #[inline(always)]
    pub(crate) fn starting_at(self, start: usize) -> Found {
        Found { start, end: self.end, pattern: self.pattern }
    }
}

impl From<Found> for MatchEnd {
    #[inline(always)]
    fn from(Found { start, end, pattern }: Found) -> MatchEnd {
        MatchEnd { earliest: start, is_exact: true, end, pattern }
    }
}

/// Where the search after a match starts.
#[derive(Clone, Copy)]
pub(crate) enum Resume {
    AtEnd,
    /// After the next occurrence of this line terminator, since one match in a line is enough.
    NextLine(u8),
}

/// What an iteration carries from one match to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NextSearch {
    /// No match that is yet to be reported starts before this. After an empty match it may be
    /// inside a character, or one past the text.
    pub(crate) from: usize,
    pub(crate) last_end: Option<usize>,
}

impl NextSearch {
    /// Moves past `found` in `text`, and says whether that match is to be reported.
    #[inline(always)]
    pub(crate) fn pass(&mut self, found: MatchEnd, resume: Resume, text: &[u8]) -> bool {
        self.from = match resume {
            Resume::AtEnd => found.end,
            Resume::NextLine(terminator) => {
                let rest = &text[found.end..];
                found.end + memchr::memchr(terminator, rest).map_or(rest.len(), |len| len + 1)
            }
        };
        let last_end = self.last_end.replace(found.end);
        if !found.is_empty() {
            return true;
        }
        self.from = self.from.max(found.end + 1);
        last_end != Some(found.end)
    }
}

/// Collects the matches of a loop that finds many in one call. It owns its fields, so that the
/// compiler can keep them in registers.
pub(crate) struct Listing<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) resume: Resume,
    pub(crate) next: NextSearch,
    pub(crate) queue: Vec<MatchEnd>,
}

impl Listing<'_> {
    /// Queues `found` if it is to be reported, and gives the start of the next search.
    #[inline(always)]
    pub(crate) fn add(&mut self, found: MatchEnd) -> usize {
        if self.next.pass(found, self.resume, self.text) {
            self.queue.push(found);
        }
        self.next.from
    }
}
