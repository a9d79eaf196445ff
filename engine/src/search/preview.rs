//! Lets forward searches lead a backward one, since only they have prefilters and lanes.
//!
//! A forward iteration over a window lists other matches than the backward one would. But any match in the window
//! starts within a listed one, or at its end. So the reverse DFA need only read from where such a match could end.
//!
//! Mostly it need not run at all. A listed match with a *fence* on both sides, a symbol that no match can hold, is
//! the backward match too:
//!
//! ```text
//! `\d\d` in   x 123 y 45 z     the forward matches are 12 and 45
//!                     ^^       it lies between fences
//!               ^^^            the reverse DFA reads this, and finds 23
//! ```
//!
//! The windows double, so they take time in proportion to the distance from the end.

use alloc::vec::Vec;
use core::ops::Range;

use super::cursor::ReadAhead;
use super::query::{Goal, Query};
use super::scratch::DfaKind;
use super::{Iteration, Matcher};
use crate::Interrupted;
use crate::alphabet::{CONTEXT, utf8};
use crate::costs::{FIRST_PREVIEW, LOOP_CALL, PREVIEWED_MATCH, PREVIEWED_MATCHES};
use crate::dfa::Scan;
use crate::found::Found;
use crate::program::{Program, When};
use crate::trace::{self, Path};

/// Invariant: a match that starts at `floor` or later starts within one of the `matches`, or at its end.
pub(super) struct Preview {
    floor: usize,
    matches: Vec<Found>,
    /// The length of the next window.
    window: usize,
    /// The bytes of the last window, less what it has cost to list the matches that were scanned all the same.
    gain: isize,
}

/// How a backward search goes on.
pub(super) enum Lead {
    Settled(Option<Found>),
    /// No match ends after this stretch. The reverse DFA must scan it, and on until it is idle.
    Scan(Range<usize>),
    /// The matches are so dense, and so seldom settled, that the reverse DFA is quicker alone.
    Useless,
}

impl Preview {
    /// For a search that has come back to `at`. `None` if forward searches cannot lead it.
    pub(super) fn new(matcher: &Matcher, at: usize) -> Option<Preview> {
        let program = matcher.program();
        let (plan, config) = (&program.plan, &program.config);
        // Each window has an oracle of its own, which might read all the text again.
        let suits = plan.is_restartable()
            && !program.looks_far
            && (plan.min_len > 0 || plan.minds_chars)
            && !config.syntax.lines.absorb_cr
            && config.tuning.prefilter != When::Never;
        let window = if config.tuning.seams { 2 } else { FIRST_PREVIEW };
        suits.then_some(Preview { floor: at + 1, matches: Vec::new(), window, gain: 0 })
    }

    /// Drops the matches that lie after `at`. Gives the last that is left, if it is plainly the backward match too, and
    /// is not empty.
    #[inline(always)]
    pub(super) fn settled(&mut self, program: &Program, text: &[u8], at: usize) -> Option<Found> {
        let Program { plan, alphabet, .. } = program;
        while self.matches.pop_if(|last| last.start + plan.min_len > at).is_some() {}
        let Found { start, end, pattern } = *self.matches.last()?;
        let ends_last = end == at || end < at && alphabet.is_fence(alphabet.read(text, end).0);
        let is_longest = || {
            plan.max_len == Some(end - start)
                || alphabet.is_fence(alphabet.read_back(text, start).0)
        };
        (ends_last && start < end && !plan.traits.has_keep && is_longest()).then_some(Found {
            start,
            end,
            pattern,
        })
    }

    /// No match for `query` ends after `at`.
    #[inline(never)]
    pub(super) fn lead(
        &mut self,
        matcher: &Matcher,
        query: &Query<'_>,
        mut at: usize,
    ) -> Result<Lead, Interrupted> {
        loop {
            if let Some(found) = self.settled(matcher.program(), query.text, at) {
                return Ok(Lead::Settled(Some(found)));
            }
            if let Some(last) = self.matches.last() {
                self.gain -= PREVIEWED_MATCH;
                return Ok(Lead::Scan(last.start..matcher.farthest_end(query, last.end, at)));
            }
            if self.floor <= query.from {
                return Ok(Lead::Settled(None));
            }
            if self.gain < 0 {
                return Ok(Lead::Useless);
            }
            at = matcher.farthest_end(query, self.floor, at);
            if at.saturating_sub(self.floor) > self.window / 2 {
                return Ok(Lead::Scan(self.floor..at));
            }
            self.list(matcher, query, at)?;
        }
    }

    /// Searches the next window, which ends `at` this position.
    #[inline(never)]
    fn list(&mut self, matcher: &Matcher, query: &Query<'_>, at: usize) -> Result<(), Interrupted> {
        trace::note(Path::Preview);
        let Program { plan, subpatterns, config, .. } = matcher.program();
        let edge = self.floor.min(at).saturating_sub(self.window + utf8::LONGEST);
        self.floor =
            if edge <= query.from { query.from } else { utf8::next_start(query.text, edge) };

        let most = if config.tuning.seams { 4 } else { PREVIEWED_MATCHES };
        // A whole text is quicker to search than a range. So the window takes in all that assertions can see from
        // `at`. A match that it has only for that ends after `at`, and so is never taken as it stands.
        let seen = subpatterns.as_ref().map_or(CONTEXT, |it| it.ranges.margin);
        let end = utf8::next_start(
            query.text,
            if plan.looks_ahead { at.saturating_add(seen) } else { at },
        );
        let window = Query { from: self.floor, ..Query::new(&query.text[..end]) };
        let mut iteration = Iteration::new(matcher, window, &Goal::Span);
        if !matcher.is_short(window.len()) {
            iteration.queue(true).cursor.read_ahead = ReadAhead::Fully;
        }
        while let Some(mut found) = iteration.next(query.deadline, Goal::Span)? {
            if plan.traits.has_keep {
                found.start = self.matches.last().map_or(self.floor, |last| last.end);
            }
            if found.start + plan.min_len > at {
                break;
            }
            if self.matches.len() == most {
                // Those so far are found again, in a window that is more likely to fit.
                self.matches.clear();
                self.window = (found.start - self.floor) / 2 + 1;
                self.floor = found.start;
            }
            self.matches.push(found);
        }
        self.gain = if config.tuning.seams { isize::MAX } else { (at - self.floor) as isize };
        if self.matches.len() < most / 3 {
            self.window = self.window.saturating_mul(2);
        }
        Ok(())
    }
}

impl Matcher {
    /// A bound on the end of any match that starts by `start`, where none ends after `at`.
    #[inline(always)]
    fn farthest_end(&self, query: &Query<'_>, start: usize, at: usize) -> usize {
        let program = self.program();
        if start >= at || program.alphabet.is_fence(program.alphabet.read(query.text, start).0) {
            return start.min(at);
        }
        let by_length = program.plan.max_len.map(|len| utf8::next_start(query.text, start + len));
        let end = by_length.map_or(at, |end| end.min(at));
        if end - start <= 2 * LOOP_CALL + program.plan.states as usize
            && !program.config.tuning.seams
        {
            return end;
        }
        self.last_end_of_any_thread(query, start, end)
    }

    /// The same, by a forward scan that starts with every thread alive.
    #[inline(never)]
    fn last_end_of_any_thread(&self, query: &Query<'_>, start: usize, at: usize) -> usize {
        self.with(query, None, |searcher| {
            let dfa = searcher.dfa(DfaKind::WholeRange);
            let scan = Scan::new(start, dfa.all_alive());
            dfa.scan_until(scan, query.text, at).map_or(start, |found| found.end)
        })
    }
}
