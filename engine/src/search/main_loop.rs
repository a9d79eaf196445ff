//! The main loop. Slices, lines, sets, deadlines and streams all go through it.
//!
//! The naive loop scans from an idle state until no thread is left, reports the best match, and
//! starts again at its end. This one adds four things, none of which changes a result:
//!
//! - While no thread is alive, a prefilter may move the search ahead (`skip`).
//! - A scan runs in *legs* of some hundred bytes. Between two, `heuristics` chooses the DFA alone
//!   or lanes.
//! - A search may carry on the threads that failed in the last one (`reread`).
//! - It pauses when the text runs out, or when it has queued enough matches.
//!
//! ```text
//! loop:                      # the queue has every unreported match that starts before `from`
//!     if the queue has enough: pause
//!     scan = the carried scan, or else one from where the prefilter says
//!     run legs of the scan, until it is
//!         idle:  from = its origin
//!         dead:  queue its best match, and perhaps carry its failed threads
//!         at the end of an open text: pause, unless its match is certain
//! ```

use super::cursor::{Cursor, ReadAhead, SavedThreads, SearchKind};
use super::query::{Anchoring, Goal, Query};
use super::scratch::{DfaKind, Scratch, Searcher};
use crate::alphabet::utf8;
use crate::costs::{LEGS_PER_CHECK, QUEUED_MATCHES, READ_AHEAD, STRETCH, STRIDE};
use crate::dfa::{Dfa, Row, Scan, Stop};
use crate::found::{Listing, MatchEnd, Resume};
use crate::program::PatternAnchor;

/// Takes a pattern of a set that matched, and says whether any more are wanted.
pub(super) type OnPattern<'a> = &'a mut dyn FnMut(usize) -> bool;

/// The stride of a search with no deadline. No text is this long, and adding a position does not
/// overflow.
const UNBOUNDED_STRIDE: usize = isize::MAX as usize;

/// One run of the loop. It lists matches in the scratch's queue.
pub(super) struct SearchLoop<'a> {
    pub(super) searcher: Searcher<'a>,
    pub(super) cursor: &'a mut Cursor,
    pub(super) query: &'a Query<'a>,
    /// A match shows in the transition after it, so in a range the scans go one symbol past the end.
    pub(super) scan_end: usize,
    pub(super) dfa_kind: DfaKind,
    on_pattern: Option<OnPattern<'a>>,
    /// Once the search has come this far, the queue has enough matches.
    pub(super) enough: usize,
    /// The current scan began idle. So a quicker method may run it again
    /// from its origin.
    pub(super) may_start_over: bool,
    pub(super) resume: Resume,
    /// Nothing need be done between two matches, so lanes and the prefilter may list many in one
    /// call.
    pub(super) can_list: bool,
    /// How far one leg or one skip may go. It is bounded only for the sake of a deadline.
    stride: usize,
    /// The legs since the deadline was last checked.
    legs: u32,
    /// How far the progress of the search has been booked to some turn.
    pub(super) booked_until: usize,
    /// In an open text, the starts before this are decided whatever follows. It is worked out on demand.
    pub(super) settled: Option<usize>,
}

/// A stretch of scanning between two decisions.
#[derive(Clone, Copy)]
pub(super) enum Leg {
    /// The DFA alone, up to this position.
    Through(usize),
    /// The same, but it stops at an idle state.
    UntilIdle(usize),
    /// The DFA alone, from before a hit of the prefilter. Only from this position on does it stop
    /// at an idle state.
    Candidate(usize),
    /// One window of lanes, of at most this many bytes.
    Lanes(usize),
}

/// What came of a try to skip text.
pub(super) enum Skip {
    /// The search has moved on, and may have queued matches.
    Moved,
    /// The DFA must decide, and starts with this leg.
    To(Scan, Leg),
    /// The text has no more matches.
    Exhausted,
}

/// Why a scan came back to the loop.
enum Event {
    /// No match starts before the scan's origin, and skipping should go on from there.
    Idle,
    /// No thread is left.
    Dead,
    /// The text has run out.
    End,
    /// The queue has enough.
    Enough,
    /// The next step has look-around that depends on text still to come.
    Waiting,
}

