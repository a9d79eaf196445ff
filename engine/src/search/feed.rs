//! Runs a [`Search`] over text that arrives in chunks, keeping only what is undecided.
//!
//! A large chunk is searched where it lies. Only its first bytes are copied, behind the text that
//! was kept, until the search no longer looks back across the seam.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Input, Matcher, ReadAhead, Search, SearchKind};
use crate::alphabet::CONTEXT;
use crate::captures::Slots;
use crate::costs::{COPIED_WHOLE, FIRST_SEAM, LITTLE_KEPT};
use crate::dfa::Fences;
use crate::found::Found;
use crate::nfa::Threads;
use crate::program::{Pattern, Program};

/// A match, and its groups if they could not be worked out later.
pub(crate) type StreamFound = (Found, Option<Box<Slots>>);

#[derive(Clone, Debug)]
pub(crate) struct Feed {
    search: Search,
    kept: Vec<u8>,
    /// The offset in the stream of the first byte kept.
    base: u64,
    fences: Fences,
}

impl Feed {
    pub(crate) fn new(search_kind: SearchKind) -> Feed {
        let search = Search::new(search_kind, ReadAhead::Fully);
        Feed { search, kept: Vec::new(), base: 0, fences: Fences::default() }
    }

    /// The text in which a match may yet start, and its offset in the stream.
    pub(crate) fn undecided(&self) -> (&[u8], u64) {
        let from = self.search.cursor.next.from.min(self.kept.len());
        (&self.kept[from..], self.base + from as u64)
    }

    /// How much decided text is kept for unbounded look-behind.
    pub(crate) fn kept_behind(&mut self, matcher: &Matcher) -> usize {
        let Some(subpatterns) = &matcher.program().subpatterns else { return 0 };
        let passed = &self.kept[..self.decided(&self.kept)];
        passed.len().saturating_sub(self.fences.behind(&subpatterns.ranges, passed))
    }

