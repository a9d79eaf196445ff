//! Searching from the end of a text.

use core::iter::FusedIterator;

use super::{Captures, Match, Regex, Search, Text, bytes_of};
use crate::alphabet::utf8;
use crate::search::{Backward, Goal};
use crate::{MaybeDeadline, NoDeadline};

impl Regex {
    /// The match that ends last, and of those the longest. It takes time in proportion to what it
    /// reads from the end, unless the pattern is not [linear](Regex::is_linear).
    ///
    /// That need not be the last of [`Regex::find_iter`], whose matches depend on those before them
    /// and on what the pattern prefers.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"\d\d")?;"#,
        "assert_eq!(pair.rfind(" ["123"] ").unwrap().range(), 1..3);",
        "assert_eq!(pair.find_iter(" ["123"] ").last().unwrap().range(), 0..2);",
        r#"assert_eq!(Regex::new("<.+?>")?.rfind("# ["<a><b>"] ").unwrap().range(), 0..6);",
    )]
    #[inline(always)]
    pub fn rfind<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.search(haystack).rfind()
    }

    /// The matches from right to left. Each is the last in the text before the previous one. An empty
    /// match that touches the start of that one is left out.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert!(number.rfind_iter(" ["1 and 23"] ").map(|found| found.range()).eq([6..8, 0..1]));",
    )]
    #[inline(always)]
    pub fn rfind_iter<'r, 'h>(&'r self, haystack: &'h Text) -> ReverseMatches<'r, 'h> {
        self.search(haystack).rfind_iter()
    }
}

impl<'r, 'h, D: MaybeDeadline> Search<'r, 'h, D> {
    /// The last match in the range, as with [`Regex::rfind`].
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d+")?.search("# ["12 34 56"] ").range(..4).rfind().unwrap().range(), 3..4);",
    )]
    #[inline(always)]
    pub fn rfind(self) -> D::Output<Option<Match<'h>>> {
        let last = Backward::default().search(self.matcher, self.query(), Goal::Span);
        D::output(last.map(|last| Some(Match::new(self.haystack, last?.0))))
    }

    /// The groups of that match: those that the pattern prefers among the ways to match just its span.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "assert_eq!(&pair.search(" ["a=1 b=2"] ").rcaptures().unwrap()[1], " ["b"] ");",
    )]
    pub fn rcaptures(self) -> D::Output<Option<Captures<'h>>> {
        let (groups, mut captures) = (&self.matcher.pattern.groups, Captures::blank(self.haystack));
        let last = Backward::default().search(
            self.matcher,
            self.query(),
            Goal::Groups(&mut captures.slots),
        );
        D::output(last.map(|last| Some(captures.described(groups, last?.0.pattern))))
    }

    /// The matches from right to left, as with [`Regex::rfind_iter`]. An interruption is the last item.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d")?.search("# ["12345"] ").range(1..4).rfind_iter().count(), 3);",
    )]
    #[inline(always)]
    pub fn rfind_iter(self) -> ReverseMatches<'r, 'h, D> {
        ReverseMatches {
            rest: self,
            is_over: false,
            searches: Backward::default(),
            last_start: None,
        }
    }
}

/// The matches of a text from its end, from [`Regex::rfind_iter`].
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(r"\w+")?.rfind_iter("# ["three short words"] ").count(), 3);",
)]
#[derive(Debug)]
pub struct ReverseMatches<'r, 'h, D = NoDeadline> {
    /// The search of the text that is left.
    rest: Search<'r, 'h, D>,
    is_over: bool,
    searches: Backward,
    last_start: Option<usize>,
}

impl<'h, D: MaybeDeadline> Iterator for ReverseMatches<'_, 'h, D> {
    type Item = D::Output<Match<'h>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Search { matcher, haystack, .. } = self.rest;
        if !self.is_over
            && self.rest.deadline.get().is_none()
            && let Some(found) =
                self.searches.previewed(matcher, bytes_of(haystack), self.rest.scope.end)
        {
            (self.rest.scope.end, self.last_start) = (found.start, Some(found.start));
            return Some(D::output(Ok(Match::new(haystack, found))));
        }
        while !self.is_over {
            let last = self.searches.search(matcher, self.rest.query(), Goal::Span);
            let Ok(Some((found, start))) = last else {
                self.is_over = true;
                return last.err().map(|interrupted| D::output(Err(interrupted)));
            };
            let is_touching = self.last_start.replace(start) == Some(start);
            self.rest.scope.end = start;
            if start == found.end {
                self.pass_empty_match(start);
            }
            if !(start == found.end && is_touching) {
                return Some(D::output(Ok(Match::new(haystack, found))));
            }
        }
        None
    }
}

impl<D> ReverseMatches<'_, '_, D> {
    /// Lets the next search end a character before `at`, or in bytes a byte.
    fn pass_empty_match(&mut self, at: usize) {
        let Search { matcher, haystack, scope, .. } = &mut self.rest;
        let can_end = |&end: &usize| {
            !(matcher.pattern.plan.minds_chars && utf8::is_inside(bytes_of(haystack), end))
        };
        match (scope.start..at).rfind(can_end) {
            Some(end) => scope.end = end,
            None => self.is_over = true,
        }
    }
}

impl<D: MaybeDeadline> FusedIterator for ReverseMatches<'_, '_, D> {}
