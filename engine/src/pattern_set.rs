//! Which patterns of a set have matched.

use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct PatternSet {
    /// A bit for each pattern. Nothing is allocated until one past the first word matches.
    first: u64,
    later: Vec<u64>,
    /// How many have matched, of how many in all.
    pub(crate) count: usize,
    pub(crate) len: usize,
}

impl PatternSet {
    #[inline]
    pub(crate) fn none_of(len: usize) -> PatternSet {
        PatternSet { first: 0, later: Vec::new(), count: 0, len }
    }

    /// Adds `pattern`, and says whether any other is still missing.
    #[inline]
    pub(crate) fn insert(&mut self, pattern: usize) -> bool {
        let word = match (pattern / 64).checked_sub(1) {
            None => &mut self.first,
            Some(place) => {
                self.later.resize((self.len - 1) / 64, 0);
                &mut self.later[place]
            }
        };
        let bit = 1 << (pattern % 64);
        self.count += usize::from(*word & bit == 0);
        *word |= bit;
        self.count < self.len
    }

    #[inline]
    pub(crate) fn contains(&self, pattern: usize) -> bool {
        self.bits_from(pattern) & 1 != 0
    }

    /// The bits from that of `pattern` to the end of its word.
    #[inline]
    fn bits_from(&self, pattern: usize) -> u64 {
        let later = |place: usize| self.later.get(place).copied().unwrap_or(0);
        (pattern / 64).checked_sub(1).map_or(self.first, later) >> (pattern % 64)
    }

    /// A range that holds every member.
    #[inline]
    pub(crate) fn extent(&self) -> Range<usize> {
        0..64 * (1 + self.later.len())
    }

    /// Takes the first member out of `left`.
    #[inline]
    pub(crate) fn first_in(&self, left: &mut Range<usize>) -> Option<usize> {
        while let Some(at) = left.next() {
            match self.bits_from(at) {
                0 => left.start = (at | 63) + 1,
                word if word & 1 == 0 => left.start = at + word.trailing_zeros() as usize,
                _ => return Some(at),
            }
        }
        None
    }

    pub(crate) fn last_in(&self, left: &mut Range<usize>) -> Option<usize> {
        left.rfind(|&at| self.contains(at))
    }
}
