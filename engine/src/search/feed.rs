//! Runs a [`Flow`] over text that arrives in chunks, keeping only what is undecided.
//!
//! A large chunk is searched where it lies. Only its first bytes are copied, behind the text that
//! was kept, until the flow no longer looks back across the seam.

use super::{Flow, Program, Wanted};
use crate::found::Found;

/// An assertion looks back one character.
pub(crate) const CONTEXT: usize = 4;
/// Up to this much kept text is copied to the thread's own buffer to meet a chunk, so that a stream
/// needs no more room than this.
const LITTLE: usize = 256;
/// Copying a chunk this small costs less than a second pause.
const COPIED_WHOLE: usize = 4 << 10;
const FIRST_SEAM: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Feed {
    flow: Flow,
    kept: Vec<u8>,
    /// The offset in the stream of the first byte kept.
    base: u64,
}

impl Feed {
    pub(crate) fn new(wanted: Wanted) -> Feed {
        Feed { flow: Flow::new(wanted), kept: Vec::new(), base: 0 }
    }

    /// The text in which a match may yet start, and its offset in the stream.
    pub(crate) fn undecided(&self) -> (&[u8], u64) {
        let from = self.flow.from().min(self.kept.len());
        (&self.kept[from..], self.base + from as u64)
    }

    /// Takes the next chunk, or `None` at the end. `emit` gets each match with the text that its
    /// offsets count in, and the offset of that. If it says to stop, the feed is spent.
    pub(crate) fn push(
        &mut self,
        program: &Program,
        chunk: Option<&[u8]>,
        mut emit: impl FnMut(&[u8], u64, Found) -> bool,
    ) {
        program.search(|searcher| {
            let (more, chunk, seam) = (chunk.is_some(), chunk.unwrap_or_default(), self.kept.len());
            let (mut shared, is_little) =
                (std::mem::take(&mut searcher.scratch.window), seam <= LITTLE);
            if is_little {
                self.kept.clone_into(&mut shared);
            }
            let (window, mut goes_on) =
                (if is_little { &mut shared } else { &mut self.kept }, true);
            let mut run = |flow: &mut Flow, text: &[u8], base: u64| {
                flow.run(searcher, text, more, &mut |found| {
                    goes_on = goes_on && emit(text, base, found);
                    goes_on
                });
                goes_on && more
            };
            let mut fed = if chunk.len() <= COPIED_WHOLE && !program.config.tuning.seams {
                chunk.len()
            } else {
                FIRST_SEAM.min(chunk.len())
            };
            loop {
                window.extend_from_slice(&chunk[window.len() - seam..fed]);
                if !run(&mut self.flow, window, self.base) {
                    return;
                }
                if fed == chunk.len() || self.flow.from() >= seam + CONTEXT {
                    break;
                }
                fed = chunk.len().min(4 * fed);
            }
            if fed < chunk.len() {
                self.drop_front(seam);
                if run(&mut self.flow, chunk, self.base) {
                    self.keep_from(chunk);
                }
            } else if is_little {
                self.keep_from(&shared);
            } else if let done = self.done(&self.kept)
                && done >= self.kept.len() / 2
            {
                self.kept.drain(..done);
                self.drop_front(done);
            }
            if self.kept.capacity() > 2 * LITTLE && self.kept.capacity() / 4 > self.kept.len() {
                self.kept.shrink_to(LITTLE);
            }
            if shared.capacity() <= 16 * COPIED_WHOLE {
                searcher.scratch.window = shared;
            }
        });
    }

    /// Makes [`Feed::undecided`] exact, at the cost of reading it.
    pub(crate) fn tighten(&mut self, program: &Program) {
        program.search(|searcher| self.flow.tighten(searcher, &self.kept));
    }

    /// How much of the front of `text` is no longer needed.
    fn done(&self, text: &[u8]) -> usize {
        self.flow.from().min(text.len()).saturating_sub(CONTEXT)
    }

    fn keep_from(&mut self, text: &[u8]) {
        let done = self.done(text);
        text[done..].clone_into(&mut self.kept);
        self.drop_front(done);
    }

    fn drop_front(&mut self, len: usize) {
        self.flow.shift(len);
        self.base += len as u64;
    }
}
