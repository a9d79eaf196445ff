//! Runs searches: a shared [`Program`], one thread's scratch, and a text.
//!
//! This file has the searches for one match. They go through the loop in `run`, unless they have just
//! one place to try or too little text for anything but the DFA to pay. Every search takes time
//! linear in the text that it reads.

mod cold;
mod each;
mod extended;
mod feed;
mod fences;
mod groups;
mod heuristics;
mod hidden;
mod iterator;
mod learn;
mod partial;
mod reread;
mod run;
mod scratch;
mod skip;
mod state;
mod warm;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

use crate::captures::Slots;
use crate::costs::SHORT_TEXT;
use crate::dfa::{Budgets, Meters, Row, Scan, Stats};
use crate::found::{Found, MatchEnd};
use crate::nfa::Goal;
use crate::platform::OnceLock;
use crate::platform::Pool;
use crate::program::{Program, Route};
use crate::short::Recognizer;
use crate::{Deadline, Interrupted};

use cold::Cold;
pub(crate) use each::{Each, Members};
pub(crate) use extended::StreamFound;
pub(crate) use feed::Feed;
pub(crate) use iterator::Search;
use scratch::{Role, Scratch, Searcher};
use state::State;
pub(crate) use state::{Input, ReadAhead, Wanted};

/// Where a match must lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// Anywhere from this offset on.
    From(usize),
    /// Starting at this offset.
    At(usize),
    /// Over the whole text.
    Whole,
}

impl Place {
    #[inline(always)]
    fn goal(self, program: &Program) -> Goal {
        if self == Place::Whole { Goal::Whole } else { program.config.goal }
    }
}

/// A program, with the scratch and the counters of all the threads that run it.
pub(crate) struct Matcher {
    pub(crate) program: Program,
    /// Built once short texts have been asked about often enough.
    recognizer: OnceLock<Box<Recognizer>>,
    cold: Cold,
    meters: Arc<Meters>,
    pool: Pool<Scratch>,
    /// Those of the set that it is, or is a part of.
    pub(crate) budgets: Option<Arc<Budgets>>,
}

impl Matcher {
    pub(crate) fn new(program: Program, budgets: Option<Arc<Budgets>>) -> Matcher {
        Matcher {
            budgets,
            program,
            recognizer: OnceLock::new(),
            cold: Cold::default(),
            meters: Arc::default(),
            pool: Pool::new(),
        }
    }

    pub(crate) fn stats(&self) -> Stats {
        let recognizer = self.recognizer.get().map_or(0, |recognizer| recognizer.heap_bytes());
        let program_bytes = size_of::<Matcher>() + self.program.heap_bytes() + recognizer;
        Stats { program_bytes, ..self.meters.total() }
    }

    pub(crate) fn explain(&self) -> String {
        let plan =
            self.with(|searcher| self.program.explain(searcher.scratch.learned.filter.as_deref()));
        self.recognizer
            .get()
            .map_or(plan.clone(), |recognizer| format!("{plan}is_match: {recognizer}\n"))
    }

