//! The one iterator over matches. A slice is a stream with nothing more to come.
//!
//! It asks the backtracker for one match at a time while that is the cheaper. The main loop lists
//! many matches in one run, so those are handed out from a queue.
//!
//! It borrows the thread's scratch only while it refills that queue. So any number of iterators can
//! be alive at once, and none of a caller's code runs while the scratch is out.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::backtracking::Outcome;
use super::cursor::{Cursor, Input, ReadAhead, SavedThreads, SearchKind};
use super::look_around::LookAroundMemory;
use super::merge::Merging;
use super::mixed::Upcoming;
use super::promotion::CallKind;
use super::scratch::{DfaKind, Searcher};
use super::{Anchoring, Matcher};
use crate::captures::Slots;
use crate::costs::{AMPLE_FUEL_PER_BYTE, FIRST_FUEL};
use crate::dfa::Scan;
use crate::found::{Found, MatchEnd};
use crate::{Deadline, Interrupted};

#[derive(Clone)]
pub(crate) struct Search {
    pub(super) cursor: Cursor,
    /// Matches that were listed ahead, of which `taken` have been handed out. The buffer is on loan
    /// from the scratch.
    queue: Vec<MatchEnd>,
    taken: usize,
    pub(super) look_around: Option<Box<LookAroundMemory>>,
    /// The fuel that the backtracker has burnt in all its searches.
    burnt: usize,
    pub(super) merging: Merging,
    pub(super) upcoming: Upcoming,
}

impl Search {
    #[inline(always)]
    pub(crate) fn new(search_kind: SearchKind, read_ahead: ReadAhead) -> Search {
        Search {
            cursor: Cursor::new(search_kind, read_ahead, 0),
            queue: Vec::new(),
            taken: 0,
            look_around: None,
            burnt: 0,
            merging: Merging::Undecided,
            upcoming: Upcoming::default(),
        }
    }

    /// The next match whose end `input` settles.
    #[inline(always)]
    pub(crate) fn next_end(&mut self, matcher: &Matcher, input: Input<'_>) -> Option<MatchEnd> {
        if let Some(found) = self.pop() {
            return Some(found);
        }
        if self.queue.is_empty() {
            if self.cursor.is_exhausted {
                return None;
            }
            if self.is_fresh(&input) && matcher.is_ruled_out(input.text, self.cursor.next.from) {
                self.cursor.is_exhausted = true;
                return None;
            }
        }
        matcher.with(|searcher| {
            self.resume(
                searcher,
                input,
                #[inline(always)]
                |search, searcher| search.refill(searcher, &input),
            )
        })
    }

    /// The next match in a text that is all there.
    #[inline(always)]
    pub(crate) fn next(&mut self, matcher: &Matcher, text: &[u8]) -> Option<Found> {
        let plan = &matcher.pattern.plan;
        // On this short path a queued match stays in registers. Copying it through memory causes a
        // store-forwarding stall.
        if let Some(&queued) = self.queue.get(self.taken)
            && let Some(found) = plan.known_start(queued).and_then(|it| plan.reported(it))
        {
            self.taken += 1;
            return Some(found);
        }
        let Found { start, end, pattern } = self.next_by_any_tier(matcher, text)?;
        Some(Found { start, end, pattern })
    }

    #[inline(never)]
    fn next_by_any_tier(&mut self, matcher: &Matcher, text: &[u8]) -> Option<Found> {
        if !matcher.pattern.is_linear() {
            return self.next_unbounded(matcher, text, None, None).ok()?;
        }
        self.consider_merging(matcher, text);
        // In a long text the main loop is quicker, since it lists many matches at a time. But not
        // if each then needs a capture pass to find its `\K`.
        if (matcher.is_short(text.len()) || matcher.pattern.plan.start_needs_groups())
            && let Some(found) = self.backtrack(matcher, CallKind::Find, text, None)
        {
            return Some(found);
        }
        match self.next_by_loop(matcher, Input::whole(text)) {
            None if self.cursor.has_quit => self.next_after_quitting(matcher, text, None),
            found => found,
        }
    }

    /// The next match of a regex of many patterns, after its DFA has overflowed.
    #[inline(never)]
    fn next_after_quitting(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        mut slots: Option<&mut Slots>,
    ) -> Option<Found> {
        let found = self.next_merged(matcher, text, slots.as_deref_mut());
        match slots {
            _ if self.cursor.has_quit => found,
            Some(slots) => self.next_captures(matcher, text, slots),
            None => self.next(matcher, text),
        }
    }

