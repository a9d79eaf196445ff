//! The matches of each pattern of a set.

use alloc::boxed::Box;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Deref;

use super::{Captures, Match, RegexSet, Text, bytes_of};
use crate::Error;
use crate::captures::Slots;
use crate::found::Found;
use crate::search::{Each, Members};

impl RegexSet {
    /// Every match of every pattern, in order of start and then of pattern. Each pattern has just the
    /// matches that its own [`find_iter`](super::Regex::find_iter) would give, whatever the others match.
    ///
    /// The set reads the text once, and a pattern reads again only the stretches around its matches.
    #[doc = example!(RegexSet:
        r#"let rules = RegexSet::new([r"key=(\w+)", r"\d+"])?;"#,
        "let found: Vec<_> = rules.find_each(" ["key=a12 34"] ")?.map(|it| (it.pattern(), it.range())).collect();",
        "assert_eq!(found, [(0, 0..7), (1, 5..7), (1, 8..10)]);",
    )]
    ///
    /// # Errors
    /// If the patterns are over the [size limit](super::RegexSetBuilder::size_limit). A set that was
    /// built can be, since to tell only whether they match it needs less of them. That depends on the
    /// set alone, so one call with an empty text checks it.
    pub fn find_each<'r, 'h>(
        &'r self,
        haystack: &'h Text,
    ) -> Result<PatternMatches<'r, 'h>, Error> {
        Ok(PatternMatches { members: self.0.members()?, haystack, each: Each::new() })
    }
}

/// The matches of all the patterns of a set, from [`RegexSet::find_each`].
#[doc = example!(RegexSet:
    r#"assert_eq!(RegexSet::new(["an", "na"])?.find_each("# ["banana"] ")?.count(), 4);",
)]
pub struct PatternMatches<'r, 'h> {
    members: &'r Members,
    haystack: &'h Text,
    each: Each,
}

impl<'r, 'h> Iterator for PatternMatches<'r, 'h> {
    type Item = PatternMatch<'r, 'h>;

    fn next(&mut self) -> Option<PatternMatch<'r, 'h>> {
        let (pattern, (found, known)) = self.each.next(self.members, bytes_of(self.haystack))?;
        let whole = Match::new(self.haystack, Found { pattern: pattern as u32, ..found });
        Some(PatternMatch { members: self.members, haystack: self.haystack, whole, known })
    }
}

impl FusedIterator for PatternMatches<'_, '_> {}

impl fmt::Debug for PatternMatches<'_, '_> {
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
    members: &'r Members,
    haystack: &'h Text,
    whole: Match<'h>,
    /// The groups, if they could not be worked out later.
    known: Option<Box<Slots>>,
}

impl<'h> PatternMatch<'_, 'h> {
    /// The groups, numbered and named as in the pattern that matched. They are worked out now, unless
    /// that pattern has look-around or `\K`.
    #[doc = example!(RegexSet:
        r#"let rules = RegexSet::new([r"user=(?<name>\w+)"])?;"#,
        "let first = rules.find_each(" ["user=ada"] ")?.next().unwrap();",
        r#"assert_eq!(&first.captures()["name"], "# ["ada"] ");",
    )]
    pub fn captures(&self) -> Captures<'h> {
        let (matcher, pattern) = (&self.members.each[self.pattern()], self.pattern() as u32);
        let found = Found { start: self.start(), end: self.end(), pattern: 0 };
        let slots = matcher.groups_of(bytes_of(self.haystack), found, self.known.as_deref());
        Captures::with_slots(self.haystack, &self.members.all.pattern.groups, slots, pattern)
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
