//! Sets of patterns, and which of them match.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::Arc;

use super::{RegexSetBuilder, Text, bytes_of};
use crate::api::{Compiled, check_start};
use crate::search::Matcher;
use crate::{Error, Stats};

/// Patterns that are searched for together, to learn which of them match anywhere in a text.
///
/// [`RegexSet::find_each`] tells where they match. For a lexer, where one match hides those that
/// overlap it, use [`RegexBuilder::new_many`](super::RegexBuilder::new_many).
#[derive(Clone)]
pub struct RegexSet(pub(in crate::api) Arc<Compiled>);

impl RegexSet {
    /// Compiles `exprs` with the default options. [`RegexSetBuilder`] has the others.
    pub fn new<I, S>(exprs: I) -> Result<RegexSet, Error>
    where
        S: AsRef<str>,
        I: IntoIterator<Item = S>,
    {
        RegexSetBuilder::new(exprs).build()
    }

    /// The set of no patterns, which matches nothing.
    pub fn empty() -> RegexSet {
        RegexSet::new([""; 0]).expect("nothing can be wrong with no patterns")
    }

    #[inline]
    pub(crate) fn matcher(&self) -> &Matcher {
        &self.0.matcher
    }

    /// Whether any pattern matches.
    #[inline]
    pub fn is_match(&self, haystack: &Text) -> bool {
        self.matcher().is_match(bytes_of(haystack))
    }

    /// Whether any pattern has a match that starts at `start` or later.
    #[inline]
    pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
        self.matcher().is_match_at(bytes_of(haystack), check_start(start, haystack.len()))
    }

    /// Which patterns match.
    #[inline]
    pub fn matches(&self, haystack: &Text) -> SetMatches {
        self.matches_at(haystack, 0)
    }

    /// Which patterns have a match that starts at `start` or later.
    pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
        let (start, mut matches) =
            (check_start(start, haystack.len()), SetMatches::none(self.len()));
        self.matcher().patterns(bytes_of(haystack), start, |pattern| matches.insert(pattern));
        matches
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
    pub fn len(&self) -> usize {
        self.0.patterns.ends.len()
    }

    /// Whether there are no patterns.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The patterns, in the order given.
    pub fn patterns(&self) -> &[String] {
        self.0.strings.get_or_init(|| self.0.patterns.iter().map(String::from).collect())
    }

    /// How this set is searched for, in words that are meant for people and may change.
    pub fn explain(&self) -> String {
        self.matcher().explain()
    }

    /// The work that searches have done so far, and the memory held.
    pub fn stats(&self) -> Stats {
        self.matcher().stats()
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
#[derive(Clone, Debug)]
pub struct SetMatches {
    /// A bit for each pattern. Nothing is allocated until one matches.
    bits: Vec<u64>,
    count: usize,
    len: usize,
}

#[allow(clippy::len_without_is_empty)]
impl SetMatches {
    pub(crate) fn none(len: usize) -> SetMatches {
        SetMatches { bits: Vec::new(), count: 0, len }
    }

    /// Adds `pattern`, and says whether any other is still missing.
    pub(crate) fn insert(&mut self, pattern: usize) -> bool {
        if !self.matched(pattern) {
            self.bits.resize(self.len.div_ceil(64), 0);
            self.bits[pattern / 64] |= 1 << (pattern % 64);
            self.count += 1;
        }
        !self.matched_all()
    }

    /// Whether any pattern matched.
    pub fn matched_any(&self) -> bool {
        self.count > 0
    }

    /// Whether every pattern matched.
    pub fn matched_all(&self) -> bool {
        self.count == self.len
    }

    /// Whether the pattern at `index` matched.
    ///
    /// # Panics
    /// If the set has no such pattern.
    #[track_caller]
    pub fn matched(&self, index: usize) -> bool {
        assert!(index < self.len, "no pattern {index} in a set of {}", self.len);
        self.bits.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 != 0)
    }

    /// The number of patterns in the set, whether they matched or not.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The indices of the patterns that matched.
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter { matches: self, left: 0..self.bits.len() * 64 }
    }

    /// Takes the first pattern that matched out of `left`.
    fn first_in(&self, left: &mut Range<usize>) -> Option<usize> {
        while let Some(at) = left.next() {
            match self.bits[at / 64] >> (at % 64) {
                0 => left.start = (at | 63) + 1,
                word if word & 1 == 0 => left.start = at + word.trailing_zeros() as usize,
                _ => return Some(at),
            }
        }
        None
    }

    fn last_in(&self, left: &mut Range<usize>) -> Option<usize> {
        left.rfind(|&at| at < self.len && self.matched(at))
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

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
#[derive(Debug)]
pub struct SetMatchesIntoIter {
    matches: SetMatches,
    left: Range<usize>,
}

/// The indices of the patterns that matched, from [`SetMatches::iter`].
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a> {
    matches: &'a SetMatches,
    left: Range<usize>,
}

macro_rules! iterate_over_matches {
    ($($iterator:ty),*) => {$(
        impl Iterator for $iterator {
            type Item = usize;

            fn next(&mut self) -> Option<usize> {
                self.matches.first_in(&mut self.left)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.matches.count))
            }
        }

        impl DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<usize> {
                self.matches.last_in(&mut self.left)
            }
        }

        impl FusedIterator for $iterator {}
    )*};
}

iterate_over_matches!(SetMatchesIntoIter, SetMatchesIter<'_>);
