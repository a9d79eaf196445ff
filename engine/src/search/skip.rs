//! Skippers: ways to move a search ahead while no thread is alive.
//!
//! Each only proves that no match starts before some position, and leaves the rest to the DFA. The
//! exceptions are a filter that is a list of words, and a pattern that must end with the text: there
//! the match is known at once. A skip takes time linear in the text that it and the next leg pass.

use super::hits::Tried;
use super::run::{Leg, Run, Skip};
use super::scratch::Scratch;
use super::state::Wanted;
use crate::costs::{self, FILTER_BUDGET, STRETCH};
use crate::dfa::Scan;
use crate::filter::{Budget, Filter, Verdict};
use crate::found::Found;
use crate::nfa::Lead;
use crate::program::{Route, When, Words};

impl<'a> Run<'a> {
    /// Moves on from `state.from`, where no thread is alive.
    #[inline(always)]
    pub(super) fn skip(&mut self) -> Skip {
        let (program, input) = (self.searcher.program, self.input);
        let from = program.plan.char_start(input.text, self.state.from);
        let needed = if input.is_open { 0 } else { program.plan.min_len };
        if from + needed > input.text.len() {
            return Skip::Exhausted;
        }
        self.state.from = from;
        self.may_start_over = false;
        let stride_end = self.stride_end(from);
        match program.plan.route {
            Route::FromStart if from > 0 => Skip::Exhausted,
            Route::FromAnchor if self.searcher.scratch.automata.anchor != Some(from) => {
                Skip::Exhausted
            }
            Route::FromStart | Route::FromAnchor => {
                let row = self.dfa().anchored(input.text, from);
                Skip::To(Scan::new(from, row), Leg::Through(stride_end))
            }
            Route::FromEnd if !input.is_open && !self.has_deadline() => self.skip_from_end(from),
            _ => self.skip_anywhere(from),
        }
    }

    /// For a pattern whose matches all end with the text: scans back from there.
    #[inline(never)]
    fn skip_from_end(&mut self, from: usize) -> Skip {
        let (text, end) = (self.input.text, self.input.text.len());
        let Some(start) = self.searcher.start_of(text, from, end) else { return Skip::Exhausted };
        let needs_pattern = match self.state.wanted {
            Wanted::Any | Wanted::Earliest => false,
            Wanted::Patterns | Wanted::Leads => true,
            _ => self.searcher.program.expr.patterns.len() > 1,
        };
        if needs_pattern {
            return Skip::To(Scan::new(start, self.dfa().idle(text, start)), Leg::Through(end));
        }
        self.pass(Found { start, end, pattern: 0 }.into());
        Skip::Moved
    }

    #[inline(always)]
    fn skip_anywhere(&mut self, from: usize) -> Skip {
        let (program, scratch) = (self.searcher.program, &*self.searcher.scratch);
        let ahead = self.input.text.len() - from;
        if scratch.learned.is_due(program, scratch.heuristics.spent(), ahead) {
            self.learn(from);
        }
        if !self.searcher.scratch.heuristics.wants_filter(ahead) {
            return self.start_scan(from, None);
        }
        // The thread's own filter is out of the scratch while both are in use.
        let learned = self.searcher.scratch.learned.filter.take();
        let shared = program.built_filter().flatten();
        let skip = match learned.as_deref().or(shared) {
            Some(filter) => self.skip_by_filter(filter, from),
            None => self.build_filter(),
        };
        self.searcher.scratch.learned.filter = learned;
        skip
    }

    #[cold]
    fn learn(&mut self, from: usize) {
        if !self.has_time_for_filter() {
            return;
        }
        let Scratch { learned, heuristics, .. } = self.searcher.scratch;
        let text = &self.input.text[from..];
        if learned.learn(self.searcher.program, heuristics.spent(), text) {
            heuristics.wake_filter();
        }
    }

    /// Builds the shared filter, or notes that there is none to ask.
    #[cold]
    fn build_filter(&mut self) -> Skip {
        let program = self.searcher.program;
        if program.built_filter().is_none() && !self.has_time_for_filter() {
            self.searcher.scratch.heuristics.rest_filter();
        } else if program.filter(None).is_none() {
            self.searcher.scratch.heuristics.retire_filter();
        }
        Skip::Moved
    }

    fn has_time_for_filter(&self) -> bool {
        let needed = costs::FILTER_BUILDING * self.searcher.program.plan.states;
        self.searcher.scratch.automata.deadline.as_ref().is_none_or(|it| it.allows(needed))
    }

