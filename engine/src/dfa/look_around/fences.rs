//! Keeps track of the last fences (see `ranges`) in a text that grows. They tell which look-arounds
//! are settled, and how much of the front of the text none can reach any more.

use super::ranges::{Horizon, Ranges};
use crate::alphabet::ByteSet;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fences {
    last: LastFence,
    last_unbounded: LastFence,
    before_search: LastFence,
}

impl Fences {
    pub(crate) fn horizon(&mut self, ranges: &Ranges, text: &[u8]) -> Horizon {
        let with_margin = &text[..text.len().saturating_sub(ranges.margin)];
        Horizon {
            fenced: self.last.in_text(ranges.fences, text),
            unbounded: self.last_unbounded.in_text(ranges.unbounded_fences, with_margin),
            end: text.len(),
        }
    }

    /// Where in the `passed` text the part begins that an unbounded look-behind after it could
    /// consume.
    pub(crate) fn behind(&mut self, ranges: &Ranges, passed: &[u8]) -> usize {
        self.before_search.in_text(ranges.behind_fences, passed)
    }

    /// The next text will lack this many bytes of the front.
    pub(crate) fn shift(&mut self, by: usize) {
        for fence in [&mut self.last, &mut self.last_unbounded, &mut self.before_search] {
            fence.past = fence.past.saturating_sub(by);
            fence.examined = fence.examined.saturating_sub(by);
        }
    }
}

/// The position after the last fence before some place that only moves on. No byte is looked at
/// twice.
#[derive(Clone, Copy, Debug, Default)]
struct LastFence {
    past: usize,
    examined: usize,
}

impl LastFence {
    /// Moves on to the end of `text`.
    fn in_text(&mut self, fences: ByteSet, text: &[u8]) -> usize {
        let fresh = text.get(self.examined..).unwrap_or_default();
        if let Some(at) = fresh.iter().rposition(|&byte| fences.contains(byte)) {
            self.past = self.examined + at + 1;
        }
        self.examined += fresh.len();
        self.past
    }
}