    /// Runs `work` with this thread's scratch.
    #[inline(never)]
    pub(crate) fn with<R>(&self, work: impl FnOnce(&mut Searcher<'_>) -> R) -> R {
        let Matcher { program, meters, pool, budgets, .. } = self;
        pool.with(
            || Scratch::new(program, meters, budgets.as_deref()),
            |scratch| {
                let result = work(&mut Searcher { program, scratch });
                if program.bodies.is_some() {
                    scratch.automata.forget();
                }
                scratch.report();
                result
            },
        )
    }

    /// The same, but the searches of `work` stop short once `deadline` has passed.
    pub(crate) fn until<R>(
        &self,
        deadline: &Deadline,
        work: impl FnOnce(&mut Searcher<'_>) -> R,
    ) -> Result<R, Interrupted> {
        deadline.check()?;
        let result = self.with(|searcher| {
            searcher.scratch.automata.set_deadline(Some(deadline));
            let result = work(searcher);
            searcher.scratch.automata.set_deadline(None);
            result
        });
        deadline.check().map(|()| result)
    }

    #[inline]
    pub(crate) fn is_match(&self, text: &[u8]) -> bool {
        let Some(recognizer) = self.recognizer.get() else { return self.warm_up(text, 0) };
        recognizer.is_match(text).unwrap_or_else(|| self.is_match_at(text, 0))
    }

    #[inline(never)]
    pub(crate) fn is_match_at(&self, text: &[u8], from: usize) -> bool {
        match self.by_filter_alone(text, from) {
            Some(outcome) => outcome.is_some(),
            None => self.with(|searcher| searcher.first(Wanted::Any, text, from).is_some()),
        }
    }

    /// [`Matcher::is_match_at`] before there is a recognizer.
    #[inline(never)]
    fn warm_up(&self, text: &[u8], from: usize) -> bool {
        if let Some(outcome) = self.find_cold(text, from) {
            return outcome.is_some();
        }
        self.with(|searcher| {
            let is_match = searcher.first(Wanted::Any, text, from).is_some();
            let warm_up = &mut searcher.scratch.warm_up;
            if warm_up.note(&self.program, text, is_match) {
                let warm_up = core::mem::take(warm_up);
                self.recognizer
                    .get_or_init(|| Box::new(warm_up.finish(&self.program, &self.meters)));
            }
            is_match
        })
    }

    /// The first position at which a match from `from` on ends.
    pub(crate) fn earliest_end(&self, text: &[u8], from: usize) -> Option<usize> {
        self.with(|searcher| Some(searcher.first(Wanted::Earliest, text, from)?.end))
    }

    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], place: Place) -> Option<Found> {
        if self.program.plan.traits.has_keep {
            return self.find_kept(text, place);
        }
        if let Place::From(from) = place
            && let Some(outcome) = self.without_scratch(text, from)
        {
            return outcome;
        }
        // A result that came back through `with` would be copied before its stores had landed.
        let mut outcome = None;
        self.with(|searcher| {
            outcome = searcher.find(text, place);
        });
        outcome
    }

    #[inline(never)]
    fn find_kept(&self, text: &[u8], place: Place) -> Option<Found> {
        if matches!(place, Place::From(from) if self.by_filter_alone(text, from) == Some(None)) {
            return None;
        }
        self.with(|searcher| {
            let consumed = searcher.find(text, place)?;
            Some(searcher.reported_for(place.goal(&self.program), text, consumed))
        })
    }

    /// Like [`Matcher::find`], and on a match makes `slots` the start and end of each group.
    #[inline]
    pub(crate) fn captures(&self, text: &[u8], place: Place, slots: &mut Slots) -> Option<Found> {
        if self.program.groups.names.len() == 1 {
            return self.find(text, place).inspect(|found| slots.reset(1, found.start, found.end));
        }
        if matches!(place, Place::From(from) if self.by_filter_alone(text, from) == Some(None)) {
            return None;
        }
        // The span is in the slots, and a lone number comes back in a register.
        let pattern = self.with(|searcher| Some(searcher.captures(text, place, slots)?.pattern))?;
        slots.get(0).map(|(start, end)| Found { start, end, pattern })
    }

    /// Tells `note` of each pattern that matches from `from` on, at least once, while it wants more.
    pub(crate) fn patterns(&self, text: &[u8], from: usize, mut note: impl FnMut(usize) -> bool) {
        let mut state = State::new(Wanted::Patterns, ReadAhead::Never, from);
        self.with(|searcher| searcher.run(&mut state, &Input::whole(text), Some(&mut note)));
    }

    /// The outcome of a search, if that takes no scratch.
    #[inline(always)]
    fn without_scratch(&self, text: &[u8], from: usize) -> Option<Option<Found>> {
        if self.program.plan.is_whole_text && from == 0 {
            let whole = Found { start: 0, end: text.len(), pattern: 0 };
            return Some(self.is_match(text).then_some(whole));
        }
        if self.program.is_cold() {
            return self.find_cold(text, from);
        }
        self.by_filter_alone(text, from)
    }

    #[cold]
    fn find_cold(&self, text: &[u8], from: usize) -> Option<Option<Found>> {
        let Some(from) = self.program.first_start(text, from) else { return Some(None) };
        self.cold.find(&self.program, text, from)
    }

    /// For a pattern that must end with the text, the recognizer stands in for a filter. It reads only
    /// the last few bytes.
    #[inline(always)]
    fn ends_without_match(&self, text: &[u8], from: usize) -> bool {
        match self.recognizer.get() {
            Some(recognizer) => recognizer.is_match(text) == Some(false),
            None => self.program.bodies.is_none() && !self.warm_up(text, from),
        }
    }

