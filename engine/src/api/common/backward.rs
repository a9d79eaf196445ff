//! Searching from the end of a text.

use core::iter::FusedIterator;

use super::{Captures, Match, Regex, Search, Text, UTF8, bytes_of};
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
    #[inline]
    pub fn rfind<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
        self.search(haystack).rfind()
    }

    /// The matches from right to left. Each is the last in the text before the previous one. An empty
    /// match that touches the start of that one is left out.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert!(number.rfind_iter(" ["1 and 23"] ").map(|found| found.range()).eq([6..8, 0..1]));",
    )]
    #[inline]
    pub fn rfind_iter<'r, 'h>(&'r self, haystack: &'h Text) -> ReverseMatches<'r, 'h> {
        self.search(haystack).rfind_iter()
    }
}

impl<'r, 'h, D: MaybeDeadline> Search<'r, 'h, D> {
    /// The last match in the range, as with [`Regex::rfind`].
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d+")?.search("# ["12 34 56"] ").range(..4).rfind().unwrap().range(), 3..4);",
    )]
    #[inline]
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
    #[inline]
    pub fn rfind_iter(self) -> ReverseMatches<'r, 'h, D> {
        ReverseMatches { rest: Some(self), searches: Backward::default(), last_start: None }
    }
}

/// The matches of a text from its end, from [`Regex::rfind_iter`].
#[doc = example!(Regex:
    r#"assert_eq!(Regex::new(r"\w+")?.rfind_iter("# ["three short words"] ").count(), 3);",
)]
#[derive(Debug)]
pub struct ReverseMatches<'r, 'h, D = NoDeadline> {
    /// The search of the text that is left, unless it is over.
    rest: Option<Search<'r, 'h, D>>,
    searches: Backward,
    last_start: Option<usize>,
}

impl<'h, D: MaybeDeadline> Iterator for ReverseMatches<'_, 'h, D> {
    type Item = D::Output<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut rest = self.rest.take()?;
            let (haystack, text) = (rest.haystack, bytes_of(rest.haystack));
            let (found, start) = match self.searches.search(rest.matcher, rest.query(), Goal::Span)
            {
                Ok(last) => last?,
                Err(interrupted) => return Some(D::output(Err(interrupted))),
            };
            let is_empty = start == found.end;
            let is_touching = self.last_start.replace(start) == Some(start);
            let keeps_chars = UTF8 || rest.matcher.pattern.plan.minds_chars;
            let can_end =
                |&end: &usize| !(keeps_chars && end < start && utf8::is_inside(text, end));
            if let Some(end) = (rest.scope.start..start + usize::from(!is_empty)).rfind(can_end) {
                rest.scope.end = end;
                self.rest = Some(rest);
            }
            if !(is_empty && is_touching) {
                return Some(D::output(Ok(Match::new(haystack, found))));
            }
        }
    }
}

impl<D: MaybeDeadline> FusedIterator for ReverseMatches<'_, '_, D> {}
