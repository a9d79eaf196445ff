//! Iterators over the matches of a text, and over what lies between them.

use core::iter::FusedIterator;

use super::{Captures, Match, Text, bytes_of};
use crate::captures::Slots;
use crate::search::{Matcher, ReadAhead, Search, SearchKind};

/// The matches of a text, from [`Regex::find_iter`](super::Regex::find_iter).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(r"\w+")?.find_iter("# ["three short words"] ").count(), 3);",
)]
#[derive(Debug)]
pub struct Matches<'r, 'h> {
    haystack: &'h Text,
    matcher: &'r Matcher,
    search: Search,
}

impl<'r, 'h> Matches<'r, 'h> {
    #[inline]
    pub(super) fn new(
        matcher: &'r Matcher,
        haystack: &'h Text,
        read_ahead: ReadAhead,
    ) -> Matches<'r, 'h> {
        Matches { haystack, matcher, search: Search::new(SearchKind::Matches, read_ahead) }
    }

    /// Finds the next match and puts its groups in `captures`.
    #[inline]
    pub(super) fn next_into(&mut self, captures: &mut Captures<'h>) -> Option<Match<'h>> {
        let found = self.search.next_captures(
            self.matcher,
            bytes_of(self.haystack),
            &mut captures.slots,
        )?;
        captures.pattern = found.pattern;
        Some(Match::new(self.haystack, found))
    }
}

impl<'h> Iterator for Matches<'_, 'h> {
    type Item = Match<'h>;

    #[inline]
    fn next(&mut self) -> Option<Match<'h>> {
        let found = self.search.next(self.matcher, bytes_of(self.haystack))?;
        Some(Match::new(self.haystack, found))
    }

    #[inline]
    fn count(mut self) -> usize {
        self.search.count(self.matcher, bytes_of(self.haystack))
    }
}

impl FusedIterator for Matches<'_, '_> {}

/// The groups of each match, from [`Regex::captures_iter`](super::Regex::captures_iter).
#[doc = example!(Regex:
    r#"for groups in Regex::new(r"(\d+)%")?.captures_iter("# ["10% or 25%"] ") {",
    "    assert_eq!(groups[1].len(), 2);",
    "}",
)]
#[derive(Debug)]
pub struct CaptureMatches<'r, 'h>(pub(super) Matches<'r, 'h>);

impl<'h> Iterator for CaptureMatches<'_, 'h> {
    type Item = Captures<'h>;

    #[inline]
    fn next(&mut self) -> Option<Captures<'h>> {
        let Matches { haystack, matcher, search } = &mut self.0;
        let mut slots = Slots::default();
        let found = search.next_captures(matcher, bytes_of(haystack), &mut slots)?;
        Some(Captures::with_slots(haystack, &matcher.pattern.groups, slots, found.pattern))
    }

    fn count(self) -> usize {
        self.0.count()
    }
}

impl FusedIterator for CaptureMatches<'_, '_> {}

/// The text between matches, from [`Regex::split`](super::Regex::split).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(",")?.split("# ["a,,b,"] ").count(), 4);",
)]
#[derive(Debug)]
pub struct Split<'r, 'h> {
    matches: Matches<'r, 'h>,
    /// Where the next part starts, if there is one.
    start: Option<usize>,
}

impl<'r, 'h> Split<'r, 'h> {
    pub(super) fn new(matches: Matches<'r, 'h>) -> Split<'r, 'h> {
        Split { matches, start: Some(0) }
    }

    fn rest(&mut self) -> Option<&'h Text> {
        Some(&self.matches.haystack[self.start.take()?..])
    }
}

impl<'h> Iterator for Split<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        let start = self.start?;
        let Some(separator) = self.matches.next() else { return self.rest() };
        self.start = Some(separator.end());
        Some(&self.matches.haystack[start..separator.start()])
    }
}

impl FusedIterator for Split<'_, '_> {}

/// At most some number of parts, from [`Regex::splitn`](super::Regex::splitn).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(",")?.splitn("# ["a,b,c"] ", 2).last().unwrap(), " ["b,c"] ");",
)]
#[derive(Debug)]
pub struct SplitN<'r, 'h> {
    pub(super) split: Split<'r, 'h>,
    pub(super) left: usize,
}

impl<'h> Iterator for SplitN<'_, 'h> {
    type Item = &'h Text;

    #[inline]
    fn next(&mut self) -> Option<&'h Text> {
        self.left = self.left.checked_sub(1)?;
        if self.left == 0 { self.split.rest() } else { self.split.next() }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.left))
    }
}

impl FusedIterator for SplitN<'_, '_> {}
