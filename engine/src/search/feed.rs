//! Runs a [`Queue`] over text that arrives in chunks, keeping only what is undecided.
//!
//! A large chunk is searched where it lies. Only its first bytes are copied, behind the text that
//! was kept, until the search no longer looks back across the seam.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use super::cursor::{ReadAhead, SearchKind};
use super::{Matcher, Query, Queue};
use crate::alphabet::CONTEXT;
use crate::costs::{COPIED_WHOLE, FIRST_SEAM, LITTLE_KEPT};
use crate::dfa::Fences;
use crate::nfa::Threads;

#[derive(Clone, Debug)]
pub(crate) struct Feed {
    queue: Queue,
    kept: Vec<u8>,
    /// The offset in the stream of the first byte kept.
    base: u64,
    fences: Fences,
}

impl Feed {
    pub(crate) fn new(search_kind: SearchKind) -> Feed {
        let mut queue = Queue::new(search_kind, ReadAhead::Fully, 0);
        queue.cursor.is_exhausted = true;
        Feed { queue, kept: Vec::new(), base: 0, fences: Fences::default() }
    }

    /// The text in which a match may yet start, and its offset in the stream.
    pub(crate) fn undecided(&self) -> (&[u8], u64) {
        let from = self.queue.cursor.next.from.min(self.kept.len());
        (&self.kept[from..], self.base + from as u64)
    }

    /// How much decided text is kept for unbounded look-behind.
    pub(crate) fn kept_behind(&mut self, matcher: &Matcher) -> usize {
        let Some(subpatterns) = &matcher.program().subpatterns else { return 0 };
        let passed = &self.kept[..self.decided(&self.kept)];
        passed.len().saturating_sub(self.fences.behind(&subpatterns.ranges, passed))
    }

    /// Takes the next chunk, or `None` at the end. `drain` must take from the queue all that it
    /// has for a text, whose offset in the stream it is given. If it says to stop, the feed is
    /// spent.
    pub(crate) fn push(
        &mut self,
        matcher: &Matcher,
        chunk: Option<&[u8]>,
        mut drain: impl FnMut(&mut Queue, &Query<'_>, u64) -> bool,
    ) {
        let is_open = chunk.is_some();
        if matcher.program().subpatterns.is_some() {
            self.append(matcher, chunk);
            drain(&mut self.queue, &Query::of_stream(matcher, &self.kept, is_open), self.base);
            return self.shrink();
        }
        let mut run = |queue: &mut Queue, text: &[u8], base: u64| {
            queue.cursor.is_exhausted = false;
            drain(queue, &Query::of_stream(matcher, text, is_open), base) && is_open
        };
        let chunk = chunk.unwrap_or_default();
        let seam = self.kept.len();
        let mut shared = matcher.swap_window(Vec::new());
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
            if !run(&mut self.queue, window, self.base) {
                return;
            }
            if fed == chunk.len() || self.queue.cursor.next.from >= seam + CONTEXT {
                break;
            }
            fed = chunk.len().min(4 * fed);
        }
        if fed < chunk.len() {
            self.shift(seam);
            if run(&mut self.queue, chunk, self.base) {
                self.keep_from(chunk);
            }
        } else if is_little {
            self.keep_from(&shared);
        } else {
            self.drop_decided(matcher);
        }
        self.shrink();
        if shared.capacity() <= 16 * COPIED_WHOLE {
            matcher.swap_window(shared);
        }
    }

    /// Takes the next chunk without searching it, for a caller who wants one match at a time. The
    /// queue must have been drained.
    pub(crate) fn append(&mut self, matcher: &Matcher, chunk: Option<&[u8]>) {
        self.drop_decided(matcher);
        self.kept.extend_from_slice(chunk.unwrap_or_default());
        let query = Query::of_stream(matcher, &self.kept, chunk.is_some());
        self.queue.resume(matcher, &query, &mut self.fences);
    }

    /// The next match in what was appended. Its offsets count in [`Feed::kept`].
    #[cfg(not(target_os = "none"))]
    pub(crate) fn next(&mut self, matcher: &Matcher, is_open: bool) -> Option<super::Detached> {
        self.queue.next_detached(matcher, &Query::of_stream(matcher, &self.kept, is_open)).ok()?
    }

    /// The text that is kept, and its offset in the stream.
    #[cfg(not(target_os = "none"))]
    pub(crate) fn kept(&self) -> (&[u8], u64) {
        (&self.kept, self.base)
    }

    /// Makes [`Feed::undecided`] exact, at the cost of reading it.
    pub(crate) fn tighten(&mut self, matcher: &Matcher) {
        self.queue.tighten(matcher, &self.kept);
    }

    /// How much of the front of `text` is no longer needed.
    fn decided(&self, text: &[u8]) -> usize {
        self.queue.cursor.next.from.min(text.len()).saturating_sub(CONTEXT)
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
        let cursor = &mut self.queue.cursor;
        if cursor.saved.is_none() && 4 * cursor.threads.states.capacity() > LITTLE_KEPT {
            cursor.threads = Threads::default();
        }
    }

    fn shift(&mut self, by: usize) {
        self.queue.cursor.shift(by);
        self.fences.shift(by);
        self.base += by as u64;
    }
}

impl<'a> Query<'a> {
    /// For the `text` that a stream has so far.
    fn of_stream(matcher: &Matcher, text: &'a [u8], is_open: bool) -> Query<'a> {
        let text = if is_open { matcher.program().whole_symbols(text) } else { text };
        Query { is_open, ..Query::new(text) }
    }

    /// The same as a stream would have it, if that had come only as far as `end`.
    pub(super) fn as_far_as(&self, matcher: &Matcher, end: usize) -> Query<'a> {
        if end == self.text.len() {
            return *self;
        }
        Query { deadline: self.deadline, ..Query::of_stream(matcher, &self.text[..end], true) }
    }
}

impl Matcher {
    /// Exchanges the thread's buffer for joining chunks.
    fn swap_window(&self, window: Vec<u8>) -> Vec<u8> {
        self.with(&Query::new(&[]), None, |it| core::mem::replace(&mut it.scratch.window, window))
    }
}