    /// The next match, if the backtracker finds it. Otherwise the search moves past the text that
    /// has none.
    #[inline(always)]
    fn backtrack(
        &mut self,
        matcher: &Matcher,
        call: CallKind,
        text: &[u8],
        mut slots: Option<&mut Slots>,
    ) -> Option<Found> {
        let (cursor, plan) = (&mut self.cursor, &matcher.pattern.plan);
        // Each search takes linear time, but each may read the same text again. So they share a
        // supply of fuel.
        while self.taken >= self.queue.len()
            && !cursor.is_exhausted
            && cursor.is_fresh()
            && plan.is_restartable()
            && self.burnt <= FIRST_FUEL + cursor.next.from * AMPLE_FUEL_PER_BYTE
        {
            let outcome = match plan.first_start(text, cursor.next.from) {
                Some(from) => matcher.backtrack(
                    call,
                    text,
                    Anchoring::Unanchored(from),
                    slots.as_deref_mut(),
                    &mut self.burnt,
                ),
                None => Outcome::NoMatch,
            };
            match outcome {
                Outcome::Match(found, start) if cursor.pass(found.into(), text) => {
                    return Some(Found { start, ..found });
                }
                Outcome::Match(..) => {}
                Outcome::NoMatch => cursor.is_exhausted = true,
                Outcome::Open(anchoring) => {
                    cursor.next.from = anchoring.start();
                    break;
                }
            }
        }
        None
    }

    /// The next match that `input` settles, with its start.
    #[inline(always)]
    pub(super) fn next_by_loop(&mut self, matcher: &Matcher, input: Input<'_>) -> Option<Found> {
        let found = self.next_end(matcher, input)?;
        let plan = &matcher.pattern.plan;
        match plan.known_start(found) {
            Some(found) if !plan.traits.has_keep => Some(found),
            known => known
                .and_then(|it| plan.reported(it))
                .or_else(|| Some(self.complete(matcher, input, found))),
        }
    }

    /// Completes a match whose reported start takes a reverse scan or a capture pass to tell.
    #[inline(never)]
    fn complete(&mut self, matcher: &Matcher, input: Input<'_>, found: MatchEnd) -> Found {
        matcher.with(|searcher| {
            self.resume(searcher, input, |_, searcher| {
                let consumed = searcher.with_start(input.text, found);
                searcher.reported(input.text, consumed)
            })
        })
    }

    /// Like [`Search::next`], unless `deadline` passes first. After that there are no more matches.
    pub(crate) fn try_next(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        deadline: &Deadline,
    ) -> Result<Option<Found>, Interrupted> {
        if !matcher.pattern.is_linear() {
            return self.next_unbounded(matcher, text, None, Some(deadline));
        }
        let queued = self.pop();
        if queued.is_none() && self.cursor.is_exhausted {
            return Ok(None);
        }
        let plan = &matcher.pattern.plan;
        if let Some(found) = queued.and_then(|found| plan.reported(plan.known_start(found)?)) {
            return Ok(Some(found));
        }
        let outcome = matcher.until(deadline, |searcher| {
            self.resume(searcher, Input::whole(text), |search, searcher| {
                let found = queued.or_else(|| search.refill(searcher, &Input::whole(text)))?;
                let consumed = searcher.with_start(text, found);
                Some(searcher.reported(text, consumed))
            })
        });
        outcome.inspect_err(|_| {
            self.queue.clear();
            self.cursor.is_exhausted = true;
        })
    }

    /// The next match, with its groups in `slots`.
    #[inline]
    pub(crate) fn next_captures(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        slots: &mut Slots,
    ) -> Option<Found> {
        if !matcher.pattern.is_linear() {
            return self.next_unbounded(matcher, text, Some(slots), None).ok()?;
        }
        self.consider_merging(matcher, text);
        if let Some(found) = self.backtrack(matcher, CallKind::Captures, text, Some(slots)) {
            return Some(found);
        }
        let input = Input::whole(text);
        let Some(found) = self.next_end(matcher, input) else {
            return self
                .cursor
                .has_quit
                .then(|| self.next_after_quitting(matcher, text, Some(slots)))?;
        };
        matcher.with(|searcher| {
            self.resume(searcher, input, |_, searcher| {
                Some(searcher.groups_of_next(text, found, slots))
            })
        })
    }

