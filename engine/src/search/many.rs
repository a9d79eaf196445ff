//! The questions that are asked of many patterns, each by whichever route `list` chooses.

use super::backtracking::Outcome;
use super::cursor::Cursor;
use super::promotion::CallKind;
use super::scratch::Searcher;
use super::{Anchoring, Input, Matcher, ReadAhead, SearchKind};
use crate::captures::Slots;
use crate::costs::LONGEST_FIRST_TEXT;
use crate::found::Found;
use crate::nfa::MatchKind;
use crate::rules::{Candidate, Span};
use crate::{Deadline, Interrupted};

impl Matcher {
    /// Tells `note` of each pattern that matches from `from` on, at least once, while it wants
    /// more.
    pub(crate) fn patterns(
        &self,
        text: &[u8],
        from: usize,
        deadline: Option<&Deadline>,
        note: impl FnMut(usize) -> bool,
    ) -> Result<(), Interrupted> {
        if self.takes_list(text.len().saturating_sub(from)) {
            self.patterns_by_list(text, from, deadline, note)
        } else {
            self.patterns_by_dfa(text, from, deadline, note)
        }
    }

    /// If the DFA overflows, the list takes over.
    fn patterns_by_dfa(
        &self,
        text: &[u8],
        from: usize,
        deadline: Option<&Deadline>,
        mut note: impl FnMut(usize) -> bool,
    ) -> Result<(), Interrupted> {
        let mut cursor = Cursor::new(SearchKind::Patterns, ReadAhead::Never, from);
        cursor.may_quit = self.has_list_in_reserve();
        let mut run = |searcher: &mut Searcher<'_>| {
            searcher.run(&mut cursor, &Input::whole(text), Some(&mut note))
        };
        match deadline {
            Some(deadline) => self.until(deadline, run)?,
            None => self.with(|searcher| run(searcher)),
        }
        if !cursor.has_quit {
            return Ok(());
        }
        self.note_overflow();
        self.patterns_by_list(text, from, deadline, note)
    }

    fn patterns_by_list(
        &self,
        text: &[u8],
        from: usize,
        deadline: Option<&Deadline>,
        mut note: impl FnMut(usize) -> bool,
    ) -> Result<(), Interrupted> {
        self.with_candidates(text, from, deadline, |candidates| {
            for Candidate { rule, starts } in candidates {
                let member = self.member(rule as usize);
                let is_match = match deadline {
                    Some(deadline) => member.try_is_match_at(text, from, deadline)?,
                    None => member.is_match_within(text, from, starts),
                };
                if is_match && !note(rule as usize) {
                    break;
                }
            }
            deadline.map_or(Ok(()), Deadline::check)
        })
    }

    /// Whether any pattern of a set matches from `from` on.
    #[inline]
    pub(crate) fn is_any_match(&self, text: &[u8], from: usize) -> bool {
        let len = text.len().saturating_sub(from);
        if self.takes_list(len) {
            return self.is_match_by_list(text, from);
        }
        if len <= LONGEST_FIRST_TEXT {
            return self.is_match_from(text, from);
        }
        // Only this search of the DFA can hand a long text over to the list.
        let mut is_match = false;
        let outcome = self.patterns_by_dfa(text, from, None, |_| {
            is_match = true;
            false
        });
        outcome.is_ok() && is_match
    }

    pub(crate) fn is_match_by_list(&self, text: &[u8], from: usize) -> bool {
        self.with_all_candidates(text, from, |candidates| {
            candidates
                .any(|it| self.member(it.rule as usize).is_match_within(text, from, it.starts))
        })
    }

    /// The first match of the first pattern of a set that has one. `slots` get its groups.
    ///
    /// The set's DFA could not stop at that pattern, and would not tell where it matches.
    pub(crate) fn first_rule(&self, text: &[u8], slots: &mut Slots) -> Option<Found> {
        self.with_all_candidates(text, 0, |candidates| {
            candidates.find_map(|Candidate { rule, starts }| {
                let found = self.member(rule as usize).captures_within(text, starts, slots)?;
                Some(Found { pattern: rule, ..found })
            })
        })
    }

    /// For a rule: whether it matches from `from` on, where a match can only start within `starts`.
    #[inline]
    fn is_match_within(&self, text: &[u8], from: usize, starts: Span) -> bool {
        match self.backtrack_between(CallKind::IsMatch, text, from, starts, None) {
            Outcome::Match(..) => true,
            Outcome::NoMatch => false,
            // The table reads only whole texts.
            Outcome::Open(_) if from == 0 && self.is_short(text.len()) => self.is_match(text),
            Outcome::Open(anchoring) => self.is_match_from(text, anchoring.start()),
        }
    }

    /// For a rule: its first match, which can only start within `starts`. `slots` get its groups.
    #[inline]
    fn captures_within(&self, text: &[u8], starts: Span, slots: &mut Slots) -> Option<Found> {
        match self.backtrack_between(CallKind::Captures, text, 0, starts, Some(slots)) {
            Outcome::Match(found, start) => Some(Found { start, ..found }),
            Outcome::NoMatch => None,
            Outcome::Open(anchoring) => self.captures(text, anchoring, slots),
        }
    }

    /// For a regex of many patterns whose DFA has overflowed: the match that their alternation
    /// would have. Each call reads all the rest of the text, so from the middle of a long one it is
    /// left to the automata.
    #[inline(never)]
    pub(super) fn search_list(
        &self,
        call: CallKind,
        text: &[u8],
        anchoring: Anchoring,
        slots: Option<&mut Slots>,
    ) -> Outcome {
        let (traits, from) = (self.pattern.plan.traits, anchoring.start());
        let suits = (from == 0 || text.len() - from <= LONGEST_FIRST_TEXT)
            && !traits.has_keep
            && self.pattern.plan.is_restartable();
        if !suits || self.pattern.config.match_kind == MatchKind::All || !self.takes_list(0) {
            return Outcome::Open(anchoring);
        }
        let best = self.with_all_candidates(text, from, |candidates| {
            let mut matches = candidates.filter_map(|Candidate { rule, .. }| {
                Some(Found { pattern: rule, ..self.member(rule as usize).find(text, anchoring)? })
            });
            // Of equal ones, this gives the first.
            if call == CallKind::IsMatch {
                matches.next()
            } else {
                matches.min_by_key(|&found| self.rank(found))
            }
        });
        let Some(found) = best else { return Outcome::NoMatch };
        if let Some(slots) = slots {
            let anchoring = if anchoring == Anchoring::Full {
                anchoring
            } else {
                Anchoring::Anchored(found.start)
            };
            self.groups_by_member(text, anchoring, found.pattern, slots);
        }
        Outcome::Match(found, found.start)
    }

    /// Of the matches of several patterns, the regex has the one for which this is least.
    pub(super) fn rank(&self, found: Found) -> (usize, usize) {
        let is_longest = self.pattern.config.match_kind == MatchKind::LeftmostLongest;
        (found.start, if is_longest { usize::MAX - found.end } else { 0 })
    }

    /// Fills `slots` with the groups of the match that `rule` has at `anchoring`.
    pub(super) fn groups_by_member(
        &self,
        text: &[u8],
        anchoring: Anchoring,
        rule: u32,
        slots: &mut Slots,
    ) {
        let mut own = Slots::default();
        self.member(rule as usize).captures(text, anchoring, &mut own);
        slots.fill_from(&own, self.pattern.groups.names.len());
    }
}
