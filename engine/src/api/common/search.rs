//! The one way to search with a regex. Its other methods are short forms of this.

use core::fmt;
use core::ops::RangeBounds;

use super::iter::Walk;
use super::{CaptureLocations, CaptureMatches, Captures, Match, Matches, Regex, Split, SplitN};
use super::{SplitInclusive, Text, bytes_of};
use crate::api::scope::Scope;
use crate::captures::Slots;
use crate::found::Found;
use crate::search::{Anchoring, Goal, Matcher, Query};
use crate::{MaybeDeadline, NoDeadline};

/// A search of one text, from [`Regex::search`]. A range, an anchoring and a deadline can be given
/// in any mix, and then one call runs it. With a deadline, each answer comes in a `Result`.
#[doc = example!(Regex:
    r#"let word = Regex::new(r"\b\w+\b")?;"#,
    "let search = word.search(" ["one two three"] ").range(2..9);",
    "assert_eq!(search.find().unwrap().range(), 4..7);",
    "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
    "assert_eq!(&*search.deadline(&deadline).replace_all(" ["2"] ")?, " ["one 2 three"] ");",
)]
#[derive(Clone, Copy)]
#[must_use = "a search does nothing until one of its calls runs it"]
pub struct Search<'r, 'h, D = NoDeadline> {
    pub(super) matcher: &'r Matcher,
    pub(super) haystack: &'h Text,
    pub(super) scope: Scope,
    pub(super) deadline: D,
}

impl Regex {
    /// Starts a search of `haystack`, which can take a range, an anchoring and a deadline.
    #[doc = example!(Regex:
        r#"let number = Regex::new(r"\d+")?;"#,
        "assert_eq!(number.search(" ["x42 7"] ").range(1..).anchored().find().unwrap().range(), 1..3);",
    )]
    #[inline]
    pub fn search<'r, 'h>(&'r self, haystack: &'h Text) -> Search<'r, 'h> {
        Search::new(self.matcher(), haystack)
    }
}

impl<'r, 'h> Search<'r, 'h> {
    #[inline]
    pub(super) fn new(matcher: &'r Matcher, haystack: &'h Text) -> Search<'r, 'h> {
        Search { matcher, haystack, scope: Scope::all(haystack.len()), deadline: NoDeadline }
    }

    /// Makes it fail with [`Interrupted`](crate::Interrupted) once `deadline` has passed. That is a
    /// [`Deadline`](crate::Deadline), or a reference to one.
    #[doc = example!(Regex:
        r#"let (digit, deadline) = (Regex::new(r"\d")?, nregex::Deadline::never());"#,
        "assert_eq!(digit.search(" ["route 66"] ").deadline(&deadline).is_match(), Ok(true));",
        "deadline.cancel();",
        "assert!(digit.search(" ["route 66"] ").deadline(&deadline).is_match().is_err());",
    )]
    #[inline]
    pub fn deadline<D: MaybeDeadline>(self, deadline: D) -> Search<'r, 'h, D> {
        Search { matcher: self.matcher, haystack: self.haystack, scope: self.scope, deadline }
    }
}

