//! Where in a text a search looks.

use core::ops::Bound;

use crate::search::{Anchoring, Matcher, Query};

#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) anchoring: Anchoring,
}

impl Scope {
    /// Anywhere in a text of `len` bytes.
    #[inline]
    pub(super) fn all(len: usize) -> Scope {
        Scope { start: 0, end: len, anchoring: Anchoring::None }
    }

    /// Takes the `len` bytes from `start` on.
    #[inline]
    pub(super) fn narrow(&mut self, start: Bound<usize>, len: usize) {
        self.start = match start {
            Bound::Included(start) => start,
            Bound::Excluded(before) => before + 1,
            Bound::Unbounded => 0,
        };
        self.end = self.start + len;
    }

    /// As in the regex crate, a search may start just past the text, and no further.
    #[inline]
    #[track_caller]
    pub(super) fn start_at(&mut self, start: usize) {
        let len = self.end;
        assert!(
            start <= len + 1,
            "search starts at {start}, past the end of a text of {len} bytes"
        );
        self.start = start;
    }

    #[inline(always)]
    pub(super) fn query<'h>(self, matcher: &Matcher, text: &'h [u8]) -> Query<'h> {
        let mut query = Query::within(&matcher.pattern.plan, text, self.start..self.end);
        query.anchoring = self.anchoring;
        query
    }
}