    /// Takes the next chunk, or `None` at the end. `drain` must take from the search all that it
    /// has for an input, whose offset in the stream it is given. If it says to stop, the feed is
    /// spent.
    pub(crate) fn push(
        &mut self,
        matcher: &Matcher,
        chunk: Option<&[u8]>,
        mut drain: impl FnMut(&mut Search, Input<'_>, u64) -> bool,
    ) {
        let is_open = chunk.is_some();
        if matcher.program().subpatterns.is_some() {
            self.append(matcher, chunk.unwrap_or_default());
            self.place_horizon(matcher, is_open);
            drain(&mut self.search, input(matcher, &self.kept, is_open), self.base);
            return self.shrink();
        }
        let mut run = |search: &mut Search, text: &[u8], base: u64| {
            search.cursor.is_exhausted = false;
            drain(search, input(matcher, text, is_open), base) && is_open
        };
        let chunk = chunk.unwrap_or_default();
        let seam = self.kept.len();
        let mut shared = matcher.with(|searcher| core::mem::take(&mut searcher.scratch.window));
        let is_little = seam <= LITTLE_KEPT;
        if is_little {
            shared.clone_from(&self.kept);
        }
        let window = if is_little { &mut shared } else { &mut self.kept };
        let is_small = chunk.len() <= COPIED_WHOLE && !matcher.pattern.config.tuning.seams;
        let mut fed = if is_small { chunk.len() } else { FIRST_SEAM.min(chunk.len()) };
        // Invariant: the window is the kept text and then a beginning of the chunk.
        loop {
            window.extend_from_slice(&chunk[window.len() - seam..fed]);
            if !run(&mut self.search, window, self.base) {
                return;
            }
            if fed == chunk.len() || self.search.cursor.next.from >= seam + CONTEXT {
                break;
            }
            fed = chunk.len().min(4 * fed);
        }
        if fed < chunk.len() {
            self.shift(seam);
            if run(&mut self.search, chunk, self.base) {
                self.keep_from(chunk);
            }
        } else if is_little {
            self.keep_from(&shared);
        } else {
            self.drop_decided(matcher);
        }
        self.shrink();
        if shared.capacity() <= 16 * COPIED_WHOLE {
            matcher.with(|searcher| searcher.scratch.window = shared);
        }
    }

    /// Takes the next chunk without searching it, for a caller who wants one match at a time. The
    /// last input must have been exhausted.
    pub(crate) fn append(&mut self, matcher: &Matcher, chunk: &[u8]) {
        self.drop_decided(matcher);
        self.kept.extend_from_slice(chunk);
        self.search.cursor.is_exhausted = false;
    }

    /// The next match in what was appended. Its offsets count in [`Feed::kept`].
    #[cfg(not(target_os = "none"))]
    pub(crate) fn next(&mut self, matcher: &Matcher, is_open: bool) -> Option<StreamFound> {
        self.place_horizon(matcher, is_open);
        self.search.next_in_stream(matcher, input(matcher, &self.kept, is_open))
    }

    fn place_horizon(&mut self, matcher: &Matcher, is_open: bool) {
        self.search.place_horizon(matcher, &mut self.fences, input(matcher, &self.kept, is_open));
    }

    /// The text that is kept, and its offset in the stream.
    #[cfg(not(target_os = "none"))]
    pub(crate) fn kept(&self) -> (&[u8], u64) {
        (&self.kept, self.base)
    }

    /// Makes [`Feed::undecided`] exact, at the cost of reading it.
    pub(crate) fn tighten(&mut self, matcher: &Matcher) {
        matcher.with(|searcher| self.search.tighten(searcher, &self.kept));
    }

    /// How much of the front of `text` is no longer needed.
    fn decided(&self, text: &[u8]) -> usize {
        self.search.cursor.next.from.min(text.len()).saturating_sub(CONTEXT)
    }

    fn keep_from(&mut self, text: &[u8]) {
        let decided = self.decided(text);
        text[decided..].clone_into(&mut self.kept);
        self.shift(decided);
    }

    /// Drops the front of the kept text once that is half of it, so each byte is moved once on
    /// average.
    fn drop_decided(&mut self, matcher: &Matcher) {
        let mut decided = self.decided(&self.kept);
        if let Some(subpatterns) = &matcher.program().subpatterns {
            decided = self
                .fences
                .behind(&subpatterns.ranges, &self.kept[..decided])
                .saturating_sub(subpatterns.ranges.margin);
        }
        if decided >= self.kept.len() / 2 {
            self.kept.drain(..decided);
            self.shift(decided);
        }
    }

    /// Gives back the memory of a long stretch that has been decided.
    fn shrink(&mut self) {
        if self.kept.capacity() > 2 * LITTLE_KEPT && self.kept.capacity() / 4 > self.kept.len() {
            self.kept.shrink_to(LITTLE_KEPT);
        }
        let cursor = &mut self.search.cursor;
        if cursor.saved.is_none() && 4 * cursor.threads.states.capacity() > LITTLE_KEPT {
            cursor.threads = Threads::default();
        }
    }

    fn shift(&mut self, by: usize) {
        self.search.shift(by);
        self.fences.shift(by);
        self.base += by as u64;
    }
}

pub(super) fn input<'t>(matcher: &Matcher, text: &'t [u8], is_open: bool) -> Input<'t> {
    Input { text: if is_open { matcher.program().whole_symbols(text) } else { text }, is_open }
}

impl Search {
    /// The next match of a stream, with its groups if they could not be worked out later: for that
    /// they must depend on nothing but the match and its neighbours.
    #[inline(always)]
    pub(crate) fn next_in_stream(
        &mut self,
        matcher: &Matcher,
        input: Input<'_>,
    ) -> Option<StreamFound> {
        let Program { subpatterns, plan, groups, .. } = matcher.program();
        let can_wait = subpatterns.is_none() && !plan.traits.has_keep;
        if can_wait || groups.names.len() == 1 {
            return Some((self.next_by_loop(matcher, input)?, None));
        }
        let found = self.next_end(matcher, input)?;
        let slots = matcher.with(|searcher| {
            self.resume(searcher, input, |_, searcher| {
                let consumed = searcher.with_start(input.text, found);
                Box::new(searcher.groups(input.text, consumed))
            })
        });
        Some((found.starting_at(slots.get(0)?.0), Some(slots)))
    }

    /// [`Search::next_in_stream`] for a text that is all there, which the lighter tiers can take.
    pub(super) fn next_in_whole(&mut self, matcher: &Matcher, text: &[u8]) -> Option<StreamFound> {
        let Pattern { plan, groups, .. } = &matcher.pattern;
        let can_wait =
            !plan.has_look_around && !plan.traits.has_keep && matcher.pattern.is_linear();
        if can_wait || groups.names.len() == 1 {
            return Some((self.next(matcher, text)?, None));
        }
        let mut slots = Slots::default();
        let found = self.next_captures(matcher, text, &mut slots)?;
        Some((found, Some(Box::new(slots))))
    }
}
