//! Moves a search ahead while no thread is alive. The first of these that applies does it:
//!
//! 1. An anchor. The pattern has one place to try, or is found by a reverse scan from the end of
//!    the text.
//! 2. The prefilter, while it pays.
//! 3. For a pattern whose DFA has overflowed: aho-corasick if it is a plain list of words, or else
//!    the bit-parallel simulation.
//!
//! Mostly a skip only proves that no match starts before some position, and the DFA goes on from
//! there. The reverse scan, an exact prefilter and aho-corasick find the match themselves. A skip
//! takes time linear in the text that it and the next leg pass.

use super::cursor::SearchKind;
use super::main_loop::{Leg, SearchLoop, Skip};
use super::scratch::Scratch;
use crate::costs::{self, PREFILTER_BUDGET, STRETCH};
use crate::dfa::Scan;
use crate::found::Found;
use crate::nfa::Screening;
use crate::prefilter::{Candidate, Prefilter, ScanBudget, Verdict};
use crate::program::{PatternAnchor, PlainWords, When};
use crate::trace::{self, Path};

impl<'a> SearchLoop<'a> {
    /// Moves on from `cursor.next.from`, where no thread is alive.
    #[inline(always)]
    pub(super) fn skip(&mut self) -> Skip {
        let (program, input) = (self.searcher.program, self.input);
        let from = program.plan.char_start(input.text, self.cursor.next.from);
        let needed = if input.is_open { 0 } else { program.plan.min_len };
        if from + needed > input.text.len() {
            return Skip::Exhausted;
        }
        self.cursor.next.from = from;
        self.may_start_over = false;
        let stride_end = self.stride_end(from);
        match program.plan.anchor {
            PatternAnchor::TextStart if from > 0 => Skip::Exhausted,
            PatternAnchor::SearchStart if self.searcher.scratch.dfas.search_start != Some(from) => {
                Skip::Exhausted
            }
            PatternAnchor::TextStart | PatternAnchor::SearchStart => {
                let row = self.dfa().anchored(input.text, from);
                Skip::To(Scan::new(from, row), Leg::Through(stride_end))
            }
            PatternAnchor::TextEnd if !input.is_open && !self.has_deadline() => {
                self.skip_from_end(from)
            }
            _ => self.skip_anywhere(from),
        }
    }

