//! How much of a stream can be searched, and how much kept, when look-around reads far.
//!
//! A fence is a byte that no body of a look-around can pass. In a text that ends with one, every ask
//! before its end has its final answer. And no ask needs what lies before the last fence behind it.

use crate::alphabet::ByteSet;
use crate::program::Program;

/// The position after the last fence before some place that only moves on. No byte is looked at twice.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LastFence {
    past: usize,
    examined: usize,
}

impl LastFence {
    /// Moves on to the end of `text`.
    pub(super) fn in_text(&mut self, fences: ByteSet, text: &[u8]) -> usize {
        let fresh = text.get(self.examined..).unwrap_or_default();
        if let Some(at) = fresh.iter().rposition(|&byte| fences.contains(byte)) {
            self.past = self.examined + at + 1;
        }
        self.examined += fresh.len();
        self.past
    }

    pub(super) fn shift(&mut self, by: usize) {
        self.past = self.past.saturating_sub(by);
        self.examined = self.examined.saturating_sub(by);
    }
}

impl Program {
    #[inline]
    pub(super) fn fences(&self) -> Option<ByteSet> {
        self.bodies.as_ref().map(|bodies| bodies.fences)
    }
}