impl Searcher<'_> {
    /// The first result of a new `cursor` for `query`. A set reports its patterns to the `goal`.
    #[inline]
    pub(super) fn first(
        &mut self,
        cursor: &mut Cursor,
        query: &Query<'_>,
        goal: &mut Goal<'_>,
    ) -> Option<MatchEnd> {
        if query.bars_empty {
            self.search_again_at(cursor, query.text, query.from);
        }
        match goal {
            Goal::Patterns(matches) => self.run(cursor, query, Some(&mut |it| matches.insert(it))),
            _ => self.run(cursor, query, None),
        }
        let found = *self.scratch.queue.first()?;
        match query.anchoring {
            Anchoring::None => Some(found),
            Anchoring::Both if found.end < query.end => None,
            Anchoring::Start | Anchoring::Both => Some(found.starting_at(query.from).into()),
        }
    }

    /// Replaces the queue with the next matches. It stays empty only if the text is exhausted.
    /// Once a deadline has passed, neither the queue nor the `cursor` means anything.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        cursor: &mut Cursor,
        query: &Query<'_>,
        on_pattern: Option<OnPattern<'_>>,
    ) {
        self.scratch.queue.clear();
        let (plan, tuning) = (&self.program.plan, &self.program.config.tuning);
        let has_one_start =
            query.anchoring != Anchoring::None || plan.anchor == PatternAnchor::TextStart;
        let (resume, can_list) = match cursor.search_kind {
            SearchKind::Lines => {
                (Resume::NextLine(self.program.config.syntax.lines.terminator), true)
            }
            SearchKind::Patterns | SearchKind::PatternsAndStarts => (Resume::AtEnd, false),
            _ if has_one_start || !plan.is_restartable() => (Resume::AtEnd, false),
            _ => (Resume::AtEnd, plan.min_len > 0 || self.program.can_list_empty_matches()),
        };
        let stride = match query.deadline {
            None => UNBOUNDED_STRIDE,
            Some(_) if tuning.seams => 7,
            Some(_) => STRIDE,
        };
        let (dfa_kind, horizon) = (cursor.search_kind.dfa_kind(query), cursor.horizon);
        if horizon.is_some() {
            self.dfa(dfa_kind).horizon = horizon;
        }
        let mut search_loop = SearchLoop {
            searcher: Searcher { scratch: self.scratch, ..*self },
            booked_until: cursor.next.from,
            cursor,
            query,
            scan_end: query.text.len().min(query.end + 1),
            dfa_kind,
            on_pattern: on_pattern.map(|on_pattern| on_pattern as OnPattern<'_>),
            enough: usize::MAX,
            may_start_over: false,
            resume,
            can_list,
            stride,
            legs: 0,
            settled: None,
        };
        search_loop.search();
        // Any look-around that matters to the groups of a match has been settled by now.
        if horizon.is_some() {
            self.dfa(dfa_kind).horizon = None;
        }
    }
}

