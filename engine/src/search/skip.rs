//! Moves a search ahead while no thread is alive. The first of these that applies does it:
//!
//! 1. An anchor. The pattern has one place to try, or is found by a reverse scan from the end of
//!    the text.
//! 2. The prefilter, while it pays.
//! 3. aho-corasick, for a plain list of words whose DFA has overflowed.
//! 4. The backtracker, while it has its turn (see `turns`).
//!
//! Mostly a skip only proves that no match starts before some position, and the DFA goes on from
//! there. The reverse scan, an exact prefilter, the backtracker and aho-corasick find the match themselves. A skip
//! takes time linear in the text that it and the next leg pass.

use super::cursor::SearchKind;
use super::main_loop::{Leg, SearchLoop, Skip};
use super::query::{Anchoring, Query};
use super::scratch::DfaKind;
use crate::costs::{self, PREFILTER_BUDGET, STRETCH};
use crate::dfa::Scan;
use crate::found::Found;
use crate::prefilter::{Candidate, Prefilter, ScanBudget, Verdict};
use crate::program::{PatternAnchor, PlainWords, When};
use crate::trace::{self, Path};

impl<'a> SearchLoop<'a> {
    /// Moves on from `cursor.next.from`, where no thread is alive.
    #[inline(always)]
    pub(super) fn skip(&mut self) -> Skip {
        let (plan, query) = (&self.searcher.program.plan, self.query);
        let from = plan.char_start(query.text, self.cursor.next.from);
        let needed = if query.is_open { 0 } else { plan.min_len };
        if from + needed > query.end {
            return Skip::Exhausted;
        }
        self.cursor.next.from = from;
        self.may_start_over = false;
        match plan.anchor {
            PatternAnchor::TextStart if from > 0 => Skip::Exhausted,
            PatternAnchor::SearchStart if self.searcher.scratch.dfas.search_start != Some(from) => {
                Skip::Exhausted
            }
            anchor if anchor.has_one_start() || query.anchoring != Anchoring::None => {
                if plan.ends_text && self.start_near_end(from, costs::TABLE_STEPS) == Some(None) {
                    return Skip::Exhausted;
                }
                if let Some(backtracker) = self.backtracker(from) {
                    return self.skip_by_backtracker(backtracker, from, None);
                }
                let row = self.dfa().anchored(query.text, from);
                Skip::To(Scan::new(from, row), Leg::Through(self.stride_end(from)))
            }
            PatternAnchor::TextEnd if query.end < plan.first_end(query.text) => Skip::Exhausted,
            PatternAnchor::TextEnd if !query.is_open => self.skip_from_end(from),
            _ => self.skip_anywhere(from),
        }
    }

    /// For a pattern whose matches all end with the text: the leftmost start or the lack of one, if
    /// the text is long and its last bytes tell that, up to a `reach`.
    #[inline(never)]
    fn start_near_end(&mut self, from: usize, reach: usize) -> Option<Option<usize>> {
        let (plan, query) = (&self.searcher.program.plan, self.query);
        if query.is_open || query.is_cut() || self.searcher.matcher.is_short(self.ahead_of(from)) {
            return None;
        }
        let first_end = plan.first_end(query.text);
        let floor = first_end.saturating_sub(reach).max(from);
        let reverse = self.searcher.dfa(DfaKind::Reverse);
        (first_end..=query.end).try_fold(None, |least: Option<usize>, end| {
            let (start, is_alive) = reverse.scan_back_to(query.text, floor, end);
            (!is_alive).then(|| least.into_iter().chain(start).min())
        })
    }

    /// Whether the prefilter finds nothing from `from` on.
    fn lacks_needles(&self, from: usize) -> bool {
        let &Query { text, deadline, .. } = self.query;
        let is_long = deadline.is_none() && !self.searcher.matcher.is_short(self.ahead_of(from));
        let budget = &mut ScanBudget::new(PREFILTER_BUDGET);
        is_long
            && self.searcher.program.prefilter().is_some_and(|prefilter| {
                matches!(prefilter.find(text, from..text.len(), 0, budget), Verdict::NoMatch)
            })
    }

