//! Searches that give up at a deadline.

use core::iter::FusedIterator;

use super::{Captures, Match, Regex, RegexSet, SetMatches, Text, bytes_of};
use crate::captures::Slots;
use crate::search::{Matcher, ReadAhead, Search, SearchKind};
use crate::{Deadline, Interrupted};

impl Regex {
    /// [`Regex::is_match`], unless `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"assert!(Regex::new(r"\d")?.try_is_match("# ["route 66"] ", &deadline)?);",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    pub fn try_is_match(&self, haystack: &Text, deadline: &Deadline) -> Result<bool, Interrupted> {
        self.matcher().try_is_match_at(bytes_of(haystack), 0, deadline)
    }

    /// [`Regex::find`], unless `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let found = Regex::new(r"\d+")?.try_find("# ["route 66"] ", &deadline)?;",
        "assert_eq!(found.unwrap().range(), 6..8);",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    pub fn try_find<'h>(
        &self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> Result<Option<Match<'h>>, Interrupted> {
        let found = self.matcher().try_find(bytes_of(haystack), None, deadline)?;
        Ok(found.map(|found| Match::new(haystack, found)))
    }

    /// [`Regex::captures`], unless `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let groups = Regex::new(r"(\d+)%")?.try_captures("# ["at 80%"] ", &deadline)?;",
        "assert_eq!(&groups.unwrap()[1], " ["80"] ");",
    )]
    ///
    /// # Errors
    /// [`Interrupted`], once the deadline has passed or was cancelled.
    pub fn try_captures<'h>(
        &self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> Result<Option<Captures<'h>>, Interrupted> {
        let (groups, mut slots) = (&self.pattern().groups, Slots::default());
        let found = self.matcher().try_find(bytes_of(haystack), Some(&mut slots), deadline)?;
        Ok(found.map(|found| Captures::with_slots(haystack, groups, slots, found.pattern)))
    }

    /// [`Regex::find_iter`], which ends with an error if `deadline` passes first.
    #[doc = example!(Regex:
        "let deadline = nregex::Deadline::after(std::time::Duration::from_secs(60));",
        r#"let number = Regex::new(r"\d+")?;"#,
        "let all: Result<Vec<_>, _> = number.try_find_iter(" ["1 and 23"] ", &deadline).collect();",
        "assert_eq!(all?.len(), 2);",
    )]
    pub fn try_find_iter<'r, 'h>(
        &'r self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> TryMatches<'r, 'h> {
        TryMatches {
            matcher: self.matcher(),
            haystack,
            deadline: deadline.clone(),
            search: Search::new(SearchKind::Matches, ReadAhead::Growing),
        }
    }
}

impl RegexSet {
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
        let mut matches = SetMatches::none(self.len());
        self.matcher()
            .patterns(bytes_of(haystack), 0, Some(deadline), |pattern| matches.insert(pattern))?;
        Ok(matches)
    }
}

/// The matches of a text, from [`Regex::try_find_iter`].
#[doc = example!(Regex:
    r#"let (number, deadline) = (Regex::new(r"\d+")?, nregex::Deadline::never());"#,
    "deadline.cancel();",
    "assert!(number.try_find_iter(" ["1 and 23"] ", &deadline).next().unwrap().is_err());",
)]
pub struct TryMatches<'r, 'h> {
    matcher: &'r Matcher,
    haystack: &'h Text,
    deadline: Deadline,
    search: Search,
}

impl<'h> Iterator for TryMatches<'_, 'h> {
    type Item = Result<Match<'h>, Interrupted>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.search.try_next(self.matcher, bytes_of(self.haystack), &self.deadline);
        Some(found.transpose()?.map(|found| Match::new(self.haystack, found)))
    }
}

impl FusedIterator for TryMatches<'_, '_> {}

impl core::fmt::Debug for TryMatches<'_, '_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("TryMatches").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
