//! A prefix: what a match can have before one of its factors. From a hit, a walk back over the text
//! finds how early the match can start.
//!
//! In `\d{1,3}-\w+@x` the prefix of `@x` is, from the hit backwards: any number of word bytes, and
//! then up to four digits or hyphens.
//!
//! The walk takes all that it may at each stage, so it never stops short of a real start, and a
//! later hit never gives an earlier bound. That is why the bound of the first hit holds for all
//! later ones.

use super::rarity::Rarity;
use crate::alphabet::{ByteSet, utf8};
use crate::syntax::UNBOUNDED;

/// Even a segment of nearly any bytes is expected to end this soon, at the last hit or at the start
/// of the search.
const LONGEST_EXPECTED_WALK: f32 = 5000.0;

/// Up to `count` characters made of `bytes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Segment {
    pub(super) bytes: ByteSet,
    pub(super) count: u32,
}

impl Segment {
    pub(super) fn any() -> Segment {
        Segment { bytes: !ByteSet::EMPTY, count: UNBOUNDED }
    }

    pub(super) fn then(self, other: Segment) -> Segment {
        Segment { bytes: self.bytes | other.bytes, count: self.count.saturating_add(other.count) }
    }

    pub(super) fn or(self, other: Segment) -> Segment {
        Segment { bytes: self.bytes | other.bytes, count: self.count.max(other.count) }
    }

    fn covers(&self, other: &Segment) -> bool {
        self.or(*other) == *self
    }

    /// Walks back from `at` over this segment, but not below `floor`.
    #[inline]
    fn start(&self, text: &[u8], floor: usize, mut at: usize) -> usize {
        let mut left = if self.count == UNBOUNDED { usize::MAX } else { self.count as usize };
        while left > 0 && at > floor && self.bytes.contains(text[at - 1]) {
            at -= 1;
            left -= usize::from(!utf8::is_continuation(text[at]));
        }
        at
    }
}

/// Segments from the factor backwards. Those at even places are bounded, and the other two
/// unbounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Prefix([Segment; 5]);

impl Prefix {
    /// Adds what lies before all that is here so far.
    pub(super) fn extend(&mut self, further: Segment) {
        let unbounded = [1, 3].iter().filter(|&&stage| self.0[stage].count > 0).count();
        let stage = (2 * unbounded + usize::from(further.count == UNBOUNDED)).min(4);
        if stage == 4 && further.count == UNBOUNDED {
            self.0[3] = self.0[3].then(core::mem::take(&mut self.0[4])).then(further);
        } else {
            self.0[stage] = self.0[stage].then(further);
        }
    }

    /// The same prefix, for a hit that has the segment `nearer` between it and this.
    pub(super) fn after(mut self, nearer: Segment) -> Prefix {
        self.0[0] = self.0[0].then(nearer);
        self
    }

    pub(super) fn or(self, other: Prefix) -> Prefix {
        Prefix(core::array::from_fn(|stage| self.0[stage].or(other.0[stage])))
    }

    pub(super) fn covers(&self, other: &Prefix) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own.covers(other))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.0[1].count == 0
    }

    /// The bytes that a walk is expected to cover.
    pub(super) fn length(&self, rarity: Rarity<'_>) -> f32 {
        // A text that lacks line terminators ends where they would be.
        let rarity = rarity.in_lines(None);
        let run =
            |segment: &Segment| 1.0 / rarity.of(!segment.bytes).max(1.0 / LONGEST_EXPECTED_WALK);
        self.0
            .iter()
            .filter(|segment| segment.count > 0)
            .map(|segment| run(segment).min(segment.count as f32))
            .sum()
    }

    #[inline]
    pub(super) fn start(&self, text: &[u8], floor: usize, at: usize) -> usize {
        self.0.iter().fold(at, |at, segment| segment.start(text, floor, at))
    }
}