    /// For a pattern whose matches all end with the text: scans back from there. A forward scan
    /// follows if it takes that to tell the pattern, or which of two ends the match has.
    #[inline(never)]
    fn skip_from_end(&mut self, from: usize) -> Skip {
        let (text, end) = (self.query.text, self.query.end);
        let first_end = self.searcher.program.plan.first_end(text).max(from);
        // Once the scan has taken as long as the prefilter would for all the text, that has a turn.
        let start = match self.start_near_end(from, (end - from) / costs::PREFILTERED_PER_STEP) {
            Some(start) => start,
            None if self.lacks_needles(from) => None,
            None => (first_end..=end).filter_map(|it| self.searcher.start_of(text, from, it)).min(),
        };
        let Some(start) = start else { return Skip::Exhausted };
        let needs_more = match self.cursor.search_kind {
            SearchKind::Any => false,
            _ if first_end < end => true,
            SearchKind::Earliest => false,
            SearchKind::Patterns | SearchKind::PatternsAndStarts => true,
            _ => self.searcher.program.expr.patterns.len() > 1,
        };
        if needs_more {
            return Skip::To(
                Scan::new(start, self.dfa().idle(text, start)),
                Leg::Through(self.stride_end(start)),
            );
        }
        self.pass(Found { start, end, pattern: 0 }.into());
        Skip::Moved
    }

    #[inline(always)]
    fn skip_anywhere(&mut self, from: usize) -> Skip {
        let (program, ahead) = (self.searcher.program, self.ahead_of(from));
        if let Some(sample) = program.due_sample(self.searcher.scratch.heuristics.spent(), ahead)
            && self.has_time_for_prefilter()
        {
            program.take_sample(sample, &self.query.text[from..self.query.end]);
            self.searcher.scratch.heuristics.wake_prefilter();
        }
        if !self.searcher.scratch.heuristics.wants_prefilter(ahead) {
            return self.start_scan(from, None);
        }
        match program.built_prefilter().or_else(|| self.build_prefilter()) {
            Some(prefilter) => self.skip_by_prefilter(prefilter, from),
            None => self.start_scan(from, None),
        }
    }

    /// If the pattern has none, or there is no time to build it, the prefilter is paused.
    #[cold]
    fn build_prefilter(&mut self) -> Option<&'a Prefilter> {
        let program = self.searcher.program;
        let prefilter = self.has_time_for_prefilter().then(|| program.prefilter()).flatten();
        if prefilter.is_none() {
            self.searcher.scratch.heuristics.pause_prefilter();
        }
        prefilter.map(|prefilter| &**prefilter)
    }

    fn has_time_for_prefilter(&self) -> bool {
        let needed = costs::PREFILTER_BUILDING * self.searcher.program.plan.states;
        self.query.deadline.is_none_or(|it| it.allows(needed))
    }

    #[inline(always)]
    fn skip_by_prefilter(&mut self, prefilter: &Prefilter, from: usize) -> Skip {
        let text = self.query.text;
        // A needle near the end of an open text or of a range may cross it, so the DFA reads that
        // part.
        let goes_on = self.query.is_open || self.query.is_cut();
        let horizon = self.query.end.saturating_sub(if goes_on { prefilter.margin() } else { 0 });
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
            && self.backtracker(from).is_none()
            || self.searcher.program.config.tuning.prefilter == When::Always;
        let factor = if is_needed { costs::SIMULATION_FACTOR } else { 1 };
        let mut budget = ScanBudget::new(factor * PREFILTER_BUDGET);
        trace::note(Path::Prefilter);
        let verdict = prefilter.find(text, from..limit, 0, &mut budget);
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
            Verdict::NoMatch => (self.query.text.len(), costs::PREFILTER_MISS),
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
        // Read alone, the last bytes of a character would not be in the sets that assertions test,
        // and an empty match could lie between them.
        let plan = &self.searcher.program.plan;
        if plan.traits.has_look_around || plan.min_len == 0 {
            from = plan.char_start(self.query.text, from);
        }
        if let Some(words) = self.words() {
            return self.skip_by_words(words, from, until);
        }
        if let Some(backtracker) = self.backtracker(from) {
            return self.skip_by_backtracker(backtracker, from, Some(until.unwrap_or(usize::MAX)));
        }
        self.may_start_over = true;
        let text = self.query.text;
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
        if self.query.is_open || self.query.is_cut() || !self.cursor.search_kind.takes_words() {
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
            + (self.query.text.len() - self.cursor.next.from) as u64;
        let pays = u64::from(program.plan.states) <= bytes * costs::WORD_STATES_PER_BYTE as u64;
        (program.is_plain_list() && pays && self.has_time_for_prefilter())
            .then(|| program.words())?
    }

    /// Lists the words in a stretch of text from `from` on. The stretch is short if the prefilter
    /// is in use and has stopped at `until`.
    #[inline(never)]
    fn skip_by_words(&mut self, words: &PlainWords, from: usize, until: Option<usize>) -> Skip {
        trace::note(Path::Words);
        let text = self.query.text;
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
}
