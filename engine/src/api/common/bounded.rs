//! Searches that give up at a deadline.

use std::collections::VecDeque;
use std::iter::FusedIterator;

use super::{Captures, Match, Regex, RegexSet, SetMatches, Text, bytes_of};
use crate::found::Found;
use crate::search::{Bounded, Program, Wanted};
use crate::{Deadline, Interrupted};

impl Regex {
    /// [`Regex::is_match`], unless `deadline` passes first.
    pub fn try_is_match(&self, haystack: &Text, deadline: &Deadline) -> Result<bool, Interrupted> {
        Ok(self.program().try_first(Wanted::Any, bytes_of(haystack), deadline)?.is_some())
    }

    /// [`Regex::find`], unless `deadline` passes first.
    pub fn try_find<'h>(
        &self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> Result<Option<Match<'h>>, Interrupted> {
        Ok(self
            .program()
            .try_first(Wanted::Matches, bytes_of(haystack), deadline)?
            .map(|found| Match::new(haystack, found)))
    }

    /// [`Regex::captures`], unless `deadline` passes first.
    pub fn try_captures<'h>(
        &self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> Result<Option<Captures<'h>>, Interrupted> {
        let (program, text) = (self.program(), bytes_of(haystack));
        let Some(found) = program.try_first(Wanted::Matches, text, deadline)? else {
            return Ok(None);
        };
        Ok(Some(Captures::with_slots(
            haystack,
            &program.groups,
            program.try_groups(text, found, deadline)?,
            found.pattern,
        )))
    }

    /// [`Regex::find_iter`], which ends with an error if `deadline` passes first.
    pub fn try_find_iter<'r, 'h>(
        &'r self,
        haystack: &'h Text,
        deadline: &Deadline,
    ) -> TryMatches<'r, 'h> {
        TryMatches {
            program: self.program(),
            haystack,
            deadline: deadline.clone(),
            search: Bounded::new(Wanted::Matches),
            ready: VecDeque::new(),
        }
    }
}

impl RegexSet {
    /// [`RegexSet::matches`], unless `deadline` passes first.
    pub fn try_matches(
        &self,
        haystack: &Text,
        deadline: &Deadline,
    ) -> Result<SetMatches, Interrupted> {
        let mut matches = SetMatches::none(self.len());
        self.program().try_each(Wanted::Patterns, bytes_of(haystack), deadline, |found| {
            matches.insert(found.pattern as usize)
        })?;
        Ok(matches)
    }
}

/// The matches of a text, from [`Regex::try_find_iter`].
pub struct TryMatches<'r, 'h> {
    program: &'r Program,
    haystack: &'h Text,
    deadline: Deadline,
    search: Bounded,
    ready: VecDeque<Found>,
}

impl<'h> Iterator for TryMatches<'_, 'h> {
    type Item = Result<Match<'h>, Interrupted>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let mut note = |found| {
                self.ready.push_back(found);
                true
            };
            match self.search.stride(
                self.program,
                bytes_of(self.haystack),
                &self.deadline,
                &mut note,
            ) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => {
                    self.ready.clear();
                    return Some(Err(error));
                }
            }
        }
        self.ready.pop_front().map(|found| Ok(Match::new(self.haystack, found)))
    }
}

impl FusedIterator for TryMatches<'_, '_> {}

impl std::fmt::Debug for TryMatches<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TryMatches").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
