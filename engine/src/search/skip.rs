//! Skippers: ways to move a search ahead while no thread is alive.
//!
//! Each only proves that no match starts before some position, and leaves the rest to the DFA. The
//! exceptions are a filter that is a list of words, and a pattern that must end with the text: there
//! the match is known at once. A skip takes time linear in the text that it and the next leg pass.

use super::run::{Leg, Run, Skip};
use super::state::Wanted;
use crate::costs::{self, FILTER_BUDGET, STRETCH};
use crate::dfa::Scan;
use crate::filter::{Budget, Filter, Verdict};
use crate::found::Found;
use crate::nfa::Lead;
use crate::program::{Route, When};

impl<'s> Run<'s> {
    /// Moves on from `state.from`, where no thread is alive.
    #[inline(always)]
    pub(super) fn skip(&mut self) -> Skip {
        let (program, input) = (self.searcher.program, self.input);
        let from = program.char_start(input.text, self.state.from);
        let needed = if input.is_open { 0 } else { program.plan.min_len };
        if from + needed > input.text.len() {
            return Skip::Exhausted;
        }
        self.state.from = from;
        self.may_start_over = false;
        let stride_end = self.stride_end(from);
        match program.plan.route {
            Route::FromStart if from > 0 => Skip::Exhausted,
            Route::FromStart => {
                Skip::To(Scan::new(0, self.dfa().anchored(input.text, 0)), Leg::Through(stride_end))
            }
            Route::FromEnd if !input.is_open && stride_end == usize::MAX => {
                self.skip_from_end(from)
            }
            _ => match self.filter(from) {
                Some(filter) => self.skip_by_filter(filter, from),
                None => self.start_scan(from, None),
            },
        }
    }

    /// For a pattern whose matches all end with the text: scans back from there.
    #[inline(never)]
    fn skip_from_end(&mut self, from: usize) -> Skip {
        let (text, end) = (self.input.text, self.input.text.len());
        let Some(start) = self.searcher.start_of(text, from, end) else { return Skip::Exhausted };
        let needs_pattern = match self.state.wanted {
            Wanted::Any | Wanted::Earliest => false,
            Wanted::Patterns => true,
            _ => self.searcher.program.expr.patterns.len() > 1,
        };
        if needs_pattern {
            return Skip::To(Scan::new(start, self.dfa().idle(text, start)), Leg::Through(end));
        }
        self.pass(Found { start, end, pattern: 0 }.into());
        Skip::Moved
    }

