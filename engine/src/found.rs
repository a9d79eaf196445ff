//! The results of a search, as the prefilters, the DFA and the API pass them on.

/// A whole match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) pattern: u32,
}

/// A match as far as a forward scan knows it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MatchEnd {
    /// It starts no earlier than this, and no other match that is yet to be reported does.
    pub(crate) earliest: usize,
    /// It starts just there. Otherwise it takes a reverse scan to tell.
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