    #[inline(always)]
    fn skip_by_filter(&mut self, filter: &Filter, from: usize) -> Skip {
        let text = self.input.text;
        let horizon =
            text.len().saturating_sub(if self.input.is_open { filter.margin() } else { 0 });
        if from >= horizon {
            return self.start_scan(from, Some(text.len()));
        }
        if from < self.state.filtered_until {
            return self.start_scan(from, Some(self.state.filtered_until));
        }
        let limit = horizon.min(self.enough).min(self.stride_end(from));
        // Next to simulation, even a poor filter is cheap.
        let is_needed = self.searcher.scratch.automata.is_simulating(self.role)
            && self.searcher.program.built_words().is_none()
            || self.searcher.program.config.tuning.filter == When::Always;
        let factor = if is_needed { costs::SIMULATION_FACTOR } else { 1 };
        let mut budget = Budget::new(factor * FILTER_BUDGET);
        let mut tried = Tried::default();
        let verdict = if filter.can_try(from) && self.can_try_hits() {
            self.try_hits(filter, from..limit, &mut budget, &mut tried)
        } else {
            filter.find(text, from..limit, &mut budget)
        };
        self.searcher.scratch.meter.walked_back.add(budget.walked_back);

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
            let room = if self.can_list { self.state.room(from) } else { 0 };
            let cost = cost + budget.spent + tried.cost;
            self.searcher.scratch.heuristics.book_filter(passed - from, cost, room);
        }
        if let (Verdict::Maybe { until, .. }, Some((scan, leg))) = (&verdict, tried.pending) {
            (self.state.filtered_until, self.may_start_over) = (*until, true);
            return Skip::To(scan, leg);
        }
        match verdict {
            Verdict::NoMatch => Skip::Exhausted,
            Verdict::Match(found) if takes_words => self.list_words(filter, found, horizon),
            Verdict::Match(Found { start, end: until, .. }) | Verdict::Maybe { start, until } => {
                self.scan_candidate(start, until)
            }
            Verdict::Clear { start } if limit == horizon => self.scan_candidate(start, text.len()),
            Verdict::Clear { start } => {
                self.state.from = start;
                if limit == self.enough {
                    self.enough = 0;
                } else if start < from.midpoint(limit) {
                    // To walk back that far at every stride would take quadratic time.
                    return self.scan_candidate(start, limit);
                }
                Skip::Moved
            }
        }
    }

    /// Starts the DFA where the filter has said that a match may `start`.
    #[inline(always)]
    fn scan_candidate(&mut self, start: usize, until: usize) -> Skip {
        self.state.filtered_until = until;
        self.start_scan(start, Some(until))
    }

    /// Passes a word that the filter `found`, and those that follow closely.
    #[inline(always)]
    fn list_words(&mut self, filter: &Filter, found: Found, horizon: usize) -> Skip {
        self.pass(found.into());
        let (text, from, resume) = (self.input.text, self.state.from, self.resume);
        let near = (from + costs::READ_AHEAD.end()).min(self.stride_end(from));
        let limit = horizon.min(self.enough).min(near);
        if from < limit && !self.state.is_exhausted {
            let queue = &mut self.searcher.scratch.queue;
            self.state.from = filter.list(text, from..limit, queue, |end| resume.after(text, end));
            self.state.last_end = queue.last().map(|last| last.end);
            self.note_queue(self.state.from);
        }
        Skip::Moved
    }

    /// Starts the DFA at `from`, or where the bit-parallel simulation sends it. It runs at least as
    /// far as `until`, if the filter has given one.
    #[inline(always)]
    fn start_scan(&mut self, mut from: usize, until: Option<usize>) -> Skip {
        // The last bytes of a character, read alone, would not have its marks.
        if self.searcher.program.plan.has_look_around {
            from = self.searcher.program.plan.char_start(self.input.text, from);
        }
        if let Some(words) = self.words() {
            return self.skip_by_words(words, from, until);
        }
        if self.wants_parallel() {
            return self.skip_in_parallel(from, until);
        }
        self.may_start_over = true;
        let text = self.input.text;
        let scan = Scan::new(from, self.dfa().idle(text, from));
        let leg = match until {
            Some(until) => Leg::Candidate(until),
            None => self.lanes_leg(&scan).unwrap_or(Leg::Through(from + STRETCH)),
        };
        Skip::To(scan, leg)
    }

    /// For a plain list of words whose DFA has overflowed: what takes its place.
    #[inline(always)]
    pub(super) fn words(&mut self) -> Option<&'a Words> {
        let program = self.searcher.program;
        if self.input.is_open || !self.state.wanted.takes_words() {
            return None;
        }
        let is_due = program.config.tuning.list == When::Always
            || self.searcher.scratch.automata.has_overflowed(self.role);
        program.built_words().or_else(|| if is_due { self.build_words() } else { None })
    }

    #[inline(never)]
    fn build_words(&self) -> Option<&'a Words> {
        let program = self.searcher.program;
        let bytes = self.searcher.scratch.heuristics.spent()
            + (self.input.text.len() - self.state.from) as u64;
        let pays = u64::from(program.plan.states) <= bytes * costs::WORD_STATES_PER_BYTE as u64;
        (program.is_plain_list() && pays && self.has_time_for_filter()).then(|| program.words())?
    }

    /// Lists the words that start from `from` on, for a stretch: a short one if the filter is in use and has
    /// stopped at `until`.
    #[inline(never)]
    fn skip_by_words(&mut self, words: &Words, from: usize, until: Option<usize>) -> Skip {
        let text = self.input.text;
        let stretch = if until.is_some() { costs::BRIEF_TEXT } else { costs::STRIDE };
        let limit = text.len().min(until.unwrap_or(from) + stretch + words.longest());
        self.state.from = from;
        while self.state.from < limit.min(self.enough.max(from + 1)) && !self.state.is_exhausted {
            match words.find(text, self.state.from..limit) {
                Some(found) => self.pass(found.into()),
                None => self.state.from = limit,
            }
        }
        self.searcher.scratch.heuristics.advance(self.state.from - from);
        if from >= text.len() { Skip::Exhausted } else { Skip::Moved }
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
