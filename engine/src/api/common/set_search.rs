//! The one way to search with a set. Its other methods are short forms of this.

use core::ops::RangeBounds;

use super::{PatternMatch, PatternMatches, RegexSet, Search, SetMatches, Text};
use crate::captures::Slots;
use crate::pattern_set::PatternSet;
use crate::search::Goal;
use crate::{MaybeDeadline, NoDeadline};

/// A search of one text, from [`RegexSet::search`]. Its range, anchoring and deadline are those of a
/// [`Search`], and hold for each pattern.
#[doc = example!(RegexSet:
    r#"let routes = RegexSet::new([r"/users", r"/users/\d+"])?;"#,
    "assert!(routes.search(" ["GET /users/7"] ").range(4..).full().matches().iter().eq([1]));",
)]
#[derive(Clone, Copy, Debug)]
#[must_use = "a search does nothing until one of its calls runs it"]
pub struct SetSearch<'r, 'h, D = NoDeadline>(Search<'r, 'h, D>);

impl RegexSet {
    /// Starts a search of `haystack`, which can take a range, an anchoring and a deadline.
    #[doc = example!(RegexSet:
        r#"assert!(!RegexSet::new([r"\d", "z"])?.search("# ["a1"] ").anchored().is_match());",
    )]
    #[inline]
    pub fn search<'r, 'h>(&'r self, haystack: &'h Text) -> SetSearch<'r, 'h> {
        SetSearch(Search::new(self.matcher(), haystack))
    }
}

impl<'r, 'h> SetSearch<'r, 'h> {
    /// See [`Search::deadline`].
    #[doc = example!(RegexSet:
        r#"let (set, deadline) = (RegexSet::new([r"\d"])?, nregex::Deadline::never());"#,
        "assert!(set.search(" ["route 66"] ").deadline(&deadline).matches()?.matched(0));",
    )]
    #[inline]
    pub fn deadline<D: MaybeDeadline>(self, deadline: D) -> SetSearch<'r, 'h, D> {
        SetSearch(self.0.deadline(deadline))
    }
}

impl<'r, 'h, D: MaybeDeadline> SetSearch<'r, 'h, D> {
    /// See [`Search::range`].
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new(["a", "b"])?.search("# ["ab"] ").range(..1).matches().iter().eq([0]));",
    )]
    ///
    /// # Panics
    /// If the text cannot be sliced by `range`.
    #[inline]
    #[track_caller]
    pub fn range(self, range: impl RangeBounds<usize>) -> SetSearch<'r, 'h, D> {
        SetSearch(self.0.range(range))
    }

    #[inline]
    #[track_caller]
    pub(super) fn at(self, start: usize) -> SetSearch<'r, 'h, D> {
        SetSearch(self.0.at(start))
    }

    /// See [`Search::anchored`].
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new(["a", "b"])?.search("# ["ab"] ").anchored().matches().iter().eq([0]));",
    )]
    #[inline]
    pub fn anchored(self) -> SetSearch<'r, 'h, D> {
        SetSearch(self.0.anchored())
    }

    /// See [`Search::full`].
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new(["a", "a.*"])?.search("# ["ab"] ").full().matches().iter().eq([1]));",
    )]
    #[inline]
    pub fn full(self) -> SetSearch<'r, 'h, D> {
        SetSearch(self.0.full())
    }

    /// Whether any pattern matches.
    #[doc = example!(RegexSet:
        r#"assert!(!RegexSet::new(["a", "b"])?.search("# ["abc"] ").range(2..).is_match());",
    )]
    #[inline]
    pub fn is_match(self) -> D::Output<bool> {
        self.0.is_match()
    }

    /// Which patterns match.
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new(["a", "b"])?.search("# ["abc"] ").range(1..).matches().matched(1));",
    )]
    #[inline]
    pub fn matches(self) -> D::Output<SetMatches> {
        let mut matches = PatternSet::none_of(self.0.matcher.pattern.rules().len());
        let searched = self.0.matcher.search(self.0.query(), Goal::Patterns(&mut matches));
        D::output(searched.map(|_| SetMatches(matches)))
    }

    /// The first pattern that matches, as with [`RegexSet::find_first`].
    #[doc = example!(RegexSet:
        r#"let set = RegexSet::new(["a", "b"])?;"#,
        "assert_eq!(set.search(" ["ab"] ").range(1..).find_first().unwrap().pattern(), 1);",
    )]
    #[inline]
    pub fn find_first(self) -> D::Output<Option<PatternMatch<'r, 'h>>> {
        let mut slots = Slots::default();
        let found = self.0.matcher.first_rule(&self.0.query(), Goal::Groups(&mut slots));
        D::output(found.map(|found| Some(PatternMatch::new(&self.0, found?, Some(slots)))))
    }

    /// Every match of every pattern, as with [`RegexSet::find_each`]. An interruption is the last
    /// item.
    #[doc = example!(RegexSet:
        r#"assert_eq!(RegexSet::new(["an", "na"])?.search("# ["banana"] ").range(..4).find_each().count(), 2);",
    )]
    pub fn find_each(self) -> PatternMatches<'r, 'h, D> {
        PatternMatches::new(self.0)
    }
}