    /// The filter, if it is to be asked at `from`.
    #[inline(always)]
    fn filter(&mut self, from: usize) -> Option<&'s Filter> {
        if !self.searcher.scratch.heuristics.wants_filter(self.input.text.len() - from) {
            return None;
        }
        match self.searcher.program.built_filter() {
            Some(Some(filter)) => Some(filter),
            _ => self.build_filter(),
        }
    }

    #[cold]
    fn build_filter(&mut self) -> Option<&'s Filter> {
        let (program, scratch) = (self.searcher.program, &mut *self.searcher.scratch);
        if let Some(deadline) = &scratch.automata.deadline
            && program.built_filter().is_none()
            && !deadline.allows(costs::FILTER_BUILDING * program.plan.states)
        {
            scratch.heuristics.rest_filter();
            return None;
        }
        if program.filter().is_none() {
            scratch.heuristics.retire_filter();
        }
        program.filter()
    }

    #[inline(always)]
    fn skip_by_filter(&mut self, filter: &Filter, from: usize) -> Skip {
        let text = self.input.text;
        let horizon =
            text.len().saturating_sub(if self.input.is_open { filter.margin() } else { 0 });
        if from >= horizon {
            return self.start_scan(from, Some(text.len()));
        }
        let limit = horizon.min(self.enough).min(self.stride_end(from));
        // Next to simulation, even a poor filter is cheap.
        let is_needed = self.searcher.scratch.automata.is_simulating(self.role)
            || self.searcher.program.config.tuning.filter == When::Always;
        let factor = if is_needed { costs::SIMULATION_FACTOR } else { 1 };
        let mut budget = Budget::new(factor * FILTER_BUDGET);
        let verdict = filter.find(text, from..limit, &mut budget);

        let takes_words = self.state.wanted.takes_words();
        let (passed, cost) = match verdict {
            Verdict::NoMatch => (text.len(), costs::FILTER_MISS),
            Verdict::Clear { start } => (start, costs::FILTER_MISS),
            Verdict::Match(found) if takes_words => (found.end, costs::FILTER_MATCH),
            Verdict::Match(Found { start, .. }) | Verdict::Maybe { start, .. } => {
                (start, costs::FILTER_HIT)
            }
        };
        if !is_needed {
            let room = self.listing().map_or(0, |_| self.state.room(from));
            self.searcher.scratch.heuristics.book_filter(passed - from, cost + budget.spent, room);
        }
        match verdict {
            Verdict::NoMatch => Skip::Exhausted,
            Verdict::Match(found) if takes_words => self.list_words(filter, found, horizon),
            Verdict::Match(Found { start, end: until, .. }) | Verdict::Maybe { start, until } => {
                self.searcher.scratch.heuristics.candidate = Some(start);
                self.start_scan(start, Some(until))
            }
            Verdict::Clear { start } if limit == horizon => {
                self.start_scan(start, Some(text.len()))
            }
            Verdict::Clear { start } => {
                self.state.from = start;
                if limit == self.enough {
                    self.enough = 0;
                } else if start < from.midpoint(limit) {
                    // To walk back that far at every stride would take quadratic time.
                    return self.start_scan(start, Some(limit));
                }
                Skip::Moved
            }
        }
    }

    /// Passes a word that the filter `found`, and those that follow closely.
    #[inline(always)]
    fn list_words(&mut self, filter: &Filter, found: Found, horizon: usize) -> Skip {
        self.pass(found.into());
        let (text, from, resume) = (self.input.text, self.state.from, self.resume_rule());
        let near = (from + costs::READ_AHEAD.end()).min(self.stride_end(from));
        let limit = horizon.min(self.enough).min(near);
        if from < limit && !self.state.is_exhausted {
            let queue = &mut self.searcher.scratch.queue;
            self.state.from = filter.list(text, from..limit, queue, |end| resume.after(text, end));
            self.note_queue(self.state.from);
        }
        Skip::Moved
    }

    /// Starts the DFA at `from`, or where the bit-parallel simulation sends it. It runs at least as
    /// far as `until`, if the filter has given one.
    #[inline(always)]
    fn start_scan(&mut self, from: usize, until: Option<usize>) -> Skip {
        if self.wants_parallel() {
            return self.skip_in_parallel(from, until);
        }
        self.may_start_over = true;
        let text = self.input.text;
        let scan = Scan::new(from, self.dfa().idle(text, from));
        let leg = match until {
            Some(until) => Leg::Through(until),
            None => self.lanes_leg(&scan).unwrap_or(Leg::Through(from + STRETCH)),
        };
        Skip::To(scan, leg)
    }

    #[inline(never)]
    fn skip_in_parallel(&mut self, from: usize, until: Option<usize>) -> Skip {
        let (program, text) = (self.searcher.program, self.input.text);
        let limit = text.len().min(self.enough.max(from + 1)).min(self.stride_end(from));
        let horizon = (self.input.is_open || limit < text.len()).then_some(limit);
        let span = from..until.unwrap_or(limit);
        let lead = program.parallel().map(|parallel| parallel.scan(text, span, horizon));
        let (start, end) = match lead {
            Some(Lead::Clear(at)) if at == text.len() => return Skip::Exhausted,
            Some(Lead::Clear(at)) => {
                self.state.from = at;
                return Skip::Moved;
            }
            Some(Lead::Possible { start, end }) => (start, end),
            None => (from, from + STRETCH),
        };
        Skip::To(Scan::new(start, self.dfa().idle(text, start)), Leg::Through(end))
    }
}