impl<'r, 'h, D: MaybeDeadline> Search<'r, 'h, D> {
    /// Takes only matches that lie within `range`. Offsets still count in the whole text, and `^`,
    /// `$`, `\b`, look-around and atomic groups still see all of it. `\G` holds at the range's start.
    #[doc = example!(Regex:
        "let text = " ["bobcats"] ";",
        r#"assert!(Regex::new("cat")?.search(text).range(3..6).is_match());"#,
        r#"assert!(!Regex::new(r"\bcat|cat$")?.search(text).range(3..6).is_match());"#,
    )]
    ///
    /// # Panics
    /// If the text cannot be sliced by `range`.
    #[inline]
    #[track_caller]
    pub fn range(mut self, range: impl RangeBounds<usize>) -> Search<'r, 'h, D> {
        let bounds = (range.start_bound().cloned(), range.end_bound().cloned());
        let len = self.haystack[bounds].len();
        self.scope.narrow(bounds.0, len);
        self
    }

    /// From `start` on, which may be inside a character or just past the text.
    #[inline]
    #[track_caller]
    pub(super) fn at(mut self, start: usize) -> Search<'r, 'h, D> {
        self.scope.start_at(start);
        self
    }

    /// Takes only a match that starts where the range does. In an iteration each match must start
    /// where the last one ended, so a gap or an empty match ends it.
    #[doc = example!(Regex:
        r#"let token = Regex::new(r"\w+| ")?;"#,
        "assert_eq!(token.search(" ["one two, three"] ").anchored().find_iter().count(), 3);",
    )]
    #[inline]
    pub fn anchored(mut self) -> Search<'r, 'h, D> {
        self.scope.anchoring = self.scope.anchoring.max(Anchoring::Start);
        self
    }

    /// Takes only a match of the full range, even if the pattern would prefer a shorter one.
    #[doc = example!(Regex:
        r#"let unit = Regex::new("ms|msec")?;"#,
        "assert!(unit.search(" ["5 msec!"] ").range(2..6).full().is_match());",
    )]
    #[inline]
    pub fn full(mut self) -> Search<'r, 'h, D> {
        self.scope.anchoring = Anchoring::Both;
        self
    }

    #[inline(always)]
    pub(super) fn query(&self) -> Query<'_> {
        let mut query = self.untimed_query();
        query.deadline = self.deadline.get();
        query
    }

    #[inline(always)]
    pub(super) fn untimed_query(&self) -> Query<'h> {
        self.scope.query(self.matcher, bytes_of(self.haystack))
    }

    /// Runs it for one match, and gives what `show` makes of that.
    #[inline(always)]
    fn run<T>(&self, goal: Goal<'_>, show: impl FnOnce(Option<Found>) -> T) -> D::Output<T> {
        D::output(self.matcher.search(self.query(), goal).map(show))
    }

    /// Whether there is a match.
    #[doc = example!(Regex:
        r#"assert!(Regex::new(r"\d")?.search("# ["route 66"] ").range(7..).is_match());",
    )]
    #[inline]
    pub fn is_match(self) -> D::Output<bool> {
        self.run(Goal::Whether, |found| found.is_some())
    }

    /// The first offset at which a match ends, as with [`Regex::shortest_match`].
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d+")?.search("# ["1 and 23"] ").range(1..).shortest_match(), Some(7));",
    )]
    #[inline]
    pub fn shortest_match(self) -> D::Output<Option<usize>> {
        self.run(Goal::End, |found| Some(found?.end))
    }

    /// The leftmost match.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d+")?.search("# ["1234"] ").range(1..3).find().unwrap().range(), 1..3);",
    )]
    #[inline]
    pub fn find(self) -> D::Output<Option<Match<'h>>> {
        self.run(Goal::Span, |found| Some(Match::new(self.haystack, found?)))
    }

    /// The groups of the leftmost match.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "assert_eq!(&pair.search(" ["a=1 b=2"] ").range(3..).captures().unwrap()[1], " ["b"] ");",
    )]
    #[inline]
    pub fn captures(self) -> D::Output<Option<Captures<'h>>> {
        let groups = &self.matcher.pattern.groups;
        if groups.names.len() == 1 {
            return self.run(Goal::Span, |found| {
                let Found { start, end, pattern } = found?;
                Some(Captures::with_slots(self.haystack, groups, Slots::whole(start, end), pattern))
            });
        }
        let mut captures = Captures::blank(self.haystack);
        let found = self.matcher.search(self.query(), Goal::Groups(&mut captures.slots));
        D::output(found.map(|found| Some(captures.described(groups, found?.pattern))))
    }

    /// The leftmost match, with its groups written to `locs`, as with [`Regex::captures_read`].
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w+)=(\d+)")?;"#,
        "let mut places = pair.capture_locations();",
        "pair.search(" ["a=1 b=2"] ").range(3..).captures_read(&mut places);",
        "assert_eq!(places.get(1), Some((4, 5)));",
    )]
    #[inline]
    pub fn captures_read(self, locs: &mut CaptureLocations) -> D::Output<Option<Match<'h>>> {
        let found = self.matcher.search(self.query(), Goal::Groups(&mut locs.slots));
        locs.matched = matches!(found, Ok(Some(_)));
        D::output(found.map(|found| Some(Match::new(self.haystack, found?))))
    }

    /// The matches from left to right, as with [`Regex::find_iter`]. An interruption is the last
    /// item.
    #[doc = example!(Regex:
        r#"assert_eq!(Regex::new(r"\d")?.search("# ["12345"] ").range(1..4).find_iter().count(), 3);",
    )]
    #[inline]
    pub fn find_iter(self) -> Matches<'r, 'h, D> {
        Matches(Walk::new(self, &Goal::Span))
    }

    /// The groups of each of those matches.
    #[doc = example!(Regex:
        r#"let pair = Regex::new(r"(\w)=(\d)")?;"#,
        "let last = pair.search(" ["a=1 b=2 c=3"] ").range(..8).captures_iter().last().unwrap();",
        "assert_eq!(&last[1], " ["b"] ");",
    )]
    #[inline]
    pub fn captures_iter(self) -> CaptureMatches<'r, 'h, D> {
        CaptureMatches(Walk::new(self, &Goal::Groups(&mut Slots::default())))
    }

    /// The parts of the range between those matches, empty ones included.
    #[doc = example!(Regex:
        r#"let comma = Regex::new(",")?;"#,
        "assert!(comma.search(" ["(a,b)"] ").range(1..4).split().eq([" ["a"] ", " ["b"] "]));",
    )]
    #[inline]
    pub fn split(self) -> Split<'r, 'h, D> {
        Split::new(Walk::new(self, &Goal::Span))
    }

    /// The same, but each part keeps the match that ends it, as with [`Regex::split_inclusive`].
    #[doc = example!(Regex:
        r#"let comma = Regex::new(",")?;"#,
        "assert!(comma.search(" ["(a,bc)"] ").range(1..5).split_inclusive().eq([" ["a,"] ", " ["bc"] "]));",
    )]
    #[inline]
    pub fn split_inclusive(self) -> SplitInclusive<'r, 'h, D> {
        SplitInclusive(self.split())
    }

    /// Like [`Search::split`], but at most `limit` parts. The last is all that remains of the range.
    #[doc = example!(Regex:
        r#"let comma = Regex::new(",")?;"#,
        "assert_eq!(comma.search(" ["(a,b,c)"] ").range(1..6).splitn(2).last().unwrap(), " ["b,c"] ");",
    )]
    #[inline]
    pub fn splitn(self, limit: usize) -> SplitN<'r, 'h, D> {
        SplitN { split: self.split(), left: limit }
    }
}

impl<D: fmt::Debug> fmt::Debug for Search<'_, '_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Search");
        fields.field("scope", &self.scope).field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
