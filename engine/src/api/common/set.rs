//! Sets of patterns, and which of them match.

use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::{RegexSetBuilder, Text};
use crate::api::Compiled;
use crate::pattern_set::PatternSet;
use crate::search::Matcher;
use crate::{Deadline, Error, Interrupted, Stats};

/// Patterns that are searched for together, to learn which of them match anywhere in a text.
///
/// [`RegexSet::find_first`] gives the first pattern that matches, and [`RegexSet::find_each`] where
/// each does. For a lexer, where one match hides those that overlap it, use
/// [`RegexBuilder::new_many`](super::RegexBuilder::new_many).
#[doc = example!(RegexSet:
    r#"let set = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?;"#,
    "assert!(set.matches(" ["r2d2"] ").iter().eq([0, 2]));",
)]
#[derive(Clone)]
pub struct RegexSet(pub(in crate::api) Arc<Compiled>);

impl RegexSet {
    /// Compiles `exprs` with the default options. [`RegexSetBuilder`] has the others.
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new([r"\.rs$", r"^docs/"])?.is_match("# ["src/lib.rs"] "));",
    )]
    ///
    /// # Errors
    /// If a pattern is not valid, or is over the size limit.
    pub fn new<I, S>(exprs: I) -> Result<RegexSet, Error>
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSetBuilder::new(exprs).build()
    }

    /// The set of no patterns, which matches nothing.
    #[doc = example!(RegexSet:
        "assert!(!RegexSet::empty().is_match(" ["anything"] "));",
    )]
    pub fn empty() -> RegexSet {
        RegexSet::new([""; 0]).expect("nothing can be wrong with no patterns")
    }

    #[inline]
    pub(crate) fn matcher(&self) -> &Matcher {
        &self.0.matcher
    }

    /// Whether every pattern is [linear](super::Regex::is_linear).
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new(["a", "b+"])?.is_linear());"#,
    )]
    pub fn is_linear(&self) -> bool {
        self.matcher().pattern.is_linear()
    }

    /// Whether any pattern matches.
    #[doc = example!(RegexSet:
        r#"let set = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?;"#,
        "assert!(set.is_match(" ["- 7 -"] ") && !set.is_match(" ["- -"] "));",
    )]
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.search(haystack).is_match()
    }

    /// Whether any pattern has a match that starts at `start` or later.
    #[doc = example!(RegexSet:
        r#"assert!(!RegexSet::new([r"\bcat"])?.is_match_at("# ["bobcat"] ", 3));",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.search(haystack).at(start).is_match()
    }

    /// Which patterns match.
    #[doc = example!(RegexSet:
        r#"let set = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?;"#,
        "assert_eq!(set.matches(" ["R2"] ").into_iter().collect::<Vec<_>>(), [0, 1]);",
    )]
    #[inline]
    pub fn matches(&self, haystack: &Text) -> SetMatches {
        self.search(haystack).matches()
    }

    /// Which patterns have a match that starts at `start` or later.
    #[doc = example!(RegexSet:
        r#"let set = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?;"#,
        "assert!(set.matches_at(" ["R2"] ", 1).iter().eq([0]));",
    )]
    ///
    /// # Panics
    /// If `start` is more than one past the end of the text.
    pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
        self.search(haystack).at(start).matches()
    }

    /// [`RegexSet::matches`], unless `deadline` passes first.
    #[doc = example!(RegexSet:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let set = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?;"#,
        "assert!(set.try_matches(" ["R2d2"] ", &deadline)?.matched_all());",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    pub fn try_matches(
        &self,
        haystack: &Text,
        deadline: &Deadline,
    ) -> Result<SetMatches, Interrupted> {
        self.search(haystack).deadline(deadline).matches()
    }

    #[doc(hidden)]
    pub fn matches_read_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        let found = self.matches_at(haystack, start);
        found.iter().for_each(|pattern| matches[pattern] = true);
        found.matched_any()
    }

    #[doc(hidden)]
    pub fn read_matches_at(&self, matches: &mut [bool], haystack: &Text, start: usize) -> bool {
        self.matches_read_at(matches, haystack, start)
    }

    /// The number of patterns.
    #[doc = example!(RegexSet:
        r#"assert_eq!(RegexSet::new(["a", "b"])?.len(), 2);"#,
    )]
    pub fn len(&self) -> usize {
        self.0.patterns.len()
    }

    /// Whether there are no patterns.
    #[doc = example!(RegexSet:
        "assert!(RegexSet::empty().is_empty());",
    )]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The patterns, in the order given.
    #[doc = example!(RegexSet:
        r#"assert_eq!(RegexSet::new(["a", "b+"])?.patterns(), ["a", "b+"]);"#,
    )]
    pub fn patterns(&self) -> &[String] {
        self.0.strings.get_or_init(|| self.0.patterns.iter().map(String::from).collect())
    }

    /// How this set is searched for, in words that are meant for people and may change.
    #[doc = example!(RegexSet:
        r#"println!("{}", RegexSet::new(["warn", "error"])?.explain());"#,
    )]
    pub fn explain(&self) -> String {
        self.matcher().explain()
    }

    /// The work that searches have done so far, and the memory held.
    #[doc = example!(RegexSet:
        r#"assert!(RegexSet::new(["warn", "error"])?.stats().program_bytes > 0);"#,
    )]
    pub fn stats(&self) -> Stats {
        self.0.stats()
    }
}