    /// For a pattern whose matches all end with the text: scans back from there.
    #[inline(never)]
    fn skip_from_end(&mut self, from: usize) -> Skip {
        let (text, end) = (self.input.text, self.input.text.len());
        let Some(start) = self.searcher.start_of(text, from, end) else { return Skip::Exhausted };
        let needs_pattern = match self.cursor.search_kind {
            SearchKind::Any | SearchKind::Earliest => false,
            SearchKind::Patterns | SearchKind::PatternsAndStarts => true,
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
        if scratch.resampler.is_due(program, scratch.heuristics.spent(), ahead) {
            self.resample(from);
        }
        if !self.searcher.scratch.heuristics.wants_prefilter(ahead) {
            return self.start_scan(from, None);
        }
        // The thread's own prefilter is taken out of the scratch, so that both can be borrowed.
        let resampler = self.searcher.scratch.resampler.prefilter.take();
        let shared = program.built_prefilter();
        let skip = match resampler.as_deref().or(shared) {
            Some(prefilter) => self.skip_by_prefilter(prefilter, from),
            None => self.build_prefilter(),
        };
        self.searcher.scratch.resampler.prefilter = resampler;
        skip
    }

    #[cold]
    fn resample(&mut self, from: usize) {
        if !self.has_time_for_prefilter() {
            return;
        }
        let Scratch { resampler, heuristics, .. } = self.searcher.scratch;
        let text = &self.input.text[from..];
        if resampler.resample(self.searcher.program, heuristics.spent(), text) {
            heuristics.wake_prefilter();
        }
    }

    /// Builds the shared prefilter if there is time, or notes that the pattern has none.
    #[cold]
    fn build_prefilter(&mut self) -> Skip {
        let program = self.searcher.program;
        if !program.has_chosen_prefilter() && !self.has_time_for_prefilter() {
            self.searcher.scratch.heuristics.pause_prefilter();
        } else if program.prefilter(None).is_none() {
            self.searcher.scratch.heuristics.retire_prefilter();
        }
        Skip::Moved
    }

    fn has_time_for_prefilter(&self) -> bool {
        let needed = costs::PREFILTER_BUILDING * self.searcher.program.plan.states;
        self.searcher.scratch.dfas.deadline.as_ref().is_none_or(|it| it.allows(needed))
    }

    #[inline(always)]
    fn skip_by_prefilter(&mut self, prefilter: &Prefilter, from: usize) -> Skip {
        let text = self.input.text;
        // A needle near the end of an open input may be cut short, so the DFA reads that part.
        let horizon =
            text.len().saturating_sub(if self.input.is_open { prefilter.margin() } else { 0 });
        if from >= horizon {
            return self.start_scan(from, Some(text.len()));
        }
        if from < self.cursor.prefiltered_until {
            return self.start_scan(from, Some(self.cursor.prefiltered_until));
        }
        let limit = horizon.min(self.enough).min(self.stride_end(from));
        // Beside the simulation even a poor prefilter is cheap, so it then gets a larger budget and
        // is never paused.
        let is_needed = self.searcher.scratch.dfas.is_simulating(self.dfa_kind)
            && self.searcher.program.built_words().is_none()
            || self.searcher.program.config.tuning.prefilter == When::Always;
        let factor = if is_needed { costs::SIMULATION_FACTOR } else { 1 };
        let mut budget = ScanBudget::new(factor * PREFILTER_BUDGET);
        trace::note(Path::Prefilter);
        let verdict = prefilter.find(text, from..limit, &mut budget);
        self.searcher.scratch.meter.walked_back.add(budget.walked_back);
        // A word that is found is the match only for some kinds of search.
        let verdict = match verdict {
            Verdict::Match(found) if !self.cursor.search_kind.takes_words() => {
                Verdict::Maybe(Candidate { start: found.start, until: found.end })
            }
            verdict => verdict,
        };
        if !is_needed {
            self.book_prefilter(&verdict, from, budget.spent);
        }
        match verdict {
            Verdict::NoMatch => Skip::Exhausted,
            Verdict::Match(found) => self.list_words(prefilter, found, horizon),
            Verdict::Maybe(Candidate { start, until }) => self.scan_candidate(start, until),
            Verdict::Clear { start } if limit == horizon => self.scan_candidate(start, text.len()),
            Verdict::Clear { start } => {
                self.cursor.next.from = start;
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

    /// Books a call of the prefilter from `from`, whose candidates cost `extra`.
    #[inline(always)]
    fn book_prefilter(&mut self, verdict: &Verdict, from: usize, extra: usize) {
        let (reached, cost) = match *verdict {
            Verdict::NoMatch => (self.input.text.len(), costs::PREFILTER_MISS),
            Verdict::Clear { start } => (start, costs::PREFILTER_MISS),
            Verdict::Match(found) => (found.end, costs::PREFILTER_MATCH),
            Verdict::Maybe(candidate) => (candidate.start, costs::PREFILTER_HIT),
        };
        let room = if self.can_list { self.cursor.room(from) } else { 0 };
        self.searcher.scratch.heuristics.book_prefilter(reached - from, cost + extra, room);
    }

    /// Starts the DFA where the prefilter has said that a match may `start`.
    #[inline(always)]
    fn scan_candidate(&mut self, start: usize, until: usize) -> Skip {
        self.cursor.prefiltered_until = until;
        self.start_scan(start, Some(until))
    }

    /// Queues a word that an exact prefilter has `found`, and those that follow closely.
    #[inline(always)]
    fn list_words(&mut self, prefilter: &Prefilter, found: Found, horizon: usize) -> Skip {
        self.pass(found.into());
        let from = self.cursor.next.from;
        let near = (from + costs::READ_AHEAD.end()).min(self.stride_end(from));
        let limit = horizon.min(self.enough).min(near);
        if from < limit && !self.cursor.is_exhausted {
            self.list_by(|_, listing| prefilter.list(limit, listing));
            self.note_queue(self.cursor.next.from);
        }
        Skip::Moved
    }

    /// Starts the DFA at `from`, or hands over to its fallback. The scan runs at least as far as
    /// `until`, if the prefilter has given that.
    #[inline(always)]
    fn start_scan(&mut self, mut from: usize, until: Option<usize>) -> Skip {
        // Read alone, the last bytes of a character would not have its tags.
        if self.searcher.program.plan.has_look_around {
            from = self.searcher.program.plan.char_start(self.input.text, from);
        }
        if let Some(words) = self.words() {
            return self.skip_by_words(words, from, until);
        }
        if self.wants_bit_parallel() {
            return self.skip_by_bit_parallel(from, until);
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

    /// For a plain list of words whose DFA has overflowed: the aho-corasick automaton that takes
    /// its place.
    #[inline(always)]
    pub(super) fn words(&mut self) -> Option<&'a PlainWords> {
        let program = self.searcher.program;
        if self.input.is_open || !self.cursor.search_kind.takes_words() {
            return None;
        }
        let is_due = program.config.tuning.list == When::Always
            || self.searcher.scratch.dfas.has_overflowed(self.dfa_kind);
        program.built_words().or_else(|| if is_due { self.build_words() } else { None })
    }

    #[inline(never)]
    fn build_words(&self) -> Option<&'a PlainWords> {
        let program = self.searcher.program;
        let bytes = self.searcher.scratch.heuristics.spent()
            + (self.input.text.len() - self.cursor.next.from) as u64;
        let pays = u64::from(program.plan.states) <= bytes * costs::WORD_STATES_PER_BYTE as u64;
        (program.is_plain_list() && pays && self.has_time_for_prefilter())
            .then(|| program.words())?
    }

    /// Lists the words in a stretch of text from `from` on. The stretch is short if the prefilter
    /// is in use and has stopped at `until`.
    #[inline(never)]
    fn skip_by_words(&mut self, words: &PlainWords, from: usize, until: Option<usize>) -> Skip {
        trace::note(Path::Words);
        let text = self.input.text;
        let stretch = if until.is_some() { costs::BRIEF_TEXT } else { costs::STRIDE };
        let limit = text.len().min(until.unwrap_or(from) + stretch + words.longest());
        self.cursor.next.from = from;
        while self.cursor.next.from < limit.min(self.enough.max(from + 1))
            && !self.cursor.is_exhausted
        {
            match words.find(text, self.cursor.next.from..limit) {
                Some(found) => self.pass(found.into()),
                None => self.cursor.next.from = limit,
            }
        }
        self.searcher.scratch.heuristics.advance(self.cursor.next.from - from);
        if from >= text.len() { Skip::Exhausted } else { Skip::Moved }
    }

    #[inline(never)]
    fn skip_by_bit_parallel(&mut self, from: usize, until: Option<usize>) -> Skip {
        trace::note(Path::BitParallel);
        let (program, text) = (self.searcher.program, self.input.text);
        let limit = text.len().min(self.enough.max(from + 1)).min(self.stride_end(from));
        let horizon = (self.input.is_open || limit < text.len()).then_some(limit);
        let span = from..until.unwrap_or(limit);
        let lead =
            program.bit_parallel().map(|bit_parallel| bit_parallel.scan(text, span, horizon));
        let (start, end) = match lead {
            Some(Screening::Clear(at)) if at == text.len() => return Skip::Exhausted,
            Some(Screening::Clear(at)) => {
                self.cursor.next.from = at;
                return Skip::Moved;
            }
            Some(Screening::Possible { start, end }) => (start, end),
            None => (from, from + STRETCH),
        };
        Skip::To(Scan::new(start, self.dfa().idle(text, start)), Leg::Through(end))
    }
}