impl SearchLoop<'_> {
    #[inline(always)]
    fn search(&mut self) {
        self.searcher.place_search_start(self.query.text, self.cursor.search_start);
        if self.on_pattern.is_some() {
            self.dfa().begin_reporting();
        }
        let mut carried = if self.cursor.saved.is_some() { self.unpause() } else { None };
        // Invariant: the queue has every match that starts before `cursor.next.from` and was not
        // handed out before. If there is a `carried` scan, it covers those that start from there
        // on.
        while !self.cursor.is_exhausted {
            if self.cursor.next.from >= self.enough {
                return carried.map_or((), |scan| self.pause(scan));
            }
            if self.cursor.saved.is_some() && carried.is_none() {
                carried = self.failed_threads();
            }
            let (mut scan, leg) = match carried.take() {
                Some(mut scan) => {
                    if self.starts_over(&mut scan) {
                        self.cursor.next.from = scan.origin;
                        continue;
                    }
                    (scan, Leg::UntilIdle(scan.at + STRETCH))
                }
                None => match self.skip() {
                    Skip::To(scan, leg) => (scan, leg),
                    Skip::Moved if !self.is_interrupted() => continue,
                    Skip::Moved | Skip::Exhausted => return self.exhaust(),
                },
            };
            debug_assert!(self.cursor.next.from <= scan.origin && scan.origin <= scan.at);
            match self.scan(&mut scan, leg) {
                Event::Idle => self.cursor.next.from = scan.origin,
                Event::Enough => return self.pause(scan),
                Event::Waiting => {
                    self.pause(scan);
                    self.cursor.is_exhausted = true;
                }
                Event::End if self.query.is_open => match self.certain_match(scan) {
                    Some(found) => carried = self.report(found, scan.at),
                    None => self.cursor.is_exhausted = true,
                },
                Event::End | Event::Dead => match scan.best {
                    Some(found) => carried = self.report(found, scan.at),
                    None => self.exhaust(),
                },
            }
        }
    }

    /// Runs legs until something needs the loop's attention.
    #[inline(always)]
    fn scan(&mut self, scan: &mut Scan, mut leg: Leg) -> Event {
        let (&Query { text, is_open, .. }, scan_end) = (self.query, self.scan_end);
        // Invariant: no match that is not in the queue starts before `scan.origin`.
        loop {
            let (before, effort) = (scan.at, self.dfa().effort);
            let stop = match leg {
                Leg::Through(limit) | Leg::UntilIdle(limit) | Leg::Candidate(limit) => {
                    let dfa = self.dfa();
                    let (limit, floor) = match leg {
                        Leg::Through(_) => (limit, Row::default()),
                        Leg::Candidate(_) => (limit + STRETCH, dfa.above_idle()),
                        _ => (limit, dfa.above_idle()),
                    };
                    let stop = dfa.scan(scan, text, limit.min(scan_end), floor);
                    self.searcher.scratch.heuristics.advance(scan.at - before);
                    stop
                }
                Leg::Lanes(room) => {
                    *scan = self.lanes(*scan, room);
                    Stop::Limit
                }
            };
            let has_ended = stop == Stop::Limit && scan.at >= scan_end;
            if has_ended && !is_open && !self.query.is_cut() {
                self.dfa().finish(scan, text);
            }
            if self.searcher.scratch.turns.is_some() {
                self.book_leg(*scan, before, effort);
            } else if self.dfa().effort != effort {
                self.mind_growth();
            }
            if self.cursor.may_quit && !has_ended && self.dfa().is_simulating() {
                (self.cursor.has_quit, self.cursor.is_exhausted) = (true, true);
            }
            let mut is_over = false;
            if self.on_pattern.is_some() {
                scan.best = None;
                is_over = !self.report_patterns();
            }
            if is_over || self.cursor.is_exhausted || self.is_interrupted() {
                scan.best = None;
                return Event::Dead;
            }
            if stop == Stop::Dead {
                return Event::Dead;
            }
            if has_ended {
                return Event::End;
            }
            if is_open && self.dfa().take_waiting() {
                return Event::Waiting;
            }
            if let Leg::Candidate(until) = leg
                && scan.at < until
            {
                leg = Leg::Through(until);
                continue;
            }
            // A scan that has a match runs on to its end. A pause would lose the threads that are
            // to be carried.
            if scan.at >= self.enough && scan.best.is_none() {
                return Event::Enough;
            }
            let can_skip = self.can_skip(scan.at);
            if can_skip && self.dfa().is_idle(scan.row) {
                scan.origin = scan.at;
                return Event::Idle;
            }
            if self.starts_over(scan) {
                return Event::Idle;
            }
            leg = self.next_leg(scan, leg, can_skip);
        }
    }

    /// Whether a quicker method is to take `scan` over. If so, its origin is where that must begin.
    #[inline(always)]
    fn starts_over(&mut self, scan: &mut Scan) -> bool {
        let is_due = self.may_start_over
            && scan.best.is_none()
            && (self.words().is_some() || self.backtracker(scan.at).is_some());
        if is_due {
            scan.origin = self.oldest_start(scan.origin, scan.at);
        }
        is_due
    }

    /// Where the oldest thread that is alive `at` this position may have started. A scan that is never
    /// idle keeps its `origin`, and to start over from there would waste all of it.
    #[inline(never)]
    fn oldest_start(&mut self, origin: usize, at: usize) -> usize {
        let program = self.searcher.program;
        let is_near = at - origin <= STRETCH && !program.config.tuning.seams;
        if is_near || program.subpatterns.is_some() {
            return origin;
        }
        if let Some(longest) = program.plan.max_len {
            return Query { from: origin, ..*self.query }
                .skipped_to(at.saturating_sub(longest).max(origin))
                .from;
        }
        self.searcher.dfa(DfaKind::Reverse).start_of_prefix(self.query.text, origin, at).0
    }

    /// The leg after `last`. A scan that could skip once it is idle gets one leg to become so. If
    /// it stays busy, lanes are better.
    #[inline(always)]
    fn next_leg(&mut self, scan: &Scan, last: Leg, can_skip: bool) -> Leg {
        let waits_for_idle = can_skip && matches!(last, Leg::Through(_) | Leg::Lanes(..));
        if !waits_for_idle && let Some(lanes) = self.lanes_leg(scan) {
            return lanes;
        }
        if can_skip { Leg::UntilIdle(scan.at + STRETCH) } else { Leg::Through(scan.at + STRETCH) }
    }

    #[inline(always)]
    pub(super) fn lanes_leg(&mut self, scan: &Scan) -> Option<Leg> {
        // Lanes cannot carry failed threads.
        if !self.can_list || scan.best.is_some() || self.cursor.rereading.carries_at(scan.at) {
            return None;
        }
        let (ahead, room) = (self.ahead_of(scan.at), self.cursor.room(scan.at));
        self.searcher.scratch.heuristics.lanes_window(ahead, room).map(Leg::Lanes)
    }

    /// Runs one window of lanes. The scan is passed by value, since a reference would keep it out
    /// of registers everywhere else.
    #[inline(never)]
    fn lanes(&mut self, mut scan: Scan, room: usize) -> Scan {
        let (program, dfa_kind, before) = (self.searcher.program, self.dfa_kind, scan.at);
        let was_of_use = self.list_by(|scratch, listing| {
            scratch.lanes.run(scratch.dfas.dfa(program, dfa_kind), &mut scan, room, listing)
        });
        let scratch = &mut self.searcher.scratch;
        scratch.heuristics.advance(scan.at.saturating_sub(before));
        scratch.heuristics.book_lanes(was_of_use);
        if !scratch.queue.is_empty() {
            self.cursor.next.from = scan.origin;
            self.note_queue(scan.at);
        }
        scan
    }

    /// Lends the queue and the position of the next search to `work`, which lists many matches.
    #[inline(always)]
    pub(super) fn list_by<R>(
        &mut self,
        work: impl FnOnce(&mut Scratch, &mut Listing<'_>) -> R,
    ) -> R {
        let queue = core::mem::take(&mut self.searcher.scratch.queue);
        let mut listing =
            Listing { text: self.query.text, resume: self.resume, next: self.cursor.next, queue };
        let result = work(self.searcher.scratch, &mut listing);
        self.cursor.next = listing.next;
        self.searcher.scratch.queue = listing.queue;
        result
    }

    /// Moves past `found`, and queues it if it is to be reported.
    #[inline(always)]
    pub(super) fn pass(&mut self, found: MatchEnd) {
        let counts = self.cursor.next.pass(found, self.resume, self.query.text);
        if counts {
            self.searcher.scratch.queue.push(found);
            self.note_queue(found.end);
        }
        self.move_search_start(found, counts);
    }

    /// Decides how much further to go, now that the queue has gained matches up to `at`.
    #[inline(always)]
    pub(super) fn note_queue(&mut self, at: usize) {
        let Searcher { program, scratch, .. } = &self.searcher;
        let cursor = &mut *self.cursor;
        if !matches!(cursor.search_kind, SearchKind::Matches | SearchKind::Lines) {
            cursor.is_exhausted = true;
        } else if scratch.queue.len() >= QUEUED_MATCHES {
            self.enough = 0;
        } else if self.enough == usize::MAX {
            self.enough = match cursor.read_ahead {
                _ if program.config.tuning.seams => at + 3,
                ReadAhead::Never => 0,
                ReadAhead::Growing => {
                    at + cursor.room(at).clamp(*READ_AHEAD.start(), *READ_AHEAD.end())
                }
                ReadAhead::Fully => usize::MAX,
            };
        }
    }

    /// Passes the match of a scan that `reached` this far. If the next search is to carry the
    /// failed threads, this gives its scan.
    #[inline(always)]
    fn report(&mut self, found: MatchEnd, reached: usize) -> Option<Scan> {
        self.pass(found);
        let Searcher { program, scratch, .. } = &mut self.searcher;
        let cursor = &mut *self.cursor;
        if cursor.search_kind != SearchKind::Matches {
            return None;
        }
        let dfa = scratch.dfas.dfa(program, self.dfa_kind);
        cursor.rereading.book(program, found.end, reached, || dfa.take_effort());
        // After an empty match, failed threads wait at the end of the character. The searches
        // inside it must not replace them.
        let is_waiting =
            matches!(cursor.saved, Some(SavedThreads::Failed { at }) if at > found.end);
        if !cursor.rereading.carries_at(found.end) || is_waiting {
            return None;
        }
        let (class, width) = program.alphabet.read(self.query.text, found.end);
        self.may_start_over = false;
        if found.is_empty() && !program.plan.is_restartable() {
            // Where `\G` holds next, a failed thread might go on. So that search has only its own.
            return None;
        }
        if found.is_empty() {
            let known = dfa.restart_after(class, &mut cursor.threads);
            cursor.saved = known.map(|()| SavedThreads::Failed { at: found.end + width });
            return None;
        }
        dfa.restart(class).map(|row| Scan::new(found.end, row))
    }

    /// Hands on the patterns that a set has matched, and says whether more are wanted.
    #[inline(never)]
    fn report_patterns(&mut self) -> bool {
        let mut patterns = self.searcher.dfa(self.dfa_kind).reported();
        self.on_pattern
            .as_mut()
            .is_some_and(|report| patterns.all(|pattern| report(pattern as usize)))
    }

    /// The scan that was paused, if there is one.
    #[inline(never)]
    fn unpause(&mut self) -> Option<Scan> {
        let SavedThreads::Scan { at, best } = self.cursor.saved? else { return None };
        self.cursor.saved = None;
        self.may_start_over = self.cursor.search_kind == SearchKind::Matches
            && self.cursor.threads.failed == 0
            && self.searcher.program.plan.is_restartable();
        let row = self.searcher.dfa(self.dfa_kind).enter(&self.cursor.threads);
        Some(Scan { at, row, origin: self.cursor.next.from, best })
    }

    /// The next scan, if failed threads are waiting for a search that starts here.
    #[inline(never)]
    fn failed_threads(&mut self) -> Option<Scan> {
        let SavedThreads::Failed { at } = self.cursor.saved? else { return None };
        let text = self.query.text;
        let from = self.searcher.program.plan.char_start(text, self.cursor.next.from);
        let dfa = self.searcher.dfa(self.dfa_kind);
        if from < at {
            // In bytes, a search may start inside their character. If it finds nothing there, they join it.
            let mut inside = Scan::new(from, dfa.idle(text, from));
            let is_passed = utf8::is_continuation(text[from])
                && dfa.scan(&mut inside, text, at, Row::default()) == Stop::Limit;
            if !is_passed || !dfa.is_idle(inside.row) {
                return None;
            }
        }
        self.cursor.saved = None;
        self.may_start_over = false;
        (from <= at).then(|| Scan::new(at, dfa.enter(&self.cursor.threads)))
    }

    /// Keeps what is needed to go on with `scan`.
    #[inline(never)]
    fn pause(&mut self, scan: Scan) {
        let max_len = self.searcher.program.plan.max_len;
        let dfa = self.searcher.dfa(self.dfa_kind);
        let cursor = &mut *self.cursor;
        cursor.threads.clone_from(dfa.threads(scan.row));
        let is_idle = dfa.is_idle(scan.row);
        cursor.saved = (!is_idle).then_some(SavedThreads::Scan { at: scan.at, best: scan.best });
        cursor.next.from = match cursor.search_kind {
            SearchKind::Matches | SearchKind::PatternsAndStarts if !is_idle => {
                scan.origin.max(scan.at.saturating_sub(max_len.unwrap_or(usize::MAX)))
            }
            _ => scan.at,
        };
    }

    /// At the end of an open text: pauses `scan`, unless no more text can change its match.
    #[inline(never)]
    fn certain_match(&mut self, mut scan: Scan) -> Option<MatchEnd> {
        self.pause(scan);
        if self.cursor.saved.is_none() && self.searcher.program.plan.min_len > 0 {
            return None;
        }
        // A match that is certain is also the match if the text ends here, and the table can tell
        // that one.
        let dfa = self.searcher.dfa(self.dfa_kind);
        dfa.finish(&mut scan, self.query.text);
        dfa.take_waiting();
        let found = scan.best?;
        if let Some(report) = &mut self.on_pattern {
            let patterns = dfa.stepper.certain_patterns(&self.cursor.threads);
            patterns.into_iter().all(|pattern| report(pattern as usize));
            return None;
        }
        dfa.stepper.is_settled(&self.cursor.threads).then(|| {
            self.cursor.saved = None;
            found
        })
    }

    /// No match starts in the rest of the text.
    #[inline(always)]
    fn exhaust(&mut self) {
        self.cursor.next.from = self.cursor.next.from.max(self.query.text.len());
        self.cursor.is_exhausted = true;
    }

    #[inline(always)]
    pub(super) fn dfa(&mut self) -> &mut Dfa {
        self.searcher.dfa(self.dfa_kind)
    }

    /// How far one leg or one skip from `at` may go.
    #[inline(always)]
    pub(super) fn stride_end(&self, at: usize) -> usize {
        at + self.stride
    }

    /// The bytes from `at` on that a match may have.
    #[inline]
    pub(super) fn ahead_of(&self, at: usize) -> usize {
        self.query.end.saturating_sub(at)
    }

    #[inline(always)]
    fn is_interrupted(&mut self) -> bool {
        let Some(deadline) = self.query.deadline else { return false };
        self.legs = (self.legs + 1) % LEGS_PER_CHECK;
        self.legs == 0 && deadline.check().is_err()
    }

    /// Whether skipping would take over from an idle state at `at`.
    #[inline(always)]
    fn can_skip(&mut self, at: usize) -> bool {
        self.searcher.scratch.heuristics.wants_prefilter(self.ahead_of(at))
            || self.backtracker(at).is_some()
    }
}