impl Default for RegexSet {
    fn default() -> RegexSet {
        RegexSet::empty()
    }
}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RegexSet({:?})", self.patterns())
    }
}

/// Which patterns of a set matched. Iterating gives their indices, in order.
#[doc = example!(RegexSet:
    r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
    "assert!(matches.matched(0) && !matches.matched(1));",
)]
#[derive(Clone, Debug)]
pub struct SetMatches(pub(in crate::api) PatternSet);

#[allow(clippy::len_without_is_empty)]
impl SetMatches {
    /// Whether any pattern matched.
    #[doc = example!(RegexSet:
        r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
        "assert!(matches.matched_any());",
    )]
    pub fn matched_any(&self) -> bool {
        self.0.count > 0
    }

    /// Whether every pattern matched.
    #[doc = example!(RegexSet:
        r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
        "assert!(!matches.matched_all());",
    )]
    pub fn matched_all(&self) -> bool {
        self.0.count == self.0.len
    }

    /// Whether the pattern at `index` matched.
    #[doc = example!(RegexSet:
        r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
        "assert!(matches.matched(2));",
    )]
    ///
    /// # Panics
    /// If the set has no such pattern.
    #[track_caller]
    pub fn matched(&self, index: usize) -> bool {
        assert!(index < self.len(), "no pattern {index} in a set of {}", self.len());
        self.0.contains(index)
    }

    /// The number of patterns in the set, whether they matched or not.
    #[doc = example!(RegexSet:
        r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
        "assert_eq!(matches.len(), 3);",
    )]
    pub fn len(&self) -> usize {
        self.0.len
    }

    /// The indices of the patterns that matched.
    #[doc = example!(RegexSet:
        r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
        "assert!(matches.iter().eq([0, 2]));",
    )]
    #[inline]
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter { matches: self, left: self.0.extent() }
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    #[inline]
    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter { left: self.iter().left, matches: self }
    }
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

/// The indices of the patterns that matched, from an owned [`SetMatches`].
#[doc = example!(RegexSet:
    r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
    "assert_eq!(matches.into_iter().next_back(), Some(2));",
)]
#[derive(Debug)]
pub struct SetMatchesIntoIter {
    matches: SetMatches,
    left: Range<usize>,
}

/// The indices of the patterns that matched, from [`SetMatches::iter`].
#[doc = example!(RegexSet:
    r#"let matches = RegexSet::new([r"\d", "[A-Z]", "[a-z]"])?.matches("# ["r2d2"] ");",
    "assert_eq!(matches.iter().count(), 2);",
)]
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a> {
    matches: &'a SetMatches,
    left: Range<usize>,
}

macro_rules! iterate_over_matches {
    ($($iterator:ty),*) => {$(
        impl Iterator for $iterator {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.matches.0.first_in(&mut self.left)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.matches.0.count))
            }
        }

        impl DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<usize> {
                self.matches.0.last_in(&mut self.left)
            }
        }

        impl FusedIterator for $iterator {}
    )*};
}

iterate_over_matches!(SetMatchesIntoIter, SetMatchesIter<'_>);
