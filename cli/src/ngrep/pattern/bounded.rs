//! Selects lines with patterns that are not regular. The work on each line is bounded, and a line
//! past the bound is abandoned: it is not selected, with `-v` or without.

use std::ops::Range;

use nregex::bytes::{LineRegex, Regex};
use nregex::{Deadline, Interrupted};

use super::{Matcher, lines_in};

/// The steps of backtracking that a line may take by default: some tenths of a second, and more for
/// each of its bytes. A back-reference after `.*` compares each pair of places, so it has steps for
/// those too, up to some seconds.
const STEPS: usize = 30_000_000;
const STEPS_PER_BYTE: usize = 64;
const STEPS_PER_PAIR: usize = 16;
const MOST_STEPS_FOR_PAIRS: usize = 1_000_000_000;

pub const ABANDONED: &str =
    "gave up on this line, which takes too much backtracking; --backtrack-limit allows more";

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Selected,
    /// It is selected, but the output needs all its matches, and some are past the bound.
    SelectedInPart,
    Abandoned,
}

impl Matcher {
    fn deadline_for(&self, text: &[u8]) -> Deadline {
        let pairs = text.len().saturating_mul(text.len());
        let for_pairs = pairs.saturating_mul(STEPS_PER_PAIR).min(MOST_STEPS_FOR_PAIRS);
        let usual = text.len().saturating_mul(STEPS_PER_BYTE).saturating_add(STEPS + for_pairs);
        Deadline::after_backtracking(self.backtrack_limit.unwrap_or(usual))
    }

    /// How many matches of `text` are found within the bound, and whether those are all.
    pub fn matches_within_bound(
        &self,
        regex: &Regex,
        text: &[u8],
    ) -> (usize, Result<(), Interrupted>) {
        let mut count = 0;
        let outcome = regex
            .try_find_iter(text, &self.deadline_for(text))
            .try_for_each(|found| found.map(|_| count += 1));
        (count, outcome)
    }

    /// Calls `take` on each line of `block` that is selected or abandoned, until it says to stop.
    pub fn select_within_bound(
        &self,
        block: &[u8],
        mut take: impl FnMut(Range<usize>, Verdict) -> bool,
    ) {
        let mut done = 0;
        let end = std::iter::once(block.len()..block.len());
        for candidate in self.first.candidate_lines(block).chain(end) {
            let mut passed = lines_in(block, done..candidate.start, self.terminator);
            if self.invert && !passed.all(|line| take(line, Verdict::Selected))
                || candidate.is_empty()
            {
                return;
            }
            done = candidate.end;
            let verdict = match self.judge(&block[candidate.clone()]) {
                Ok(is_match) if is_match == self.invert => continue,
                Ok(true) if self.loses_matches(&block[candidate.clone()]) => {
                    Verdict::SelectedInPart
                }
                Ok(_) => Verdict::Selected,
                Err(_) => Verdict::Abandoned,
            };
            if !take(candidate, verdict) {
                return;
            }
        }
    }

    /// Whether `line` meets all the clauses.
    pub(super) fn judge(&self, line: &[u8]) -> Result<bool, Interrupted> {
        let deadline = self.deadline_for(line);
        let is_match =
            |search: &LineRegex| search.regex().try_is_match(search.content(line), &deadline);
        if !is_match(&self.first)? {
            return Ok(false);
        }
        for (search, negated) in &self.others {
            if is_match(search)? == *negated {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn loses_matches(&self, line: &[u8]) -> bool {
        let shown = self.shown.as_ref().unwrap_or(&self.first);
        self.needs_all_matches
            && self.matches_within_bound(shown.regex(), shown.content(line)).1.is_err()
    }
}
