//! Iterators over the matches of a text, and over what lies between them.

use core::iter::FusedIterator;

use super::{Captures, Match, Search, Text};
use crate::search::{Goal, Iteration};
use crate::{Deadline, Interrupted, MaybeDeadline, NoDeadline};

/// A search that is under way through all its matches.
#[derive(Debug)]
pub(super) struct Walk<'r, 'h, D> {
    haystack: &'h Text,
    iteration: Iteration<'r, 'h>,
    deadline: D,
}

impl<'r, 'h, D: MaybeDeadline> Walk<'r, 'h, D> {
    #[inline(always)]
    pub(super) fn new(search: Search<'r, 'h, D>, goal: &Goal<'_>) -> Walk<'r, 'h, D> {
        let iteration = Iteration::new(search.matcher, search.untimed_query(), goal);
        Walk { haystack: search.haystack, iteration, deadline: search.deadline }
    }

    #[inline(always)]
    pub(super) fn next(&mut self, goal: Goal<'_>) -> Result<Option<Match<'h>>, Interrupted> {
        let found = self.iteration.next(self.deadline.get(), goal)?;
        Ok(found.map(|found| Match::new(self.haystack, found)))
    }

    /// How many items an iterator over the matches has left.
    #[inline]
    fn count(&mut self) -> usize {
        self.iteration.count(self.deadline.get())
    }
}

/// The matches of a text, from [`Regex::find_iter`](super::Regex::find_iter).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(r"\w+")?.find_iter("# ["three short words"] ").count(), 3);",
)]
#[derive(Debug)]
pub struct Matches<'r, 'h, D = NoDeadline>(pub(super) Walk<'r, 'h, D>);

/// The matches of a text, from [`Regex::try_find_iter`](super::Regex::try_find_iter).
#[doc = example!(Regex:
    r#"let (number, deadline) = (Regex::new(r"\d+")?, nregex::Deadline::never());"#,
    "deadline.cancel();",
    "assert!(number.try_find_iter(" ["1 and 23"] ", &deadline).next().unwrap().is_err());",
)]
pub type TryMatches<'r, 'h> = Matches<'r, 'h, Deadline>;

impl<'h, D: MaybeDeadline> Iterator for Matches<'_, 'h, D> {
    type Item = D::Output<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next(Goal::Span).transpose().map(D::output)
    }

    #[inline]
    fn count(mut self) -> usize {
        self.0.count()
    }
}

impl<D: MaybeDeadline> FusedIterator for Matches<'_, '_, D> {}

/// The groups of each match, from [`Regex::captures_iter`](super::Regex::captures_iter).
#[doc = example!(Regex:
    r#"for groups in Regex::new(r"(\d+)%")?.captures_iter("# ["10% or 25%"] ") {",
    "    assert_eq!(groups[1].len(), 2);",
    "}",
)]
#[derive(Debug)]
pub struct CaptureMatches<'r, 'h, D = NoDeadline>(pub(super) Walk<'r, 'h, D>);

impl<'h, D: MaybeDeadline> Iterator for CaptureMatches<'_, 'h, D> {
    type Item = D::Output<Captures<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let mut captures = Captures::blank(self.0.haystack);
        let found = self.0.next(Goal::Groups(&mut captures.slots)).transpose()?;
        let groups = &self.0.iteration.matcher.pattern.groups;
        Some(D::output(found.map(|found| captures.described(groups, found.pattern() as u32))))
    }

    fn count(mut self) -> usize {
        self.0.count()
    }
}

impl<D: MaybeDeadline> FusedIterator for CaptureMatches<'_, '_, D> {}

/// The text between matches, from [`Regex::split`](super::Regex::split).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(",")?.split("# ["a,,b,"] ").count(), 4);",
)]
#[derive(Debug)]
pub struct Split<'r, 'h, D = NoDeadline> {
    separators: Walk<'r, 'h, D>,
    /// Where the next part starts, if there is one.
    start: Option<usize>,
}

impl<'r, 'h, D: MaybeDeadline> Split<'r, 'h, D> {
    #[inline]
    pub(super) fn new(separators: Walk<'r, 'h, D>) -> Split<'r, 'h, D> {
        Split { start: Some(separators.iteration.query.from), separators }
    }

    /// The part from `start` to the end of the range.
    #[inline]
    fn rest(&self, start: usize) -> &'h Text {
        &self.separators.haystack[start..self.separators.iteration.query.end]
    }
}

impl<'h, D: MaybeDeadline> Iterator for Split<'_, 'h, D> {
    type Item = D::Output<&'h Text>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let start = self.start.take()?;
        let part = self.separators.next(Goal::Span).map(|separator| match separator {
            Some(separator) => {
                self.start = Some(separator.end());
                &self.separators.haystack[start..separator.start()]
            }
            None => self.rest(start),
        });
        Some(D::output(part))
    }
}

impl<D: MaybeDeadline> FusedIterator for Split<'_, '_, D> {}

/// The parts of a text up to the end of each match, from
/// [`Regex::split_inclusive`](super::Regex::split_inclusive).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(",")?.split_inclusive("# ["a,,b,"] ").count(), 3);",
)]
#[derive(Debug)]
pub struct SplitInclusive<'r, 'h, D = NoDeadline>(pub(super) Split<'r, 'h, D>);

impl<'h, D: MaybeDeadline> Iterator for SplitInclusive<'_, 'h, D> {
    type Item = D::Output<&'h Text>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (start, split) = (self.0.start.take()?, &mut self.0);
        let part = split.separators.next(Goal::Span).map(|separator| match separator {
            Some(separator) => {
                Some(&split.separators.haystack[start..*split.start.insert(separator.end())])
            }
            None => Some(split.rest(start)).filter(|rest| !rest.is_empty()),
        });
        part.transpose().map(D::output)
    }
}

impl<D: MaybeDeadline> FusedIterator for SplitInclusive<'_, '_, D> {}

/// At most some number of parts, from [`Regex::splitn`](super::Regex::splitn).
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(",")?.splitn("# ["a,b,c"] ", 2).last().unwrap(), " ["b,c"] ");",
)]
#[derive(Debug)]
pub struct SplitN<'r, 'h, D = NoDeadline> {
    pub(super) split: Split<'r, 'h, D>,
    pub(super) left: usize,
}

impl<'h, D: MaybeDeadline> Iterator for SplitN<'_, 'h, D> {
    type Item = D::Output<&'h Text>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        if self.left > 0 {
            return self.split.next();
        }
        let start = self.split.start.take()?;
        Some(D::output(Ok(self.split.rest(start))))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.left))
    }
}

impl<D: MaybeDeadline> FusedIterator for SplitN<'_, '_, D> {}
