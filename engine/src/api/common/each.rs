//! The matches of the patterns of a set: the first pattern's, or those of each.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Deref;

use super::{Captures, Match, RegexSet, Search, Text, bytes_of};
use crate::captures::Slots;
use crate::found::Found;
use crate::search::{Each, Matcher};
use crate::{Error, MaybeDeadline, NoDeadline};

impl RegexSet {
    /// The first pattern in the list that matches anywhere, with its own first match. No later
    /// pattern is tried.
    ///
    /// A loop over the patterns would give the same, but this tries only those whose literals are
    /// in the text.
    #[doc = example!(RegexSet:
        r#"let browsers = RegexSet::new([r"Edg/(\d+)", r"Chrome/(\d+)"])?;"#,
        "let found = browsers.find_first(" ["Chrome/120 Edg/119"] ")?.unwrap();",
        "assert_eq!(found.pattern(), 0);",
        "assert_eq!(&found.captures()[1], " ["119"] ");",
    )]
    ///
    /// # Errors
    /// As for [`RegexSet::find_each`].
    #[inline]
    pub fn find_first<'r, 'h>(
        &'r self,
        haystack: &'h Text,
    ) -> Result<Option<PatternMatch<'r, 'h>>, Error> {
        Ok(self.search(haystack).find_first())
    }

    /// Every match of every pattern, in order of start and then of pattern. Each pattern has just
    /// the matches that its own [`find_iter`](super::Regex::find_iter) would give, whatever the
    /// others match.
    ///
    /// The set reads the text once, and a pattern reads again only the stretches around its
    /// matches.
    #[doc = example!(RegexSet:
        r#"let rules = RegexSet::new([r"key=(\w+)", r"\d+"])?;"#,
        "let found: Vec<_> = rules.find_each(" ["key=a12 34"] ")?.map(|it| (it.pattern(), it.range())).collect();",
        "assert_eq!(found, [(0, 0..7), (1, 5..7), (1, 8..10)]);",
    )]
    ///
    /// # Errors
    /// None: every pattern was held to the [size limit](super::RegexSetBuilder::size_limit) when the
    /// set was built.
    pub fn find_each<'r, 'h>(
        &'r self,
        haystack: &'h Text,
    ) -> Result<PatternMatches<'r, 'h>, Error> {
        Ok(self.search(haystack).find_each())
    }
}

/// The matches of all the patterns of a set, from [`RegexSet::find_each`].
#[doc = example!(RegexSet:
    r#"assert_eq!(RegexSet::new(["an", "na"])?.find_each("# ["banana"] ")?.count(), 4);",
)]
pub struct PatternMatches<'r, 'h, D = NoDeadline> {
    search: Search<'r, 'h, D>,
    each: Each<'r, 'h>,
}

impl<'r, 'h, D: MaybeDeadline> PatternMatches<'r, 'h, D> {
    pub(super) fn new(search: Search<'r, 'h, D>) -> PatternMatches<'r, 'h, D> {
        PatternMatches { each: Each::new(search.matcher, search.untimed_query()), search }
    }
}

impl<'r, 'h, D: MaybeDeadline> Iterator for PatternMatches<'r, 'h, D> {
    type Item = D::Output<PatternMatch<'r, 'h>>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.each.next(self.search.deadline.get()).transpose()?;
        Some(D::output(next.map(|(pattern, (found, known))| {
            let found = Found { pattern: pattern as u32, ..found };
            PatternMatch::new(&self.search, found, known.map(|slots| *slots))
        })))
    }
}

impl<D: MaybeDeadline> FusedIterator for PatternMatches<'_, '_, D> {}

impl<D> fmt::Debug for PatternMatches<'_, '_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternMatches").finish_non_exhaustive()
    }
}

/// A [`Match`] of one pattern of a set, whose groups can be asked for.
#[doc = example!(RegexSet:
    r#"let rules = RegexSet::new(["[A-Z]+", r"\d+"])?;"#,
    "let first = rules.find_each(" ["route 66"] ")?.next().unwrap();",
    "assert_eq!((first.pattern(), first.start()), (1, 6));",
)]
#[derive(Clone)]
pub struct PatternMatch<'r, 'h> {
    set: &'r Matcher,
    haystack: &'h Text,
    whole: Match<'h>,
    /// The groups, if its search has told them.
    known: Option<Slots>,
}

impl<'r, 'h> PatternMatch<'r, 'h> {
    #[inline]
    pub(super) fn new<D>(
        search: &Search<'r, 'h, D>,
        found: Found,
        known: Option<Slots>,
    ) -> PatternMatch<'r, 'h> {
        let (set, haystack) = (search.matcher, search.haystack);
        PatternMatch { set, haystack, whole: Match::new(haystack, found), known }
    }
}

impl<'h> PatternMatch<'_, 'h> {
    /// The groups, numbered and named as in the pattern that matched. They are worked out now,
    /// unless the search has told them already.
    #[doc = example!(RegexSet:
        r#"let rules = RegexSet::new([r"user=(?<name>\w+)"])?;"#,
        "let first = rules.find_each(" ["user=ada"] ")?.next().unwrap();",
        r#"assert_eq!(&first.captures()["name"], "# ["ada"] ");",
    )]
    pub fn captures(&self) -> Captures<'h> {
        let (matcher, pattern) = (self.set.member(self.pattern()), self.pattern() as u32);
        let found = Found { start: self.start(), end: self.end(), pattern: 0 };
        let slots = matcher.groups_of(bytes_of(self.haystack), found, self.known.as_ref());
        Captures::with_slots(self.haystack, &self.set.pattern.groups, slots, pattern)
            .taking_part_as(&matcher.pattern.groups)
    }
}

impl<'h> Deref for PatternMatch<'_, 'h> {
    type Target = Match<'h>;

    fn deref(&self) -> &Match<'h> {
        &self.whole
    }
}

impl fmt::Debug for PatternMatch<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PatternMatch").field(&self.pattern()).field(&self.whole).finish()
    }
}
