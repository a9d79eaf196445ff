//! How far before one of its pieces a match can start.
//!
//! The walk back takes all that it may at each stage, so it never stops short of a real start, and
//! a later hit never gives an earlier bound. That is why the first hit's bound holds for all.

use super::rarity::Rarity;
use crate::alphabet::{ByteSet, utf8};
use crate::syntax::UNBOUNDED;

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

/// From the piece backwards: stretches that are bounded and unbounded by turns.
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

    /// The same, from a place that is `count` bytes of `bytes` further on.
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
        let run = |segment: &Segment| 1.0 / rarity.of(!segment.bytes).max(0.0002);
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