    /// The outcome of a search, if the filter alone can tell. On short texts it mostly can, and
    /// that spares taking the scratch.
    #[inline(always)]
    fn by_filter_alone(&self, text: &[u8], from: usize) -> Option<Option<Found>> {
        let Some(from) = self.program.first_start(text, from) else { return Some(None) };
        if self.program.plan.route == Route::FromEnd {
            return self.ends_without_match(text, from).then_some(None);
        }
        let is_short = text.len() - from <= SHORT_TEXT;
        let filter = self.program.built_filter()?.filter(|_| is_short)?;
        if filter.is_decisive() {
            filter.first_word(text, from)
        } else {
            filter.rules_out(text, from).then_some(None)
        }
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").finish_non_exhaustive()
    }
}

impl Searcher<'_> {
    /// The first of what is `wanted`, from `from` on.
    #[inline(always)]
    fn first(&mut self, wanted: Wanted, text: &[u8], from: usize) -> Option<MatchEnd> {
        if self.is_plain(text, from) {
            return self.scan_plainly(wanted.role(), text, from)?.best;
        }
        self.first_by_loop(wanted, text, self.program.first_start(text, from)?)
    }

    /// Whether the loop has nothing to add to a search from `from`.
    #[inline(always)]
    fn is_plain(&self, text: &[u8], from: usize) -> bool {
        let ahead = text.len().saturating_sub(from);
        match self.program.plan.route {
            _ if self.program.plan.traits.has_anchor => false,
            Route::FromStart => self.scratch.automata.deadline.is_none(),
            Route::FromEnd => {
                self.scratch.automata.deadline.is_none() && self.program.expr.patterns.len() == 1
            }
            Route::FromAnchor => false,
            Route::Anywhere => self.scratch.heuristics.is_brief(ahead),
        }
    }

    /// A scan from `from` to its end, by the DFA alone.
    #[inline(always)]
    fn scan_plainly(&mut self, role: Role, text: &[u8], from: usize) -> Option<Scan> {
        let from = self.program.first_start(text, from)?;
        if self.program.plan.route == Route::FromEnd {
            let (start, end) = (self.start_of(text, from, text.len())?, text.len());
            let best = Some(Found { start, end, pattern: 0 }.into());
            return Some(Scan { best, ..Scan::new(end, Row::default()) });
        }
        let is_anchored = self.program.plan.route == Route::FromStart;
        let dfa = self.dfa(role);
        let row = if is_anchored { dfa.anchored(text, from) } else { dfa.idle(text, from) };
        let scan = dfa.scan_to_end(row, text, from);
        self.scratch.heuristics.advance(scan.at - from);
        Some(scan)
    }

    /// The same by way of the loop, which is the only way that minds a deadline.
    #[inline(always)]
    pub(crate) fn first_by_loop(
        &mut self,
        wanted: Wanted,
        text: &[u8],
        from: usize,
    ) -> Option<MatchEnd> {
        self.run(&mut State::new(wanted, ReadAhead::Never, from), &Input::whole(text), None);
        self.scratch.queue.first().copied()
    }

    #[inline(always)]
    fn find(&mut self, text: &[u8], place: Place) -> Option<Found> {
        let (role, at) = match place {
            Place::From(from) => {
                let found = self.first(Wanted::First, text, from)?;
                return Some(self.with_start(text, found));
            }
            Place::At(at) => (Role::Find, at),
            Place::Whole => (Role::Whole, 0),
        };
        self.program.first_start(text, at).filter(|&start| start == at)?;
        if self.program.plan.traits.has_anchor {
            self.scratch.automata.set_anchor(Some(at));
        }
        let dfa = self.dfa(role);
        let row = dfa.anchored(text, at);
        Some(dfa.scan_to_end(row, text, at).best?.starting_at(at))
    }

    #[inline(always)]
    pub(crate) fn with_start(&mut self, text: &[u8], found: MatchEnd) -> Found {
        self.program.plan.known_start(found).unwrap_or_else(|| {
            let start = self.start_of(text, found.earliest, found.end);
            let may_be_cut_short = self.scratch.automata.deadline.is_some();
            assert!(start.is_some() || may_be_cut_short, "a match has a start");
            found.starting_at(start.unwrap_or(found.earliest))
        })
    }
}
