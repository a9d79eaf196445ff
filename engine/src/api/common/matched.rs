//! One match.

use std::fmt;
use std::ops::Range;

use super::{TEXT_FIELD, Text, shown};
use crate::found::Found;

/// Where a regex, or one of its groups, matched in a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'h> {
    haystack: &'h Text,
    found: Found,
}

impl<'h> Match<'h> {
    #[inline]
    pub(super) fn new(haystack: &'h Text, found: Found) -> Match<'h> {
        Match { haystack, found }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.found.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.found.end
    }

    /// Whether the match has no bytes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start() == self.end()
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end() - self.start()
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Which of the patterns given to [`RegexBuilder::new_many`](super::RegexBuilder::new_many)
    /// matched, counting from 0.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.found.pattern as usize
    }

    #[inline]
    pub(super) fn text(&self) -> &'h Text {
        &self.haystack[self.range()]
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Match");
        fields.field("start", &self.start()).field("end", &self.end());
        fields.field(TEXT_FIELD, &shown(self.text())).finish()
    }
}

impl<'h> From<Match<'h>> for &'h Text {
    fn from(found: Match<'h>) -> &'h Text {
        found.text()
    }
}

impl From<Match<'_>> for Range<usize> {
    fn from(found: Match<'_>) -> Range<usize> {
        found.range()
    }
}
