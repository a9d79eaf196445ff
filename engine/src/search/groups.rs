//! Searches for the groups of a match.
//!
//! The plain way finds the match, and then runs the capture pass over it. Where the start can be
//! guessed, the capture pass alone finds the match too. A guess is never later than the leftmost
//! start, so a match there is the right one.

use super::Place;
use super::heuristics::Guess;
use super::scratch::Searcher;
use super::state::State;
use crate::captures::{Attempt, CapturePass, Slots};
use crate::costs::FILTER_BUDGET;
use crate::filter::{Budget, Verdict};
use crate::found::{Found, MatchEnd};
use crate::nfa::Goal;
use crate::program::{Program, Route};

impl Searcher<'_> {
    #[inline(always)]
    pub(super) fn captures(
        &mut self,
        text: &[u8],
        mut place: Place,
        slots: &mut Slots,
    ) -> Option<Found> {
        if let Place::From(from) | Place::At(from) = place
            && self.program.first_start(text, from) == Some(from)
        {
            let is_only_place =
                place == Place::At(from) || self.program.plan.route == Route::FromStart;
            let guess = if is_only_place { Some(Some(from)) } else { self.guess(text, from) };
            if let Some(start) = guess {
                let start = start?;
                match self.attempt(text, start, slots) {
                    Some(Attempt { found, .. }) if is_only_place || found.is_some() => {
                        return found;
                    }
                    _ if start > from => place = Place::From(start),
                    _ => {}
                }
            }
        }
        let found = self.find(text, place)?;
        if let Place::From(from) = place {
            self.learn_start(from, found.start);
        }
        self.fill(text, found, place.goal(self.program), slots);
        Some(found)
    }

    /// In an iteration: the next match and its groups, if they are where they were guessed to be.
    #[inline(always)]
    pub(super) fn next_by_guess(
        &mut self,
        state: &mut State,
        text: &[u8],
        slots: &mut Slots,
    ) -> Option<Found> {
        let from = state.from;
        if state.is_exhausted
            || !state.is_fresh()
            || self.program.first_start(text, from) != Some(from)
        {
            return None;
        }
        let Some(start) = self.guess(text, from)? else {
            state.is_exhausted = true;
            return None;
        };
        let Attempt { found, reached } = self.attempt(text, start, slots)?;
        // The loop knows what to do about an empty match.
        let found = found.filter(|found| found.end > start);
        if let Some(found) = found {
            state.from = found.end;
            state.last_end = Some(found.end);
        }
        state
            .rereading
            .book(self.program, state.from, reached, || self.pass(Goal::First).dfa().take_effort());
        found
    }

    /// In an iteration: completes a match that the loop `found` from `from` on.
    #[inline(always)]
    pub(super) fn groups_of_next(
        &mut self,
        text: &[u8],
        from: usize,
        found: MatchEnd,
        slots: &mut Slots,
    ) -> Found {
        let found = self.with_start(text, found);
        self.learn_start(from, found.start);
        self.fill(text, found, self.program.config.goal, slots);
        slots.get(0).map_or(found, |(start, _)| Found { start, ..found })
    }

    /// The groups of the match that consumed the text of `found`.
    pub(crate) fn groups(&mut self, text: &[u8], found: Found) -> Slots {
        let mut slots = Slots::default();
        self.fill(text, found, self.program.config.goal, &mut slots);
        slots
    }

    /// If there is a guess: where a match from `from` on probably starts, unless there is none.
    #[inline(always)]
    fn guess(&self, text: &[u8], from: usize) -> Option<Option<usize>> {
        match self.scratch.heuristics.guess? {
            Guess::Adjacent => Some(Some(from)),
            Guess::Candidate => self.candidate(text, from),
        }
    }

    #[inline(never)]
    fn candidate(&self, text: &[u8], from: usize) -> Option<Option<usize>> {
        let filter = self.scratch.learned.filter.as_deref().or(self.program.built_filter()?)?;
        let mut budget = Budget::new(FILTER_BUDGET);
        let verdict = filter.find(text, from..text.len(), &mut budget);
        self.scratch.meter.walked_back.add(budget.walked_back);
        Some(match verdict {
            Verdict::NoMatch => None,
            Verdict::Match(Found { start, .. }) => Some(start),
            Verdict::Maybe { start, .. } | Verdict::Clear { start } => Some(start),
        })
    }

    /// Notes that a search from `from` found a match at `start`.
    #[inline(always)]
    fn learn_start(&mut self, from: usize, start: usize) {
        let can_attempt = self.can_attempt();
        let heuristics = &mut self.scratch.heuristics;
        heuristics.guess = match heuristics.candidate.take() {
            _ if !can_attempt => None,
            Some(candidate) if candidate == start => Some(Guess::Candidate),
            _ => (start == from).then_some(Guess::Adjacent),
        };
    }

    /// Whether a pass that finds groups also finds the right match.
    #[inline(always)]
    fn can_attempt(&self) -> bool {
        let Program { config, groups, expr, plan, .. } = self.program;
        let is_plain = expr.hidden.is_empty() && !plan.traits.has_anchor;
        config.goal == Goal::First && groups.names.len() > 1 && is_plain
    }

    /// Tries for a match at `at` and its groups in one pass, unless one pass cannot tell.
    #[inline(always)]
    fn attempt(&mut self, text: &[u8], at: usize, slots: &mut Slots) -> Option<Attempt> {
        self.can_attempt().then(|| self.pass(Goal::First).attempt(text, at, slots))?
    }

    /// Fills `slots` with the groups of a match that was `found` with this `goal`.
    fn fill(&mut self, text: &[u8], found: Found, goal: Goal, slots: &mut Slots) {
        if self.program.groups.names.len() == 1 {
            return slots.reset(1, self.reported_for(goal, text, found).start, found.end);
        }
        self.run_pass(text, found, goal, slots);
        if !self.program.expr.hidden.is_empty() {
            self.reveal(text, slots);
        }
    }

    /// The same for all the groups that the pattern's automaton saves, hidden ones too.
    #[inline(always)]
    pub(super) fn run_pass(&mut self, text: &[u8], found: Found, goal: Goal, slots: &mut Slots) {
        // With `\G`, the match may be one that was taken in place of a preferred, empty one.
        let is_preferred = goal == Goal::First && !self.program.plan.traits.has_anchor;
        let goal = if is_preferred { Goal::First } else { Goal::Whole };
        self.pass(goal).fill(text, found.start..found.end, slots);
    }

    #[inline(always)]
    fn pass(&mut self, goal: Goal) -> &mut CapturePass {
        self.scratch.automata.pass(self.program, goal)
    }
}