    /// From now on the search ends early if its DFA overflows and the patterns can be tried one by
    /// one instead.
    pub(crate) fn allow_quitting(&mut self, matcher: &Matcher) {
        self.cursor.may_quit = matcher.has_list_in_reserve();
    }

    pub(crate) fn has_quit(&self) -> bool {
        self.cursor.has_quit
    }

    /// How many matches are left. That needs no starts.
    #[inline]
    pub(crate) fn count(&mut self, matcher: &Matcher, text: &[u8]) -> usize {
        if !matcher.pattern.is_linear() {
            return core::iter::from_fn(|| self.next(matcher, text)).count();
        }
        self.cursor.read_ahead = ReadAhead::Fully;
        self.consider_merging(matcher, text);
        let mut count = 0;
        while matcher.is_short(text.len())
            && self.backtrack(matcher, CallKind::Find, text, None).is_some()
        {
            count += 1;
        }
        while self.next_end(matcher, Input::whole(text)).is_some() {
            count += 1 + self.queue.len().saturating_sub(self.taken);
            self.taken = self.queue.len();
        }
        if self.cursor.has_quit {
            count += core::iter::from_fn(|| self.next(matcher, text)).count();
        }
        count
    }

    /// With [`SearchKind::Patterns`]: tells `note` of each pattern that is certain to match, at
    /// least once, while it wants more.
    pub(crate) fn patterns(
        &mut self,
        searcher: &mut Searcher<'_>,
        input: Input<'_>,
        mut note: impl FnMut(usize) -> bool,
    ) {
        self.resume(searcher, input, |search, searcher| {
            searcher.run(&mut search.cursor, &input, Some(&mut note))
        });
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<MatchEnd> {
        let found = *self.queue.get(self.taken)?;
        self.taken += 1;
        Some(found)
    }

    /// Searches for the next matches. It gives the first, and queues the others.
    #[inline(always)]
    fn refill(&mut self, searcher: &mut Searcher<'_>, input: &Input<'_>) -> Option<MatchEnd> {
        if !self.queue.is_empty() {
            searcher.scratch.queue = core::mem::take(&mut self.queue);
        }
        if self.cursor.is_exhausted {
            return None;
        }
        while self.is_fresh(input) && searcher.is_plain(input.text, self.cursor.next.from) {
            let cursor = &mut self.cursor;
            let scan = searcher.scan_plainly(DfaKind::Find, input.text, cursor.next.from);
            let Some(Scan { at, best: Some(found), .. }) = scan else {
                cursor.is_exhausted = true;
                return None;
            };
            cursor.rereading.book(searcher.program, found.end, at, || 0);
            // Only an empty match could follow one at the end, and it would not count.
            cursor.is_exhausted = found.end == input.text.len();
            if cursor.pass(found, input.text) {
                return Some(found);
            }
        }
        searcher.run(&mut self.cursor, input, None);
        let first = *searcher.scratch.queue.first()?;
        if searcher.scratch.queue.len() > 1 {
            self.queue = core::mem::take(&mut searcher.scratch.queue);
            self.taken = 1;
        }
        Some(first)
    }

    /// Whether the next match is just that of a search for one, in a text that is all there.
    #[inline(always)]
    fn is_fresh(&self, input: &Input<'_>) -> bool {
        self.cursor.is_fresh() && self.cursor.search_kind == SearchKind::Matches && !input.is_open
    }

    /// The next text will lack this many bytes of the front.
    pub(super) fn shift(&mut self, by: usize) {
        self.cursor.shift(by);
        if let Some(look_around) = &mut self.look_around {
            look_around.forget();
        }
    }

    /// Moves the cursor up to where the oldest live thread started. That is known only for threads
    /// from the origin, and otherwise takes a reverse scan from the pause.
    pub(super) fn tighten(&mut self, searcher: &mut Searcher<'_>, text: &[u8]) {
        let cursor = &mut self.cursor;
        if let Some(SavedThreads::Scan { at, .. }) = cursor.saved
            && !cursor.threads.from_origin
            && searcher.program.plan.is_restartable()
        {
            cursor.next.from =
                searcher.dfa(DfaKind::Reverse).start_of_prefix(text, cursor.next.from, at);
        }
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("from", &self.cursor.next.from).finish_non_exhaustive()
    }
}
